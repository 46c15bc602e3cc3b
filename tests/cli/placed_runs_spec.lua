-- Runs with --element mixed, which places cubes in a model or a built-in domain.
local h = require("harness")

describe("--element mixed", function()
  local folder = h.scratch()
  local mixed = { "--element", "mixed" }
  local function script(name, body)
    return h.write(folder .. name .. ".geo", 'SetFactory("OpenCASCADE");\n' .. body .. "\n")
  end
  local function case(name, body) return h.write(folder .. name .. ".lua", "return {" .. body .. "}") end
  local function run(words) return h.ok({ h.wadg, "run", h.plainly, words, env = words.env }) end
  local function facts(words) return h.json({ h.wadg, "mesh", words }) end

  local hall = script("hall", [[Box(1) = {0, 0, 0, 12, 11, 4}; Cylinder(2) = {4.2, 5.1, 0, 0, 0, 4, 1.3};
    BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;} Mesh.MeshSizeMax = 1; Mesh.ElementOrder = 2;]])
  local yard = script("yard", [[Rectangle(1) = {0, 0, 0, 20, 15}; Disk(2) = {7, 8, 0, 2.2};
    BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} Mesh.MeshSizeMax = 1;]])
  local idle = case("idle", "steps = 0, order = 3")

  it("keeps the disk's accuracy", function()
    local plain = h.solve({ "disk", "--order", 3, "--size", 0.08, "--precision", "f64" })
    local result = h.solve({ "disk", "--order", 3, "--size", 0.08, "--precision", "f64", mixed })
    assert.is_true(result.shapes.quad > result.shapes.tri)
    assert.is_true(result.l2_error < 2 * plain.l2_error, result.l2_error / plain.l2_error)
  end)

  it("fills a box with fewer cubes than cells, and keeps its accuracy", function()
    local plain = h.solve({ "box", "--order", 3, "--size", 0.125 })
    local result = h.solve({ "box", "--order", 3, "--size", 0.125, mixed })
    assert.same({ hex = 7 ^ 3 }, result.shapes)
    assert.is_true(result.l2_error < 1.5 * plain.l2_error, result.l2_error / plain.l2_error)
  end)

  it("is a case's key, and takes a box's extent, topography and depths", function()
    local result = h.solve({ case("hill", [[domain = "box", element = "mixed", order = 3, size = 0.5, steps = 0,
      extent = { { 0, -4 }, { 8, 0 } }, topography = function(x) return 0.2 * math.sin(x) end,
      receivers = { { position = { 3, depth = 0 } } }]]) })
    assert.same({ quad = 15 * 8 }, result.shapes)
    assert.is_true(result.curved_elements > 0 and result.curved_elements < 15 * 4)
  end)

  it("keeps a STEP model's parts as its groups", function()
    local step = folder .. "hall.step"
    h.ok({ "gmsh", "-0", hall, "-o", step })
    local plain, placed = facts({ step, "--size", 1, "--order", 2 }), facts({ step, "--size", 1, "--order", 2, mixed })
    assert.equal("mixed", placed.element)
    h.close(placed.measure, plain.measure, 1e-9)
    assert.equal(#plain.groups, #placed.groups)
    for g, group in ipairs(placed.groups) do
      assert.same({ plain.groups[g].name, plain.groups[g].dimension }, { group.name, group.dimension })
      assert.is_true(group.members > 0)
    end
  end)

  it("takes --size in a script's scaled unit", function()
    local scaled = script("scaled", 'Include "yard.geo"; Mesh.ScalingFactor = 0.001;')
    local whole, small = facts({ yard, "--size", 0.5, mixed }), facts({ scaled, "--size", 0.0005, mixed })
    assert.equal("mixed", small.element)
    assert.equal(whole.elements, small.elements)
    h.close(small.measure, 1e-6 * whole.measure, 1e-9)
  end)

  it("is refused for a mesh of simplices, and accepted for a mixed one", function()
    h.fails({ h.wadg, "run", idle, "--mesh", h.meshes .. "cube.msh", mixed }, 1, "cube.msh has only tet elements",
      "cannot place cubes in a mesh")
    local made = facts({ yard, mixed, "--save", folder .. "yard.msh" })
    assert.equal(made.elements, h.solve({ idle, "--mesh", folder .. "yard.msh", mixed }).elements)
    h.fails({ h.wadg, "run", idle, "--mesh", folder .. "yard.msh", "--element", "quad" }, 1,
      "has mixed elements, not quad")
  end)

  it("gives the plain mesh if Gmsh crashes, and a faulty script's own error", function()
    local crashing = h.write(folder .. "crashing",
      ('#!/bin/sh\n[ $# = 7 ] && kill -KILL $$\nexec %s "$@"\n'):format(h.quote(os.getenv("WADG_GMSH_HELPER"))))
    h.ok({ "chmod", "+x", crashing })
    local said = run({ idle, "--mesh", yard, mixed, env = { WADG_GMSH_HELPER = crashing } }).err
    assert.matches("no squares were placed: Gmsh stopped", said)
    assert.matches("Mesh: %d+ tri elements", said)
    h.fails({ h.wadg, "mesh", script("faulty", "Box(1) = {0, 0;"), mixed }, 1, "faulty.geo", "syntax error")
  end)

  it("goes on from a checkpoint as if it had not stopped", function()
    local pulse = case("pulse", [[order = 3, fast = true, element = "mixed", dt = 0.02,
      initial = { p = function(x, y) return math.exp(-(x - 11) ^ 2 - (y - 8) ^ 2) end }]])
    local function solve(steps, ...) return h.solve({ pulse, "--mesh", yard, "--steps", steps, "--no-vtk", ... }) end
    solve(40, "--out", folder .. "first")
    assert.equal(solve(80).energy_end, solve(80, "--restart", folder .. "first/checkpoint.wadg").energy_end)
  end)

  it("is suggested where it would pay and could be used", function()
    local function hints(...) return run({ ... }).err:find("Hint: %-%-element mixed would shorten") ~= nil end
    local small = { "--order", 3, "--size", 0.2, "--steps", 0 }
    assert.is_true(hints("box", small))
    assert.is_false(hints("box", small, mixed))
    assert.is_false(hints("sphere", small))
    assert.is_false(hints(idle, "--mesh", h.meshes .. "cube.msh"))
    assert.is_true(hints(idle, "--mesh", hall, "--size", 0.6))
  end)
end)
