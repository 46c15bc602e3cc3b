-- Small meshes of several shapes: scripts for Gmsh, and files that no mesher would write.
local models = {}

local occ = 'SetFactory("OpenCASCADE");\n'

-- A quarter of the unit disk.
models.quarter = [[Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Line(1) = {1, 2};
  Circle(2) = {2, 1, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1}; Transfinite Curve{:} = 4;
]]
local named = 'Physical Volume("air") = {solid[1]}; Physical Surface("side") = {solid[3]};\n'

-- A cylinder on it, of prisms.
models.prisms = models.quarter .. "solid[] = Extrude{0, 0, 1}{ Surface{1}; Layers{2}; Recombine; };\n" .. named

-- The same of tetrahedra, with pyramids on its curved side.
models.pyramids = models.quarter .. [[solid[] = Extrude{0, 0, 1}{ Surface{1}; }; Transfinite Curve{:} = 4;
  Transfinite Surface{solid[3]}; Recombine Surface{solid[3]};
]] .. named

-- The unit cube in two halves that share no nodes. Each square at x = 1/2 meets eight triangles.
models.joined = occ .. [[Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.5, 1, 1};
  Transfinite Curve{1:8} = 3; Transfinite Curve{9:12} = 2; Transfinite Surface{1:6}; Recombine Surface{1:6};
  Transfinite Volume{1}; Transfinite Curve{13:16} = 5; Transfinite Surface{7}; MeshSize{9:16} = 0.5;
  Physical Volume("air") = {1, 2}; Physical Surface("wadg joints") = {2, 7}; Physical Surface("ends") = {1, 8};
]]

-- The unit disk, with squares in its middle.
models.disk = occ .. [[Rectangle(1) = {-0.4, -0.4, 0, 0.8, 0.8}; Disk(2) = {0, 0, 0, 1};
  BooleanFragments{ Surface{1, 2}; Delete; }{}
  Transfinite Curve{Curve In BoundingBox{-0.5, -0.5, -1, 0.5, 0.5, 1}} = 4; Transfinite Surface{1};
  Recombine Surface{1}; MeshSize{:} = 0.35; Physical Surface("core") = {1}; Physical Surface("ring") = {2};
]]

-- Each way to fill a cell: Gmsh's type, and each element's corners. Corner 1 + i + 2 j + 4 k is at (i, j, k), and
-- corner 9 is the centre. Every diagonal leads from its face's lowest corner, so any two fillings conform.
local fillings = {
  hex = { 5, { 1, 2, 4, 3, 5, 6, 8, 7 } },
  tet = { 4, { 1, 2, 4, 8 }, { 1, 2, 6, 8 }, { 1, 3, 4, 8 }, { 1, 3, 7, 8 }, { 1, 5, 6, 8 }, { 1, 5, 7, 8 } },
  prism = { 6, { 1, 2, 4, 5, 6, 8 }, { 1, 4, 3, 5, 8, 7 } },
  pyramid = { 7, { 1, 2, 4, 3, 9 }, { 5, 6, 8, 7, 9 }, { 1, 2, 6, 5, 9 }, { 3, 4, 8, 7, 9 }, { 1, 3, 7, 5, 9 },
    { 2, 4, 8, 6, 9 } },
  quad = { 3, { 1, 2, 4, 3 } },
  tri = { 2, { 1, 2, 4 }, { 1, 4, 3 } },
}

---@param nodes string[]
---@param elements string[]
---@param rest? string
---@return string text in MSH 2.2
function models.msh(nodes, elements, rest)
  return ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n%s")
    :format(#nodes, table.concat(nodes, "\n"), #elements, table.concat(elements, "\n"), rest or "")
end

---@class Grid
---@field cells integer along each axis
---@field fill fun(i: integer, j: integer, k: integer): string a cell's filling
---@field is_flat? boolean a square, and not a cube
---@field move? fun(x: number, y: number, z: number): number, number, number
---@field period? fun(j: integer, k: integer): integer, integer where a node at x = 1 has its image at x = 0

-- The unit cube. Cell c has the tags from 100 c + 101. Group 10 + i has the squares at x = i / cells.
---@param grid Grid
---@return string text in MSH 2.2
function models.grid(grid)
  local n, nodes, elements, numbers, images = grid.cells, {}, {}, {}, {}
  local layers = grid.is_flat and 1 or n
  local function node(i, j, k)
    local move = grid.move or function(...) return ... end
    local key = ("%g %g %g"):format(i, j, k)
    if not numbers[key] then
      numbers[key] = #nodes + 1
      nodes[#nodes + 1] = ("%d %.17g %.17g %.17g"):format(#nodes + 1, move(i / n, j / n, k / n))
    end
    return numbers[key]
  end
  local function add(tag, type, group, corners)
    elements[#elements + 1] = ("%d %d 2 %d %d %s"):format(tag, type, group, group, table.concat(corners, " "))
  end
  for c = 0, n * n * layers - 1 do
    local i, j, k = c % n, c // n % n, c // (n * n)
    local filling = fillings[grid.fill(i, j, k)]
    for e = 2, #filling do
      local corners = {}
      for v, corner in ipairs(filling[e]) do
        corners[v] = corner == 9 and node(i + 0.5, j + 0.5, k + 0.5)
          or node(i + (corner - 1 & 1), j + (corner - 1 >> 1 & 1), k + (corner - 1 >> 2))
      end
      add(100 * c + 99 + e, filling[1], 1, corners)
    end
    for x = i, i == n - 1 and n or i do
      local corners = { node(x, j, k), node(x, j + 1, k) }
      if not grid.is_flat then corners[3], corners[4] = node(x, j + 1, k + 1), node(x, j, k + 1) end
      add(100 * c + 150 + x - i, grid.is_flat and 1 or 3, 10 + x, corners)
    end
  end
  for p = 0, grid.period and (n + 1) * (grid.is_flat and 1 or n + 1) - 1 or -1 do
    local j, k = p % (n + 1), p // (n + 1)
    images[p + 1] = ("%d %d"):format(node(n, j, k), node(0, grid.period(j, k)))
  end
  return models.msh(nodes, elements, grid.period and ("$Periodic\n1\n%d %d 10\n%d\n%s\n$EndPeriodic\n")
    :format(grid.is_flat and 1 or 2, 10 + n, #images, table.concat(images, "\n")))
end

-- A filling by the cell's place along x.
---@param ... string
---@return fun(i: integer): string
function models.slabs(...)
  local names = { ... }
  return function(i) return names[i + 1] end
end

---@param mesh table what `wadg mesh --json` says
---@return table<string, integer> members of each group
function models.groups(mesh)
  local members = {}
  for _, group in ipairs(mesh.groups) do members[group.name] = group.members end
  return members
end

-- A case with the lowest mode of the unit cube.
models.mode = [[local pi, sin = math.pi, math.sin
  local function p(x, y, z, t) return sin(pi * x) * sin(pi * y) * sin(pi * z) * math.cos(3 ^ 0.5 * pi * t) end
  return { end_time = 0.4, initial = { p = p }, exact = p, output = { vtk = false } }]]

return models
