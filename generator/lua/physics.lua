-- Turns the equation's matrices into straight-line code. Zero entries cost nothing.
local emit = require("wadggen.emit")

local physics = {}

---@class Code
---@field text string
---@field flops integer

-- The coefficient of n_d n_e in B_n B_n^T, shared evenly between (d, e) and (e, d).
local function gram(B, d, e, i, k)
  local sum = 0
  for j = 1, #B[1][1] do sum = sum + B[d][i][j] * B[e][k][j] + B[e][i][j] * B[d][k][j] end
  return sum / 2
end

-- Whether B_n B_n^T = |n|^2 I for every n, as in acoustics.
local function is_isotropic(B)
  for d = 1, #B do
    for e = 1, #B do
      for i = 1, #B[1] do
        for k = 1, #B[1] do
          if gram(B, d, e, i, k) ~= (d == e and i == k and 1 or 0) then return false end
        end
      end
    end
  end
  return true
end

-- The mean of the eigenvalues of B_n B_n^T that are not zero, over the axes.
local function penalty_scale(B)
  local trace, squares = 0, 0
  for d = 1, #B do
    for i = 1, #B[1] do
      trace = trace + gram(B, d, d, i, i)
      for k = 1, #B[1] do squares = squares + gram(B, d, d, i, k) ^ 2 end
    end
  end
  return squares / trace
end

--- `penalty` says what the flux penalises of the jump of a: all of it, the part that "crosses" the
--- face, or its normal and tangential parts "apart".
---@param equation table a checked one
---@param dimension integer
---@param print Literal
---@return {apply: Code, apply_transposed: Code, add_transposed: Code, add: Code, penalty: string}
function physics.plan(equation, dimension, print)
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
  local penalty = #equation.families > 1 and "apart" or is_isotropic(B) and "all" or "crosses"
  return {
    apply = product(false, false), add = product(false, true),
    apply_transposed = product(true, false), add_transposed = product(true, true),
    penalty = penalty, penalty_scale = penalty == "crosses" and penalty_scale(B) or 1,
  }
end

return physics
