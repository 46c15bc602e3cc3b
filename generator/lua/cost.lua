-- Flops and bytes per element, counted from the plan that the templates are rendered from.
local cost = {}

local function interpolation(op, fields)
  return fields * op.orbits * (2 * #op.table[1] + op.spread_flops)
end

local function projection(op, fields)
  return fields * op.orbits * (2 * #op.table[1] + op.gather_flops)
end

local function volume(plan, variant, geometry)
  local physics, dimension = plan.physics, plan.dimension
  local point = physics.apply_transposed.flops + (dimension - 1) * physics.add_transposed.flops
    + dimension * (plan.weak and physics.apply.flops or physics.add.flops)
  if plan.is_gpu and geometry == "planar" then
    return plan.Np * (2 * dimension * #plan.derivatives.stencil.columns[1] * plan.fields + point)
  end
  local flops = (geometry == "curved" and plan.Nq_volume or #plan.derivatives.low_modes) * point
  if not plan.is_gpu then
    flops = flops + 2 * plan.derivatives.entries * (plan.weak and 2 * plan.Na or plan.fields)
    if geometry == "planar" then return flops end
  end
  for axis = 1, dimension do
    local slope = variant.low or variant["slope" .. axis]
    flops = flops + interpolation(slope, plan.differentiated) + (plan.weak and projection(slope, plan.Na) or 0)
  end
  return flops + (plan.weak and interpolation(variant.volume, plan.Nb) + projection(variant.volume, plan.Nb)
    or projection(variant.volume, plan.fields))
end

local piola_phases = {
  volume = function(plan)
    local stencil, tiles = plan.derivatives.stencil, plan.derivatives.tiles
    return 4 * (stencil and plan.dimension * #stencil.columns[1] * plan.Np or #tiles.entry * #tiles.entry[1])
  end,
  trace = function(plan, variant)
    return interpolation(variant.trace, plan.fields)
      + #variant.face_points * (2 * plan.dimension + (plan.any_tau and -1 or 1))
  end,
  surface = function(plan, variant)
    return projection(variant.lift, plan.fields) + #variant.face_points * (plan.dimension + (plan.any_tau and 10 or 4))
  end,
}

local phases = {
  volume = function(plan, variant, kernel) return volume(plan, variant, kernel.geometry) end,
  trace = function(plan, variant)
    return interpolation(variant.trace, plan.fields) + #variant.face_points * plan.physics.apply.flops
  end,
  surface = function(plan, variant, kernel)
    local scaling = kernel.geometry == "curved" and 2 * plan.dimension + 4 or 0
    local projectors = { all = 0, crosses = plan.physics.apply.flops + plan.physics.apply_transposed.flops,
      apart = 9 * plan.Na + 8 }
    local flux = 10 * plan.Na + projectors[plan.physics.penalty] + plan.physics.apply_transposed.flops + scaling
    return projection(variant.lift, plan.fields) + #variant.face_points * flux
  end,
  weigh = function(plan, variant, kernel)
    local point = plan.weights.a.flops + plan.weights.b.flops
    if kernel.weighting == "constant" then return plan.Np * point end
    if kernel.weighting == "exact" then return 2 * plan.Np * plan.size.FIELDS_SIZE end
    return interpolation(variant.update, plan.fields) + projection(variant.update, plan.fields)
      + plan.Nq * point
  end,
  advance = function(plan, _, kernel) return (kernel.weighting and 5 or 3) * plan.size.FIELDS_SIZE end,
  -- With one point in each element.
  add = function(plan) return plan.size.FIELDS_SIZE + 2 * plan.Np end,
  read = function(plan) return 2 * plan.size.FIELDS_SIZE end,
  record = function() return 0 end,
  blend = function(plan) return 3 * plan.size.HISTORY_SIZE end,
}

---@param plan table
---@param variant table
---@param kernel table
---@return integer
function cost.flops(plan, variant, kernel)
  local flops = 0
  for _, phase in ipairs(kernel.phases) do
    flops = flops + (plan.piola and piola_phases[phase] or phases[phase])(plan, variant, kernel)
  end
  return flops
end

--- The least traffic: each array is read once and written once. Neighbours' traces count as
--- cached, since their owners read them too.
---@param plan table
---@param kernel table
---@return integer
function cost.bytes(plan, kernel)
  local bytes = 0
  for _, argument in ipairs(kernel.arguments) do
    local passes = (argument.read and 1 or 0) + (argument.written and 1 or 0)
    bytes = bytes + passes * (argument.size or 0) * (argument.type == "int" and 4 or plan.real_bytes)
  end
  return bytes
end

return cost
