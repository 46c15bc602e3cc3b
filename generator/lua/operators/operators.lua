-- Chooses the quadrature degrees of a request and fetches its matrices.
local collocation = require("wadggen.collocation")
local native = require("wadggen.native")
local matrix = require("wadggen.matrix")

local operators = {}

--- Degrees of the volume, update and face rules.
---@param set Request
---@return integer[]
function operators.degrees(set)
  local N, M = set.order, set.geometry_order
  local degrees = { 2 * N + 1, 2 * N + 1, 2 * N + 1 }
  -- In the Piola form the face rule only averages the area, which need not be exact.
  if set.form == "piola" then degrees[3] = M + 1 end
  -- A rule that the user gives need only integrate the mass matrix.
  for i, name in ipairs({ "volume", "update", "face" }) do
    if set.quadrature[name] then degrees[i] = 2 * N end
  end
  if set.form == "strong" and not set.under_integrate and set.geometry ~= "planar" then
    -- Integration by parts must hold exactly. J dr/dx has degree 2M-2 on a tetrahedron and M-1
    -- on a triangle; on a quadrilateral it has degree M across the direction of the derivative.
    local exact = {
      tet = { 2 * M + 2 * N - 3, 2 * M + 2 * N - 2 },
      tri = { M + 2 * N - 2, M + 2 * N - 1 },
      quad = { M + 2 * N - 1, M + 2 * N - 1 },
    }
    degrees[1] = math.max(degrees[1], exact[set.element][1])
    degrees[3] = math.max(degrees[3], exact[set.element][2])
  end
  return degrees
end

---@param set Request
---@return table<string, Matrix|number[]|integer>
function operators.compute(set)
  if set.collocated then return collocation.operators(set) end
  local rules, piola = set.quadrature, set.form == "piola"
  local result = native.operators(set.element, set.order, set.geometry_order,
    set.geometry == "planar" or piola, operators.degrees(set), { rules.volume, rules.update, rules.face }, piola)
  for _, name in ipairs({ "classes", "volume_weights", "update_weights", piola and "area_weights" or nil }) do
    result[name] = result[name][1]
  end
  result.face_weights = result.face_weights and result.face_weights[1]
  for _, name in ipairs({ "volume_orbit_size", "update_orbit_size" }) do
    result[name] = math.tointeger(result[name][1][1])
  end
  for axis = 1, #result.axes do
    matrix.clean(result["D" .. axis], 1e-12)
    matrix.clean(result["geometry_D" .. axis], 1e-12)
  end
  return result
end

return operators
