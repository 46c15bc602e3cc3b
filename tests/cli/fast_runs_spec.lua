-- Whole runs with fast stepping, on a graded strip that is periodic in x.
local h = require("harness")

describe("fast stepping", function()
  local folder = h.scratch()
  local mesh = folder .. "strip.msh"
  h.ok({ "gmsh", "-2", "-o", mesh, h.write(folder .. "strip.geo", [[SetFactory("OpenCASCADE");
    Rectangle(1) = {0, 0, 0, 1, 2}; Disk(2) = {0.6, 0.9, 0, 0.2};
    BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
    Physical Surface("all") = {1}; MeshSize{:} = 0.2; e = 1e-5;
    Physical Curve("top") = Curve In BoundingBox{-e, 2 - e, -e, 1 + e, 2 + e, e};
    Field[1] = MathEval; Field[1].F = "0.012 + 0.5 * Sqrt(Min(x, 1 - x)^2 + (y - 0.5)^2)"; Background Field = 1;
    left() = Curve In BoundingBox{-e, -e, -e, e, 2 + e, e};
    right() = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 2 + e, e};
    Periodic Curve{right(0)} = {left(0)} Translate{1, 0, 0}; Mesh.ElementOrder = 2;
]]) })
  local function case(name, text)
    return h.write(folder .. name .. ".lua", ([[return { mesh = "strip.msh", order = 3, precision = "f64", %s,
      end_time = 2.5, output = { vtk = false },
      receivers = { { position = { 0.99, 0.51 } }, { position = { 0.1, 0.7 } }, { position = { 0.5, 1.7 } } } }]])
      :format(text))
  end
  local pulse = "ricker = { frequency = 1 }"
  local cases = {
    acoustics = case("acoustics", ([[form = "piola", walls = { top = "absorbing", default = "rigid" },
      sources = { { position = { 0.05, 0.4 }, %s },
        { profile = function(x, y) return math.exp(-9 * ((x - 0.3) ^ 2 + (y - 0.6) ^ 2)) end, %s } }]])
      :format(pulse, pulse)),
    elastic = case("elastic", ([[equation = "elastic", walls = { top = "absorbing", default = "free" },
      materials = { default = { rho = 2, vp = 2, vs = function(x, y) return 1 + y / 9 end } },
      sources = { { position = { 0.05, 0.4 }, force = { 1, 2 }, %s } }]]):format(pulse)),
    maxwell = case("maxwell", ([[equation = "maxwell-te", walls = { top = "absorbing", default = "pec" },
      sources = { { position = { 0.05, 0.4 }, current = { 1, 2 }, %s } }]]):format(pulse)),
  }
  local fast, resume = { "--stepping", "fast" }, { "--restart", folder .. "parts/checkpoint.wadg" }

  local function words(name, out, options, launcher, env)
    return { launcher or {}, h.wadg, "run", h.plainly, cases[name] or name, "--out", folder .. out, options, env = env }
  end
  local function record(name, out, ...)
    local summary = h.json(words(name, out, ...))
    return h.csv(folder .. out .. "/receivers.csv"), summary
  end

  -- In the L2 norm over all the columns.
  local function difference(found, expected)
    assert.equal(#expected, #found)
    local gap, size = 0, 0
    for i, row in ipairs(expected) do
      assert.near(row[1], found[i][1], 1e-12)
      for column = 2, #row do gap, size = gap + (found[i][column] - row[column]) ^ 2, size + row[column] ^ 2 end
    end
    return math.sqrt(gap / size)
  end

  for name in pairs(cases) do
    it("records " .. name .. " as classic stepping does, between steps too" .. h.unless(name == "acoustics"), function()
      local found, summary = record(name, "local", { fast, "--sample", 0.013 })
      assert.is_true(#summary.levels >= 3 and summary.local_gain > 1.1 and summary.curved_elements > 0)
      assert.equal(193, #found)
      assert.near(0, difference(found, (record(name, "classic", { "--stepping", "classic", "--sample", 0.013 }))), 5e-3)
    end)

    it("restarts " .. name .. " to the last bit" .. h.unless(name == "acoustics"), function()
      local single = { fast, "--precision", name == "acoustics" and "f32" or "f64" }
      local whole = record(name, "whole", { single, "--steps", 30 })
      record(name, "parts", { single, "--steps", 13 })
      assert.same(whole, (record(name, "parts", { single, "--steps", 30, resume })))
    end)
  end

  it("takes the strong form, separate kernels and two threads #all", function()
    local strong = { fast, "--form", "strong", "--steps", 30 }
    local expected = record("acoustics", "fused", strong)
    local found, summary = record("acoustics", "split", { strong, "--split", "--threads", 2 })
    assert.is_true(#summary.levels >= 3)
    assert.near(0, difference(found, expected), 1e-11)
  end)

  it("goes on from a checkpoint of other levels, and the other way", function()
    local sampled = { "--sample", 0.05 }
    local expected = record("acoustics", "whole", { fast, sampled })
    for _, ways in ipairs({ { { "--levels", 2, fast }, fast }, { {}, fast }, { fast, {} } }) do
      record("acoustics", "parts", { ways[1], sampled, "--end-time", 1.5 })
      local found = record("acoustics", "parts", { ways[2], sampled, resume })
      assert.near(0, difference(found, expected), 5e-3)
    end
  end)

  it("goes on from a stored checkpoint", function()
    local stem = h.source .. "/tests/released/checkpoint-v3"
    local expected, summary = record(stem .. ".lua", "fresh", {})
    assert.is_true(#summary.levels > 1)
    assert.near(0, difference(record(stem .. ".lua", "stored", { "--restart", stem .. ".wadg" }), expected), 1e-11)
  end)

  it("goes on from a stored checkpoint whose levels were others", function()
    local stem, fewer = h.source .. "/tests/released/checkpoint-v3", { "--levels", 2 }
    local expected, usual = record(stem .. ".lua", "fresh", {})
    local found, summary = record(stem .. ".lua", "stored", { fewer, "--restart", stem .. ".wadg" })
    assert.is_true(#summary.levels == 2 and #usual.levels > 2)
    assert.near(0, difference(found, expected), 1e-3)
  end)

  it("goes on from a stored checkpoint of Maxwell's equations, in its form or in the one that it takes now", function()
    local stem, kept = h.source .. "/tests/released/checkpoint-v3-maxwell", { "--form", "strong-weak" }
    local stored = { "--restart", stem .. ".wadg" }
    local expected, before = record(stem .. ".lua", "fresh", kept)
    assert.is_true(#before.levels > 1 and before.curved_elements > 0)
    assert.near(0, difference(record(stem .. ".lua", "stored", { kept, stored }), expected), 1e-11)
    local found, now = record(stem .. ".lua", "stored", stored)
    assert.equal("piola", now.form)
    print(("# the records differ by %.1e"):format(difference(found, expected)))
    assert.near(0, difference(found, expected), 1e-4)
  end)

  it("is as accurate as classic stepping in the sphere #all", function()
    for order = 3, 5 do
      local sphere = { "sphere", "--order", order, "--size", 0.5, "--precision", "f64", "--fast" }
      local found, classic = h.solve(sphere), h.solve({ sphere, "--stepping", "classic" })
      assert.same({ "piola", "fast", "classic" }, { classic.form, found.stepping, classic.stepping })
      assert.is_true(found.l2_error <= 1.2 * classic.l2_error)
    end
  end)

  it("reports its levels, and a classic run says when it would pay", function()
    local function says(options, name)
      return h.ok(words(name or "acoustics", "said", { "--steps", 1, options })).err
    end
    assert.matches("Levels: %d, of %d+, %d+.* times less work", says("--fast"))
    assert.matches("Levels: 1, since no more are allowed", says({ "--fast", "--levels", 1 }))
    assert.matches("Levels: 1, since local steps would not pay", says({ "--fast", "--element", "tri" }, "box"))
    assert.matches("%-%-fast would shorten this run about %d+ times", says({}))
    assert.not_matches("%-%-fast", says({ "--element", "tri" }, "box"))
  end)

  it("samples what the mesh resolves, unless told otherwise", function()
    local rows = record("acoustics", "usual", { fast, "--end-time", 0.2 })
    -- The smallest elements are about 0.015 across, which is 4 nodes, and a wave takes 2 samples to pass each.
    assert.is_true(rows[2][1] > 0.0005 and rows[2][1] < 0.003)
    assert.near(0.2, rows[#rows][1], 1e-12)
  end)

  it("refuses bad settings by name", function()
    for option, value in pairs({ stepping = "quick", levels = 0, sample = -1 }) do
      h.fails(words("acoustics", "never", { "--" .. option, value }), 2, "--" .. option)
    end
    for key, text in pairs({ stepping = 'stepping = "quick"', levels = "levels = 2.5", fast = 'fast = "yes"' }) do
      h.fails(words(case("bad", text), "never", {}), 1, key)
    end
    assert.is_false(h.exists(folder .. "never"))
  end)

  it("agrees to rounding on 1 to 4 ranks, and restarts on another count #backends", function()
    local expected, alone = record("acoustics", "alone", fast)
    for ranks = 2, 4 do
      local found, summary = record("acoustics", "ranks", fast, { h.mpirun, "-n", ranks })
      assert.same({ alone.levels, alone.dt }, { summary.levels, summary.dt })
      assert.near(0, difference(found, expected), 1e-12)
    end
    record("acoustics", "parts", { fast, "--steps", 40, "--dt", ("%.17g"):format(alone.dt) }, { h.mpirun, "-n", 3 })
    local moved = record("acoustics", "parts", { fast, resume }, { h.mpirun, "-n", 2 })
    assert.near(0, difference(moved, expected), 1e-12)
  end)

  it("agrees on OpenCL and on the emulated CUDA #backends", function()
    for name, backend in pairs({ acoustics = "cuda", elastic = "opencl" }) do
      local short = { fast, "--order", 2, "--steps", 12 }
      local found, summary = record(name, backend, { short, "--backend", backend }, nil,
        { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") })
      assert.is_true(#summary.levels >= 3 and summary.backend == backend)
      assert.near(0, difference(found, (record(name, "cpu", short))), 1e-11)
    end
  end)
end)
