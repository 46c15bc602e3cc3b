-- A GPU block's threads and shared memory, for each variant and each value of ROWS. Shared memory is
-- counted in packs of 16 bytes, and each element has its own stretch of it.
local mode_tiles = require("wadggen.mode_tiles")

local block_layout = {}

-- One element must fit what any device of the target has. Its sums take less, to leave room for others.
local PORTABLE_PACKS, MOST_SUM_PACKS = { cuda = 48 * 64, opencl = 32 * 64 }, 10 * 64
-- In 32-bit words. Addresses and loads in flight take 30 to 100 more, and a thread can have 255.
local TILE_REGISTERS = 144
-- Eight packs span the banks, and each element starts half way round them from the one before. With these
-- numbers of classes, another skew gives fewer conflicts.
local SKEWS = { [2] = 2, [5] = 5, [6] = 6 }

local function ceiling(a, b) return (a + b - 1) // b end

local function packs_of(plan, values) return ceiling(values * plan.real_bytes, 16) end

-- What an orbit phase holds at each point: its product's results, what it shares, and its geometry.
local function values_of(plan, name)
  if name == "volume" then return plan.volume_inputs, plan.volume_outputs, plan.dimension * plan.dimension end
  return plan.fields, name == "trace" and 0 or plan.fields, name == "update" and #plan.weights.slots or plan.dimension
end

