-- Divides an element's modes among a GPU's threads. A thread takes a tile of rows within one class,
-- and a class's tiles take its modes in turn, so that neighbouring threads touch neighbouring modes.
local mode_tiles = {}

---@class ModeTiles
---@field most_rows integer the parameter's value
---@field rows integer modes in the fullest tile
---@field low_rows integer of those, how many can hold a derivative
---@field count integer
---@field firsts integer[] each class's first tile
---@field sizes integer[] each class's tiles
---@field spans table<string, integer[][][]> by stencil, [axis][row] = {first step, last step + 1}

local function ceiling(a, b) return (a + b - 1) // b end

local function find_spans(plan, tiles, stencil)
  local spans = {}
  for axis, steps in ipairs(stencil.entries) do
    spans[axis] = {}
    for row = 1, tiles.rows do spans[axis][row] = { #steps, 0 } end
    for c, class in ipairs(plan.derivatives.classes) do
      for index = 0, class.size - 1 do
        local span = spans[axis][index // tiles.sizes[c] + 1]
        for step, entries in ipairs(steps) do
          if entries[class.first + index + 1] ~= 0 then
            span[1], span[2] = math.min(span[1], step - 1), math.max(span[2], step)
          end
        end
      end
    end
  end
  return spans
end

---@param plan table
---@param most_rows integer
---@return ModeTiles
function mode_tiles.plan(plan, most_rows)
  local tiles = { most_rows = most_rows, rows = 1, low_rows = 1, count = 0, firsts = {}, sizes = {}, spans = {} }
  for c, class in ipairs(plan.derivatives.classes) do
    local count = ceiling(class.size, most_rows)
    -- Shared memory serves wide loads twice as fast to pairs of threads that ask for the same.
    if most_rows > 1 and class.size > 2 then count = count + count % 2 end
    tiles.firsts[c], tiles.sizes[c], tiles.count = tiles.count, count, tiles.count + count
    tiles.rows = math.max(tiles.rows, ceiling(class.size, count))
    tiles.low_rows = math.max(tiles.low_rows, ceiling(class.low, count))
  end
  for _, stencil in ipairs(plan.derivatives.stencils) do
    tiles.spans[stencil.name] = find_spans(plan, tiles, stencil)
  end
  return tiles
end

--- Where each class starts in a table's row of modes, and then that row's length. If an element fills
--- a warp, gaps keep its classes in different banks.
---@param plan table
---@param tiles ModeTiles
---@return integer[]
function mode_tiles.columns(plan, tiles)
  local width, columns, taken = tiles.sizes[1], { 0 }, {}
  local has_gaps = tiles.count == 32 and width * #tiles.sizes == 32
  for c, class in ipairs(plan.derivatives.classes) do
    while has_gaps and (columns[c] % width ~= 0 or taken[columns[c] % 32]) do columns[c] = columns[c] + 1 end
    taken[columns[c] % 32], columns[c + 1] = true, columns[c] + class.size
  end
  return columns
end

return mode_tiles
