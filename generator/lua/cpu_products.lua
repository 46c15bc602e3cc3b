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

--- Gives each of the variant's operators its `runs` and its `use`.
---@param plan table
---@param variant table
function cpu_products.plan(plan, variant)
  for _, op in ipairs(variant.operators) do op.runs, op.use = runs_of(op.parts), use_of(plan, op) end
end

return cpu_products
