-- Plans differentiation in the basis, which is sparse: a derivative has a lower degree and one class.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")
local stencils = require("wadggen.stencils")

local derivatives = {}

-- Straight-line code pays until it no longer fits the instruction cache.
local MOST_UNROLLED_ENTRIES, PARAGRAPH_TERMS = 2500, 48
local ACCUMULATORS = 12 -- fit the fewest registers that a CPU has

---@class SparseRow : {[1]: number, [2]: integer}[] terms {coefficient, index of the input}
---@field target integer index of the output

---@param rows SparseRow[]
local function as_statements(name, rows, literal)
  local paragraphs, lines, work = {}, {}, 0
  for i, row in ipairs(rows) do
    local terms = {}
    for k, term in ipairs(row) do terms[k] = { term[1], ("in[%d]"):format(term[2]) } end
    lines[#lines + 1], work = ("out[%d] = %s;"):format(row.target, (emit.sum(terms, literal))), work + #terms + 1
    if work >= PARAGRAPH_TERMS or i == #rows then
      paragraphs[#paragraphs + 1], lines, work = table.concat(lines, "\n"), {}, work - PARAGRAPH_TERMS
    end
  end
  return { name = name, paragraphs = paragraphs }
end

-- Rows of one class and of like length share their inputs, so they make a register tile. Each
-- step of a tile takes one input.
---@param rows SparseRow[]
local function as_tiles(name, rows, height)
  table.sort(rows, function(a, b)
    if a.class ~= b.class then return a.class < b.class end
    return #a > #b or #a == #b and a.target < b.target
  end)
  local map, first = { name = name, target = {}, stop = {}, source = {}, value = {} }, 1
  while rows[first] do
    local targets, step_of, last = {}, {}, first
    while last - first + 1 < height and rows[last + 1] and rows[last + 1].class == rows[first].class do
      last = last + 1
    end
    for place = 1, height do
      local row = rows[math.min(first + place - 1, last)] -- a short tile repeats its last
      targets[place] = row.target
      for _, term in ipairs(row) do
        if not step_of[term[2]] then
          step_of[term[2]] = matrix.build(1, height, function() return 0 end)[1]
          table.insert(map.source, term[2])
          table.insert(map.value, step_of[term[2]])
        end
        step_of[term[2]][place] = term[1]
      end
    end
    table.insert(map.target, targets)
    table.insert(map.stop, #map.source)
    first = last + 1
  end
  return map
end

-- For a CPU: the map from modes to slopes[low mode][axis][field], and its negative transpose.
local function plan_maps(plan, low_modes, entries)
  local forward, backward = {}, {}
  for mode = 1, plan.Np do
    backward[mode] = { target = (mode - 1) * plan.fields, class = plan.operators.classes[mode] }
  end
  for _, low in ipairs(low_modes) do
    for axis = 1, plan.dimension do
      local row = { target = #forward * plan.differentiated, class = 0 }
      for mode, value in ipairs(plan.operators["D" .. axis][low + 1]) do
        if value ~= 0 then
          row[#row + 1], row.class = { value, (mode - 1) * plan.fields }, plan.operators.classes[mode]
          table.insert(backward[mode], { -value, row.target })
        end
      end
      forward[#forward + 1] = row
    end
  end
  -- Rows that read the same class go together, so that its modes stay in registers.
  table.sort(forward, function(a, b) return a.class < b.class or a.class == b.class and a.target < b.target end)
  local together = 1
  for count = 2, 4 do together = plan.differentiated % count == 0 and count or together end
  local function express(name, rows)
    if together == 1 and entries <= MOST_UNROLLED_ENTRIES then return as_statements(name, rows, plan.literal) end
    return as_tiles(name, rows, math.min(ACCUMULATORS // together, 6))
  end
  return { together = together, express("differentiate", forward),
    plan.weak and express("weak_divergence", backward) or nil }
end

-- For the Piola form on a CPU: the weak derivatives in tiles of rows. Each step of a tile takes one
-- partner along each axis. Tiles are cut from the highest degrees, which have the most partners.
local function plan_tiles(plan)
  local height, classes = ACCUMULATORS // plan.fields, plan.operators.classes
  local tiles = { target = {}, stop = {}, partner = {}, entry = {} }
  local function add_tile(first, last)
    local rows, partners, steps = {}, {}, 0
    for row = 1, height do rows[row] = math.min(first + row - 1, last) - 1 end -- a short tile repeats its last
    for axis = 1, plan.dimension do
      partners[axis] = {}
      for partner, entries in ipairs(plan.operators["D" .. axis]) do
        if matrix.largest({ table.move(entries, first, last, 1, {}) }) > 0 then
          table.insert(partners[axis], partner)
        end
      end
      steps = math.max(steps, #partners[axis])
    end
    for step = 1, steps do
      local starts, entries = {}, {}
      for axis, list in ipairs(partners) do
        starts[axis] = ((list[step] or 1) - 1) * plan.fields
        for _, row in ipairs(rows) do
          table.insert(entries,
            list[step] and -plan.piola.scale * plan.operators["D" .. axis][list[step]][row + 1] or 0)
        end
      end
      table.insert(tiles.partner, starts)
      table.insert(tiles.entry, entries)
    end
    table.insert(tiles.target, rows)
    table.insert(tiles.stop, #tiles.partner)
  end
  local last = plan.Np
  for first = plan.Np, 1, -1 do
    if last - first + 1 == height or classes[first - 1] ~= classes[first] then
      add_tile(first, last)
      last = first - 1
    end
  end
  return tiles
end

-- For the mapping: the geometry's modes that its tangents have, and the entries
-- {place among those modes, axis, mode of the mapping, value}.
local function plan_tangents(plan)
  local tangents = { modes = {}, entries = {} }
  for row = 1, plan.Ng do
    local before = #tangents.entries
    for axis = 1, plan.dimension do
      for mode, value in ipairs(plan.operators["geometry_D" .. axis][row]) do
        if value ~= 0 then table.insert(tangents.entries, { #tangents.modes, axis - 1, mode - 1, value }) end
      end
    end
    if #tangents.entries > before then table.insert(tangents.modes, row - 1) end
  end
  -- Successive entries then add to different sums.
  table.sort(tangents.entries, function(a, b)
    return a[3] < b[3] or a[3] == b[3] and a[1] * plan.dimension + a[2] < b[1] * plan.dimension + b[2]
  end)
  return tangents
end

---@class Derivatives
---@field low_modes integer[] the modes that a derivative can have, from 0
---@field entries integer how many entries are not zero, over all axes
---@field tangents table
---@field maps? table[] on a CPU
---@field tiles? table on a CPU, in the Piola form
---@field classes? Class[] on a GPU
---@field stencils? Stencil[] on a GPU

---@param plan Plan
---@return Derivatives
function derivatives.plan(plan)
  local low_modes, entries = {}, 0
  for mode = 1, plan.Np do
    local before = entries
    for axis = 1, plan.dimension do
      for _, value in ipairs(plan.operators["D" .. axis][mode]) do entries = entries + (value ~= 0 and 1 or 0) end
    end
    if entries > before then low_modes[#low_modes + 1] = mode - 1 end
  end
  local result = { low_modes = low_modes, entries = entries, tangents = plan_tangents(plan) }
  if plan.is_gpu then
    result.classes = stencils.classes(plan, low_modes)
    result.stencils = stencils.plan(plan, result.classes)
  elseif plan.piola then
    result.tiles = plan_tiles(plan)
  else
    result.maps = plan_maps(plan, low_modes, entries)
  end
  return result
end

return derivatives
