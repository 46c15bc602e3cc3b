-- Plans the inverse weights of the update. Each block's is a scalar or a symmetric matrix. A slot
-- holds one distinct entry at a point, so that zeros and repeats cost neither bytes nor flops.
-- Fields whose rows are the same in some materials, as a fluid's normal stresses are, are tied to the
-- first of them, their leader. templates/common/weights.tpl says why.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")

local weights = {}

-- The rows that mix with row i, if they have one entry along the diagonal and another off it.
local function uniform_group(rows, i)
  local group, diagonal, other = {}, rows[i][i], nil
  for j, entry in ipairs(rows[i]) do
    if entry then group[#group + 1], other = j, j ~= i and entry or other end
  end
  for _, row in ipairs(group) do
    for j = 1, #rows do
      if rows[row][j] ~= (rows[i][j] and (j == row and diagonal or other)) then return nil end
    end
  end
  return other and diagonal and group or nil
end

local function rows_of(equation, block)
  local given, size = equation.inverse_weights[block], #equation[block]
  return type(given) == "table" and given or matrix.build(size, size, function(i, j) return i == j and given end)
end

-- For each row that is tied to an earlier one, that row. An anisotropic version takes the same fluids
-- as the isotropic one, so it has the same ties.
local function find_leaders(equation, block)
  local rows, leaders = rows_of(equation.isotropic or equation, block), {}
  for i = 1, #rows == #equation[block] and #rows or 0 do
    local group = uniform_group(rows, i)
    leaders[i] = group and group[1] ~= i and group[1] or nil
  end
  return leaders
end

-- The terms of one row of W^-1 in, less those of its leader's row. `slots` has false for a zero.
local function row_terms(slots, i, leader)
  local group, terms = uniform_group(slots, i), {}
  if group and (leader or i) == group[1] then
    local diagonal, other, inputs = slots[i][i], slots[group[1]][group[2]], {}
    local own = ("(w[%d] - w[%d])"):format(diagonal, other)
    if leader then return { { 1, ("%s * (in[%d] - in[%d])"):format(own, i - 1, leader - 1) } }, 2 end
    for k, j in ipairs(group) do inputs[k] = ("in[%d]"):format(j - 1) end
    return { { 1, ("w[%d] * (%s)"):format(other, table.concat(inputs, " + ")) },
      { 1, ("%s * in[%d]"):format(own, i - 1) } }, #group + 2
  end
  local flops = 0
  for j, slot in ipairs(slots[i]) do
    local less = leader and slots[leader][j]
    if slot and less then
      terms[#terms + 1], flops = { 1, ("(w[%d] - w[%d]) * in[%d]"):format(slot, less, j - 1) }, flops + 2
    elseif slot or less then
      terms[#terms + 1], flops = { slot and 1 or -1, ("w[%d] * in[%d]"):format(slot or less, j - 1) }, flops + 1
    end
  end
  return terms, flops
end

-- Statements for out = W^-1 in, with the slots in w. A tied field gets its difference from its leader.
local function multiply(slots, leaders, print)
  local lines, flops = {}, 0
  for i = 1, #slots do
    local terms, products = row_terms(slots, i, leaders[i])
    local sum, additions = emit.sum(terms, print)
    lines[i], flops = ("out[%d] = %s;"):format(i - 1, sum), flops + products + additions
  end
  return { text = table.concat(lines, "\n"), flops = flops }
end

---@class Weights
---@field entries {row: integer, column: integer, expression: string}[] of the materials' matrix, from 0
---@field slots Slot[]
---@field slot_of integer[][] for each pair of fields; -1 where the entry is zero
---@field ties {field: integer, leader: integer}[] from 0
---@field are_scalar boolean
---@field has_couplings boolean whether any slot is `coupled`
---@field unused string[] materials that no entry needs
---@field a Code
---@field b Code

---@class Slot
---@field row integer from 0
---@field column integer from 0
---@field coupled? integer the size of its block, if rounding it could make a singular weight indefinite
---@field leader? integer the field that its row and its column are both tied to

local function plan_block(result, equation, block, first, is_full, print)
  local rows, known = rows_of(equation, block), {}
  local size, leaders = #rows, is_full and {} or find_leaders(equation, block)
  local slots = matrix.build(size, size, function() return false end)
  for i, row in ipairs(rows) do
    for j, expression in ipairs(row) do
      local place = { row = first + i - 1, column = first + j - 1 }
      if expression then
        table.insert(result.entries, { row = place.row, column = place.column, expression = expression })
      end
      local identity = is_full and math.min(i, j) * size + math.max(i, j) or expression
      if identity and not known[identity] then
        place.coupled = i ~= j and not is_full and not uniform_group(rows, i) and size or nil
        result.has_couplings = result.has_couplings or place.coupled ~= nil
        place.leader = (leaders[i] or i) == leaders[j] and first + leaders[j] - 1 or nil
        known[identity], result.slots[#result.slots + 1] = #result.slots, place
      end
      slots[i][j] = identity and known[identity]
      result.slot_of[first + i][first + j] = slots[i][j] or -1
    end
    if leaders[i] then table.insert(result.ties, { field = first + i - 1, leader = first + leaders[i] - 1 }) end
  end
  result[block] = multiply(slots, leaders, print)
end

---@param equation table a checked one
---@param mapped {a: Mapping?, b: Mapping?} the blocks that geometry fills, whatever the material
---@param print Literal
---@return Weights
function weights.plan(equation, mapped, print)
  local fields, given = #equation.a + #equation.b, equation.inverse_weights
  local result = { entries = {}, slots = {}, ties = {}, unused = {},
    are_scalar = not next(mapped) and type(given.a) ~= "table" and type(given.b) ~= "table",
    slot_of = matrix.build(fields, fields, function() return -1 end) }
  plan_block(result, equation, "a", 0, mapped.a, print)
  plan_block(result, equation, "b", #equation.a, mapped.b, print)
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
