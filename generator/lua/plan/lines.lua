-- Plans a collocated set's terms, which act along the lines of an element's points. templates/common/lines.tpl
-- says what a line carries.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")

local lines = {}

---@class FoldedSlope
---@field of_sums Matrix gives the first half's odd part. Its columns are the ends, then each pair, then any middle.
---@field of_gaps Matrix gives the even part, with any middle, from the ends and each pair

-- A slope changes sign when the line is reversed. So it maps the sums of mirrored values to its odd part, and their
-- differences to its even part, at half the cost. The values that it lifts from the two ends are one more pair.
---@return FoldedSlope
local function fold(D, ends)
  local n, half = #D, #D // 2
  local function entry(i, j) return j == 0 and -ends[1][i] or j > n and ends[2][i] or D[i][j] end
  local function part(sign)
    return function(i, column)
      local j = column - 1
      return j > half and entry(i, j) or (entry(i, j) + sign * entry(i, n + 1 - j)) / 2
    end
  end
  return { of_sums = matrix.build(half, n - half + 1, part(1)), of_gaps = matrix.build(n - half, half + 1, part(-1)) }
end

-- B along one axis, and its transpose added to the terms of b.
local function plan_axis(plan, B)
  local axis, flows, terms = { crossing = 0, rows = 0, flops = 0 }, {}, {}
  for i, row in ipairs(B) do
    local sum = {}
    for j, entry in ipairs(row) do
      sum[j] = { entry, ("b[%d]"):format(j - 1) }
      if entry ~= 0 or #plan.equation.families > 1 then axis.crossing = axis.crossing | 1 << i - 1 end
      if entry ~= 0 then
        axis.flops = axis.flops + 2
        local term = emit.sum({ { entry, ("a[%d]"):format(i - 1) } }, plan.literal)
        terms[#terms + 1] = ("b[%d] += %s;"):format(j - 1, term)
      end
    end
    axis.rows = axis.rows + (axis.crossing >> i - 1 & 1)
    flows[i] = ("flow[%d] = %s;"):format(i - 1, emit.sum(sum, plan.literal))
  end
  axis.apply, axis.add_transposed = table.concat(flows, "\n"), table.concat(terms, "\n")
  return axis
end

local function plan_face(plan, face)
  local found = {}
  for d, component in ipairs(plan.operators.face_normals[face]) do
    if component ~= 0 then found.axis, found.side = d - 1, component > 0 and 1 or 0 end
  end
  local first, second = table.unpack(plan.operators.face_points, (face - 1) * plan.Nfq + 1)
  local along = found.axis == 0 and 2 or 1
  found.is_reversed = second[along] < first[along]
  return found
end

---@class Lines
---@field points integer of a line
---@field strong FoldedSlope the derivative
---@field weak FoldedSlope minus its transpose
---@field ends {of_sums: number[], of_gaps: number[]} their sum and difference give the lower and upper ends
---@field axes {crossing: integer, rows: integer, flops: integer, apply: string, add_transposed: string}[] `crossing`
---  has a bit for each of the `rows` of B that are not zero, or are penalised all the same
---@field faces {axis: integer, side: 0|1, is_reversed: boolean}[] a reversed one's points run against the lines' order
---@field face_at integer[][] by axis and side, from 0
---@field usual_orientation integer in which elements meet that are numbered alike
---@field geometries ("curved"|"planar"|"box")[] on which terms are formed. The Piola form has only a box.
---@field has_boxes boolean whether the set has kernels for boxes

---@param plan Plan
---@return Lines
function lines.plan(plan)
  local D, ends, given = plan.operators.line_D, plan.operators.line_ends, plan.equation.inverse_weights
  local n = #D
  local result = { points = n, axes = {}, faces = {}, face_at = {}, usual_orientation = 3 - plan.dimension,
    ends = { of_sums = {}, of_gaps = {} },
    strong = fold(D, ends), weak = fold(matrix.build(n, n, function(i, j) return -D[j][i] end), ends) }
  for j = 1, n - n // 2 do
    local own, mirrored = ends[1][j], ends[1][n + 1 - j]
    result.ends.of_sums[j] = 2 * j > n and own or (own + mirrored) / 2
    result.ends.of_gaps[j] = 2 * j <= n and (own - mirrored) / 2 or nil
  end
  for axis, B in ipairs(plan.equation.B) do result.axes[axis], result.face_at[axis] = plan_axis(plan, B), {} end
  for face = 1, plan.faces do
    local found = plan_face(plan, face)
    result.faces[face], result.face_at[found.axis + 1][found.side + 1] = found, face - 1
  end
  -- In the Piola form a box saves by its diagonal weights, which a tensor would fill.
  result.has_boxes = plan.has_planar and not (plan.piola and (type(given.a) == "table" or type(given.b) == "table"))
  result.geometries = plan.piola and {} or { table.unpack(plan.geometries) }
  result.geometries[#result.geometries + 1] = (plan.piola or result.has_boxes) and "box" or nil
  return result
end

return lines
