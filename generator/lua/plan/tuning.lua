-- The tunable parameters of a set, their defaults, and the launches that they lead to.
local block_layout = require("wadggen.block_layout")
local cost = require("wadggen.cost")
local line_layout = require("wadggen.line_layout")

local tuning = {}

---@class Parameter
---@field name string
---@field default integer
---@field values integer[]
---@field summary string
---@field kernel? string the one kernel that it affects

local MOST_THREADS, MOST_SHARED = 1024, 160 * 1024
-- What a default block may take. Two blocks of 128 threads fit a multiprocessor at any count of registers.
-- OpenCL 1.2 promises 32 KB, and its devices have work-groups of 64.
local PORTABLE = { cuda = { threads = 128, bytes = 48 * 1024 }, opencl = { threads = 64, bytes = 32 * 1024 } }

local function measure(plan, ...) return (plan.collocated and line_layout or block_layout).measure(plan, ...) end

-- A block's threads at the usual ROWS, and its most threads and shared memory at any.
local function measure_block(plan, kernel, block)
  local most_threads, most_bytes = 0, 0
  for _, variant in ipairs(plan.variants) do
    for shape in ipairs(plan.layout.modes) do
      local threads, bytes = measure(plan, variant, shape, kernel, block)
      most_threads, most_bytes = math.max(most_threads, threads), math.max(most_bytes, bytes)
    end
  end
  return measure(plan, plan.variants[1], plan.layout.usual, kernel, block), most_threads, most_bytes
end

-- The default block fills its warps best, near 128 threads, and is valid whatever the other
-- parameters are. `wadg tune --arch` shows the occupancy that this gives.
local function plan_blocks(plan, kernel)
  local values, default, best, limits = {}, 1, -math.huge, PORTABLE[plan.target]
  for _, block in ipairs({ 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64 }) do
    local threads, most_threads, bytes = measure_block(plan, kernel, block)
    local is_worth_trying = block * plan.Np >= 40 and (most_threads <= MOST_THREADS or threads <= 256)
    if block == 1 and plan.Np >= 20 or is_worth_trying and bytes <= MOST_SHARED then
      values[#values + 1] = block
      local merit = block * plan.layout.modes[plan.layout.usual].count / threads
        - math.abs(math.log(threads / 128)) / 8
        - (threads == 96 and 0.1 or 0) -- three warps do not divide a multiprocessor's registers
      local fits = threads <= limits.threads and most_threads <= MOST_THREADS and bytes <= limits.bytes
      if #values == 1 or fits and merit > best then default, best = block, merit end
    end
  end
  return { name = kernel.NAME .. "_BLOCK", kernel = kernel.name, default = default, values = values,
    summary = "elements per block" }
end

---@param plan Plan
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
    for _, kernel in ipairs(plan.kernels) do
      kernel.blocks = plan_blocks(plan, kernel)
      parameters[#parameters + 1] = kernel.blocks
    end
    local rows = { name = "ROWS", default = plan.layout.modes[plan.layout.usual].most_rows, values = {},
      summary = "the most modes of a thread" }
    for i, modes in ipairs(plan.layout.modes) do rows.values[i] = modes.most_rows end
    parameters[#parameters + 1] = rows
    parameters[#parameters + 1] = not plan.collocated and { name = "UNROLL", default = 4, values = { 2, 4, 8, 32 },
      summary = "terms of a product's sums that are unrolled" } or nil
    return parameters
  end
  local prefetch = (plan.collocated or plan.Np < 30) and 3 or (plan.Np < 50 or plan.piola) and 2 or 1
  parameters[2] = { name = "PREFETCH", default = plan.lane_bytes < 64 and (prefetch + 1) // 2 or prefetch,
    values = { 0, 1, 2, 3, 4, 6 },
    summary = "cache lines of the next block requested per step of arithmetic" }
  parameters[3] = { name = "TILE", default = 0, values = { 0, 8, 12, 16, 20, 28 },
    summary = "accumulators in a register tile; 0 suits the instruction set" }
  if plan.collocated then
    parameters[3] = { name = "WHOLE_FACES", default = plan.Nfq * plan.trace_width <= 100 and 1 or 0, values = { 0, 1 },
      summary = "whether a face's traces move at once, or a row of points at a time" }
  end
  parameters[4] = { name = "VECTOR_BYTES", default = 0, values = { 0, 16, 32, 64 },
    summary = "vector width; 0 is the widest that the instruction set has" }
  return parameters
end

--- A kernel's launch for each combination of the parameters that it depends on.
---@param plan Plan
---@param kernel table
---@return table[]
function tuning.launches(plan, kernel)
  local launches = {}
  for i, variant in ipairs(plan.variants) do
    local flops, bytes = cost.flops(plan, variant, kernel), cost.bytes(plan, kernel)
    local function add(when, elements, threads, shared_bytes)
      launches[#launches + 1] = { when = when, elements = elements, threads = threads, shared_bytes = shared_bytes,
        flops = flops, bytes = bytes }
    end
    if not plan.is_gpu then add({ VARIANT = i - 1 }, plan.lanes, 1, 0) end
    for shape, modes in ipairs(plan.is_gpu and plan.layout.modes or {}) do
      for _, block in ipairs(kernel.blocks.values) do
        add({ VARIANT = i - 1, ROWS = modes.most_rows, [kernel.blocks.name] = block }, block,
          measure(plan, variant, shape, kernel, block))
      end
    end
  end
  return launches
end

return tuning
