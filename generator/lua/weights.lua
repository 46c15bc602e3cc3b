-- Plans the inverse weights of the update. Each block's is a scalar or a symmetric matrix. A slot
-- holds one distinct entry at a point, so that zeros and repeats cost neither bytes nor flops.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")

local weights = {}

local function fail(block, message, ...)
  error(("inverse_weights.%s %s"):format(block, message:format(...)), 0)
end

local function expression_of(block, value)
  if type(value) ~= "string" and type(value) ~= "number" then
    fail(block, "holds a %s where a number or a C expression belongs", type(value))
  end
  return tonumber(value) ~= 0 and tostring(value)
end

local function unspaced(expression) return expression and (expression:gsub("%s", "")) end

-- The block's inverse weight as rows of expressions, with false for a zero.
local function as_matrix(block, given, size)
  if type(given) ~= "table" then
    expression_of(block, given)
    return matrix.build(size, size, function(i, j) return i == j and tostring(given) end)
  end
  for i = 1, math.max(size, #given) do
    if i > size or type(given[i]) ~= "table" or #given[i] ~= size then
      fail(block, "must be one expression, or %d rows of %d", size, size)
    end
  end
  local rows = matrix.build(size, size, function(i, j) return expression_of(block, given[i][j]) end)
  for i = 1, size do
    for j = 1, i - 1 do
      if unspaced(rows[i][j]) ~= unspaced(rows[j][i]) then
        fail(block, "is not symmetric: its entries [%d][%d] and [%d][%d] differ", i, j, j, i)
      end
    end
  end
  return rows
end

-- Statements for out = W^-1 in, with the slots in w.
local function multiply(slot_of, first, size, print)
  local lines, flops = {}, 0
  for i = 1, size do
    local terms = {}
    for j = 1, size do
      local slot = slot_of[first + i][first + j]
      if slot >= 0 then terms[#terms + 1] = { 1, ("w[%d] * in[%d]"):format(slot, j - 1) } end
    end
    local sum, cost = emit.sum(terms, print)
    lines[i], flops = ("out[%d] = %s;"):format(i - 1, sum), flops + cost + #terms
  end
  return { text = table.concat(lines, "\n"), flops = flops }
end

---@class Weights
---@field entries {row: integer, column: integer, expression: string}[] of the materials' matrix, from 0
---@field slots integer[][] the row and column that each slot holds, from 0
---@field slot_of integer[][] for each pair of fields; -1 where the entry is zero
---@field are_scalar boolean
---@field a Code
---@field b Code

---@param equation Equation
---@param full_block? "a"|"b" a block that geometry fills, whatever the material
---@param print Literal
---@return Weights
function weights.plan(equation, full_block, print)
  local fields, first = #equation.a + #equation.b, 0
  local result = { entries = {}, slots = {}, are_scalar = not full_block,
    slot_of = matrix.build(fields, fields, function() return -1 end) }
  for _, block in ipairs({ "a", "b" }) do
    local given, size, known = equation.inverse_weights[block], #equation[block], {}
    result.are_scalar = result.are_scalar and type(given) ~= "table"
    for i, row in ipairs(as_matrix(block, given, size)) do
      for j, expression in ipairs(row) do
        local place = { first + i - 1, first + j - 1 }
        if expression then
          table.insert(result.entries, { row = place[1], column = place[2], expression = expression })
        end
        local identity = block == full_block and math.min(i, j) * size + math.max(i, j) or unspaced(expression)
        if identity and not known[identity] then
          known[identity], result.slots[#result.slots + 1] = #result.slots, place
        end
        result.slot_of[first + i][first + j] = identity and known[identity] or -1
      end
    end
    if not next(known) then fail(block, "is all zeros") end
    result[block], first = multiply(result.slot_of, first, size, print), first + size
  end
  return result
end

return weights
