-- How a set's traces are scaled, which a joint must know to carry them to a face of another shape or size.
local face_units = {}

local function determinant(A)
  if #A == 2 then return A[1][1] * A[2][2] - A[1][2] * A[2][1] end
  local sum = 0
  for j = 1, 3 do
    local u, v = j % 3 + 1, (j + 1) % 3 + 1
    sum = sum + A[1][j] * (A[2][u] * A[3][v] - A[2][v] * A[3][u])
  end
  return sum
end

--- A face's edge from its first vertex to another, by its components along the axes.
---@param plan Plan
---@param face integer
---@param corner integer
---@return number[]
function face_units.edge(plan, face, corner)
  local axes, vertices, corners = plan.operators.axes, plan.topology.vertices, plan.topology.faces[face]
  local edge, components = {}, {}
  for d = 1, #axes do edge[d] = vertices[corners[corner] + 1][d] - vertices[corners[1] + 1][d] end
  for axis = 1, #axes do
    local replaced = { table.unpack(axes) }
    replaced[axis] = edge
    components[axis] = determinant(replaced) / determinant(axes)
  end
  return components
end

--- The header's face_scales and face_units.
---@param plan Plan
---@return number[] scales
---@return number[] units
function face_units.plan(plan)
  local weights, scales = plan.operators.line_weights, {}
  for q = 1, plan.Nfq do
    local across = weights and plan.dimension == 3 and weights[(q - 1) // #weights + 1] or 1
    scales[q] = weights and math.sqrt(weights[(q - 1) % #weights + 1] * across) or 1
  end
  local corners, normal = #plan.topology.faces[1], plan.operators.face_normals[1]
  local first = face_units.edge(plan, 1, 2)
  local sides = plan.dimension == 2 and { normal, first } or { normal, first, face_units.edge(plan, 1, corners) }
  local squared, longest = 0, 0
  for d = 1, plan.dimension do squared, longest = squared + normal[d] ^ 2, math.max(longest, math.abs(first[d])) end
  return scales, { math.abs(determinant(sides)) / (corners == 3 and 2 or 1) / squared, longest }
end

return face_units
