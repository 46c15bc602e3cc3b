-- The tunable parameters of a set, their defaults, and the launches that they lead to.
local block_layout = require("wadggen.block_layout")
local cost = require("wadggen.cost")

local tuning = {}

---@class Parameter
---@field name string
---@field default integer
---@field values integer[]
---@field summary string
---@field kernel? string the one kernel that it affects

local MOST_THREADS, PORTABLE_SHARED, MOST_SHARED = 1024, 48 * 1024, 160 * 1024

-- The default block fills its warps best among those of 96 to 256 threads that leave room for
-- several blocks on a multiprocessor. `wadg tune --arch` shows the occupancy that this gives.
local function plan_blocks(plan, kernel)
  local values, default, best = {}, 1, -1
  for _, block in ipairs({ 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64 }) do
    local count, bytes = 0, 0
    for _, variant in ipairs(plan.variants) do
      local threads, shared_bytes = block_layout.measure(plan, variant, kernel, block)
      count, bytes = threads, math.max(bytes, shared_bytes)
    end
    if block == 1 and plan.Np >= 20 or block * plan.Np >= 40 and count <= MOST_THREADS and bytes <= MOST_SHARED then
      values[#values + 1] = block
      local merit = block * plan.Np / count - (count < 96 and 0.5 or 0) - count / 4096
      if #values == 1 or count <= 256 and bytes <= PORTABLE_SHARED / 2 and merit > best then
        default, best = block, merit
      end
    end
  end
  return { name = kernel.NAME .. "_BLOCK", kernel = kernel.name, default = default, values = values,
    summary = "elements per block" }
end

---@param plan table
---@return Parameter[]
function tuning.parameters(plan)
  local variant = { name = "VARIANT", default = #plan.variants - 1, values = {}, labels = {} }
  local legend = {}
  for i, each in ipairs(plan.variants) do
    variant.values[i], variant.labels[i], legend[i] = i - 1, each.name, i - 1 .. " " .. each.name
  end
  variant.summary = table.concat(legend, ", ")
  local parameters = { variant }
  if plan.is_gpu then
    for _, kernel in ipairs(plan.kernels) do parameters[#parameters + 1] = plan_blocks(plan, kernel) end
    parameters[#parameters + 1] = { name = "UNROLL", default = 4, values = { 2, 4, 32 },
      summary = "terms of a product's sums that are unrolled" }
    return parameters
  end
  local prefetch = plan.Np < 30 and 3 or (plan.Np < 50 or plan.piola) and 2 or 1
  parameters[2] = { name = "PREFETCH", default = plan.lane_bytes < 64 and (prefetch + 1) // 2 or prefetch,
    values = { 0, 1, 2, 3, 4, 6 },
    summary = "cache lines of the next block requested per step of arithmetic" }
  parameters[3] = { name = "TILE", default = 0, values = { 0, 8, 12, 16, 20, 28 },
    summary = "accumulators in a register tile; 0 suits the instruction set" }
  parameters[4] = { name = "VECTOR_BYTES", default = 0, values = { 0, 16, 32, 64 },
    summary = "vector width; 0 is the widest that the instruction set has" }
  return parameters
end

--- A kernel's launch for each combination of the parameters that it depends on.
---@param plan table
---@param kernel table
---@return table[]
function tuning.launches(plan, kernel)
  local launches = {}
  local blocks = plan.is_gpu and plan.parameters[kernel.index + 2]
  for i, variant in ipairs(plan.variants) do
    for _, block in ipairs(blocks and blocks.values or { plan.lanes }) do
      local launch = { when = { VARIANT = i - 1 }, elements = block, threads = 1, shared_bytes = 0,
        flops = cost.flops(plan, variant, kernel), bytes = cost.bytes(plan, kernel) }
      if blocks then
        launch.when[blocks.name] = block
        launch.threads, launch.shared_bytes = block_layout.measure(plan, variant, kernel, block)
      end
      launches[#launches + 1] = launch
    end
  end
  return launches
end

return tuning