-- A thread takes more orbits the more modes it has, and fewer the larger they are.
local function most_orbits(most_rows, op) return math.max(1, math.min(most_rows, 2 * most_rows // op.orbit_size)) end

local function registers(plan, op, mode_rows, orbit_rows)
  local inputs, outputs = values_of(plan, op.name)
  local at_points = inputs * op.orbit_size * (2 * orbit_rows + 1) // 2
  return plan.real_bytes // 4 * (at_points + mode_rows * (outputs + plan.fields))
end

---@class OrbitTiles
---@field chunk integer orbits that are taken at once
---@field tiles integer threads of an element that take them
---@field rows integer orbits of each thread
---@field early integer of those, how many have room for their geometry during the product
---@field last integer the packs up to the end of its sums

---@return OrbitTiles
local function plan_orbits(plan, variant, modes, op, at)
  local _, outputs, geometry = values_of(plan, op.name)
  local per_orbit, most = packs_of(plan, outputs) * #variant.parts, modes.count * most_orbits(modes.most_rows, op)
  if per_orbit > 0 then
    local room = math.min(PORTABLE_PACKS[plan.target] - 8 - at, MOST_SUM_PACKS) // per_orbit
    most = math.min(most, math.max((room - 1) | 1, 1))
  end
  local chunk = ceiling(op.orbits, ceiling(op.orbits, most))
  local rows = ceiling(chunk, modes.count)
  local tiles = ceiling(chunk, rows)
  if modes.most_rows > 1 then tiles = math.min(tiles + tiles % 2, modes.count) end
  local held = plan.real_bytes // 4 * geometry * op.orbit_size
  -- The loads of many short classes are in flight together, and leave no room for the geometry.
  local spare = #variant.parts > 8 and 0 or TILE_REGISTERS - registers(plan, op, modes.rows, rows)
  return { chunk = chunk, tiles = tiles, rows = rows, last = at + per_orbit * (chunk | 1),
    early = math.max(0, math.min(rows, spare // held)) }
end

-- Odd strides keep the classes in different banks. The strong form's slopes replace the modes.
local function plan_shelves(plan)
  local classes, size, low = plan.derivatives.classes, 1, 1
  for _, class in ipairs(classes) do size, low = math.max(size, class.size), math.max(low, class.low) end
  local shelves = { mode_stride = size | 1, low_stride = low | 1 }
  shelves.modes_end = packs_of(plan, plan.fields) * #classes * shelves.mode_stride
  shelves.slopes_at = plan.weak and shelves.modes_end or 0
  shelves.slopes_end = shelves.slopes_at + packs_of(plan, plan.volume_inputs) * #classes * shelves.low_stride
  shelves.skew = SKEWS[#classes] or 4
  return shelves
end

-- The most rows that the registers hold. Low orders are bound by memory, and gain nothing from them.
local function choose_rows(plan, layout)
  local chosen, variant = 1, plan.variants[#plan.variants]
  for i, modes in ipairs(layout.modes) do
    local fits = plan.Np >= 15
    for _, op in ipairs(variant.operators) do
      fits = fits and registers(plan, op, modes.rows, variant.shapes[i][op.name].rows) <= TILE_REGISTERS
    end
    local is_needed = plan.target == "opencl" and layout.modes[chosen].count > 64
    if fits or is_needed then chosen = i end
  end
  return chosen
end

-- The compiler hoists the loads of long derivatives from axis to axis, until registers spill.
local function rolls_axes(plan) return not plan.piola and plan.order >= (plan.element == "tet" and 4 or 7) end

-- Classes of under three packs leave no loop in a dense product. The compiler then hoists all of its loads,
-- and with this many modes they spill.
local function rolls_classes(plan, variant)
  return #variant.parts == 1 and plan.Np > 30 and packs_of(plan, plan.Np // #plan.derivatives.classes + 1) <= 3
end

---@class BlockLayout
---@field shelves table where an element's modes and slopes are
---@field modes ModeTiles[] for each value of ROWS
---@field usual integer the default among those
---@field columns integer[] where each class starts among a table's columns, and then their number
---@field rolls_axes boolean whether a planar element's derivatives take the axes in a loop

--- Also gives each variant its `shapes`: for each value of ROWS, each operator's OrbitTiles; and
--- `rolls_classes`: whether its interpolations take the classes in a loop.
---@param plan Plan
---@return BlockLayout
function block_layout.plan(plan)
  local layout = { shelves = plan_shelves(plan), modes = {}, rolls_axes = rolls_axes(plan) }
  for i, rows in ipairs({ 1, 2, 4, 6 }) do
    -- Six rows serve to bring an element within one warp, whose loads of a table then share no bank.
    if rows == 6 and (layout.modes[i - 1].count <= 32 or plan.element == "quad") then break end
    layout.modes[i] = mode_tiles.plan(plan, rows, layout.rolls_axes)
    for _, variant in ipairs(plan.variants) do
      variant.shapes, variant.rolls_classes = variant.shapes or {}, rolls_classes(plan, variant)
      variant.shapes[i] = {}
      for _, op in ipairs(variant.operators) do
        local at = op.name == "volume" and layout.shelves.slopes_end or layout.shelves.modes_end
        variant.shapes[i][op.name] = plan_orbits(plan, variant, layout.modes[i], op, at)
      end
    end
  end
  layout.usual = choose_rows(plan, layout)
  layout.columns = mode_tiles.columns(plan, layout.modes[layout.usual], layout.modes)
  return layout
end

--- What a kernel keeps in shared memory: "modes", and the operators whose sums it shares.
---@param plan Plan
---@param kernel table
---@return string[]
function block_layout.shared(plan, kernel)
  local has, list = kernel.has, {}
  if has.volume or has.trace or has.read or has.weigh and kernel.weighting ~= "constant" then list[1] = "modes" end
  if has.volume and kernel.geometry == "curved" and plan.has_volume_rule then list[#list + 1] = "volume" end
  if has.surface then list[#list + 1] = "lift" end
  if kernel.weighting == "weighted" then list[#list + 1] = "update" end
  return list
end

--- The same sizes as the kernels' THREADS and STRETCH give.
---@param plan Plan
---@param variant table
---@param shape integer the place of ROWS among its values
---@param kernel table
---@param block integer elements per block
---@return integer threads
---@return integer shared_bytes
function block_layout.measure(plan, variant, shape, kernel, block)
  local packs = 0
  for _, name in ipairs(block_layout.shared(plan, kernel)) do
    packs = math.max(packs, name == "modes" and plan.layout.shelves.modes_end or variant.shapes[shape][name].last)
  end
  local stretch = packs == 0 and 0 or packs + (plan.layout.shelves.skew - packs) % 8
  return ceiling(block * plan.layout.modes[shape].count, 32) * 32, 16 * block * stretch
end

return block_layout
