-- Divides an element's modes among a GPU's threads. A thread takes a tile of rows within one class,
-- and a class's tiles take its modes in turn, so that neighbouring threads touch neighbouring modes.
local matrix = require("wadggen.matrix")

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

local function find_spans(plan, tiles, stencil, shares_spans)
  local spans = {}
  for axis, steps in ipairs(stencil.entries) do
    if axis == 1 or not shares_spans then
      spans[#spans + 1] = matrix.build(tiles.rows, 2, function(_, side) return side == 1 and #steps or 0 end)
    end
    for c, class in ipairs(plan.derivatives.classes) do
      for index = 0, class.size - 1 do
        local span = spans[#spans][index // tiles.sizes[c] + 1]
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

---@param plan Plan
---@param most_rows integer
---@param shares_spans boolean whether one list of spans is to serve all axes
---@return ModeTiles
function mode_tiles.plan(plan, most_rows, shares_spans)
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
    tiles.spans[stencil.name] = find_spans(plan, tiles, stencil, shares_spans)
  end
  return tiles
end

--- Where each class starts among a table's columns for the modes, and then the number of columns.
--- Eight packs span the cache's banks, so gaps put eight consecutive tiles in different banks.
---@param plan Plan
---@param usual ModeTiles the tiles that the gaps suit
---@param all ModeTiles[] those whose spare rows must stay within the columns
---@return integer[]
function mode_tiles.columns(plan, usual, all)
  local columns, first_free, count = {}, 0, 0
  for c, class in ipairs(plan.derivatives.classes) do
    columns[c] = first_free + (usual.firsts[c] - first_free) % 8
    first_free = columns[c] + class.size
    for _, tiles in ipairs(all) do count = math.max(count, columns[c] + tiles.rows * tiles.sizes[c]) end
  end
  columns[#columns + 1] = count
  return columns
end

return mode_tiles
