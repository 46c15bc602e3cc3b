-- Periodic faces, and rotations above all.
local h = require("harness")

describe("a period", function()
  local folder = h.scratch()
  local quarter = h.write(folder .. "quarter.geo", [[
    Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {1, 4};
    Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 0.15;
    Periodic Curve{4} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};
]])
  local function run(text, mesh) return { h.wadg, "run", h.plainly, h.write(folder .. "case.lua", text), "--mesh",
    mesh } end

  -- A standing P wave with the square's fourfold symmetry, in rho = lambda = mu = 1.
  local function standing(equation, walls)
    return ([[local pi, sin, cos, w = math.pi, math.sin, math.cos, math.pi * math.sqrt(6)
      local v = { vx = function(x, y, _, t) return sin(pi * x) * cos(pi * y) * cos(w * t) end,
                  vy = function(x, y, _, t) return cos(pi * x) * sin(pi * y) * cos(w * t) end }
      return { equation = %s, order = 3, end_time = 0.8, walls = { default = "%s" }, initial = v, exact = v }]])
      :format(equation, walls)
  end

  it("that is a rotation turns velocities and tractions", function()
    assert.is_true(h.json(run(standing('"elastic"', "slip"), quarter)).l2_error < 6.5e-6)
  end)

  local graded = h.write(folder .. "graded.geo", h.read(quarter) .. "MeshSize{1} = 0.01;\n")

  it("that is a rotation turns them between levels", function()
    local case = run(standing('"elastic"', "slip"), graded)
    local result = h.json({ case, "--stepping", "fast" })
    assert.is_true(#result.levels > 1 and result.l2_error < 1e-5)
    h.close(result.l2_error, h.json(case).l2_error, 0.01)
  end)

  it("that is a rotation turns them between ranks and on each back end #backends", function()
    local case = { run(standing('"elastic"', "slip"), graded), "--stepping", "fast" }
    local alone = h.json(case).l2_error
    h.close(alone, h.json({ h.mpirun, "-n", 3, case }).l2_error, 0.02)
    h.close(alone, h.json({ case, "--backend", "opencl" }).l2_error, 0.02)
    h.close(alone, h.json({ case, "--backend", "cuda", env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") } })
      .l2_error, 0.02)
  end)

  it("that is a rotation turns Maxwell's fields in space", function()
    local box = h.write(folder .. "box.geo", [[SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
      Periodic Surface{1} = {3} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2}; Mesh.MeshSizeMax = 0.3;
]])
    local mode = run([[local k, sin, cos = math.pi / 2, math.sin, math.cos
      local function f(z, t) return cos(2 * k * z) * cos(math.sqrt(6) * k * t) end
      local H = { Hx = function(x, y, z, t) return cos(k * x) * sin(k * y) * f(z, t) end,
                  Hy = function(x, y, z, t) return -sin(k * x) * cos(k * y) * f(z, t) end }
      return { equation = "maxwell", order = 2, end_time = 1.6, walls = { default = "pec" }, initial = H,
        exact = H }]], box)
    assert.is_true(h.json(mode).l2_error < 4.7e-4)
    assert.is_true(h.json({ mode, "--fast" }).l2_error < 1e-3)
  end)

  -- Elasticity with the stress in block a, so that the traces are a tensor and a strain.
  local function swapped(vectors)
    return ([[{ name = "swapped", a = { "sxx", "syy", "sxy" }, b = { "vx", "vy" }, materials = {}, vectors = %s,
      B = { { { 1, 0 }, { 0, 0 }, { 0, 1 } }, { { 0, 0 }, { 0, 1 }, { 1, 0 } } },
      inverse_weights = { a = { { "3", "1", "0" }, { "1", "3", "0" }, { "0", "0", "1" } }, b = "1" } }]])
      :format(vectors)
  end

  it("that is a rotation turns tensors, at any angle", function()
    -- A pulse of radial velocity, which any wedge holds as the whole plane does.
    local function record(angle, period)
      local wedge = h.write(folder .. "wedge.geo", ([[a = %s; Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0};
        Point(3) = {2 * Cos(a), 2 * Sin(a), 0}; Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {1, 3};
        Curve Loop(1) = {1, 2, -3}; Plane Surface(1) = {1}; MeshSize{:} = 0.1;
        Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, a};
]]):format(angle))
      return run(([[local function f(x, y) return math.exp(-12 * (x * x + y * y)) end
        return { equation = %s, order = 4, end_time = 0.4, precision = "f64",
          initial = { vx = function(x, y) return x * f(x, y) end, vy = function(x, y) return y * f(x, y) end },
          receivers = { { position = { 0.6, 0.02 } } } }]]):format(period), wedge)
    end
    local function last_row(command)
      h.ok(command)
      local row = {}
      for value in h.read(folder .. "case-out/receivers.csv"):match("([^\n]+)\n$"):gmatch("[^,]+") do
        row[#row + 1] = tonumber(value)
      end
      return row
    end
    local expected = last_row(record("Pi / 2", '"elastic"'))
    local found = last_row(record("Pi / 5", swapped('{ v = { "vx", "vy" } }')))
    for own, theirs in pairs({ [2] = 4, [3] = 5, [4] = 6, [5] = 2, [6] = 3 }) do
      assert.is_true(math.abs(found[own] - expected[theirs]) < 1e-5)
    end
    assert.is_true(math.abs(expected[4]) > 1e-3)
    h.fails(record("Pi / 5", swapped("nil")), 1, "is a rotation, and swapped is not the same in the turned axes")
  end)

  it("that is a rotation carries scalars, and a vector's source on it", function()
    assert.is_true(h.json(run([[local function p(x, y, _, t)
        return math.cos(math.pi * x) * math.cos(math.pi * y) * math.cos(math.sqrt(2) * math.pi * t)
      end
      return { order = 3, end_time = 0.8, walls = { default = "rigid" }, initial = { p = p }, exact = p }]], quarter))
      .l2_error < 2e-5)
    local function energy(y)
      return h.json(run(([[return { equation = "maxwell-te", order = 3, end_time = 2,
        sources = { { position = { 0.53, %g }, current = { 1, 0 }, ricker = { frequency = 1.5 } } } }]]):format(y),
        quarter)).energy_end
    end
    h.close(energy(0), energy(1e-5), 1e-3)
  end)

  it("draws a warning where a wall's group holds its faces", function()
    local duct = h.write(folder .. "duct.geo", [[SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 0.2};
      Periodic Curve{2} = {4} Translate{2, 0, 0}; MeshSize{:} = 0.1;
      Physical Surface("air") = {1}; Physical Curve("outside") = {1, 2, 3, 4}; Physical Curve("sides") = {1, 3};
]])
    assert.matches("warning: walls names 'outside', but 4 of its 44 faces are periodic",
      h.ok(run('return { order = 3, steps = 1, walls = { outside = "rigid" } }', duct)).err)
    assert.not_matches("warning", h.ok(run('return { order = 3, steps = 1, walls = { sides = "rigid" } }', duct)).err)
  end)
end)
