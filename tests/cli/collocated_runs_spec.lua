-- Whole runs on hexahedra, and on quadrilaterals with the same kernels.
local h = require("harness")
local waves = require("waves")

local folder = h.scratch()

local function words(case, out, options, launcher)
  return { launcher or {}, h.wadg, "run", h.plainly, case, "--out", folder .. out, options or {} }
end

local function record(case, out, ...)
  local summary = h.json(words(case, out, ...))
  return h.csv(folder .. out .. "/receivers.csv"), summary
end

local function checkpoint(out) return folder .. out .. "/checkpoint.wadg" end

-- The largest difference of two records, over the second's largest value.
local function difference(found, expected)
  assert.equal(#expected, #found)
  local gap, size = 0, 0
  for i, row in ipairs(expected) do
    for column = 2, #row do
      gap, size = math.max(gap, math.abs(found[i][column] - row[column])), math.max(size, math.abs(row[column]))
    end
  end
  return gap / size
end

local function transfinite(name, text, points)
  return h.write(folder .. name .. ".geo", ([[SetFactory("OpenCASCADE"); %s
    Transfinite Curve{:} = %d; Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{:};
]]):format(text, points))
end

describe("hexahedra", function()
  -- Cubes in several levels, and enough of them to pass through the host in several windows.
  local function graded(name, text)
    return h.write(folder .. name .. ".lua", ([[local function c(x) return x < 0.25 and 4 + x or 1 end
      return { domain = "box", element = "hex", size = 0.125, order = 2, fast = true, steps = 24, %s,
        walls = { default = "absorbing" }, output = { vtk = false, sample = 0.01 },
        receivers = { { position = { 0.2, 0.45, 0.5 } }, { position = { 0.6, 0.3, 0.4 } } } }]]):format(text))
  end
  local pulse = "position = { 0.375, 0.5, 0.4 }, ricker = { frequency = 2 }"
  local cases = {
    acoustics = graded("acoustics", ("materials = { default = { rho = 1, c = c } }, sources = { { %s } }")
      :format(pulse)),
    elastic = graded("elastic", ([[equation = "elastic", materials = { default = { rho = 1, vp = c, vs = 0.5 } },
      sources = { { moment = { 1, 2, 3, 4, 5, 6 }, %s } }]]):format(pulse)),
    maxwell = graded("maxwell", ([[equation = "maxwell", sources = { { current = { 1, 2, 3 }, %s } },
      materials = { default = { mu = 1, epsilon = function(x) return c(x) ^ -2 end } }]]):format(pulse)),
  }

  for name, case in pairs(cases) do
    it("restart " .. name .. " to the last bit" .. h.unless(name == "acoustics"), function()
      local whole, summary = record(case, "whole")
      assert.same({ name == "elastic" and "strong-weak" or "piola", true }, { summary.form, #summary.levels > 1 })
      assert.is_true(h.peak(whole, #whole[1]) > 1e-3)
      record(case, "parts", { "--steps", 11 })
      assert.same(whole, (record(case, "parts", { "--restart", checkpoint("parts") })))
      local last = -8 * (2 * summary.dofs + 1)
      assert.is_true(h.read(checkpoint("whole")):sub(last, -9) == h.read(checkpoint("parts")):sub(last, -9))
    end)
  end

  it("record in local steps as in classic ones, and restart in another form #long", function()
    local timed = { "--precision", "f64", "--end-time", 1.2 }
    local expected = record(cases.acoustics, "classic", { timed, "--stepping", "classic", "--form", "strong-weak" })
    local found, summary = record(cases.acoustics, "local", timed)
    local closer = record(cases.acoustics, "local", { timed, "--dt", summary.dt / 2 })
    print(("# the records differ by %.1e, and by %.1e at half the step"):format(difference(found, expected),
      difference(closer, expected)))
    assert.near(0, difference(found, expected), 5e-3)
    assert.is_true(difference(closer, expected) < difference(found, expected) / 8)
    record(cases.acoustics, "parts", { timed, "--end-time", 0.8 })
    local resumed = record(cases.acoustics, "parts", { timed, "--form", "strong-weak", "--split", "--restart",
      checkpoint("parts") })
    assert.near(0, difference(resumed, expected), 5e-3)
  end)

  it("go on from a stored checkpoint, by its own modes or by Legendre's #long", function()
    local stem = h.source .. "/tests/released/checkpoint-v3-hex"
    local stored = { "--restart", stem .. ".wadg" }
    local expected, summary = record(stem .. ".lua", "fresh")
    assert.is_true(#summary.levels > 1)
    assert.near(0, difference(record(stem .. ".lua", "stored", stored), expected), 1e-11)
    assert.near(0, difference(record(stem .. ".lua", "stored", { stored, "--form", "strong-weak" }), expected), 1e-3)
  end)

  it("agree to rounding on several ranks, and restart on another count #mpi", function()
    local ball = h.write(folder .. "ball.lua", ([[return { equation = "maxwell", domain = "ball", element = "hex",
      size = 0.4, order = 2, fast = true, steps = 24, sources = { { current = { 1, 2, 3 }, %s } },
      receivers = { { position = { 0.6, 0.6, 0.4 } } }, output = { vtk = false } }]]):format(pulse))
    local double = { "--precision", "f64" }
    for _, case in ipairs({ cases.acoustics, ball }) do
      local expected = record(case, "alone", double)
      record(case, "ranks", { double, "--steps", 11 }, { h.mpirun, "-n", 3 })
      local found = record(case, "ranks", { double, "--restart", checkpoint("ranks") }, { h.mpirun, "-n", 2 })
      assert.near(0, difference(found, expected), 1e-12)
    end
  end)

  it("refuse the strong form and exact mass matrices by name", function()
    h.fails(words(cases.acoustics, "never", { "--form", "strong" }), 2, "hexahedra have no strong form")
    h.fails(words(cases.acoustics, "never", { "--mass", "exact" }), 2, "hexahedra store no exact inverse mass")
  end)

  it("carry a wave through periods in every direction #long", function()
    local torus = transfinite("torus", [[Box(1) = {0, 0, 0, 1, 1, 1}; Periodic Surface{2} = {1} Translate{1, 0, 0};
      Periodic Surface{4} = {3} Translate{0, 1, 0}; Periodic Surface{6} = {5} Translate{0, 0, 1};]], 9)
    local case = h.write(folder .. "torus.lua", [[local function wave(size)
        return function(x, y, z, t) return size * math.sin(2 * math.pi * (x + y - z - math.sqrt(3) * t)) end
      end
      local u = 1 / math.sqrt(3)
      local fields = { p = wave(1), ux = wave(u), uy = wave(u), uz = wave(-u) }
      return { order = 2, fast = true, end_time = 0.7, initial = fields, exact = fields }]])
    assert.near(0, h.solve({ case, "--mesh", torus }).l2_error, 5e-3)
  end)

  it("turn Maxwell's fields across a period that is a rotation, in both forms #long", function()
    local quarter = transfinite("quarter",
      "Box(1) = {0, 0, 0, 1, 1, 1}; Periodic Surface{1} = {3} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};", 6)
    local case = h.write(folder .. "quarter.lua", [[local k, sin, cos = math.pi / 2, math.sin, math.cos
      local function f(z, t) return cos(2 * k * z) * cos(math.sqrt(6) * k * t) end
      local H = { Hx = function(x, y, z, t) return cos(k * x) * sin(k * y) * f(z, t) end,
                  Hy = function(x, y, z, t) return -sin(k * x) * cos(k * y) * f(z, t) end }
      return { equation = "maxwell", order = 2, end_time = 1.6, walls = { default = "pec" }, initial = H,
        exact = H }]])
    for _, form in ipairs({ "strong-weak", "piola" }) do
      assert.near(0, h.solve({ case, "--mesh", quarter, "--form", form }).l2_error, 5e-4)
    end
  end)

  it("keep a source on its side of a thin wall, on a face, an edge or a vertex #long", function()
    local halves = transfinite("halves", [[Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};
      BooleanFragments{Volume{1, 2}; Delete;}{} Physical Volume("west") = {1}; Physical Volume("east") = {2};
      Physical Surface("panel") = Surface In BoundingBox{0.99, -1, -1, 1.01, 2, 2};]], 5)
    for _, at in ipairs({ "0.4, 0.6", "0.5, 0.6", "0.5, 0.5" }) do
      for choice, loud in pairs({ ["side = { 1, 0.2, 0 }"] = "east", ['group = "west"'] = "west" }) do
        local heard = waves.record(folder, ([[return { order = 2, fast = true, end_time = 2,
          walls = { panel = "rigid", default = "rigid" },
          sources = { { ricker = { frequency = 1 }, position = { 1, %s }, %s } },
          receivers = { { name = "west", position = { 1, 0.25, 0.1 }, side = { -1, 0, 0 } },
            { name = "east", position = { 1, 0.25, 0.25 }, group = "east" } } }]]):format(at, choice),
          { "--mesh", halves })
        assert.is_true(math.abs(waves.extreme(heard["p(" .. loud .. ")"])) > 0.5)
        assert.equal(0, waves.extreme(heard[loud == "east" and "p(west)" or "p(east)"]))
      end
    end
  end)

  it("radiate as in free space from a source inside, or on a face, an edge or a vertex #long", function()
    for _, at in ipairs({ { 0.47, 0.46, 0.53 }, { 0.5, 0.46, 0.53 }, { 0.5, 0.5, 0.53 }, { 0.5, 0.5, 0.5 } }) do
      local heard = waves.record(folder, ([[return { domain = "box", element = "hex", size = 0.1, order = 5,
        fast = true, end_time = 0.7, receivers = { { name = "r", position = { %g + 0.12, %g + 0.16, %g + 0.15 } } },
        sources = { { position = { %g, %g, %g }, ricker = { frequency = 4, delay = 0.3 } } } }]])
        :format(at[1], at[2], at[3], table.unpack(at)), {})
      local distance = 0.25
      assert.near(0, waves.misfit(heard.time, function(i) return { heard["p(r)"][i] } end, function(t)
        return { waves.ricker(4, 1, t - 0.3 - distance) / (4 * math.pi * distance) }
      end), 0.01)
    end
  end)

  it("are benchmarked as cubes, with a varying material, and warped #long", function()
    local function bench(...)
      return h.json({ h.wadg, "bench", h.plainly, "--element", "hex", "--order", 2, "--form", "piola", "--elements",
        100, "--repeats", 1, ... })
    end
    local cubes, varying = bench("--geometry", "planar", "--stage-only"),
      bench("--geometry", "planar", "--stage-only", "--varying")
    assert.same({ 125, 0 }, { cubes.elements, cubes.curved_elements })
    local function bytes_per_dof(result)
      return result.kernels[1].gbytes.median * result.kernels[1].ns_per_dof.median
    end
    assert.is_true(bytes_per_dof(varying) > bytes_per_dof(cubes) + 1)
    local warped = bench()
    assert.same({ 125, 5 }, { warped.curved_elements, #warped.kernels })
  end)
end)

describe("quadrilaterals", function()
  local stem = h.source .. "/tests/released/checkpoint-v3-quad"
  local stored = { "--restart", stem .. ".wadg" }
  local function is_collocated(summary) return summary.parameters:find("VARIANT=collocated") ~= nil end

  it("go on under --fast from a checkpoint of the paper's kernels", function()
    local expected, summary = record(stem .. ".lua", "fresh")
    assert.is_true(is_collocated(summary) and #summary.levels > 1)
    -- Their traces are scaled differently, so the levels' rings are filled afresh.
    assert.near(0, difference(record(stem .. ".lua", "stored", stored), expected), 1e-4)
  end)

  it("go on from it exactly in those kernels, which their parameters choose #long", function()
    local found = record(stem .. ".lua", "stored", { stored, "--parameters", "VARIANT=tensor" })
    assert.near(0, difference(found, (record(stem .. ".lua", "fresh"))), 1e-11)
  end)

  it("have the same scheme in the paper's kernels, which serve what the collocated ones lack #long", function()
    local disk = h.write(folder .. "disk.lua", [[return { domain = "ball", element = "quad", size = 0.4, order = 3,
      precision = "f64", steps = 30, dt = 0.004, output = { vtk = false }, initial = { p = function(x) return x end },
      materials = { default = { rho = 1, c = function(x, y) return 1 + x * y / 3 end } },
      sources = { { position = { 0.7, 0.5 }, signal = math.cos } }, receivers = { { position = { 0.72, 0.6 } } } }]])
    local expected, paper = record(disk, "paper", { "--stepping", "fast" })
    local found, collocated = record(disk, "collocated", "--fast")
    assert.same({ false, true }, { is_collocated(paper), is_collocated(collocated) })
    assert.is_true(paper.curved_elements > 0)
    assert.near(0, difference(found, expected), 1e-11)
    h.close(collocated.energy_end, paper.energy_end, 1e-11)
    for _, options in ipairs({ { "--mass", "exact" }, { "--parameters", paper.parameters } }) do
      assert.is_false(is_collocated(h.solve({ disk, "--fast", options })))
    end
    assert.is_true(is_collocated(h.solve({ disk, "--fast", "--parameters", collocated.parameters })))
  end)
end)
