-- Whole runs of collocated sets on OpenCL and on the emulated CUDA, against the CPU's.
local h = require("harness")

describe("a collocated run of", function()
  local folder = h.scratch()
  local backends = { cpu = { "--backend", "cpu" }, opencl = { "--backend", "opencl" },
    cuda = { "--backend", "cuda", env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") } } }
  local space = [[element = "hex", extent = { { 0, 0, -3 }, { 2, 1, 0 } }, size = 0.5,
    topography = function(x, y) return x < 1 and 0.1 * (1 - x) ^ 2 * (2 - y) or 0 end,
    receivers = { { position = { 0.4, 0.3, -0.1 } }, { position = { 1.3, 0.6, -2.1 } } }]]
  local plane = [[element = "quad", extent = { { 0, -3 }, { 2, 0 } }, size = 0.5,
    topography = function(x) return x < 1 and 0.2 * (1 - x) ^ 2 or 0 end,
    receivers = { { position = { 0.4, -0.1 } }, { position = { 1.3, -2.1 } } }]]
  local pulse = "ricker = { frequency = 0.3, delay = 0 }"
  -- Each has curved elements, and boxes of constant and of varying material.
  local cases = {
    acoustics = space .. [[, initial = { p = function(x, y, z) return x * y + z end },
      materials = { default = { rho = 2, c = function(_, _, z) return z < -2 and -2 * z or 1 end } },
      sources = { { position = { 0.4, 0.2, -0.3 }, ]] .. pulse .. " } }",
    maxwell = space .. [[, equation = "maxwell", walls = { default = "absorbing" }, initial = { Hz = 3 },
      materials = { default = { mu = 2, epsilon = function(_, _, z) return z < -2 and -z or 1 end } },
      sources = { { position = { 1.2, 0.6, -2.2 }, current = { 1, 2, 3 }, ]] .. pulse .. " } }",
    -- Water lies over the rock.
    elasticity = plane .. [[, equation = "elastic", initial = { vy = function(x) return x end },
      materials = { default = { rho = 2, vp = 2, vs = function(_, y) return y < -2 and -y / 3 or 0 end } },
      sources = { { position = { 1.2, -2.2 }, moment = { 1, 2, 3 }, ]] .. pulse .. " } }",
  }

  local function record(name, backend, words, launcher)
    local path = h.write(folder .. name .. ".lua",
      ('return { domain = "box", order = 2, precision = "f64", steps = 3, %s }'):format(cases[name]))
    local run = h.json({ launcher or {}, h.wadg, "run", path, "--fast", "--no-tune", backends[backend],
      "--out", folder .. backend, words, env = backends[backend].env })
    assert.matches("VARIANT=collocated", run.parameters)
    return (h.csv(folder .. backend .. "/receivers.csv"))
  end

  local function agrees(name, backend, words, launcher)
    local expected, found = record(name, "cpu", words), record(name, backend, words, launcher)
    assert.equal(#expected, #found)
    for column, value in ipairs(expected[#expected]) do assert.near(value, found[#found][column], 1e-11) end
  end

  for name in pairs(cases) do
    it(name .. " is the same on the emulated CUDA", function() agrees(name, "cuda", {}) end)
    it(name .. " is the same on OpenCL" .. h.unless(name == "elasticity"), function() agrees(name, "opencl", {}) end)
    it(name .. " is the same with separate kernels, and on three ranks #all", function()
      agrees(name, "cuda", { "--split", "--stepping", "classic" })
      agrees(name, "cuda", {}, { h.mpirun, "-n", 3 })
    end)
  end

  for _, backend in ipairs({ "cuda", "opencl" }) do
    it("elasticity restarts to the last bit on " .. backend, function()
      local classic, checkpoint = { "--stepping", "classic" }, folder .. backend .. "/checkpoint.wadg"
      local whole = record("elasticity", backend, classic)
      record("elasticity", backend, { classic, "--steps", 2 })
      assert.same(whole, record("elasticity", backend, { classic, "--restart", checkpoint }))
    end)
  end
end)
