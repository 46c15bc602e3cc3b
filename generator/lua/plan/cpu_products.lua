-- Plans how a CPU applies a variant's operators: as register-tiled products, a class at a time.
local cpu_products = {}

---@class Run consecutive classes of one size, which become a loop
---@field class integer the first, from 0
---@field count integer
---@field first integer its first mode
---@field size integer

---@param parts Part[]
---@return Run[]
local function runs_of(parts)
  local runs, last = {}, nil
  for c, part in ipairs(parts) do
    if last and last.size == part.size then
      last.count = last.count + 1
    else
      last = { class = c - 1, count = 1, first = part.first, size = part.size }
      if part.size > 0 then runs[#runs + 1] = last end
    end
  end
  return runs
end

---@class Use
---@field fields integer values that the operator acts on together
---@field mode_stride integer between two modes' values
---@field sum_stride integer between two orbits' values
---@field interpolates? boolean
---@field projects? boolean
---@field adds? boolean whether the projection adds to its result

---@return Use
local function use_of(plan, op)
  local use = { fields = plan.fields, mode_stride = plan.fields, sum_stride = plan.fields,
    interpolates = op.name ~= "lift", projects = op.name ~= "trace", adds = op.name == "lift" or op.chunks > 1 }
  if op.name == "low" then
    local slopes = plan.dimension * plan.differentiated
    use.fields, use.mode_stride, use.sum_stride, use.projects = slopes, slopes, plan.volume_inputs, plan.weak
  elseif op.name == "volume" then
    use.fields, use.sum_stride, use.interpolates = plan.weak and plan.Nb or plan.fields, plan.volume_inputs, plan.weak
  end
  return use
end

-- On a tetrahedron the members of an orbit are the faces, and each component of their normals has the
-- signs of a class. Multiplying by it then turns one class into another. Returns those, as [class][axis],
-- if B is a divergence.
local function pair_classes(plan, variant)
  local mix, parts, partners = variant.lift.mix, plan.piola.face_parts, {}
  if plan.element ~= "tet" or plan.Na > 1 or #variant.parts == 1 or variant.lift.orbits ~= plan.Nfq then return nil end
  for i, point in ipairs(variant.face_points) do
    if point ~= i - 1 then return nil end
  end
  local first = parts[1][1][2]
  local function turns(c, d, other)
    for g, signs in ipairs(mix) do
      local gap = parts[g][1][1 + d] * signs[c] - first * signs[other]
      if math.abs(gap) > 1e-12 * math.abs(first) or signs[c] ~= variant.trace.mix[g][c] then return false end
    end
    return true
  end
  for c = 1, #variant.parts do
    partners[c] = {}
    for d = 1, plan.dimension do
      for other = 1, #variant.parts do partners[c][d] = turns(c, d, other) and other - 1 or partners[c][d] end
      if not partners[c][d] then return nil end
    end
  end
  return partners
end

--- Gives each of the variant's operators its `runs` and its `use`, and the variant any `face_partners`.
---@param plan Plan
---@param variant table
function cpu_products.plan(plan, variant)
  for _, op in ipairs(variant.operators) do op.runs, op.use = runs_of(op.parts), use_of(plan, op) end
  variant.face_partners = plan.piola and pair_classes(plan, variant)
end

return cpu_products
