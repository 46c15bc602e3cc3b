-- The options of a .geo script that bear on how its mesh is taken from Gmsh.
local h = require("harness")

describe("a script", function()
  local folder = h.scratch()
  local function script(body) return h.write(folder .. "model.geo", 'SetFactory("OpenCASCADE");\n' .. body .. "\n") end
  -- The time limit only turns a hang into a failure.
  local function facts(path, options)
    local result = h.ok({ "timeout", 300, h.wadg, "mesh", path, options or {}, "--json" })
    return h.decode(result.out), result.err
  end
  local function saved(path, format)
    h.ok({ "gmsh", "-2", path, "-format", format, "-o", folder .. "saved.msh" })
    return folder .. "saved.msh"
  end

  local millimetres = "Rectangle(1) = {0, 0, 0, 1000, 500}; Mesh.MeshSizeMax = 100; Mesh.ScalingFactor = 0.001;\n"
  local periodic = millimetres .. "Periodic Curve{2} = {4} Translate{1000, 0, 0};\n"
  -- Curving tangles the triangle between the hole and the side.
  local pierced = [[Rectangle(1) = {0, 0, 0, 3, 2};
    Disk(2) = {1.5, 0.35, 0, 0.3};
    BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
    Mesh.MeshSizeMax = 0.6; Mesh.MeshSizeMin = 0.4; Mesh.ElementOrder = 3;
    ]]
  local pierced_area = 6 - math.pi * 0.3 ^ 2

  it("that meshes with several threads is untangled", function()
    local mesh, messages = facts(script(pierced .. "General.NumThreads = 2;"))
    assert.matches("mended by Gmsh's optimiser", messages)
    h.close(mesh.measure, pierced_area, 1e-4)
  end)

  it("is scaled once, as when Gmsh saves it", function()
    local mesh, messages = facts(script(millimetres))
    h.close(mesh.measure, 0.5, 1e-12)
    assert.matches("Mesh.ScalingFactor, 0.001", messages)
    for _, format in ipairs({ "msh22", "msh41" }) do
      h.close(facts(saved(script(millimetres), format)).measure, 0.5, 1e-12)
    end
    h.close(facts(script('Merge "saved.msh";')).measure, 0.5, 1e-12)
    h.close(facts(script(millimetres .. 'Mesh 2; Save "own.msh";')).measure, 0.5, 1e-12)
    h.close(facts(script("Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.ScalingFactor = -2;")).measure, 8, 1e-12)
    h.fails({ h.wadg, "mesh", script(millimetres .. "Mesh.ScalingFactor = 0;") }, 1, "Mesh.ScalingFactor is 0")
  end)

  it("is scaled when it is untangled too", function()
    local mesh, messages = facts(script(pierced .. "Mesh.ScalingFactor = 10;"))
    assert.matches("mended by Gmsh's optimiser", messages)
    h.close(mesh.measure, 100 * pierced_area, 1e-4)
  end)

  it("takes --size in the scaled unit", function()
    local finer = facts(script(millimetres .. "Mesh.MeshSizeMax = 62.5;")).elements
    local path = script(millimetres .. "Mesh.ScalingFactor = 1 / 1024;")
    assert.equal(finer, facts(path, { "--size", 62.5 / 1024 }).elements)
  end)

  it("keeps its period under scaling", function()
    local case = h.write(folder .. "wave.lua", [[local function wave(x, _, _, t)
        return math.sin(2 * math.pi * (x - (t or 0)))
      end
      return { order = 3, end_time = 0.7, walls = { default = "rigid" }, initial = { p = wave, ux = wave },
        exact = wave }]])
    for _, format in ipairs({ false, { "msh22" }, { "msh41" }, { "msh41", "-bin", "-order", 3 } }) do
      local path = format and saved(script(periodic), format) or script(periodic)
      assert.equal(10, facts(path).periodic_faces)
      assert.is_true(h.solve({ case, "--mesh", path }).l2_error < 1e-4)
    end
  end)

  it("saved as MSH 2.2 keeps its period only on faces that are in a physical group", function()
    local grouped = periodic .. 'Physical Surface("air") = {1};\n'
    assert.equal(0, facts(saved(script(grouped), "msh22")).periodic_faces)
    assert.equal(10, facts(saved(script(grouped .. 'Physical Curve("ends") = {2, 4};'), "msh22")).periodic_faces)
    assert.equal(10, facts(saved(script(grouped), "msh41")).periodic_faces)
  end)

  it("keeps the elements that Gmsh would not save, and says so", function()
    local halves = [[Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1};
      BooleanFragments{Surface{:}; Delete;}{}
      ]]
    local left = 'Physical Surface("left") = {1};'
    local mesh, messages = facts(script(halves .. left))
    h.close(mesh.measure, 2, 1e-12)
    assert.equal(mesh.elements - mesh.groups[1].members, tonumber(messages:match("(%d+) of the.*no physical group")))
    for _, rest in ipairs({ "", left .. "Mesh.SaveAll = 1;", 'Physical Surface("all") = {1, 2};' }) do
      assert.equal("", (select(2, facts(script(halves .. rest)))))
    end
  end)
end)
