-- Whole problems with known answers.
local h = require("harness")

describe("acoustics", function()
  local folder = h.scratch()

  local function check_green(form)
    h.write(folder .. "water.geo",
      'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 0.012}; MeshSize{:} = 0.0014; Mesh.ElementOrder = 3;\n')
    local rho, c, frequency, delay = 1000, 1500, 3e5, 4e-6
    -- The source is at the centre, so its wave meets the absorbing wall squarely.
    h.solve({ h.write(folder .. "water.lua",
      ([[return { order = 6, end_time = 11e-6, materials = { default = { rho = %g, c = %g } },
      walls = { default = "absorbing" }, output = { vtk = false },
      sources = { { position = { 0, 0, 0 }, ricker = { frequency = %g, delay = %g, amplitude = 1e-6 } } },
      receivers = { { position = { 0.004, 0.003, 0 } }, { position = { -0.002, 0.003, -0.006 } } } }]]):format(rho, c,
        frequency, delay)),
      "--mesh", folder .. "water.geo", "--threads", 2, "--form", form })
    for receiver, distance in ipairs({ 0.005, 0.007 }) do
      local peak, worst = 0, 0
      for _, row in ipairs(h.csv(folder .. "water-out/receivers.csv")) do
        local a, t = (math.pi * frequency) ^ 2, row[1] - distance / c - delay
        local exact = rho * 1e-6 * 2 * a * t * (2 * a * t * t - 3) * math.exp(-a * t * t) / (4 * math.pi * distance)
        peak, worst = math.max(peak, math.abs(exact)), math.max(worst, math.abs(row[4 * receiver - 2] - exact))
      end
      print(("# error %.1e of the peak"):format(worst / peak))
      assert.is_true(worst < 0.01 * peak)
    end
  end

  for _, form in ipairs({ "strong-weak", "piola" }) do
    it("gives a point source's Green's function, in water, in f32, " .. form .. " #all", function()
      check_green(form)
    end)
  end

  it("rings a rigid cylinder at its exact frequency", function()
    h.write(folder .. "can.geo",
      'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 0.3, 0.1}; MeshSize{:} = 0.06;\n')
    local radial, axial = 3.8317059702075 / 0.1, math.pi / 0.3 -- the first zero of J0', and half a wave
    h.solve({ h.write(folder .. "can.lua",
      ([[return { order = 4, end_time = 4e-3, materials = { default = { rho = 1.2, c = 343 } },
      walls = { default = "rigid" }, receivers = { { position = { 0.07, 0.07, 0.02 } } }, output = { vtk = false },
      initial = { p = function(x, y,
        z) return math.j0(%.15g * math.sqrt(x * x + y * y)) * math.cos(%.15g * z) end } }]]):format(radial, axial)),
      "--mesh", folder .. "can.geo" })
    local rows, crossings = h.csv(folder .. "can-out/receivers.csv"), {}
    for i = 2, #rows do
      local before, after = rows[i - 1], rows[i]
      if before[2] * after[2] < 0 then
        crossings[#crossings + 1] = before[1] + (after[1] - before[1]) * before[2] / (before[2] - after[2])
      end
    end
    local found, exact = (#crossings - 1) / 2 / (crossings[#crossings] - crossings[1]),
      343 * math.sqrt(radial ^ 2 + axial ^ 2) / (2 * math.pi)
    print(("# %.3f Hz, exactly %.3f Hz"):format(found, exact))
    h.close(found, exact, 1e-4)
  end)

  it("carries a wave through periodic faces, from both file versions", function()
    h.write(folder .. "torus.geo", [[SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.3;
      Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};]] .. "\n")
    local case = h.write(folder .. "torus.lua", [[
      local function p(x, y, _, t) return math.sin(2 * math.pi * (x + y - math.sqrt(2) * t)) end
      local function u(x, y) return p(x, y, 0, 0) / math.sqrt(2) end
      return { order = 5, end_time = 0.4, walls = { default = "rigid" }, initial = { p = p, ux = u, uy = u },
        exact = p }]])
    for _, format in ipairs({ "msh22", "msh41" }) do
      h.ok({ "gmsh", "-3", "-format", format, "-o", folder .. "torus.msh", folder .. "torus.geo" })
      assert.is_true(h.solve({ case, "--mesh", folder .. "torus.msh" }).l2_error < 5e-4)
    end
    assert.is_true(h.solve({ case, "--mesh", folder .. "torus.msh", "--form", "piola" }).l2_error < 5e-4)
  end)
end)
