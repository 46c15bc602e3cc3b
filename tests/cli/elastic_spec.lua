-- Elasticity against exact solutions.
local h = require("harness")
local waves = require("waves")

describe("elasticity", function()
  local folder = h.scratch()

  -- The free unit disk's mode with two nodal diameters, from the potentials J2(k r) cos and sin(2 angle).
  local disk = h.write(folder .. "disk.lua", [[local rho, lambda, mu = 2, 3, 1
    local vp, vs = math.sqrt((lambda + 2 * mu) / rho), math.sqrt(mu / rho)
    local function polar(n, k, x, y, turn)
      return math.jn(n, k * math.sqrt(x * x + y * y)) * turn(n * math.atan(y, x))
    end
    -- A derivative of Jn(k r) cos or sin(n angle) is a sum of two such terms.
    local function slope(n, k, x, y, is_sine, along, ...)
      if not along then return polar(n, k, x, y, is_sine and math.sin or math.cos) end
      if along == "x" then
        return k / 2 * (slope(n - 1, k, x, y, is_sine, ...) - slope(n + 1, k, x, y, is_sine, ...))
      end
      return (is_sine and k or -k) / 2 * (slope(n - 1, k, x, y, not is_sine, ...)
        + slope(n + 1, k, x, y, not is_sine, ...))
    end
    local function fields(w, P, S, x, y)
      local function p(...) return P * slope(2, w / vp, x, y, false, ...) end
      local function s(...) return S * slope(2, w / vs, x, y, true, ...) end
      local xx, yy = p("x", "x") + s("x", "y"), p("y", "y") - s("x", "y")
      return { vx = w * (p("x") + s("y")), vy = w * (p("y") - s("x")), sxx = lambda * (xx + yy) + 2 * mu * xx,
        syy = lambda * (xx + yy) + 2 * mu * yy, sxy = mu * (2 * p("x", "y") + s("y", "y") - s("x", "x")) }
    end
    local function normal(w, P, S) return fields(w, P, S, 1, 0).sxx end
    local function shear(w, P, S)
      local at = fields(w, P, S, math.sqrt(0.5), math.sqrt(0.5))
      return at.syy - at.sxx
    end
    local function gap(w) return normal(w, 1, 0) * shear(w, 0, 1) - normal(w, 0, 1) * shear(w, 1, 0) end
    local low, high = 4 * vs, 5 * vs
    assert(gap(low) * gap(high) < 0)
    for _ = 1, 60 do
      if gap(low) * gap((low + high) / 2) > 0 then low = (low + high) / 2 else high = (low + high) / 2 end
    end
    local w, S, exact = low, -normal(low, 1, 0) / normal(low, 0, 1), {}
    for _, name in ipairs({ "vx", "vy", "sxx", "syy", "sxy" }) do
      local in_time = name:find("^v") and math.cos or math.sin
      exact[name] = function(x, y, _, t) return fields(w, 1, S, x, y)[name] * in_time(w * t) end
    end
    return { equation = "elastic", domain = "ball", dimension = 2, precision = "f64", end_time = 0.6,
      materials = { default = { rho = rho, lambda = lambda, mu = mu } }, initial = exact, exact = exact }]])

  for order = 2, 4 do
    it(("converges on a free disk's mode at N = %d"):format(order) .. h.unless(order == 3), function()
      local rate = waves.rate(disk, { "--order", order }, 0.3, 0.12, 2)
      print(("# rate %.2f"):format(rate))
      assert.is_true(rate >= order + 0.5)
    end)
  end

  it("converges in the strong form on quadrilaterals #all", function()
    assert.is_true(waves.rate(disk, { "--order", 3, "--form", "strong", "--element", "quad" }, 0.2, 0.1, 2) >= 3.5)
  end)

  it("gives the fields of a force and of a moment tensor, in steel, in SI and f32 #all", function()
    local rho, vp, vs, frequency = 7850, 5900, 3200, 2900
    local force, moment = { 0.3, -0.5, 0.8 }, { { 0.1, 0.06, -0.09 }, { 0.06, -0.04, 0.03 }, { -0.09, 0.03, 0.07 } }
    local delay, x = 1.1 / frequency, { 0.5, 0.4, 0.45 }
    local record = waves.record(folder, ([[local ricker = { frequency = %g, delay = %.15g }
      return { equation = "elastic", order = 4, end_time = %g, walls = { default = "absorbing" },
        materials = { default = { rho = 7850, vp = 5900, vs = 3200 } },
        sources = { { position = { 0, 0, 0 }, force = { 0.3, -0.5, 0.8 }, ricker = ricker },
          { position = { 0, 0, 0 }, moment = { 1e3, -400, 700, 300, -900, 600 }, ricker = ricker } },
        receivers = { { name = "+", position = { 0.5, 0.4, 0.45 } },
          { name = "-", position = { -0.5, -0.4, -0.45 } } } }]])
      :format(frequency, delay, 2.7 / frequency), { "--mesh", waves.free_space(folder, 2.7, 0.21), "--threads", 2 })
    -- Stokes's displacement along i for a force along j, whose history is a derivative of the wavelet.
    local function stokes(order, at, t, i, j)
      local r = math.sqrt(at[1] ^ 2 + at[2] ^ 2 + at[3] ^ 2)
      local function s(change, speed) return waves.ricker(frequency, order + change, t - delay - r / speed) end
      local both, same = at[i] * at[j] / r ^ 2, i == j and 1 or 0
      local near = r / vp * s(-1, vp) + s(-2, vp) - r / vs * s(-1, vs) - s(-2, vs)
      return ((3 * both - same) * near / r ^ 3 + both * s(0, vp) / (vp ^ 2 * r)
        - (both - same) * s(0, vs) / (vs ^ 2 * r)) / (4 * math.pi * rho)
    end
    local function velocity(sign, t)
      local v = { 0, 0, 0 }
      for n = 0, 26 do
        local i, j, k = n % 3 + 1, n // 3 % 3 + 1, n // 9 + 1
        local ahead, behind = { table.unpack(x) }, { table.unpack(x) }
        ahead[k], behind[k] = x[k] + 1e-5, x[k] - 1e-5
        v[i] = v[i] + (sign > 0 and force[j] * stokes(1, x, t, i, j) / 3
          or -1e4 * moment[j][k] * (stokes(0, ahead, t, i, j) - stokes(0, behind, t, i, j)) / 2e-5)
      end
      return v
    end
    -- The force's field is even in x, and the moment's is odd.
    for sign, name in pairs({ [1] = "force", [-1] = "moment" }) do
      local function part(field, i) return (record[field .. "(+)"][i] + sign * record[field .. "(-)"][i]) / 2 end
      local misfit = waves.misfit(record.time, function(i) return { part("vx", i), part("vy", i), part("vz", i) } end,
        function(t) return velocity(sign, t) end)
      print(("# %s: error %.1e of the peak"):format(name, misfit))
      assert.is_true(misfit < 0.01)
    end
  end)

  it("carries a Rayleigh wave at its speed #all", function()
    local speed = math.sqrt(2 - 2 / math.sqrt(3))
    local record = waves.record(folder, ([[local k, c = 2 * math.pi, %.15g
      local p, s, cos, sin = k * math.sqrt(1 - c * c / 3), k * math.sqrt(1 - c * c), math.cos, math.sin
      local S = 2 * k * p / (k * k + s * s)
      local function field(of_p, of_s, turn)
        return function(x, y)
          return (of_p * math.exp(p * (y - 0.5)) + S * of_s * math.exp(s * (y - 0.5))) * turn(k * x)
        end
      end
      return { equation = "elastic", order = 4, end_time = 6, walls = { top = "free", default = "rigid" },
        materials = { default = { rho = 1, lambda = 1, mu = 1 } },
          receivers = { { name = "top", position = { 0.3, 0.5 } } },
        initial = { vx = field(k * c * k, -k * c * s, cos), vy = field(k * c * p, -k * c * k, sin),
          sxx = field(p * p - 3 * k * k, 2 * k * s, cos), syy = field(3 * p * p - k * k, -2 * k * s, cos),
          sxy = field(-2 * k * p, k * k + s * s, sin) } }]]):format(speed),
      { "--mesh", waves.strip(folder, 1, -3.5, 0.5, 0.18) })
    local t, v, crossings = record.time, record["vy(top)"], {}
    for i = 2, #t do
      if v[i - 1] * v[i] < 0 then
        table.insert(crossings, t[i - 1] + (t[i] - t[i - 1]) * v[i - 1] / (v[i - 1] - v[i]))
      end
    end
    local found = (#crossings - 1) / 2 / (crossings[#crossings] - crossings[1])
    print(("# %.6f, exactly %.6f"):format(found, speed))
    h.close(found, speed, 1e-3)
    assert.is_true(math.abs(waves.extreme(record["sxy(top)"])) < 0.01 * math.abs(waves.extreme(record["sxx(top)"])))
  end)

  -- A beam comes down through water onto rock. It has one wavenumber along the face and a long envelope,
  -- and the records' spectra at its frequency give the coefficients at one angle.
  it("reflects and transmits at a fluid's face with a solid, at oblique incidence #all", function()
    local w, k, rho, vp, vs = 2 * math.pi, 2 * math.pi / 3, 2.5, 2, 1.1
    local record = waves.record(folder, ([[
      return { equation = "elastic", order = 4, end_time = 15, walls = { default = "absorbing" },
        materials = { above = { rho = 1, vp = 1, vs = 0 }, below = { rho = 2.5, vp = 2, vs = 1.1 } },
        sources = { { moment = { 1, 1, 0 },
          profile = function(x, y) return math.cos(%.15g * x) * math.exp(-((y - 1.6) / 0.2) ^ 2) end,
          signal = function(t) return math.sin(2 * math.pi * t) * math.exp(-((t - 4.5) / 1.3) ^ 2) end } },
        receivers = { { name = "high", position = { 0, 0.6 } }, { name = "low", position = { 0, 0.35 } },
          { name = "deep", position = { 0, -0.4 } }, { name = "aside", position = { 0.75, -0.4 } } } }]]):format(k),
      { "--mesh", waves.strip(folder, 3, -12, 7, 0.27), "--threads", 2 })
    -- The size of a sum of records' spectra, each with a weight and a phase.
    local function amplitude(...)
      local re, im = 0, 0
      for _, term in ipairs({ ... }) do
        for i, value in ipairs(record[term[1]]) do
          local phase = w * record.time[i] + (term[3] or 0)
          re, im = re + term[2] * value * math.cos(phase), im + term[2] * value * math.sin(phase)
        end
      end
      return math.sqrt(re * re + im * im)
    end
    local q, p, s = math.sqrt(w ^ 2 - k ^ 2), math.sqrt((w / vp) ^ 2 - k ^ 2), math.sqrt((w / vs) ^ 2 - k ^ 2)
    local function pressure(way) return amplitude({ "sxx(high)", 1 }, { "sxx(low)", -1, way * q * 0.25 }) end
    local down = pressure(1) / (2 * math.sin(q * 0.25))
    local found = { R = pressure(-1) / pressure(1),
      P = amplitude({ "vx(aside)", k }, { "vy(deep)", s, -math.pi / 2 }) / (k * k + p * s) * w / vp / down,
      S = amplitude({ "vx(aside)", p }, { "vy(deep)", k, math.pi / 2 }) / (k * k + p * s) * w / vs / down }
    local cos2, sin2 = (s * s - k * k) * (vs / w) ^ 2, 2 * k * s * (vs / w) ^ 2
    local fluid, solid = w / q, rho * w * (cos2 ^ 2 / p + sin2 ^ 2 / s)
    local normal = 2 / (solid + fluid)
    local exact = { R = (solid - fluid) / (solid + fluid), P = normal * cos2 * w / (vp * p),
      S = normal * sin2 * w / (vs * s) }
    for _, name in ipairs({ "R", "P", "S" }) do
      print(("# %s %.5f, exactly %.5f"):format(name, found[name], exact[name]))
    end
    for name, value in pairs(exact) do h.close(found[name], value, 0.01, name) end
  end)

  -- A plane pulse runs up the strip, and this is what comes back from its top.
  local function echo(wave, top, material)
    local v, speed = wave == "P" and "vy" or "vx", wave == "P" and 2 or 1
    local record = waves.record(folder, ([[local function v(_, y) return math.exp(-((y + 1) / 0.2) ^ 2) end
      local function times(factor) return function(x, y) return factor * v(x, y) end end
      return { equation = "elastic", order = 4, end_time = %g, walls = { top = %q, default = "absorbing" },
        materials = { default = %s }, receivers = { { name = "back", position = { 0.1, -1 } } }, initial = %s }]])
      :format(4.6 / speed, top, material or "{ rho = 3, vp = 2, vs = 1 }",
        wave == "P" and "{ vy = v, syy = times(-6), sxx = times(-3) }" or "{ vx = v, sxy = times(-3) }"),
      { "--mesh", waves.strip(folder, 0.2, -2, 1, 0.06) })
    return waves.extreme(record[v .. "(back)"], #record.time // 2)
  end

  it("has walls that absorb both waves, or hold each in its own way", function()
    for wave, slip in pairs({ P = -1, S = 1 }) do
      local reflected = echo(wave, "absorbing")
      print(("# %s: an absorbing wall reflects %.1e"):format(wave, reflected))
      assert.is_true(math.abs(reflected) < 1e-4)
      for top, expected in pairs({ free = 1, rigid = -1, slip = slip }) do h.close(echo(wave, top), expected, 0.002) end
      -- Only the stiffnesses along y are those of the pulse, and the wall must take those.
      assert.is_true(math.abs(echo(wave, "absorbing", "{ rho = 3, stiffness = { 30, 6, 0, 12, 0, 3 } }")) < 1e-4)
    end
  end)

  it("pushes both sides of a sheet of force alike, and those of a sheet of moment apart", function()
    local rho, vp, vs = 2600, 5000, 2900
    local members = ('equation = "elastic", materials = { default = { rho = %g, vp = %g, vs = %g } }')
      :format(rho, vp, vs)
    for _, trial in ipairs({ { "force = { 0, 7 }", "vy", vp, 7 / (2 * rho * vp), 1 },
      { "moment = { 0, 7, 0 }", "vy", vp, 7 / (2 * rho * vp ^ 2), -1 },
      { "moment = { 0, 0, 7 }", "vx", vs, 7 / (2 * rho * vs ^ 2), -1 } }) do
      local above, below = waves.from_sheet(folder, members, table.unpack(trial, 1, 3))
      h.close(above, trial[4], 0.002, trial[1])
      h.close(below, trial[4] * trial[5], 0.002, trial[1])
    end
  end)

  it("lets a shot in water die away, and keeps an eddy there steady, in f32", function()
    local shot = h.write(folder .. "shot.lua", [[return { equation = "elastic", domain = "box", element = "tri",
      order = 4, materials = { default = { rho = 1020, vp = 1500, vs = 0 } }, walls = { default = "absorbing" },
      sources = { { position = { 0.57, 0.43 }, moment = { 1e7, 1e7, 0 }, ricker = { frequency = 500 } } } }]])
    local early = h.solve({ shot, "--steps", 300 }).energy_end
    assert.is_true(h.solve({ shot, "--steps", 20000 }).energy_end <= early * (1 + 1e-4))
    local record, summary = waves.record(folder, [[local pi, sin, cos = math.pi, math.sin, math.cos
      return { equation = "elastic", domain = "box", element = "tri", order = 4, steps = 20000,
        walls = { default = "slip" },
        materials = { default = { rho = 1000, vp = 1500, vs = 0 } }, output = { sample = 0.05 },
        initial = { vx = function(x, y) return sin(pi * x) * cos(pi * y) end,
          vy = function(x, y) return -cos(pi * x) * sin(pi * y) end },
        receivers = { { name = "r", position = { 0.3, 0.2 } } } }]], {})
    assert.same(record["sxx(r)"], record["syy(r)"])
    h.close(summary.energy_end, 250, 1e-4)
    h.close(record["vx(r)"][#record.time], math.sin(0.3 * math.pi) * math.cos(0.2 * math.pi), 1e-4)
  end)

  it("carries a wave through a crystal with all 21 stiffnesses #all", function()
    -- Along z the velocities x, y and z strain the rows 5, 4 and 3. Iteration finds the fastest wave.
    local case = h.write(folder .. "crystal.lua", [[local list, C, rows, v, squared = {}, {}, { 5, 4, 3 }, { 1, 1, 1 },
      0
      for i = 1, 6 do C[i] = {} end
      for i = 1, 6 do
        for j = i, 6 do
          C[i][j] = i == j and (i <= 3 and 4 + i or 2) or 0.5 * math.sin(3 * i + j * j)
          C[j][i], list[#list + 1] = C[i][j], C[i][j]
        end
      end
      local function stress(i) return C[i][5] * v[1] + C[i][4] * v[2] + C[i][3] * v[3] end
      for _ = 1, 100 do
        squared = stress(3)
        v = { stress(rows[1]) / squared, stress(rows[2]) / squared, 1 }
      end
      local speed, exact = math.sqrt(squared / 2), {}
      for i, name in ipairs({ "sxx", "syy", "szz", "syz", "sxz", "sxy", "vx", "vy", "vz" }) do
        local size = i <= 6 and -stress(i) / speed or v[i - 6]
        exact[name] = function(_, _, z, t) return size * math.sin(2 * math.pi * (z - speed * t)) end
      end
      return { equation = "elastic", order = 4, end_time = 0.2, initial = exact, exact = exact,
        materials = { default = { rho = 2, stiffness = list } } }]])
    assert.is_true(h.solve({ case, "--mesh", waves.torus(folder), "--size", 0.2 }).l2_error < 3e-4)
  end)

  it("follows a material that varies inside its elements #all", function()
    -- With rho and mu both as exp(2 y), a shear wave is exp(-y) sin(k y) cos(w t), where w^2 = k^2 + 1.
    local case = h.write(folder .. "graded.lua", [[local k, exp, sin, cos = math.pi, math.exp, math.sin, math.cos
      local w = math.sqrt(k * k + 1)
      local function grown(_, y) return exp(2 * y) end
      local exact = { vx = function(_, y, _, t) return exp(-y) * sin(k * y) * cos(w * t) end, vy = 0,
        sxy = function(_, y, _, t) return exp(y) * (k * cos(k * y) - sin(k * y)) * sin(w * t) / w end }
      return { equation = "elastic", order = 4, end_time = 1, walls = { default = "rigid" }, initial = exact,
        exact = exact,
        materials = { default = { rho = grown, lambda = 1, mu = grown } } }]])
    assert.is_true(h.solve({ case, "--mesh", waves.strip(folder, 0.5, -1, 1, 0.2) }).l2_error < 2e-5)
  end)

  it("keeps a fluid free of shear to the last bit, in f32", function()
    for trial = 0, 3 do
      local solid = trial < 2 and "vp = 3000, vs = 1500" or "stiffness = { 3e10, 6e9, 1e9, 2e10, 0, 5e9 }"
      local record, summary = waves.record(folder, ([[return { equation = "elastic", order = 4, steps = 3000, tau = 0.5,
        materials = { below = { rho = 2000, %s },
          above = { rho = 1025, vs = 0, vp = %s } },
        sources = { { position = { 0.4, 0.5 }, moment = { 1, 1, 1, 0, 0, 0 }, ricker = { frequency = 1000 } } },
        receivers = { { name = "sea", position = { 0.7, 0.3 } } } }]])
        :format(solid, trial % 2 == 0 and "1500" or "function(_, y) return 1500 + 50 * y end"),
        { "--mesh", waves.strip(folder, 1, -1, 1, 0.3) })
      assert.same(record["sxx(sea)"], record["syy(sea)"])
      assert.equal(0, waves.extreme(record["sxy(sea)"]))
      assert.is_true(summary.energy_end > 0)
    end
  end)

  it("stays at rest in f32 where a fluid's face cuts through elements", function()
    local case = h.write(folder .. "shore.lua", [[local function rock(x, y) return y < 0.43 + 0.1 * x end
      return { equation = "elastic", domain = "box", element = "tri", size = 0.2, order = 4, steps = 1,
        materials = { default = { rho = 1500, vp = function(x, y) return rock(x, y) and 3400 or 1500 end,
          vs = function(x, y) return rock(x, y) and 1963 or 0 end } }, walls = { default = "absorbing" },
        sources = { { position = { 0.6, 0.2 }, force = { 1e6, 1e6 }, ricker = { frequency = 1500 } } } }]])
    assert.is_true(h.solve({ case, "--steps", 20000 }).energy_end < h.solve({ case, "--steps", 5000 }).energy_end)
  end)

  it("keeps its step and its energy where a fluid's face cuts through elements #all", function()
    local function run(level)
      return h.solve({ h.write(folder .. "cut.lua", ([[return { equation = "elastic", order = 4, steps = 1500,
        materials = { default = { rho = 1, vp = 2, vs = function(x, y) return y < %s and 1 or 0 end } },
        initial = { vx = function(x, y) return math.exp(-20 * ((x - 0.5) ^ 2 + y * y)) end } }]]):format(level)),
        "--mesh", waves.strip(folder, 1, -1, 1, 0.3) })
    end
    local whole, cut = run("0"), run("0.13 + 0.05 * math.sin(2 * math.pi * x)")
    assert.is_true(cut.dt > 0.7 * whole.dt)
    assert.is_true(cut.energy_end < cut.energy_start and cut.energy_end > 0.1 * cut.energy_start)
  end)
end)
