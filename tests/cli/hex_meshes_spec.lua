-- Meshes of hexahedra, as Gmsh makes and saves them.
local h = require("harness")

describe("a mesh of hexahedra", function()
  local folder = h.scratch()
  local function script(body) return h.write(folder .. "model.geo", body .. "\n") end
  local function facts(path, options) return h.json({ h.wadg, "mesh", path, options or {} }) end
  local function saved(body, format, options)
    local path = folder .. "saved." .. format
    h.ok({ "gmsh", "-3", script(body), "-format", format, "-o", path, options or {} })
    return path
  end
  local function msh(nodes, elements)
    return h.write(folder .. "typed.msh",
      ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n")
        :format(#nodes, table.concat(nodes, "\n"), #elements, table.concat(elements, "\n")))
  end
  local function solve(case, path, options)
    return h.solve({ h.write(folder .. "case.lua", case), "--mesh", path, "--order", 4, options or {} })
  end

  local cube = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n'
  local function structured(cells)
    return ("Transfinite Curve{:} = %d; Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{:};\n")
      :format(cells + 1)
  end
  local ring = [[Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 3;
    side[] = Extrude{0, 0, 0.5}{ Curve{1}; Layers{1}; Recombine; };
    solid[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{ Surface{side[1]}; Layers{3}; Recombine; };
    Physical Volume("ring") = {solid[1]}; Physical Surface("ends") = {side[1], solid[0]};
  ]]
  local incomplete = "Mesh.SecondOrderIncomplete = 1;\n"

  for order, tolerance in ipairs({ 0.05, 2e-4, 3e-5, 2e-7, 2e-8, 1e-10, 2e-11, 1e-12 }) do
    it("has its measure at order " .. order .. ", complete or not" .. (order == 3 and "" or " #long"), function()
      for _, kind in ipairs({ "", incomplete }) do
        local mesh = facts(saved(ring .. kind, "msh41", { "-order", order }))
        assert.same({ "hex", 6, order }, { mesh.element, mesh.elements, mesh.geometry_order })
        h.close(mesh.measure, 3 * math.pi / 8, tolerance)
      end
    end)
  end

  it("has incomplete elements that Gmsh cannot read itself, in each version of MSH, binary or text #long", function()
    for _, format in ipairs({ { "msh22" }, { "msh22", "-bin" }, { "msh40" }, { "msh41", "-bin" } }) do
      local mesh = facts(saved(ring .. incomplete, format[1], { "-order", 4, format[2] }))
      h.close(mesh.measure, 3 * math.pi / 8, 2e-7)
      assert.same({ 4, 6 }, { mesh.groups[1].members, mesh.groups[2].members })
    end
  end)

  it("is read from the other formats", function()
    local straight, quadratic = 9 / 8, facts(script(ring), { "--order", 2 }).measure
    for _, format in ipairs({ "mesh", "unv", "vtk" }) do
      h.close(facts(saved(ring, format)).measure, straight, 1e-12)
    end
    for _, file in ipairs({ { "vtk", "" }, { "vtk", incomplete }, { "unv", incomplete },
      { "msh22", "", "-bin" } }) do
      h.close(facts(saved(ring .. file[2], file[1], { "-order", 2, file[3] })).measure, quadratic, 1e-12)
    end
    h.fails({ h.wadg, "mesh", saved(ring, "mesh", { "-order", 2 }) }, 1, "more nodes than their vertices")
  end)

  it("holds an element once, though MSH 2.2 lists it for each of its groups", function()
    local members = {}
    local mesh = facts(saved(ring .. 'Physical Volume("again") = {solid[1]};', "msh22"))
    for _, group in ipairs(mesh.groups) do members[group.name] = group.members end
    assert.same({ 6, { ring = 6, again = 6, ends = 4 } }, { mesh.elements, members })
  end)

  it("is affine in a transfinite box, even a graded one far from the origin #long", function()
    local box = [[Point(1) = {5e5, 5e6, 0}; Extrude{3000, 0, 0}{ Point{1}; }
      Transfinite Curve{1} = 30 Using Progression 1.1; side[] = Extrude{0, 700, 0}{ Curve{1}; Layers{3}; Recombine; };
      Extrude{0, 0, -500}{ Surface{side[1]}; Layers{3}; Recombine; }]]
    assert.equal(0, facts(script(box), { "--order", 1 }).curved_elements)
    assert.equal(0, facts(script((box:gsub("5e5, 5e6", "0, 0"))), { "--order", 3 }).curved_elements)
    assert.equal(0, facts(saved(cube .. structured(7), "msh41", { "-order", 2 })).curved_elements)
  end)

  it("may be made by subdividing tetrahedra", function()
    local mesh = facts(script(cube .. "MeshSize{:} = 1; Mesh.SubdivisionAlgorithm = 2;"), { "--order", 2 })
    assert.same({ "hex", 0 }, { mesh.element, mesh.touching_faces })
    h.close(mesh.measure, 1, 1e-12)
  end)

  local corners = { { 0, 0, 0 }, { 1, 0, 0 }, { 1, 1, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 1 }, { 1, 1, 1 },
    { 0, 1, 1 } }

  -- One side of the cube is stretched by 1 + a + 2 b, and J with it. So kappa_J is 4 + 1 + 2.
  it("has the kappa_J of its mapping", function()
    for axis = 1, 3 do
      local nodes = {}
      for v, corner in ipairs(corners) do
        local x = { table.unpack(corner) }
        x[axis] = x[axis] * (1 + x[axis % 3 + 1] + 2 * x[(axis + 1) % 3 + 1])
        nodes[v] = v .. " " .. table.concat(x, " ")
      end
      local mesh = facts(msh(nodes, { "1 5 2 0 1 1 2 3 4 5 6 7 8" }), { "--order", axis })
      h.close(mesh.kappa_j, 7, 1e-8)
      h.close(mesh.measure, 2.5, 1e-14)
    end
  end)

  -- The unit cube in 64 warped cells, with its side x = 0 in group 7. Cell c has numbering c * stride of the 48.
  local function numbered(stride)
    local nodes, elements = {}, {}
    local function node(x) return 1 + x[1] + 5 * x[2] + 25 * x[3] end
    for n = 0, 124 do
      local x, y, z = n % 5 / 4, n // 5 % 5 / 4, n // 25 / 4
      nodes[n + 1] = ("%d %.17g %.17g %.17g"):format(n + 1, x + 0.3 * x * (1 - x) * y * z, y, z + 0.2 * z * (1 - z) * x)
    end
    for c = 0, 63 do
      local numbering, vertices = c * stride % 48, {}
      local turn, j, k = numbering // 8, c // 4 % 4, c // 16
      for v, corner in ipairs(corners) do
        local x = { c % 4, j, k }
        for axis = 0, 2 do
          local d = (turn + (turn < 3 and axis or 3 - axis)) % 3 + 1
          x[d] = x[d] + (corner[axis + 1] ~ (numbering >> axis & 1))
        end
        vertices[v] = node(x)
      end
      elements[#elements + 1] = ("%d 5 2 1 1 %s"):format(100 + c, table.concat(vertices, " "))
      if c % 4 == 0 then
        elements[#elements + 1] = ("%d 3 2 7 1 %d %d %d %d"):format(200 + c, node({ 0, j, k }), node({ 0, j + 1, k }),
          node({ 0, j + 1, k + 1 }), node({ 0, j, k + 1 }))
      end
    end
    return msh(nodes, elements)
  end

  it("gives one result in all 48 numberings, and keeps its groups of faces #long", function()
    local case = [[local pi, sin, cos = math.pi, math.sin, math.cos
      local function p(x, y, z, t) return cos(pi * x / 2) * sin(pi * y) * sin(pi * z) * cos(1.5 * pi * t) end
      return { end_time = 0.4, walls = { ["7"] = "rigid", default = "pressure-release" }, initial = { p = p },
        exact = p }]]
    local plain = solve(case, numbered(0))
    assert.is_true(plain.l2_error < 1e-5)
    h.close(solve(case, numbered(1)).l2_error, plain.l2_error, 1e-9)
  end)

  local torus = cube .. structured(3) .. [[Periodic Surface{2} = {1} Translate{1, 0, 0};
    Periodic Surface{4} = {3} Translate{0, 1, 0}; Periodic Surface{6} = {5} Translate{0, 0, 1};
  ]]

  it("carries a wave through periodic faces, whose nodes Gmsh does not pair", function()
    local case = [[local function p(x, y, z, t) return math.sin(2 * math.pi * (x + y - z - math.sqrt(3) * t)) end
      local function u(x, y, z) return p(x, y, z, 0) / math.sqrt(3) end
      return { end_time = 0.4, initial = { p = p, ux = u, uy = u, uz = function(x, y, z) return -u(x, y, z) end },
        exact = p }]]
    assert.is_true(solve(case, script(torus)).l2_error < 2e-3)
  end)

  it("keeps its periodic faces in a file that is scaled, partitioned or of either version #long", function()
    local scaled = torus .. "Mesh.ScalingFactor = 0.001; Physical Volume(1) = {1};"
    assert.equal(54, facts(saved(scaled, "msh41")).periodic_faces)
    assert.equal(54, facts(saved(torus, "msh22", { "-order", 2 })).periodic_faces)
    assert.equal(54, facts(saved(torus, "msh41", { "-part", 3 })).periodic_faces)
  end)

  it("turns the velocity at a rotated period #long", function()
    local quarter = cube .. structured(3) .. "Periodic Surface{1} = {3} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};"
    -- The mode is odd in x and in y, so no wall at those faces would keep it beside the even one.
    local case = [[local pi, sin, cos = math.pi, math.sin, math.cos
      local function p(x, y, z, t)
        local odd = sin(pi * x) * sin(2 * pi * y) - sin(2 * pi * x) * sin(pi * y)
        local even = cos(pi * x / 2) * cos(pi * y / 2)
        return (odd * cos(math.sqrt(6) * pi * t) + even * cos(math.sqrt(1.5) * pi * t)) * sin(pi * z)
      end
      return { end_time = 0.4, initial = { p = p }, exact = p }]]
    assert.is_true(solve(case, script(quarter)).l2_error < 2e-3)
  end)

  it("is refused if its periodic surfaces are divided differently", function()
    local path = saved(cube .. structured(3) .. "Periodic Surface{2} = {1} Translate{1, 0, 0};", "msh22")
    h.write(path, (h.read(path):gsub("(\n%d+ 1 0%.33)3%d*( 0%.333)", "%1%2")))
    h.fails({ h.wadg, "mesh", path }, 1, "periodic surfaces 2 and 1 have different meshes")
  end)

  local function pair(x, joining)
    return script(cube .. ("Box(2) = {%g, 0, 0, 1, 1, 1};\n"):format(x) .. joining .. structured(2))
  end

  it("has a thin wall at the interior faces that the case names #long", function()
    local path = pair(1, [[BooleanFragments{ Volume{:}; Delete; }{} Physical Volume("air") = {1, 2};
      Physical Surface("panel") = Surface In BoundingBox{0.99, -1, -1, 1.01, 2, 2};]])
    local result = solve([[local function p(x, _, _, t)
        return x < 1 and math.cos(math.pi * x) * math.cos(math.pi * t) or 0
      end
      return { end_time = 0.6, walls = { panel = "rigid", default = "rigid" }, initial = { p = p }, exact = p }]], path)
    assert.equal(4, result.interior_walls)
    assert.is_true(result.l2_error < 1e-4)
  end)

  it("draws a warning if its parts only touch, and is refused if they overlap", function()
    assert.matches("4 pairs of faces coincide or touch", h.ok({ h.wadg, "mesh", pair(1, "") }).err)
    h.fails({ h.wadg, "mesh", pair(0.9, "") }, 1, "parts of the mesh overlap")
  end)

  it("is refused with its own element tags", function()
    local nodes = {}
    for n = 0, 11 do
      nodes[n + 1] = ("%d %d %d %d"):format(n + 1, corners[n % 4 + 1][1], corners[n % 4 + 1][2], n // 4)
    end
    local function refused(second, ...)
      h.fails({ h.wadg, "mesh", msh(nodes, { "71 5 2 0 1 1 2 3 4 5 6 7 8", second }) }, 1, ...)
    end
    refused("72 5 2 0 1 5 6 8 7 9 10 12 11", "elements 71 and 72 share a twisted face")
    refused("73 5 2 0 1 5 6 7 8 9 10 11 11", "degenerate", "element: 73", "Mesh again there")
  end)

  it("is explained to a script that makes other shapes", function()
    h.fails({ h.wadg, "run", h.plainly, "box", "--element", "hex", "--order", 1, "--mesh", script(cube), "--size", 1 },
      1, "has tet elements, not hex", "docs/meshes.md#hexahedra")
  end)

  -- The first layer is thinner than the circle's bulge.
  local layered = [[Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {2, 0, 0};
    Point(5) = {0, 2, 0}; Circle(1) = {2, 1, 3}; Line(2) = {3, 5}; Line(3) = {5, 4}; Line(4) = {2, 4};
    Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1}; Transfinite Curve{1, 3} = 3;
    Transfinite Curve{4, 2} = 7 Using Progression 1.5; Transfinite Surface{1}; Recombine Surface{1};
    Extrude{0, 0, 1}{ Surface{1}; Layers{1}; Recombine; }]]

  it("is untangled by relaxing #long", function()
    local path = saved(layered, "msh41", { "-order", 4 })
    h.fails({ h.wadg, "mesh", path }, 1, "changes sign in 2 elements", "--untangle")
    assert.matches("2 tangled elements were mended by relaxing", h.ok({ h.wadg, "mesh", path, "--untangle" }).err)
  end)

  it("is untangled by Gmsh's optimiser at a low order #long", function()
    assert.matches("2 tangled elements were mended by Gmsh's optimiser",
      h.ok({ h.wadg, "mesh", script(layered), "--order", 2 }).err)
  end)

  it("is curved onto a sphere #long", function()
    local inscribed = 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; MeshSize{:} = 0.5;\n'
    local path = saved(inscribed .. "Mesh.SubdivisionAlgorithm = 2;", "msh41")
    h.close(facts(path, { "--curve", "sphere", "--order", 4 }).measure, 4 * math.pi / 3, 1e-6)
  end)

  it("fills the ball #long", function()
    local whole = h.solve({ "sphere", "--element", "hex", "--size", 0.4, "--order", 4, "--end-time", 0.25 })
    assert.equal(160, whole.elements)
    assert.is_true(whole.l2_error < 1e-5)
  end)

  it("is kept for a restart #long", function()
    local case = h.write(folder .. "kept.lua", [[local function p(x, y, z, t)
        return math.sin(math.pi * x) * math.sin(math.pi * y) * math.sin(math.pi * z) * math.cos(3 ^ 0.5 * math.pi * t)
      end
      return { order = 4, initial = { p = p }, exact = p, output = { vtk = false } }]])
    local kept = { h.wadg, "run", h.plainly, case, "--mesh", script(cube .. structured(3)), "--out", folder .. "kept" }
    h.ok({ kept, "--end-time", 0.1 })
    local resumed = h.ok({ kept, "--end-time", 0.2, "--restart", folder .. "kept/checkpoint.wadg", "--json" })
    assert.matches("going on with the mesh in", resumed.err)
    assert.is_true(h.decode(resumed.out).l2_error < 1e-4)
  end)
end)
