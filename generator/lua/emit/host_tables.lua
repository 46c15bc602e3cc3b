-- What the host's source stores in place of its matrices, which it computes from these.
local host_tables = {}

--- Whether the volume terms take another rule than the update.
---@param plan Plan
---@return boolean
function host_tables.has_own_volume_rule(plan)
  local operators = plan.operators
  if not plan.has_volume_rule then return false end
  if plan.Nq ~= plan.Nq_volume then return true end
  for q, point in ipairs(operators.volume_points) do
    if operators.volume_weights[q] ~= operators.update_weights[q] then return true end
    for d, coordinate in ipairs(point) do
      if coordinate ~= operators.update_points[q][d] then return true end
    end
  end
  return false
end

local function space_size(dimension, degree)
  local size = 1
  for d = 1, dimension do size = size * (degree + d) // d end
  return size
end

--- A simplex's modes up to the higher of the set's two orders, which include those of the lower.
---@param plan Plan
---@return integer[] degrees of each mode
---@return number[] coefficients of each mode in turn, for the classical polynomials of its degree
function host_tables.modes(plan)
  local degrees, coefficients = {}, {}
  for mode, row in ipairs(plan.operators[plan.geometry_order > plan.order and "geometry_basis" or "basis"]) do
    local last, degree = #row, 0
    while row[last] == 0 do last = last - 1 end
    while space_size(plan.dimension, degree) < last do degree = degree + 1 end
    degrees[mode] = degree
    table.move(row, space_size(plan.dimension, degree - 1) + 1, space_size(plan.dimension, degree),
      #coefficients + 1, coefficients)
  end
  return degrees, coefficients
end

return host_tables
