-- Writes small meshes with joints, as second-order MSH 2.2: the unit interval or square times a stack of layers.
local h = require("harness")

local layers = {}

local TYPES = { cube = { 8, 10, 12 }, simplex = { 8, 9, 11 } }
-- Each node is the mean of these vertices.
local NODES = { [8] = "1 2 12", [9] = "1 2 3 12 23 13", [10] = "1 2 3 4 12 23 34 14 13",
  [11] = "1 2 3 4 12 23 13 14 34 24",
  [12] = "1 2 3 4 5 6 7 8 12 14 15 23 26 34 37 48 56 58 67 78 13 16 18 27 38 57 17" }
-- A cell's elements. Each vertex is the cell's first corner and a step along these of its axes.
local PIECES = {
  cube = { { "0 1" }, { "0 1 12 2" }, { "0 1 12 2 3 13 123 23" } },
  simplex = { { "0 1" }, { "0 1 12", "0 12 2" },
    { "0 1 12 123", "0 13 1 123", "0 12 2 123", "0 2 23 123", "0 3 13 123", "0 23 3 123" } },
}
local SLOW, FAST, JOINTS, TOP, SEAM, SOUTH, WEST = 1, 2, 3, 4, 5, 6, 7

local function key_of(x) return ("%.9f %.9f %.9f"):format(x[1], x[2], x[3]) end

local function add_node(mesh, x)
  if not mesh.numbers[key_of(x)] then
    table.insert(mesh.nodes, x)
    mesh.numbers[key_of(x)] = #mesh.nodes
  end
  return mesh.numbers[key_of(x)]
end

-- Fills a cell, or with `normal` its lower or upper side across that axis.
local function add_pieces(mesh, cell, group, normal, is_upper)
  local axes = {}
  for axis = 1, mesh.dimension do axes[#axes + 1] = axis ~= normal and axis or nil end
  local type = TYPES[cell.kind][#axes]
  for _, piece in ipairs(PIECES[cell.kind][#axes]) do
    local vertices, nodes = {}, {}
    for steps in piece:gmatch("%d+") do vertices[#vertices + 1] = steps end
    for parents in NODES[type]:gmatch("%d+") do
      local x = { table.unpack(cell.low) }
      if is_upper then x[normal] = x[normal] + cell.size[normal] end
      for parent in parents:gmatch(".") do
        for step in vertices[tonumber(parent)]:gmatch("[1-3]") do
          local axis = axes[tonumber(step)]
          x[axis] = x[axis] + cell.size[axis] / #parents
        end
      end
      nodes[#nodes + 1] = add_node(mesh, x)
    end
    table.insert(mesh.elements, ("%d %d 2 %d %d %s"):format(100 + 2 * #mesh.elements, type, group, group,
      table.concat(nodes, " ")))
  end
end

local function add_layer(mesh, stack, number, bottom)
  local layer, up = stack[number], mesh.dimension
  local below, above, n = stack[number - 1], stack[number + 1], layer.cells
  for index = 0, (up == 3 and n * n or n) - 1 do
    local i, j = index % n, index // n
    local is_simplex = layer.kind == "simplex" or layer.kind == "both" and (i + j) % 2 == 0
    local cell = { kind = is_simplex and "simplex" or "cube", low = { i / n, j / n, 0 }, size = { 1 / n, 1 / n } }
    cell.low[up], cell.size[up] = bottom, layer.height
    add_pieces(mesh, cell, layer.is_fast and index == 0 and FAST or SLOW)
    if below and below.cells ~= n then add_pieces(mesh, cell, JOINTS, up, false) end
    if not above or above.cells ~= n then add_pieces(mesh, cell, above and JOINTS or TOP, up, true) end
    if layer.has_seam then add_pieces(mesh, cell, SEAM, up, false) end
    if stack.turns and j == 0 then add_pieces(mesh, cell, SOUTH, 2, false) end
    if stack.turns and i == 0 then add_pieces(mesh, cell, WEST, 1, false) end
  end
end

local function list_period(mesh)
  local pairs = {}
  for number, x in ipairs(mesh.nodes) do
    if x[1] == 0 then pairs[#pairs + 1] = number .. " " .. mesh.numbers[key_of({ x[2], 0, x[3] })] end
  end
  return ("$Periodic\n1\n2 %d %d\nAffine 0 -1 0 0 1 0 0 0 0 0 1 0 0 0 0 1\n%d\n%s\n$EndPeriodic\n")
    :format(WEST, SOUTH, #pairs, table.concat(pairs, "\n"))
end

---@class Layer
---@field cells integer along each side
---@field height number
---@field kind "cube"|"simplex"|"both" with "both", the cells alternate
---@field is_fast? boolean whether its first cell is in the group "fast", and not in "slow"
---@field has_seam? boolean whether its lower side is in the group "seam"

---@class Stack: Layer[]
---@field lift? fun(across: number, height: number): number moves nodes up, by their squared distance from the axis
---@field turns? boolean whether the sides x = 0 and y = 0 are a period that is a rotation

--- The elements' tags are even, from 100. The last side is the group "top".
---@param path string
---@param dimension 2|3
---@param stack Stack
---@return string path
function layers.write(path, dimension, stack)
  local mesh, bottom, lines = { dimension = dimension, nodes = {}, numbers = {}, elements = {} }, 0, {}
  for number, layer in ipairs(stack) do
    add_layer(mesh, stack, number, bottom)
    bottom = bottom + layer.height
  end
  for number, node in ipairs(mesh.nodes) do
    local x, across = { table.unpack(node) }, node[1] ^ 2 + (dimension == 3 and node[2] ^ 2 or 0)
    x[dimension] = x[dimension] + (stack.lift and stack.lift(across, x[dimension]) or 0)
    lines[number] = ("%d %.16g %.16g %.16g"):format(number, table.unpack(x))
  end
  local names = ('D 1 "slow"\nD 2 "fast"\nF 3 "wadg joints"\nF 4 "top"\nF 5 "seam"')
    :gsub("%u", { D = dimension, F = dimension - 1 })
  return h.write(path, ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n5\n%s\n$EndPhysicalNames\n"
    .. "$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n%s"):format(names, #lines,
    table.concat(lines, "\n"), #mesh.elements, table.concat(mesh.elements, "\n"),
    stack.turns and list_period(mesh) or ""))
end

--- Every kind of joint: cubes that are not nested at a height of 0.5, nested ones at 1, a cube under both shapes at 2,
--- and above that, faces that share their vertices. Both ends are curved, and in a plane some joints too.
---@param dimension 2|3
---@return Stack
function layers.varied(dimension)
  local last_flat = dimension == 3 and 2.5 or 2
  return { { cells = 3, height = 0.5, kind = "cube" }, { cells = 2, height = 0.5, kind = "cube", is_fast = true },
    { cells = 1, height = 1, kind = "cube" }, { cells = 2, height = 0.5, kind = "both", is_fast = true },
    { cells = 2, height = 0.5, kind = "simplex" },
    lift = function(across, up) return 0.1 * across * (math.max(up - last_flat, 0) + math.min(up - 0.5, 0)) end }
end

return layers
