-- Turns the equation's matrices into straight-line code. Zero entries cost nothing.
local emit = require("wadggen.emit")

local physics = {}

---@class Code
---@field text string
---@field flops integer

local function check_equation(equation, dimension)
  local valid = type(equation) == "table"
  for _, key in ipairs({ "a", "b", "B", "materials", "inverse_weights" }) do
    valid = valid and type(equation[key]) == "table"
  end
  valid = valid and type(equation.name) == "string" and #equation.B == dimension
    and #equation.a > 0 and #equation.b > 0 and equation.inverse_weights.a and equation.inverse_weights.b
  for _, B in ipairs(valid and equation.B or {}) do
    valid = valid and #B == #equation.a
    for _, row in ipairs(B) do valid = valid and #row == #equation.b end
  end
  if not valid then
    error("an equation needs name, a, b, materials, inverse_weights, and one #a x #b matrix B per dimension", 0)
  end
end

-- Whether B_n B_n^T = |n|^2 I for every n, as in acoustics.
local function is_isotropic(B)
  for d = 1, #B do
    for e = 1, #B do
      for i = 1, #B[1] do
        for k = 1, #B[1] do
          local sum = 0
          for j = 1, #B[1][1] do sum = sum + B[d][i][j] * B[e][k][j] + B[e][i][j] * B[d][k][j] end
          if sum ~= (d == e and i == k and 2 or 0) then return false end
        end
      end
    end
  end
  return true
end

---@param equation Equation
---@param dimension integer
---@param print Literal
---@return {apply: Code, apply_transposed: Code, add_transposed: Code, add: Code, isotropic: boolean}
function physics.plan(equation, dimension, print)
  check_equation(equation, dimension)
  local B = equation.B
  local function product(transposed, accumulate)
    local lines, flops = {}, 0
    local rows, columns = #equation.a, #equation.b
    if transposed then rows, columns = columns, rows end
    for i = 1, rows do
      local terms = { accumulate and { 1, ("out[%d]"):format(i - 1) } or nil }
      for d = 1, dimension do
        for j = 1, columns do
          local entry = transposed and B[d][j][i] or not transposed and B[d][i][j]
          terms[#terms + 1] = { entry, ("n[%d] * in[%d]"):format(d - 1, j - 1) }
          flops = flops + (entry ~= 0 and 1 or 0)
        end
      end
      local sum, cost = emit.sum(terms, print)
      lines[i], flops = ("out[%d] = %s;"):format(i - 1, sum), flops + cost
    end
    return { text = table.concat(lines, "\n"), flops = flops }
  end
  return {
    apply = product(false, false), add = product(false, true),
    apply_transposed = product(true, false), add_transposed = product(true, true),
    isotropic = is_isotropic(B),
  }
end

return physics
