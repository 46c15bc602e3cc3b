-- Sources and materials that a mesh carries badly.
local h = require("harness")

describe("a run", function()
  local folder = h.scratch()
  local function run(text, options)
    local result = h.ok({ h.wadg, "run", h.plainly, h.write(folder .. "case.lua", text), options or {}, "--json" })
    return h.decode(result.out), result.err
  end
  local function record() return (h.csv(folder .. "case-out/receivers.csv")) end

  it("radiates evenly from a source on a vertex #all", function()
    local grid = h.write(folder .. "grid.geo", [[Point(1) = {-1.2, -1.2, -1.2};
      a[] = Extrude{2.4, 0, 0}{Point{1}; Layers{8};};
      b[] = Extrude{0, 2.4, 0}{Curve{a[1]}; Layers{8};};
      Extrude{0, 0, 2.4}{Surface{b[1]}; Layers{8};}
      ]])
    run([[local receivers = {}
      for i = 1, 24 do
        local z = (2 * i - 1) / 24 - 1
        local q = 0.9 * math.sqrt(1 - z * z)
        receivers[i] = { position = { q * math.cos(2.39996 * i), q * math.sin(2.39996 * i), 0.9 * z } }
      end
      return { order = 4, end_time = 2.1, walls = { default = "absorbing" }, receivers = receivers,
        sources = { { position = { 0, 0, 0 }, ricker = { frequency = 1.25, delay = 1 } } },
          output = { vtk = false } }]],
      { "--mesh", grid })
    local rows = record()
    for receiver = 1, 24 do
      local errors, squares = 0, 0
      for _, row in ipairs(rows) do
        local a = math.pi * 1.25 * (row[1] - 1.9)
        local exact = 1.25 * (4 * a ^ 3 - 6 * a) * math.exp(-a * a) / (4 * 0.9)
        errors, squares = errors + (row[4 * receiver - 2] - exact) ^ 2, squares + exact ^ 2
      end
      assert.is_true(math.sqrt(errors / squares) <= 0.06)
    end
  end)

  for element, z in pairs({ tri = 0, quad = 0, tet = 0.5 }) do
    local sampled = h.unless(element == "tri")
    it("shares a source on a vertex, an edge or a face among its elements: " .. element .. sampled, function()
      -- The box's mesh is its own image through its centre, so opposite sources are heard alike.
      for _, offset in ipairs({ "0, 0, 0", "0.1, 0, 0", "0.1, 0.1, 0", "0, 0.1, 0.05" }) do
        run(([[local middle, x, y, z = %g, %s
          local function at(a, b, c) return { 0.5 + a, 0.5 + b, middle > 0 and middle + c or 0 } end
          local ricker = { frequency = 1.5, delay = 0.3 }
          return { domain = "box", element = %q, size = 0.25, order = 2, steps = 30, precision = "f64",
            sources = { { position = at(x, y, z), ricker = ricker }, { position = at(-x, -y, -z), ricker = ricker } },
            receivers = { { position = at(0.21, 0.07, middle / 4) }, { position = at(-0.21, -0.07, -middle / 4) } } }]])
          :format(z, offset, element))
        local rows = record()
        assert.is_true(h.peak(rows, 2) > 1e-2)
        for _, row in ipairs(rows) do assert.near(row[2], row[z > 0 and 6 or 5], 1e-10) end
      end
    end)

    it("keeps its energy when a material is random at every call: " .. element .. sampled, function()
      local result = run(([[return { domain = "box", element = %q, size = 0.34, order = 2, end_time = 10, tau = 0,
        walls = { default = "rigid" }, precision = "f64",
        materials = { default = { rho = 1, c = function() return 0.7 + 0.6 * math.random() end } },
        initial = { p = function(x) return math.cos(math.pi * x) end } }]]):format(element))
      assert.is_true(result.energy_end <= result.energy_start * (1 + 1e-9))
      assert.is_true(result.energy_end > 0.9 * result.energy_start)
    end)

    it("warns of an interface inside elements, and keeps its step: " .. element .. sampled, function()
      local case = ([[local function water(x, y) return y < LEVEL end
        return { domain = "box", element = %q, size = 0.25, order = 3, precision = "f64", steps = 200,
          walls = { default = "rigid" }, materials = { default = {
            rho = function(x, y) return water(x, y) and 1000 or 1.2 end,
            c = function(x, y) return water(x, y) and 1480 or 343 end } },
          initial = { p = function(x, y) return math.exp(-30 * ((x - 0.5) ^ 2 + (y - 0.25) ^ 2)) end } }]])
        :format(element)
      local cut = case:gsub("LEVEL", "0.47 + 0.11 * x")
      for _, form in ipairs({ "strong-weak", element ~= "quad" and "piola" or nil }) do
        local upwind, messages = run(cut, { "--form", form })
        assert.matches("warning: a material interface cuts through %d+ elements", messages)
        assert.is_true(upwind.dt > run(cut, { "--form", form, "--tau", 0 }).dt / 3)
        assert.is_true(upwind.energy_end < upwind.energy_start)
      end
      assert.not_matches("warning", (select(2, run((case:gsub("LEVEL", "0.5"))))))
    end)
  end

  it("reflects a plane wave from an interface inside elements as the exact solution does", function()
    for _, form in ipairs({ "strong-weak", "piola" }) do
      run([[local function pulse(x) return math.exp(-((x - 0.3) / 0.1) ^ 2) end
        return { domain = "box", element = "tri", size = 0.025, order = 3, end_time = 0.55,
          walls = { default = "rigid" },
          materials = { default = { c = 1, rho = function(x) return x < 0.61 and 1 or 9 end } },
          initial = { p = pulse, ux = pulse }, output = { vtk = false },
          receivers = { { position = { 0.75, 0.5 } }, { position = { 0.42, 0.5 } } } }]], { "--form", form })
      local rows = record()
      h.close(h.peak(rows, 2), 2 * 9 / 10, 0.02, "transmitted")
      h.close(h.peak(table.move(rows, #rows * 2 // 3, #rows, 1, {}), 5), 8 / 10, 0.02, "reflected")
    end
  end)

  it("warns of a source that the mesh cannot resolve, with a size that does", function()
    local function case(size, source)
      return ([[return { domain = "box", element = "tri", size = %g, order = 2, end_time = 0.001,
        materials = { default = { rho = 1.2, c = 343 } }, sources = { { %s } } }]]):format(size, source)
    end
    for _, signal in ipairs({ "ricker = { frequency = 2000 }",
      "signal = function(t) return math.sin(12566 * t) end" }) do
      local source = "position = { 0.3, 0.45 }, " .. signal
      local size = select(2, run(case(0.25, source)))
        :match("warning: the mesh cannot resolve source 1.-size of ([%d.]+)")
      assert.not_matches("warning", (select(2, run(case(tonumber(size), source)))))
    end
    local needle = "ricker = { frequency = 100 }, "
      .. "profile = function(x, y) return math.exp(-1e4 * ((x - 0.3) ^ 2 + (y - 0.4) ^ 2)) end"
    assert.matches("cannot resolve the profile", (select(2, run(case(0.25, needle)))))
  end)

  it("names every point that is outside the mesh, with its distance", function()
    local case = h.write(folder .. "case.lua", [[return { domain = "box", size = 0.3, order = 2, steps = 1,
      receivers = {
      { name = "good", position = { 0.5, 0.5, 1 } }, { name = "hill", position = { 0.2, 0.2, 1.02 } },
      { name = "ridge", position = { 0.7, 0.2, 1.03 } }, { name = "far", position = { 5, 5, 1 } } } }]])
    local messages = h.fails({ h.wadg, "run", h.plainly, case }, 1, "outside the mesh").err
    assert.matches("'hill'.-0%.02 .-'ridge'.-0%.03 .-'far'.-5%.66", messages)
    assert.not_matches("good", messages)
    assert.matches("Its vertices span 0 to 1 in x, 0 to 1 in y, 0 to 1 in z", messages)
  end)

  it("adds up many sources as it does few", function()
    local function energy(count)
      return run(([[local sources = {}
        for i = 1, %d do
          sources[i] = { position = { 0.2 + 0.3 * (i %% 3), 0.41, 0.33 }, ricker = { frequency = 1, delay = 0.1,
            amplitude = 3 / %d } }
        end
        return { domain = "box", size = 0.34, order = 2, steps = 10, precision = "f64", sources = sources }]])
        :format(count, count)).energy_end
    end
    h.close(energy(3000), energy(3), 1e-11)
  end)
end)
