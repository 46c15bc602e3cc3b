-- Other equations with the rest of a run: back ends, ranks, restarts and pictures.
local h = require("harness")

describe("a run of", function()
  local folder = h.scratch()
  local cases = {
    elastic = { fields = "vx vy vz sxx syy szz syz sxz sxy", text = [[equation = "elastic",
      walls = { default = "slip" },
      materials = { default = { rho = 2, vp = 2, vs = function(x) return x > 0 and 1 - 0.3 * x * x or 1 end } },
      initial = { vy = function(x) return x end, szz = 3 },
      sources = { { position = { 0.1, 0.2, 0.3 }, moment = { 1, 2, 3, 4, 5, 6 },
        ricker = { frequency = 0.3, delay = 0 } } }]] },
    maxwell = { fields = "Ex Ey Ez Hx Hy Hz", text = [[equation = "maxwell", walls = { default = "absorbing" },
      materials = { default = { mu = 2, epsilon = { 2, 3, function(x) return 4 + x end, 0.1, 0.2, 0.3 } } },
      initial = { Ey = function(x) return x end, Hz = 3 },
      sources = { { position = { 0.1, 0.2, 0.3 }, current = { 1, 2, 3 },
        ricker = { frequency = 0.3, delay = 0 } } }]] },
  }
  for name, case in pairs(cases) do
    case.path = h.write(folder .. name .. ".lua", ([[return { mesh = %q, order = 2, precision = "f64", steps = 8, %s,
      receivers = { { name = "a", position = { 0.5, 0.5, 0.5 } } } }]]):format(h.meshes .. "ball-p2.msh", case.text))
  end

  local function record(name, out, words, launcher, env)
    h.ok({ launcher or {}, h.wadg, "run", cases[name].path, "--no-tune", "--backend", "cpu", "--out", folder .. out,
      words,
      env = env })
    return h.csv(folder .. out .. "/receivers.csv")
  end
  local function agrees(name, ...)
    local expected, found = record(name, "plain", {}), record(name, "other", ...)
    assert.equal(#expected, #found)
    for column, value in ipairs(expected[#expected]) do assert.near(value, found[#found][column], 1e-11) end
  end

  for name, case in pairs(cases) do
    it(name .. " names its columns, and restarts to the last bit", function()
      local whole, heading = record(name, "whole", {})
      assert.equal("time," .. (case.fields .. " "):gsub(" ", "(a),"):sub(1, -2), heading)
      record(name, "parts", { "--steps", 3 })
      assert.same(whole, (record(name, "parts", { "--restart", folder .. "parts/checkpoint.wadg" })))
    end)

    it(name .. " writes fields that VTK and Gmsh read, and a slice of any", function()
      local out = folder .. name
      h.solve({ case.path, "--steps", 0, "--gmsh", "--png", "--field", name == "elastic" and "szz" or "Hz", "--scale",
        3,
        "--out", out })
      h.ok({ h.python, h.source .. "/tests/readers/probe.py", name, out })
    end)

    it(name .. " is the same on three ranks, on OpenCL and on the emulated CUDA #backends", function()
      agrees(name, {}, { h.mpirun, "-n", 3 })
      agrees(name, { "--backend", "opencl" })
      agrees(name, { "--backend", "cuda" }, nil, { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") })
    end)
  end

  it("one equation refuses another's checkpoint, and warns of a changed material or source", function()
    record("elastic", "first", { "--steps", 1 })
    local restart = { "--restart", folder .. "first/checkpoint.wadg", "--out", folder .. "second" }
    h.fails({ h.wadg, "run", h.plainly, cases.maxwell.path, restart }, 1, "another equation", cases.elastic.fields)
    local text = h.read(cases.elastic.path):gsub("vp = 2", "vp = 2.1"):gsub("5, 6", "5, 7"):gsub("slip", "free")
    assert.matches("changed: the materials' vp, the walls, the sources%.",
      h.ok({ h.wadg, "run", h.plainly, h.write(folder .. "changed.lua", text), restart }).err)
  end)

  it("elastic goes on from a stored checkpoint", function()
    local stem = h.source .. "/tests/released/checkpoint-v2-elastic"
    local whole = h.solve({ stem .. ".lua", "--stepping", "classic", "--out", folder .. "fresh" })
    local run = { stem .. ".lua", "--restart", stem .. ".wadg", "--out", folder .. "stored" }
    assert.not_matches("changed", h.ok({ h.wadg, "run", h.plainly, run }).err)
    h.close(h.solve({ run, "--stepping", "classic" }).energy_end, whole.energy_end, 1e-12)
    h.close(h.solve(run).energy_end, whole.energy_end, 1e-6)
  end)
end)
