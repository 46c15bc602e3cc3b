-- The operators of a collocated set. Its modes are products of the Lagrange polynomials of the Gauss points, each over
-- the root of its weight. They are orthonormal, weights act on them one by one, and all else acts along lines.
local matrix = require("wadggen.matrix")
local native = require("wadggen.native")

local collocation = {}

local function lagrange(points, i, x, skipped)
  local value = 1
  for j, point in ipairs(points) do
    if j ~= i then value = value * (j == skipped and 1 or x - point) / (points[i] - point) end
  end
  return value
end

local function lagrange_slope(points, i, x)
  local sum = 0
  for j = 1, #points do sum = sum + (j ~= i and lagrange(points, i, x, j) or 0) end
  return sum
end

local function line_rule(order)
  local square, points, weights = native.rule("quad", 2 * order + 1), {}, {}
  for i = 1, order + 1 do
    points[i], weights[i] = square.points[i][1], math.sqrt(square.weights[(i - 1) * (order + 2) + 1])
  end
  return points, weights
end

-- The shares of a face's vertices in each of its points. These run from its first vertex, fastest toward its second.
local function face_shares(line, corners)
  local shares = {}
  for j = 1, corners == 4 and #line or 1 do
    for _, x in ipairs(line) do
      local u, v = (1 + x) / 2, (1 + line[j]) / 2
      shares[#shares + 1] = corners == 2 and { 1 - u, u } or { (1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v }
    end
  end
  return shares
end

local function blend(topology, corners, shares)
  local point = {}
  for d = 1, #topology.vertices[1] do
    point[d] = 0
    for i, corner in ipairs(corners) do point[d] = point[d] + shares[i] * topology.vertices[corner + 1][d] end
  end
  return point
end

local function matching_point(shares, own, orientation)
  for q, other in ipairs(shares) do
    local distance = 0
    for i, vertex in ipairs(orientation) do distance = distance + math.abs(other[vertex + 1] - own[i]) end
    if distance < 1e-12 then return q - 1 end
  end
end

local function add_faces(result, topology)
  local corners = #topology.faces[1]
  local shares, centre = face_shares(result.line_points, corners), face_shares({ 0 }, corners)[1]
  result.face_points, result.face_normals = {}, {}
  for f, face in ipairs(topology.faces) do
    for _, own in ipairs(shares) do table.insert(result.face_points, blend(topology, face, own)) end
    result.face_normals[f] = blend(topology, face, centre)
  end
  result.face_permutations = matrix.build(#topology.orientations, #shares, function(o, q)
    return matching_point(shares, shares[q], topology.orientations[o])
  end)
end

---@param set Request
---@return table<string, Matrix|number[]>
function collocation.operators(set)
  local topology, rule = native.topology(set.element), native.rule(set.element, 2 * set.order + 1)
  local x, w = line_rule(set.order)
  local dimension, n = #topology.vertices[1], #x
  local result = { line_points = x, line_weights = w, update_points = rule.points, update_weights = rule.weights,
    nodes = native.nodes(set.element, set.order), geometry_nodes = native.nodes(set.element, set.geometry_order),
    axes = matrix.build(dimension, dimension, function(i, j) return i == j and 1 or 0 end),
    line_D = matrix.build(n, n, function(i, j) return lagrange_slope(x, j, x[i]) * math.sqrt(w[i] / w[j]) end),
    line_ends = matrix.build(2, n, function(side, j) return lagrange(x, j, 2 * side - 3) / math.sqrt(w[j]) end) }
  add_faces(result, topology)
  return result
end

return collocation
