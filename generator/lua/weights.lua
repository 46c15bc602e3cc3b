-- Plans the inverse weights of the update. Each block's is a scalar or a symmetric matrix. A slot
-- holds one distinct entry at a point, so that zeros and repeats cost neither bytes nor flops.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")

local weights = {}

-- The rows that mix with row i, if they have one entry along the diagonal and another off it.
local function uniform_group(slot_of, first, size, i)
  local group, diagonal, other = {}, slot_of[first + i][first + i], nil
  for j = 1, size do
    local slot = slot_of[first + i][first + j]
    if slot >= 0 then group[#group + 1], other = j, j ~= i and slot or other end
  end
  for _, row in ipairs(group) do
    for j = 1, size do
      local expected = slot_of[first + i][first + j] < 0 and -1 or j == row and diagonal or other
      if slot_of[first + row][first + j] ~= expected then return nil end
    end
  end
  return other and diagonal >= 0 and group or nil, diagonal, other
end

-- Statements for out = W^-1 in, with the slots in w. A uniform group shares its sum. That keeps the
-- stresses of a fluid equal to the last bit, where a difference would act as a force for ever.
local function multiply(slot_of, first, size, print)
  local lines, flops = {}, 0
  for i = 1, size do
    local terms, group, diagonal, other = {}, uniform_group(slot_of, first, size, i)
    if group and group[1] == i then
      for k, j in ipairs(group) do terms[k] = ("in[%d]"):format(j - 1) end
      lines[#lines + 1] = ("const lane shared%d = w[%d] * (%s), own%d = w[%d] - w[%d];")
        :format(i - 1, other, table.concat(terms, " + "), i - 1, diagonal, other)
      flops = flops + 1 + 3 * #group
    end
    if group then
      lines[#lines + 1] = ("out[%d] = shared%d + own%d * in[%d];"):format(i - 1, group[1] - 1, group[1] - 1, i - 1)
    else
      for j = 1, size do
        local slot = slot_of[first + i][first + j]
        if slot >= 0 then terms[#terms + 1] = { 1, ("w[%d] * in[%d]"):format(slot, j - 1) } end
      end
      local sum, cost = emit.sum(terms, print)
      lines[#lines + 1], flops = ("out[%d] = %s;"):format(i - 1, sum), flops + cost + #terms
    end
  end
  return { text = table.concat(lines, "\n"), flops = flops }
end

---@class Weights
---@field entries {row: integer, column: integer, expression: string}[] of the materials' matrix, from 0
---@field slots integer[][] the row and column that each slot holds, from 0
---@field slot_of integer[][] for each pair of fields; -1 where the entry is zero
---@field are_scalar boolean
---@field unused string[] materials that no entry needs
---@field a Code
---@field b Code

---@param equation table a checked one
---@param full_block? "a"|"b" a block that geometry fills, whatever the material
---@param print Literal
---@return Weights
function weights.plan(equation, full_block, print)
  local fields, first = #equation.a + #equation.b, 0
  local result = { entries = {}, slots = {}, unused = {}, are_scalar = not full_block,
    slot_of = matrix.build(fields, fields, function() return -1 end) }
  for _, block in ipairs({ "a", "b" }) do
    local given, size, known = equation.inverse_weights[block], #equation[block], {}
    result.are_scalar = result.are_scalar and type(given) ~= "table"
    local rows = type(given) == "table" and given
      or matrix.build(size, size, function(i, j) return i == j and given end)
    for i, row in ipairs(rows) do
      for j, expression in ipairs(row) do
        local place = { first + i - 1, first + j - 1 }
        if expression then
          table.insert(result.entries, { row = place[1], column = place[2], expression = expression })
        end
        local identity = block == full_block and math.min(i, j) * size + math.max(i, j) or expression
        if identity and not known[identity] then
          known[identity], result.slots[#result.slots + 1] = #result.slots, place
        end
        result.slot_of[first + i][first + j] = identity and known[identity] or -1
      end
    end
    result[block], first = multiply(result.slot_of, first, size, print), first + size
  end
  for _, name in ipairs(equation.parameters) do
    local is_used = false
    for _, entry in ipairs(result.entries) do
      is_used = is_used or entry.expression:find("%f[%w_]" .. name .. "%f[^%w_]")
    end
    if not is_used then table.insert(result.unused, name) end
  end
  return result
end

return weights
