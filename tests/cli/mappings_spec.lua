-- The Piola form of every mapping, in either block.
local exchanged = require("exchanged")
local h = require("harness")
local piola_cube = require("piola_cube")

describe("a mapped equation", function()
  local folder = h.scratch()
  local equations = {
    { "acoustics", element = "tet" },
    { "acoustics", element = "tet", is_exchanged = true },
    { "acoustics", element = "tri", is_exchanged = true },
    { "maxwell", element = "tet" },
    { "maxwell-te", element = "tri" },
    { "maxwell-tm", element = "tri" },
    { "maxwell-tm", element = "tri", is_exchanged = true },
  }

  -- The largest difference of two records, over each column's largest size.
  local function difference(found, expected)
    assert.equal(#expected, #found)
    local worst = 0
    for column = 2, #expected[1] do
      local peak = h.peak(expected, column)
      assert.is_true(peak > 0)
      for i, row in ipairs(expected) do worst = math.max(worst, math.abs(found[i][column] - row[column]) / peak) end
    end
    return worst
  end

  local function record(out, options, launcher, env)
    local summary = h.json({ launcher or {}, h.wadg, "run", h.plainly, options, "--out", folder .. out, env = env })
    return h.csv(folder .. out .. "/receivers.csv"), summary
  end

  -- Every wall, a material that varies, and sources at a point and over a region.
  local function box_case(equation, path)
    local is_acoustic, is_flat = equation[1] == "acoustics", equation.element == "tri"
    local geo = h.write(folder .. equation.element .. ".geo", [[SetFactory("OpenCASCADE"); Mesh.ElementOrder = 1; ]]
      .. (is_flat and [[Rectangle(1) = {0, 0, 0, 1, 0.8}; Physical Surface("all") = {1}; MeshSize{:} = 0.3;
        Physical Curve("open") = {1, 2}; Physical Curve("other") = {3};]]
      or [[Box(1) = {0, 0, 0, 1, 0.8, 0.7}; Physical Volume("all") = {1}; MeshSize{:} = 0.9;
        Physical Surface("open") = {1, 3}; Physical Surface("other") = {2, 5};]]) .. "\n")
    local load = is_acoustic and "injection = 2" or equation[1] == "maxwell-tm" and "current = { 0, 0, 2 }"
      or is_flat and "current = { 1, -2 }" or "current = { 1, -2, 3 }"
    local medium = is_acoustic and "rho = smooth, c = 1.3"
      or ("mu = smooth, epsilon = { 3, 2, smooth, %s, 0.5 }"):format(is_flat and "0, 0" or "0.3, -0.2")
    return { h.write(folder .. "box.lua", ([[local function smooth(x, y, z) return 2 + 0.3 * math.sin(x + y - z) end
      local z = %g
      return { equation = %q, order = 2, precision = "f64", dt = 0.01, steps = 60, stepping = "classic",
        materials = { default = { %s } }, output = { vtk = false },
        walls = { open = "absorbing", other = %q, default = %q },
        sources = { { position = { 0.3, 0.45, z }, %s, signal = math.sin },
          { profile = smooth, %s, signal = math.cos } },
        receivers = { { position = { 0.12, 0.13, z } }, { position = { 0.83, 0.68, z } } } }]])
      :format(is_flat and 0 or 0.21, path, medium, is_acoustic and "rigid" or "pmc",
        is_acoustic and "pressure-release" or "pec", load, load)), "--mesh", geo }
  end

  for _, equation in ipairs(equations) do
    local name = ("%s on a %s%s"):format(equation[1], equation.element, equation.is_exchanged and ", exchanged" or "")
    local path = equation.is_exchanged and exchanged(folder, equation[1]) or equation[1]

    it("has its exact rates of change on mirrored elements, and gains no energy: " .. name, function()
      local options = { "--equation", path, "--element", equation.element }
      local upwind, any = piola_cube(folder, options)(1), piola_cube(folder, options, true)
      assert.is_true(upwind < -0.1)
      h.close(any(1), upwind, 1e-10)
      assert.near(0, any(0), 1e-14)
    end)

    if equation.is_exchanged or equation[1] ~= "acoustics" then
      it("is the strong-weak form on planar elements #solves: " .. name, function()
        for _, tau in ipairs(equation.element == "tet" and { 1, 0.4 } or { 1 }) do
          local expected = record("plain", { box_case(equation, equation[1]), "--tau", tau })
          local found, summary = record("mapped", { box_case(equation, path), "--tau", tau, "--fast" })
          assert.equal("piola", summary.form)
          if equation.is_exchanged then
            local size, moved = equation.element == "tet" and 4 or 3, {}
            for i, row in ipairs(found) do
              moved[i] = { row[1] }
              for k = 0, 2 * size - 1 do moved[i][2 + k // size * size + (k + 1) % size] = row[2 + k] end
            end
            found = moved
          end
          assert.near(0, difference(found, expected), 1e-10)
        end
      end)
    end
  end

  it("keeps the strong-weak form under --fast if it must conserve #solves", function()
    local case = { require("conducting_ball")(folder), "--order", 1, "--size", 1, "--steps", 1, "--conserve" }
    assert.equal("strong-weak", h.solve({ case, "--fast" }).form)
    h.fails({ h.wadg, "run", h.plainly, case, "--form", "piola" }, 2, "of maxwell it maps both")
  end)

  local ball = { require("conducting_ball")(folder), "--fast", "--order", 2, "--size", 0.5 }

  it("takes local steps alike on any ranks, and restarts to the last bit #backends", function()
    local expected, alone = record("alone", { ball, "--steps", 8 })
    assert.is_true(#alone.levels > 1 and alone.form == "piola")
    local resume = { ball, "--steps", 8, "--restart", folder .. "parts/checkpoint.wadg" }
    record("parts", { ball, "--steps", 3 })
    assert.same(expected, (record("parts", resume)))
    record("parts", { ball, "--steps", 3 }, { h.mpirun, "-n", 3 })
    assert.near(0, difference(record("parts", resume, { h.mpirun, "-n", 2 }), expected), 1e-12)
  end)

  it("agrees on OpenCL and on the emulated CUDA #backends", function()
    for backend, tau in pairs({ cuda = 1, opencl = 0.7 }) do
      local short = { ball, "--steps", 3, "--tau", tau }
      local found, summary = record(backend, { short, "--backend", backend }, nil,
        { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") })
      assert.is_true(#summary.levels > 1 and summary.backend == backend)
      assert.near(0, difference(found, (record("cpu", short))), 1e-11)
    end
  end)
end)
