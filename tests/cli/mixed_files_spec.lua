-- Files and scripts with several shapes, or with prisms and pyramids.
local h = require("harness")
local models = require("mixed_models")

local folder = h.scratch()
local slabs, groups = models.slabs, models.groups
local function script(body) return h.write(folder .. "model.geo", body .. "\n") end
local function typed(text) return h.write(folder .. "typed.msh", text) end
local function grid(options) return typed(models.grid(options)) end
-- With the remarks, as `said`.
local function facts(path, options)
  local result = h.ok({ h.wadg, "mesh", path, "--json", options or {} })
  local mesh = h.decode(result.out)
  mesh.said = result.err
  assert.equal(0, mesh.touching_faces)
  return mesh
end
local function saved(body, format, options)
  local path = folder .. "saved." .. format
  -- Gmsh 4.8 reports a harmless error on prisms above order 2.
  os.remove(path)
  h.run({ "gmsh", "-3", script(body), "-format", format, "-o", path, options or {} })
  return path
end
local function solve(case, path)
  return h.solve({ h.write(folder .. "case.lua", case), "--mesh", path, "--order", 3 })
end
local function same(...) return ... end
local incomplete = "Mesh.SecondOrderIncomplete = 1;\n"

describe("prisms and pyramids", function()
  -- Both models have the area of their base for a volume, and Gmsh meshes that alike on its own.
  local function area(order) return facts(script(models.quarter), { "--order", order }).measure end
  -- Above order 2, later versions of Gmsh put the side's nodes out of line with those of the base.
  local function tolerance(order) return order <= 2 and 1e-9 or 0.1 ^ math.min(order + 1, 6) end

  for order = 1, 8 do
    it("keep their curved faces at order " .. order .. (order == 4 and "" or " #long"), function()
      local measure = area(order)
      for _, kind in ipairs({ "", incomplete }) do
        local prisms = facts(script(models.prisms .. kind), { "--order", order })
        assert.same({ "tet", order }, { prisms.element, prisms.geometry_order })
        assert.matches(prisms.elements // 3 .. " prisms were cut into tetrahedra", prisms.said)
        h.close(prisms.measure, measure, tolerance(order))
        local pyramids = facts(script(models.pyramids .. kind), { "--order", order })
        assert.matches("9 pyramids were cut", pyramids.said)
        assert.equal(18, groups(pyramids).side)
        h.close(pyramids.measure, measure, tolerance(order))
      end
    end)
  end

  -- Its side is upright, so a mode along its axis is exact on any mesh that has no cracks.
  it("have a mode of the cylinder #long", function()
    local case = [[local function p(_, _, z, t) return math.cos(math.pi * z) * math.cos(math.pi * t) end
      return { end_time = 0.3, walls = { side = "rigid", default = "rigid" }, initial = { p = p }, exact = p }]]
    for _, model in ipairs({ models.prisms, models.pyramids }) do
      assert.is_true(solve(case, script(model)).l2_error < 1e-3)
    end
  end)

  it("are read at a high order from each version of MSH, even those that Gmsh cannot read itself #long", function()
    for _, model in ipairs({ models.prisms, models.pyramids }) do
      local measure = area(4)
      for _, format in ipairs({ { "msh22" }, { "msh22", "-bin" }, { "msh41" }, { "msh41", "-bin" } }) do
        for _, kind in ipairs({ "", incomplete }) do
          local path = saved(model .. kind, format[1], { "-order", 4, format[2] })
          h.close(facts(path).measure, measure, tolerance(4))
        end
      end
    end
  end)

  it("are read from the other formats #long", function()
    for model, files in pairs({
      [models.prisms] = { { "unv", 1 }, { "vtk", 1 }, { "vtk", 2 }, { "vtk", 2, incomplete },
        { "unv", 2, incomplete } },
      [models.pyramids] = { { "vtk", 1 } },
    }) do
      for _, file in ipairs(files) do
        local body, order = model .. (file[3] or ""), { "-order", file[2] }
        h.close(facts(saved(body, file[1], order)).measure, facts(saved(body, "msh41", order)).measure, 1e-7, file[1])
      end
    end
    -- Gmsh writes straight pyramids there, beside curved tetrahedra.
    h.fails({ h.wadg, "mesh", saved(models.pyramids, "vtk", { "-order", 2 }) }, 1, "curve their common face")
  end)

  it("are read from a Medit file, though Gmsh would pass over them", function()
    local mesh = facts(h.write(folder .. "house.mesh", [[MeshVersionFormatted 2 Dimension 3
      Vertices 11  0 0 0 0  1 0 0 0  1 1 0 0  0 1 0 0  0 0 1 0  1 0 1 0  1 1 1 0  0 1 1 0  2 0 0 0  2 0 1 0  0.5 0.5 2 0
      Prisms 1  2 9 3 6 10 7 4  Hexahedra 1  1 2 3 4 5 6 7 8 4  Pyramids 1  5 6 7 8 11 5
      Quadrilaterals 1  9 3 7 10 6  End]]))
    assert.same({ { hex = 1, tet = 5 }, { ["4"] = 4, ["5"] = 2, ["6"] = 2 } }, { mesh.shapes, groups(mesh) })
    h.close(mesh.measure, 1 + 1 / 2 + 1 / 3, 1e-14)
  end)

  it("are read from a UNV file, or refused by their type", function()
    local text = "    -1\n  2411\n"
    for n, x in ipairs({ "0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "0 -1 0" }) do
      text = text .. ("%d 1 1 11\n%s\n"):format(n, x)
    end
    local elements = "6 11 1 0 7 2\n0 0 0\n1 2\n7 312 1 0 7 5\n1 2 3 4 5\n8 111 1 0 7 4\n1 2 5 6\n"
    text = text .. "    -1\n    -1\n  2412\n"
      .. elements:gsub(" ?(%d+)", function(number) return ("%10s"):format(number) end) .. "    -1\n"
    h.close(facts(h.write(folder .. "roof.unv", text)).measure, 1 / 3 + 1 / 6, 1e-14)
    h.fails({ h.wadg, "mesh", h.write(folder .. "roof.unv", (text:gsub("312", "313"))) }, 1, "element 7", "type 313")
  end)

  it("become straight tetrahedra where their faces are flat", function()
    local mesh = facts(script([[SetFactory("OpenCASCADE"); Wedge(1) = {0, 0, 0, 1, 1, 1, 0.5};
      Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:};]]), { "--order", 3 })
    assert.same({ "tet", 0 }, { mesh.element, mesh.curved_elements })
    h.close(mesh.measure, 0.75, 1e-9)
  end)

  it("take curved hexahedra with them", function()
    local mesh = facts(script([[SetFactory("OpenCASCADE"); Rectangle(1) = {1, 0, 0, 1, 1};
      Rectangle(2) = {2, 0, 0, 1, 1}; Coherence; Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1};
      Extrude{{0, 1, 0}, {0, 0, 0}, 1}{ Surface{1, 2}; Layers{3}; Recombine; }]]), { "--order", 3 })
    assert.matches("3 hexahedra were cut into tetrahedra: 3 for meeting tetrahedra at a face", mesh.said)
    h.close(mesh.measure, 4, 1e-5)
  end)

  it("are refused by the file's tag if they are folded or twisted", function()
    local nodes = { "1 0 0 0", "2 1 0 0", "3 0 1 0", "4 0 0 1", "5 1 0 1", "6 0 1 1", "7 0.5 -1 0.5", "8 0 1 -1" }
    local function refused(elements, ...) h.fails({ h.wadg, "mesh", typed(models.msh(nodes, elements)) }, 1, ...) end
    refused({ "71 6 2 0 1 1 2 3 4 5 8" }, "tangled", "element 71 folds over itself")
    refused({ "71 6 2 0 1 1 2 3 4 5 6", "72 7 2 0 1 1 2 4 5 7" }, "elements 71 and 72 share a twisted face")
  end)
end)

describe("a mesh of several shapes", function()
  local function all_four(i, j, k) return ({ "hex", "tet", "prism", "pyramid" })[(i + 2 * j + 3 * k) % 4 + 1] end

  it("keeps its hexahedra, and gives its groups to the pieces", function()
    local mesh = facts(grid({ cells = 4, fill = slabs("hex", "tet", "prism", "pyramid") }))
    assert.same({ "mixed", { hex = 16, tet = 16 * (6 + 6 + 12) }, { faces = 16, facets = 32 } },
      { mesh.element, mesh.shapes, mesh.joints })
    assert.same({ ["1"] = mesh.elements, ["10"] = 16, ["11"] = 32, ["12"] = 32, ["13"] = 32, ["14"] = 32 },
      groups(mesh))
    h.close(mesh.shares.hex.measure, 0.25, 1e-12)
    h.close(mesh.shares.hex.cost + mesh.shares.tet.cost, 1, 1e-12)
    assert.is_true(mesh.shares.hex.cost < 0.1)
    assert.equal(3, (mesh.step_element.element // 100 - 1) % 4)
  end)

  it("is described in words", function()
    local text = h.ok({ h.wadg, "mesh", grid({ cells = 2, is_flat = true, fill = slabs("quad", "tri") }) }).out
    assert.matches("elements  6 mixed", text)
    assert.matches("quad      2 elements, with 50.0%% of the area and [%d.]+%% of the cost at N = 4", text)
    assert.matches("joints    2 faces of quad elements, in 2 facets", text)
  end)

  it("has a mode of the cube, with all four shapes #long", function()
    assert.is_true(solve(models.mode, grid({ cells = 4, fill = all_four })).l2_error < 3e-4)
  end)

  it("loses the hexahedra whose faces at a joint are not parallelograms, as far as that spreads", function()
    -- The planes x = 1/4 and x = 1/2 are warped.
    local function move(x, y, z) return x + (x < 0.6 and x * y * z * 0.2 or 0), y, z end
    local mesh = facts(grid({ cells = 4, fill = slabs("tet", "hex", "hex", "hex"), move = move }))
    assert.equal(16, mesh.shapes.hex)
    assert.matches("32 hexahedra were cut into tetrahedra: 32 for meeting tetrahedra at a face that is not", mesh.said)
    h.close(mesh.measure, 1, 1e-12)
  end)

  it("is cut around a centre where its neighbours leave no other way", function()
    -- Mirrored in y, the tetrahedra's diagonals pass by the lowest vertices, from which other faces are cut.
    local function move(x, y, z) return x + 0.1 * math.sin(math.pi * x) * y * z, 1 - y, z end
    local mesh = facts(grid({ cells = 3, fill = slabs("tet", "hex", "tet"), move = move }))
    assert.same({ tet = 9 * (6 + 12 + 6) }, mesh.shapes)
    h.close(mesh.measure, 1, 1e-12)
  end)

  it("has its periodic faces cut alike, even if they are turned", function()
    for _, period in ipairs({ same, function(j, k) return 3 - k, j end }) do
      for _, ends in ipairs({ { "prism", "pyramid" }, { "hex", "prism" }, { "tet", "hex" }, { "hex", "tet" } }) do
        local mesh = facts(grid({ cells = 3, fill = slabs(ends[1], "hex", ends[2]), period = period }))
        assert.same({ 36, 9 }, { mesh.periodic_faces, mesh.shapes.hex })
        assert.equal(ends[1] ~= "prism", mesh.said:find("9 for being periodic to another shape") ~= nil)
        assert.not_matches("warning", mesh.said)
      end
    end
    local flat = facts(grid({ cells = 3, is_flat = true, fill = slabs("quad", "quad", "tri"), period = same }))
    assert.same({ 6, { quad = 3, tri = 12 } }, { flat.periodic_faces, flat.shapes })
  end)

  it("carries a wave through a period between prisms and hexahedra #long", function()
    local case = [[local function p(x, _, _, t) return math.sin(2 * math.pi * (x - t)) end
      return { end_time = 0.5, walls = { default = "rigid" }, exact = p,
        initial = { p = p, ux = function(x) return p(x, 0, 0, 0) end } }]]
    assert.is_true(solve(case, grid({ cells = 4, fill = slabs("prism", "hex", "hex", "hex"), period = same })).l2_error
      < 3e-3)
  end)

  it("pairs the periodic faces of transfinite prisms, whose nodes Gmsh does not", function()
    local mesh = facts(script([[SetFactory("OpenCASCADE"); Wedge(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 3;
      Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
      Periodic Surface{5} = {4} Translate{0, 0, 1};]]), { "--order", 1 })
    assert.equal(2 * 4, mesh.periodic_faces)
  end)

  it("may have different geometric orders", function()
    -- A quadratic triangle, whose outer edge bulges by 1/4, beside a square.
    local flat = facts(typed(models.msh({ "1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 2 0 0", "6 1.5 -0.25 0",
      "7 1.5 0.5 0", "8 1 0.5 0" }, { "1 3 2 0 1 1 2 3 4", "2 9 2 0 2 2 5 3 6 7 8" })))
    assert.same({ 2, 1, 1 }, { flat.geometry_order, flat.curved_elements, flat.joints.faces })
    h.close(flat.measure, 1.5 + 1 / 6, 1e-14)
    -- A pyramid of order 1 whose base is warped, beside a quadratic tetrahedron. The base rises by x y / 4.
    local solid = facts(typed(models.msh({ "1 0 0 0", "2 1 0 0", "3 1 1 0.25", "4 0 1 0", "5 0 0 1", "6 0 -1 0",
      "7 0.5 0 0", "8 0.5 0 0.5", "9 0 0 0.5", "10 0 -0.5 0", "11 0 -0.5 0.5", "12 0.5 -0.5 0" },
      { "1 7 2 0 1 1 2 3 4 5", "2 11 2 0 2 1 2 5 6 7 8 9 10 11 12" })))
    h.close(solid.measure, 1 / 6 + (1 + 1 / 16) / 3, 1e-13)
  end)

  it("is joined where the group 'wadg joints' says, which is then gone", function()
    local mesh = facts(script(models.joined), { "--order", 2 })
    assert.same({ faces = 4, facets = 32 }, mesh.joints)
    assert.same({ "ends", "air" }, { mesh.groups[1].name, mesh.groups[2].name, mesh.groups[3] })
    local unnamed = models.joined:gsub("wadg joints.-;", 'other") = {3};')
    assert.matches("coincide or touch", h.ok({ h.wadg, "mesh", script(unnamed) }).err)
    h.fails({ h.wadg, "mesh", script((models.joined:gsub("{2, 7}", "{2, 7, 3}"))) }, 1, "no face there can be joined")
  end)

  it("has a thin wall at a joint that the case names #long", function()
    local result = solve([[local function p(x, _, _, t)
        return x < 0.5 and math.cos(2 * math.pi * x) * math.cos(2 * math.pi * t) or 0
      end
      return { end_time = 0.3, walls = { ["12"] = "rigid", default = "rigid" }, initial = { p = p }, exact = p }]],
      grid({ cells = 4, fill = slabs("hex", "hex", "prism", "tet") }))
    assert.equal(32, result.interior_walls)
    assert.is_true(result.l2_error < 2e-3)
  end)

  it("is refused if a tetrahedron reaches into a hexahedron", function()
    local text = models.grid({ cells = 1, fill = slabs("hex") })
      :gsub("\n8\n", "\n12\n21 0.5 0.5 0.5\n22 2 0.5 0.5\n23 2 1 0.5\n24 2 0.5 1\n", 1)
      :gsub("Elements\n3\n", "Elements\n4\n7 4 2 1 1 21 22 23 24\n", 1)
    h.fails({ h.wadg, "mesh", typed(text) }, 1, "parts of the mesh overlap", "101", "7")
  end)

  it("is curved, unless that would bend a joint", function()
    local disk = facts(script(models.disk .. "Mesh.ElementOrder = 1;"), { "--curve", "circle", "--order", 4 })
    assert.equal(9, disk.shapes.quad)
    h.close(disk.measure, math.pi, 1e-7)
    local function centred(x, y, z) return x - 0.5, y - 0.5, z - 0.5 end
    local function ball(fill) return { h.wadg, "mesh", "--curve", "sphere", "--order", 2,
      grid({ cells = 3, fill = fill, move = function(...)
        local x, y, z = centred(...)
        local scale = math.max(math.abs(x), math.abs(y), math.abs(z)) > 0.4 and (x * x + y * y + z * z) ^ -0.5 or 2
        return scale * x, scale * y, scale * z
      end }) }
    end
    local mesh = h.json(ball(function(i, j, k) return i * j * k == 1 and "hex" or "tet" end))
    assert.same({ 1, 6 }, { mesh.shapes.hex, mesh.joints.faces })
    h.close(mesh.measure, 4 * math.pi / 3, 0.01)
    h.fails({ h.wadg, "mesh", "--curve", "sphere", "--order", 2, grid({ cells = 2, fill = slabs("hex", "tet"),
      move = function(x, y, z) return 1.4 * x - 0.7, 1.4 * y - 0.7, 1.4 * z - 0.7 end }) }, 1, "would bend the joint")
  end)

  it("is untangled, and its joints stay", function()
    -- A tetrahedron's outer edge bulges through it.
    local text = models.msh({ "1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 0 0 -1", "6 1 0 -1", "7 1 1 -1",
      "8 0 1 -1", "9 0.5 0.5 1", "11 0.5 0 0", "12 1 0.5 0", "13 0.5 0.5 0", "14 0.25 0.25 0.5", "15 0.75 0.75 0.5",
      "16 0.3 0.7 0.2", "17 0.5 1 0", "18 0 0.5 0", "19 0.25 0.75 0.5" },
      { "1 5 2 0 1 5 6 7 8 1 2 3 4", "2 11 2 0 2 1 2 3 9 11 12 13 14 15 16", "3 11 2 0 2 1 3 4 9 13 17 18 14 19 15" })
    h.fails({ h.wadg, "mesh", typed(text) }, 1, "1 element: 2.", "--untangle")
    local mesh = facts(typed(text), { "--untangle" })
    assert.matches("1 tangled element was mended", mesh.said)
    assert.same({ { hex = 1, tet = 2 }, { faces = 1, facets = 2 } }, { mesh.shapes, mesh.joints })
  end)

  it("is untangled by Gmsh's optimiser #long", function()
    -- The first layer of quadrilaterals is thinner than the circle's bulge.
    local mesh = facts(script([[Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {2, 0, 0};
      Point(5) = {0, 2, 0}; Point(6) = {2, 2, 0}; Circle(1) = {2, 1, 3}; Line(2) = {3, 5}; Line(3) = {5, 4};
      Line(4) = {2, 4}; Line(5) = {4, 6}; Line(6) = {6, 5}; Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1};
      Curve Loop(2) = {3, 5, 6}; Plane Surface(2) = {2}; Transfinite Curve{1, 3, 5, 6} = 3;
      Transfinite Curve{4, 2} = 7 Using Progression 1.5; Transfinite Surface{1}; Recombine Surface{1};]]),
      { "--order", 2 })
    assert.matches("2 tangled elements were mended by Gmsh's optimiser", mesh.said)
    assert.same({ 12, 2 }, { mesh.shapes.quad, mesh.joints.faces })
    h.close(mesh.measure, 4 - math.pi / 4, 2e-3) -- it slides the nodes of two parabolas along the circle
  end)

  it("is kept for a restart, and a stored one of format 2 still opens #long", function()
    local sample = h.source .. "/tests/released/kept-mesh-v2/"
    local run = { h.wadg, "run", h.plainly, sample .. "square.lua", "--mesh", sample .. "square.geo", "--json" }
    h.ok({ run, "--out", folder .. "kept" })
    for i, from in ipairs({ folder .. "kept/", sample }) do
      local resumed = h.ok({ run, "--out", folder .. i, "--restart", from .. "checkpoint.wadg", "--end-time", 0.3 })
      assert.matches("going on with the mesh in", resumed.err)
      assert.is_true(h.decode(resumed.out).l2_error < 2e-3)
    end
  end)

  it("is read or refused with a reason, whatever its elements' nodes are #long", function()
    local text, refusals = models.grid({ cells = 2, fill = all_four, period = same }), 0
    local start, finish = select(2, text:find("$Elements\n%d+\n")), text:find("$EndElements")
    math.randomseed(22)
    for _ = 1, 60 do
      local damaged = text:sub(start + 1, finish - 1):gsub("(%d+ %d+ 2 %d+ %d+)([^\n]*)", function(head, nodes)
        return head .. nodes:gsub("%d+", function() return math.random(150) == 1 and math.random(29) or nil end)
      end)
      local result = h.run({ h.wadg, "mesh", typed(text:sub(1, start) .. damaged .. text:sub(finish)) })
      refusals = refusals + result.status
      assert(result.status == 0 or result.status == 1 and result.err:find("elements? ?%d*:? %d+"), result.err)
    end
    assert.is_true(refusals > 20)
  end)
end)
