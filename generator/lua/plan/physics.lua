-- Turns the equation's matrices into straight-line code. Zero entries cost nothing.
local crossing = require("wadggen.crossing")
local emit = require("wadggen.emit")

local physics = {}

---@class Code
---@field text string
---@field flops integer

--- `penalty` says what the flux penalises of the jump of a: all of it, the part that "crosses" the
--- face, or its normal and tangential parts "apart".
---@param equation table a checked one
---@param dimension integer
---@param print Literal
---@return {apply: Code, apply_transposed: Code, add_transposed: Code, add: Code, penalty: string,
---  has_vector_traces: boolean}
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
  local crosses = crossing.describe(B)
  local penalty = #equation.families > 1 and "apart" or crosses.is_identity and "all" or "crosses"
  return {
    apply = product(false, false), add = product(false, true),
    apply_transposed = product(true, false), add_transposed = product(true, true),
    penalty = penalty, penalty_scale = penalty == "crosses" and crosses.scale or 1,
    has_vector_traces = #equation.a > 1 and penalty ~= "all",
  }
end

return physics
