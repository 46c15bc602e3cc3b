-- Plans the variants of a set: the same operators, dense or factored by symmetry.
local cpu_products = require("wadggen.cpu_products")
local emit = require("wadggen.emit")
local fold = require("wadggen.fold")
local matrix = require("wadggen.matrix")

local variants = {}

-- Face points in orbit order, and the trace and transposed lift at them. A point that its orbit
-- repeats shares its lift among the repeats.
local function order_faces(operators, folded)
  local orbits = folded and operators.face_orbits
    or matrix.build(#operators.Vf, 1, function(i) return i - 1 end)
  local points, repeats, trace = {}, {}, {}
  for g = 1, #orbits[1] do
    for _, orbit in ipairs(orbits) do
      local point = math.tointeger(orbit[g])
      points[#points + 1], repeats[point] = point, (repeats[point] or 0) + 1
      trace[#points] = operators.Vf[point + 1]
    end
  end
  local lift = matrix.build(#points, #operators.lift, function(i, k)
    return operators.lift[k][points[i] + 1] / repeats[points[i]]
  end)
  return points, #orbits[1], trace, lift
end

-- A CPU takes large rules a chunk of orbits at a time, to keep its scratch near the first-level cache.
local function chunk_of(orbits, parts)
  local most = math.max(128 // parts, 4)
  local chunks = (orbits + most - 1) // most
  return (orbits + chunks - 1) // chunks, chunks
end

local function plan_variant(plan, name, has_face_orbits)
  local operators, folded = plan.operators, name ~= "dense"
  local count = folded and math.tointeger(operators.classes[plan.Np]) + 1 or 1
  local function parts_of(modes)
    local classes = {}
    for i, mode in ipairs(modes) do classes[i] = folded and operators.classes[mode + 1] or 0 end
    return fold.parts(classes, count)
  end
  local all_modes = {}
  for mode = 1, plan.Np do all_modes[mode] = mode - 1 end
  local variant = { name = name, parts = parts_of(all_modes), operators = {} }
  local complete = true
  local function add(key, A, orbit_size, parts)
    local op = fold.factor(A, folded and orbit_size or 1, parts or variant.parts)
    if not op then
      complete = false
      return
    end
    op.name, op.NAME = key, key:upper()
    if not plan.is_gpu then op.chunk, op.chunks = chunk_of(op.orbits, count) end
    op.spread, op.spread_flops = emit.mix(op.mix, plan.literal)
    op.gather, op.gather_flops = emit.mix(matrix.transpose(op.mix), plan.literal)
    variant[key] = op
    table.insert(variant.operators, op)
  end

  if plan.has_volume_rule then
    local V, size = operators.volume_V, operators.volume_orbit_size
    add("volume", V, size)
    if not plan.is_gpu then
      local low = plan.derivatives.low_modes
      add("low", matrix.build(#V, #low, function(q, k) return V[q][low[k] + 1] end), size, parts_of(low))
    end
  end
  add("update", operators.Vq, operators.update_orbit_size)
  local points, size, trace, lift = order_faces(operators, has_face_orbits)
  variant.face_points = points
  add("trace", trace, size)
  add("lift", lift, size)
  if not complete then return nil end
  if not plan.is_gpu then cpu_products.plan(plan, variant) end
  return variant
end

--- The dense variant, then the factored one if the rules have the symmetry for it.
---@param plan Plan
---@return table[]
function variants.plan(plan)
  local operators = plan.operators
  local symmetric = operators.update_orbit_size > 1 and operators.volume_orbit_size > 1
  local factored = symmetric and plan_variant(plan, plan.element == "quad" and "tensor" or "folded", true) or nil
  -- A GPU's dense tables are expanded from the factored ones, so their points are in the same order.
  return { plan_variant(plan, "dense", plan.is_gpu and factored ~= nil), factored }
end

return variants
