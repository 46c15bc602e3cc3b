-- Models as they come from CAD: parts that overlap or touch, thin walls, and other formats.
local h = require("harness")

describe("a model", function()
  local folder = h.scratch()
  local function script(body) return h.write(folder .. "model.geo", 'SetFactory("OpenCASCADE");\n' .. body) end
  local function facts(path, options) return h.json({ h.wadg, "mesh", path, options or {} }) end
  local function interior_faces(path, name)
    for _, group in ipairs(facts(path).groups) do
      if group.name == name and group.members == group.interior_faces then return group.members end
    end
  end

  local kinds = {
    triangles = { size = "Mesh.MeshSizeMax = 0.07;\n", whole = "Surface", side = "Curve" },
    quadrilaterals = { size = "Mesh.MeshSizeMax = 0.07; Mesh.SubdivisionAlgorithm = 1;\n", whole = "Surface",
      side = "Curve" },
    tetrahedra = { size = "Mesh.MeshSizeMax = 0.15;\n", whole = "Volume", side = "Surface", is_solid = true },
  }
  local function block(kind, number, x, y, length, width)
    local pattern = kind.is_solid and "Box(%d) = {%.9g, %.9g, %.9g, %.9g, %.9g, %.9g};\n"
    if pattern then return pattern:format(number, x, y, y / 2, length, width, width / 2) end
    return ("Rectangle(%d) = {%.9g, %.9g, 0, %.9g, %.9g};\n"):format(number, x, y, length, width)
  end
  local function round(kind, number, radius)
    return ("%s(%d) = {0, 0, 0, %.9g};\n"):format(kind.is_solid and "Sphere" or "Disk", number, radius)
  end
  local function joined(kind) return ("BooleanFragments{%s{:}; Delete;}{}\n"):format(kind.whole) end

  -- A pulse runs along a duct, and is heard half a unit past x = 1.
  local function duct(kind, model, walls)
    local case = h.write(folder .. "duct.lua", ([[local function pulse(x) return math.exp(-((x - 0.5) / 0.2) ^ 2) end
      return { order = 2, end_time = 1.1, walls = { %s },
        initial = { p = function(x) return x < 1 and pulse(x) or 0 end,
        ux = function(x) return x < 1 and pulse(x) or 0 end },
        receivers = { { position = { 1.5, 0.25, %g } } }, output = { vtk = false } }]])
      :format(walls or "default = 'rigid'", kind.is_solid and 0.1 or 0))
    local result = h.ok({ h.wadg, "run", h.plainly, case, "--mesh", script(model .. kind.size), "--json" })
    return h.peak((h.csv(folder .. "duct-out/receivers.csv")), 2), result.err, h.decode(result.out)
  end

  for name, kind in pairs(kinds) do
    local first = block(kind, 1, 0, 0, 1, 0.5)
    local function case(what, body) it(("of %s %s"):format(name, what) .. h.unless(name == "triangles"), body) end
    local function alarm(model, options)
      local result = h.ok({ h.wadg, "mesh", script(model .. kind.size), options or {} })
      return result.err:match("not joined.-near %(([^,]+),")
    end

    case("is refused where parts overlap", function()
      for _, second in ipairs({ block(kind, 2, 0.4, 0.02, 0.3, 0.46), block(kind, 2, 0.99, 0.1, 1, 0.5),
        block(kind, 2, 0.5, 0.2, 0.004, 0.004), block(kind, 2, 0, 0, 1, 0.5) }) do
        local result = h.fails({ h.wadg, "mesh", script(first .. second .. kind.size) }, 1, "overlap")
        assert.matches("elements %d+ and %d+", result.err)
        assert.is_nil(alarm(first .. second .. joined(kind)))
      end
    end)

    case("gets a warning where parts touch, whether or not their faces match", function()
      for _, second in ipairs({ block(kind, 2, 1, 0, 1, 0.5), block(kind, 2, 1, -0.02, 1, 0.54) }) do
        assert.near(1, tonumber(alarm(first .. second)), 1e-6)
        local peak, messages = duct(kind, first .. second)
        assert.matches("warning.*not joined", messages)
        assert.near(0, peak, 1e-9)
        peak, messages = duct(kind, first .. second .. joined(kind))
        assert.not_matches("warning", messages)
        assert.near(0.93, peak, 0.08)
      end
    end)

    case("gets that warning at a curved joint too", function()
      local shell = round(kind, 1, 0.5) .. round(kind, 2, 0.3)
        .. ("BooleanDifference(3) = {%s{1}; Delete;}{%s{2}; Delete;};\n"):format(kind.whole, kind.whole)
      local core = round(kind, 4, 0.3) .. ("Rotate {{0, 0, 1}, {0, 0, 0}, 0.1} {%s{4};}\n"):format(kind.whole)
      for _, order in ipairs({ 1, 3 }) do assert.truthy(alarm(shell .. core, { "--order", order })) end
    end)

    case("raises no alarm at a narrow gap, or at a wall that is meant", function()
      assert.is_nil(alarm(first .. block(kind, 2, 1.001, -0.02, 1, 0.54)))
      local groups = ('Physical %s("air") = {1, 2};\n'
        .. 'Physical %s("joint") = %s In BoundingBox{0.99, -1, -1, 1.01, 1, 1};\n')
        :format(kind.whole, kind.side, kind.side)
      local model = first .. block(kind, 2, 1, -0.02, 1, 0.54) .. groups
      assert.not_matches("warning", (select(2, duct(kind, model, "joint = 'rigid', default = 'rigid'"))))
    end)

    case("has a wall on both sides of the interior faces that the case names", function()
      local model = first .. block(kind, 2, 1, 0, 1, 0.5) .. joined(kind) .. ([[Physical WHOLE("air") = {1, 2};
        Physical SIDE("hard") = SIDE{:};
        Physical SIDE("panel") = SIDE In BoundingBox{0.99, -1, -1, 1.01, 1, 1};
        ]]):gsub("WHOLE", kind.whole):gsub("SIDE", kind.side)
      local panel = interior_faces(script(model .. kind.size), "panel")
      for _, walls in ipairs({ "hard = 'rigid'", "panel = 'rigid', default = 'rigid'" }) do
        local peak, messages, result = duct(kind, model, walls)
        assert.near(0, peak, 1e-9)
        assert.equal(panel, result.interior_walls)
        assert.matches(panel .. " interior faces", messages)
      end
      assert.near(1, duct(kind, model), 0.03)
    end)
  end

  it("counts an interior face once", function()
    local kind = kinds.triangles
    assert.equal(10, interior_faces(script(block(kind, 1, 0, 0, 1, 0.5) ..
      block(kind, 2, 1, 0, 1, 0.5) .. joined(kind) .. [[
      Physical Surface("air") = {1, 2};
      Physical Curve("panel") = Curve In BoundingBox{0.99, -1, -1, 1.01, 1, 1};
      Mesh.MeshSizeMax = 0.05;]]), "panel"))
  end)

  it("raises no alarm at periodic faces", function()
    local result = h.ok({ h.wadg, "mesh", script([[Rectangle(1) = {0, 0, 0, 1, 1};
      Periodic Curve{2} = {4} Translate{1, 0, 0};]]) })
    assert.not_matches("not joined", result.out .. result.err)
  end)

  it("takes groups by element from MSH 2.2", function()
    h.write(folder .. "one.msh", '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 "water"\n2 2 "rock"\n'
      .. "$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
      .. "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 2 1 1 3 4\n$EndElements\n")
    local case = h.write(folder .. "one.lua", [[return { mesh = "one.msh", order = 2, steps = 0, initial = { p = 1 },
      materials = { rock = { rho = 100, c = 1 }, default = { rho = 1, c = 1 } } }]])
    h.close(h.solve({ case }).energy_start, 0.2525, 1e-6)
  end)

  it("is capped by --size, never coarsened", function()
    local path = script("Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.04; MeshSize{:} = 1;\n")
    local own = facts(path).elements
    assert.equal(own, facts(path, { "--size", 0.1 }).elements)
    assert.is_true(facts(path, { "--size", 0.02 }).elements > 3 * own)
  end)

  it("is run to the end of a last line that has no line end, in an included file too", function()
    local last_line = "Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.13;"
    local ended = facts(script(last_line .. "\n")).elements
    assert.equal(ended, facts(script(last_line)).elements)
    h.write(folder .. "part.geo", last_line)
    assert.equal(ended, facts(script('Include "part.geo";\n')).elements)
  end)

  it("is untangled where Gmsh's curving fails, and stays planar elsewhere #all", function()
    local path = script([[Box(1) = {0, 0, 0, 3, 2, 2};
      Cylinder(2) = {1.5, 0.4, 0, 0, 0, 2, 0.3};
      BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
      Mesh.MeshSizeMax = 0.6; Mesh.MeshSizeMin = 0.4;
      ]])
    local volume, mended = 12 - 2 * math.pi * 0.3 ^ 2, facts(path, { "--order", 3 })
    h.close(mended.measure, volume, 2e-5)
    assert.is_true(mended.curved_elements < mended.elements / 2)

    local tangled = folder .. "tangled.msh"
    h.run({ "gmsh", "-3", "-order", 3, path, "-o", tangled })
    h.fails({ h.wadg, "mesh", tangled }, 1, "--untangle")
    local result = h.ok({ h.wadg, "mesh", tangled, "--untangle", "--json" })
    h.close(h.decode(result.out).measure, volume, 1e-3)
    assert.matches("mended by Gmsh's optimiser", result.err)
  end)

  it("is relaxed where a curved surface tangles it, and says how far the surface moved #all", function()
    h.write(folder .. "one.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
      .. "$EndNodes\n$Elements\n2\n1 2 2 1 1 1 2 3\n2 1 2 2 1 1 2\n$EndElements\n")
    local result = h.ok({ h.wadg, "run", h.plainly, "--json", h.write(folder .. "bulge.lua", [[return {
      mesh = "one.msh", order = 2, steps = 0, initial = { p = 1 }, precision = "f64",
      curve = { group = 2, surface = function(x) return x, 1.2 * x * (1 - x) end } }]]) })
    local kept = 0.3 - tonumber(result.err:match("relaxing.-by up to ([%d.]+),"))
    -- The Jacobian at the second vertex is 1 - 4 × the bulge.
    assert.is_true(kept > 0.15 and kept < 0.25)
    h.close(h.decode(result.out).energy_start, (1 / 2 - 2 * kept / 3) / 2, 1e-2)
  end)

  it("is read from Medit, UNV and VTK, unless it is cut short", function()
    for _, kind in ipairs({ kinds.triangles, kinds.quadrilaterals, kinds.tetrahedra }) do
      local path = script(block(kind, 1, 0, 0, 1, 0.5) .. kind.size)
      -- The gmsh program may be of another version than the helper's, and mesh differently.
      h.ok({ "gmsh", kind.is_solid and "-3" or "-2", path, "-o", folder .. "own.msh" })
      local own = facts(folder .. "own.msh")
      for _, ending in ipairs({ "mesh", "unv", "vtk" }) do
        local saved = folder .. "saved." .. ending
        h.ok({ "gmsh", kind.is_solid and "-3" or "-2", path, "-o", saved })
        local found, text = facts(saved), h.read(saved)
        assert.equal(own.elements, found.elements)
        h.close(found.measure, own.measure, 1e-12)
        h.fails({ h.wadg, "mesh", h.write(saved, text:sub(1, #text * 4 // 5)) }, 1, "saved." .. ending)
      end
    end
  end)

  it("is meshed from STEP, with no script run", function()
    local step = folder .. "part.step"
    h.ok({ "gmsh", "-0", script("Sphere(1) = {0, 0, 0, 1};\n"), "-o", step })
    h.write(step .. ".opt", ('Printf("x") > "%sran";\n'):format(folder))
    h.close(facts(step, { "--size", 0.5, "--order", 3 }).measure, 4 * math.pi / 3, 1e-3)
    assert.is_true(h.solve({ "sphere", "--mesh", step, "--size", 0.5, "--order", 3 }).l2_error < 5e-3)
    assert.is_false(h.exists(folder .. "ran"))
  end)

  it("in another format gets the format's name, and a way to convert it", function()
    h.fails({ h.wadg, "mesh", h.write(folder .. "a.inp", "*Heading\n*Node\n1, 0, 0, 0\n") }, 1, "Abaqus", "meshio")
    h.fails({ h.wadg, "mesh", h.write(folder .. "a.stl", "solid a\nendsolid a\n") }, 1, "STL")
  end)

  it("names the element that sets the step", function()
    local path = script([[Box(1) = {0, 0, 0, 2, 2, 2};
      Box(2) = {2, 0.5, 0, 0.005, 0.9, 1.5};
      BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
      Mesh.MeshSizeMax = 0.6;
      ]])
    local case = h.write(folder .. "recess.lua", "return { order = 1, steps = 0 }")
    for _, limit in ipairs({ facts(path).step_element, h.solve({ case, "--mesh", path }).step_element }) do
      assert.near(2, limit.position[1], 0.01)
      assert.is_true(limit.ratio > 10)
    end
  end)
end)
