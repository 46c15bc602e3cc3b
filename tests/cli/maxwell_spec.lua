-- Maxwell's equations against exact solutions, with both E and H, so that every sign of the curl counts.
local h = require("harness")
local waves = require("waves")

describe("Maxwell's equations", function()
  local folder = h.scratch()
  local epsilon, mu = 8.8541878128e-12, 1.25663706212e-6
  local c = 1 / math.sqrt(epsilon * mu)

  -- J1(k r) cos(angle) and its gradient.
  local bessel = [[
    local function mode(k, x, y)
      local r, angle = math.sqrt(x * x + y * y), math.atan(y, x)
      local j0, j2 = math.j0(k * r), math.jn(2, k * r)
      return math.jn(1, k * r) * math.cos(angle), k * (j0 - j2 * math.cos(2 * angle)) / 2,
        -k * j2 * math.sin(2 * angle) / 2
    end
  ]]
  local function disk_mode(variant)
    local k, z, plane, sign = 3.8317059702075, "Ez", "H", 1
    if variant == "te" then k, z, plane, sign = 5.3314427735250, "Hz", "E", -1 end
    return h.write(folder .. "disk.lua", bessel .. ([[local k, z, plane, sign = %.15g, %q, %q, %d
      local exact = {
        [z] = function(x, y, _, t) return mode(k, x, y) * math.cos(k * t) end,
        [plane .. "x"] = function(x, y, _, t) return -sign * select(3, mode(k, x, y)) * math.sin(k * t) / k end,
        [plane .. "y"] = function(x, y, _, t) return sign * select(2, mode(k, x, y)) * math.sin(k * t) / k end }
      return { equation = "maxwell-%s", domain = "ball", dimension = 2, precision = "f64", end_time = 0.7,
        initial = exact, exact = exact }]]):format(k, z, plane, sign, variant))
  end

  for order = 2, 4 do
    it(("converge on a conducting disk's modes at N = %d"):format(order) .. h.unless(order == 3), function()
      for _, variant in ipairs({ "tm", "te" }) do
        local rate = waves.rate(disk_mode(variant), { "--order", order }, 0.2, 0.07, 2)
        print(("# %s: rate %.2f"):format(variant, rate))
        assert.is_true(rate >= order + 0.5)
      end
    end)

    it(("converge on a conducting cylinder's mode at N = %d #all"):format(order), function()
      local geo = h.write(folder .. "can.geo", 'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};\n')
      local case = h.write(folder .. "can.lua", bessel .. [[local k, q = 3.8317059702075, math.pi
        local w, sin, cos = math.sqrt(k * k + q * q), math.sin, math.cos
        local function part(which, factor, along, in_time)
          return function(x, y, z, t) return factor * select(which, mode(k, x, y)) * along(q * z) * in_time(w * t) end
        end
        local exact = { Ex = part(2, -q / k ^ 2, sin, cos), Ey = part(3, -q / k ^ 2, sin, cos),
          Ez = part(1, 1, cos, cos),
          Hx = part(3, -w / k ^ 2, cos, sin), Hy = part(2, w / k ^ 2, cos, sin), Hz = 0 }
        return { equation = "maxwell", precision = "f64", end_time = 0.2, initial = exact, exact = exact }]])
      local rate = waves.rate(case, { "--mesh", geo, "--order", order }, 0.4, 0.2, 3)
      print(("# rate %.2f"):format(rate))
      assert.is_true(rate >= order + 0.5)
    end)
  end

  it("converge in the strong form on quadrilaterals #all", function()
    assert.is_true(waves.rate(disk_mode("te"), { "--order", 3, "--form", "strong", "--element", "quad" }, 0.3, 0.1,
      2) >= 3.5)
  end)

  it("give a dipole's field, in a vacuum, in SI and f32, a micrometre across #all", function()
    local unit, d = 1e-6, { 0.3, -0.5, 0.8 }
    local frequency, places = c / unit, { { 0.5, 0.4, 0.45 }, { -0.7, 0.3, -0.2 } }
    local geo = waves.free_space(folder, 2, 0.26)
    h.write(geo, h.read(geo) .. "Mesh.ScalingFactor = 1e-6;\n")
    h.ok({ "gmsh", "-3", "-o", folder .. "space.msh", geo })
    local record = waves.record(folder, ([[return { equation = "maxwell", mesh = "space.msh", order = 5, end_time = %g,
      materials = { default = { epsilon = %.12g, mu = %.12g } }, walls = { default = "absorbing" },
      sources = { { position = { 0, 0, 0 }, current = { 0.3, -0.5, 0.8 },
        ricker = { frequency = %.15g, delay = %.15g } } },
      receivers = { { name = "1", position = { 0.5e-6, 0.4e-6, 0.45e-6 } },
        { name = "2", position = { -0.7e-6, 0.3e-6, -0.2e-6 } } } }]])
      :format(2.8 / frequency, epsilon, mu, frequency, 1.1 / frequency), { "--threads", 2 })
    for receiver, x in ipairs(places) do
      local length = math.sqrt(x[1] ^ 2 + x[2] ^ 2 + x[3] ^ 2)
      local r, n = length * unit, { x[1] / length, x[2] / length, x[3] / length }
      local along = n[1] * d[1] + n[2] * d[2] + n[3] * d[3]
      local function exact(field, t, i)
        local function s(order) return waves.ricker(frequency, order, t - 1.1 / frequency - r / c) end
        local j, k = i % 3 + 1, (i + 1) % 3 + 1
        if field == "H" then return (d[j] * n[k] - d[k] * n[j]) * (s(0) / r ^ 2 + s(1) / (c * r)) / (4 * math.pi) end
        return ((3 * n[i] * along - d[i]) * (s(-1) / r ^ 3 + s(0) / (c * r ^ 2))
          + (n[i] * along - d[i]) * s(1) / (c ^ 2 * r)) / (4 * math.pi * epsilon)
      end
      for _, field in ipairs({ "E", "H" }) do
        local function found(axis, i) return record[("%s%s(%d)"):format(field, axis, receiver)][i] end
        local misfit = waves.misfit(record.time, function(i) return { found("x", i), found("y", i), found("z", i) } end,
          function(t) return { exact(field, t, 1), exact(field, t, 2), exact(field, t, 3) } end)
        print(("# %s: error %.1e of the peak"):format(field, misfit))
        assert.is_true(misfit < 0.01)
      end
    end
  end)

  -- A pulse in a vacuum runs up the strip, with E along x or z.
  local function pulse(variant, above, end_length, top)
    local E, H, sign = "Ez", "Hx", 1
    if variant == "te" then E, H, sign = "Ex", "Hz", -1 end
    local record, summary = waves.record(folder, ([[local epsilon, mu = %.12g, %.12g
      local function E(_, y) return math.exp(-((y + 1) / 0.2) ^ 2) end
      return { equation = "maxwell-%s", order = 4, end_time = %g, walls = { top = %q, default = "absorbing" },
        materials = { below = { epsilon = epsilon, mu = mu }, above = %s },
        initial = { %s = E, %s = function(x, y) return %d * math.sqrt(epsilon / mu) * E(x, y) end },
        receivers = { { name = "back", position = { 0.1, -1 } }, { name = "on", position = { 0.1, 0.2 } } } }]])
      :format(epsilon, mu, variant, end_length / c, top or "absorbing", above, E, H, sign),
      { "--mesh", waves.strip(folder, 0.2, -2, 1, 0.06) })
    return waves.extreme(record[E .. "(back)"], #record.time // 2), waves.extreme(record[E .. "(on)"]), summary
  end

  it("reflect and transmit at a dielectric's face, by the permittivity that E sees", function()
    for _, trial in ipairs({ { "tm", "4 * epsilon", 2 }, { "te", "4 * epsilon", 2 },
      { "tm", "{ epsilon, epsilon, 6.25 * epsilon }", 2.5 },
        { "te", "{ 2.25 * epsilon, 9 * epsilon, epsilon }", 1.5 } }) do
      local index, reflected, transmitted = trial[3], pulse(trial[1], "{ mu = mu, epsilon = " .. trial[2] .. " }", 2.6)
      print(("# R %.5f, T %.5f at index %g"):format(reflected, transmitted, index))
      h.close(reflected, (1 - index) / (1 + index), 0.002)
      h.close(transmitted, 2 / (1 + index), 0.002)
    end
  end)

  it("have walls that absorb, or hold E or H", function()
    for _, variant in ipairs({ "tm", "te" }) do
      local vacuum = "{ epsilon = epsilon, mu = mu }"
      local reflected = pulse(variant, vacuum, 4.6)
      print(("# %s: an absorbing wall reflects %.1e"):format(variant, reflected))
      assert.is_true(math.abs(reflected) < 1e-4)
      h.close(pulse(variant, vacuum, 4.6, "pec"), -1, 0.002)
      h.close(pulse(variant, vacuum, 4.6, "pmc"), 1, 0.002)
    end
  end)

  it("give a sheet of current K the field -Z K / 2 on both sides", function()
    local vacuum = ("materials = { default = { epsilon = %.17g, mu = %.17g } }"):format(epsilon, mu)
    for _, trial in ipairs({ { "tm", "current = { 0, 0, 3 }", "Ez" }, { "te", "current = { 3, 0 }", "Ex" } }) do
      local members = ('equation = "maxwell-%s", %s'):format(trial[1], vacuum)
      for _, found in ipairs({ waves.from_sheet(folder, members, trial[2], trial[3], c) }) do
        h.close(found, -mu * c * 3 / 2, 0.002, trial[3])
      end
    end
  end)

  it("charge a uniform current's field as Ampere's law says, in three dimensions", function()
    local case = h.write(folder .. "uniform.lua", [[local function field(j) return function(_, _, _,
      t) return -j * t / 2 end end
      return { equation = "maxwell", domain = "box", size = 0.5, order = 2, end_time = 0.1, walls = { default = "pmc" },
        materials = { default = { epsilon = 2, mu = 1 } }, exact = { Ex = field(1), Ey = field(-2), Ez = field(3) },
        sources = { { current = { 1, -2, 3 }, profile = function() return 1 end,
          signal = function() return 1 end } } }]])
    assert.is_true(h.solve({ case }).l2_error < 1e-6)
  end)

  it("carry a wave through a crystal whose axes are not the mesh's #all", function()
    -- Along z, with D and B each along an axis: E = epsilon^-1 D and H = mu^-1 B are not transverse.
    local case = h.write(folder .. "crystal.lua", [[local speed = math.sqrt(2 / 3 * 1 / 2)
      local function wave(size)
        return function(_, _, z, t) return size * math.sin(2 * math.pi * (z - speed * t)) end
      end
      local B = 2 / 3 / speed
      local exact = { Ex = wave(2 / 3), Ey = 0, Ez = wave(-1 / 3), Hx = 0, Hy = wave(B / 2), Hz = wave(-B / 2) }
      return { equation = "maxwell", order = 4, end_time = 0.4, initial = exact, exact = exact,
        materials = { default = {
        epsilon = { { 2, 0, 1 }, { 0, 5, 0 }, { 1, 0, 2 } }, mu = { 7, 3, 1, 1, 0, 0 } } } }]])
    assert.is_true(h.solve({ case, "--mesh", waves.torus(folder) }).l2_error < 2e-3)
  end)
end)
