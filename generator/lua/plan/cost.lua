-- Flops and bytes per element, counted from the plan that the templates are rendered from.
local cost = {}

local function interpolation(op, fields, modes)
  return fields * op.orbits * (2 * (modes or #op.table[1]) + op.spread_flops)
end

local function projection(op, fields, modes)
  return fields * op.orbits * (2 * (modes or #op.table[1]) + op.gather_flops)
end

local function volume(plan, variant, geometry)
  local physics, dimension = plan.physics, plan.dimension
  local point = physics.apply_transposed.flops + (dimension - 1) * physics.add_transposed.flops
    + dimension * (plan.weak and physics.apply.flops or physics.add.flops)
  local low, slope = #plan.derivatives.low_modes, variant.low or variant.volume
  local derivatives = plan.weak and not (plan.is_gpu and geometry == "planar") and 2 * plan.Na or plan.fields
  local flops = (geometry == "curved" and plan.Nq_volume or plan.is_gpu and plan.Np or low) * point
    + 2 * plan.derivatives.entries * derivatives
  if geometry == "planar" then return flops end
  flops = flops + dimension * interpolation(slope, plan.differentiated, low)
    + (plan.weak and dimension * projection(slope, plan.Na, low) or 0)
  return flops + (plan.weak and interpolation(variant.volume, plan.Nb) + projection(variant.volume, plan.Nb)
    or projection(variant.volume, plan.fields))
end

-- With paired faces, one product at each point takes the place of to_face and from_face.
local piola_phases = {
  volume = function(plan)
    local tiles = plan.derivatives.tiles
    return 4 * #plan.piola.couplings[1] * (tiles and #tiles.entry * #tiles.entry[1] or plan.derivatives.entries)
  end,
  trace = function(plan, variant)
    local values, products = variant.face_partners and 2 or plan.fields, 2 * plan.size.FIELDS_SIZE
    local parts, on_face = plan.piola.parts, variant.face_partners and 1 or plan.piola.to_face.flops
    return variant.trace.orbits * (products + values * variant.trace.spread_flops)
      + #variant.face_points * (on_face + (plan.any_tau and 0 or 2 * parts * parts))
  end,
  surface = function(plan, variant)
    local values, products = variant.face_partners and 2 or plan.fields, 2 * plan.size.FIELDS_SIZE
    local parts, off_face = plan.piola.parts, variant.face_partners and 1 or plan.piola.from_face.flops
    local flux = parts * (plan.any_tau and 6 + 4 * parts or 2 + 2 * parts)
    return variant.lift.orbits * (products + values * variant.lift.gather_flops)
      + #variant.face_points * (off_face + flux + (plan.piola.turns and 3 * plan.trace_width or 0))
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
  advance = function(plan, _, kernel)
    return (kernel.weighting and (plan.equation.damping and 7 or 5) or 3) * plan.size.FIELDS_SIZE
  end,
  -- With one point in each element.
  add = function(plan) return plan.size.FIELDS_SIZE + 2 * plan.Np end,
  read = function(plan) return 2 * plan.size.FIELDS_SIZE end,
  record = function() return 0 end,
  blend = function(plan) return 3 * plan.size.HISTORY_SIZE end,
  turn = function(plan) return 2 * plan.Nfq * plan.size.TURNS_SIZE end,
  -- With one piece, from a face like its own.
  join = function(plan) return 2 * plan.Nfq * (plan.size.FACES_SIZE + plan.size.TURNS_SIZE) end,
}

local function for_each_axis(plan, kernel, flops_of)
  local flops = 0
  for _, axis in ipairs(plan.lines.axes) do
    flops = flops + flops_of((plan.piola or kernel.geometry == "box") and axis or nil)
  end
  return flops
end

-- Per point, a folded slope takes a sum and a half-row of products, and a sum to unfold. `along` is the axis of a box.
local collocated_phases = {
  volume = function(plan, _, kernel)
    return plan.Np * for_each_axis(plan, kernel, function(along)
      local coupling = along and along.flops or plan.physics.apply.flops + plan.physics.add_transposed.flops
      return 2 * (along and along.rows or plan.Na) * (plan.lines.points + 1) + coupling
    end)
  end,
  surface = function(plan, _, kernel)
    local lifted = kernel.term_geometry == "curved" and plan.Na + 2 * plan.Nb
    return plan.faces * plan.Nfq * 5 * plan.trace_width + plan.Np * for_each_axis(plan, kernel, function(along)
      return 2 * (lifted or 2 * (along and along.rows or plan.Na))
    end)
  end,
  trace = function(plan, _, kernel)
    return plan.faces * plan.Nfq * plan.trace_width + plan.Np * for_each_axis(plan, kernel, function(along)
      return 3 * (along and 2 * along.rows or plan.fields)
    end)
  end,
  weigh = function(plan, _, kernel)
    local is_diagonal = plan.piola and kernel.geometry == "box"
    return plan.Np * (is_diagonal and plan.fields or plan.weights.a.flops + plan.weights.b.flops)
  end,
}

---@param plan Plan
---@param variant table
---@param kernel table
---@return integer
function cost.flops(plan, variant, kernel)
  local flops = 0
  for _, phase in ipairs(kernel.phases) do
    local own = plan.collocated and collocated_phases[phase] or plan.piola and piola_phases[phase] or phases[phase]
    flops = flops + own(plan, variant, kernel)
  end
  return flops
end

--- The least traffic: each array is read once and written once. Neighbours' traces count as
--- cached, since their owners read them too.
---@param plan Plan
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
