-- Signals with frequencies that the step cannot carry.
local h = require("harness")
local waves = require("waves")

describe("a signal", function()
  local folder = h.scratch()

  -- A duct 6 m long and 0.5 m wide, which is finer at its left end.
  local function duct(finest)
    return { "--mesh", h.write(("%sduct-%g.geo"):format(folder, finest), ([[SetFactory("OpenCASCADE");
      Rectangle(1) = {0, 0, 0, 6, 0.5}; Physical Surface("air") = {1}; Physical Curve("ends") = {2, 4};
      MeshSize{:} = 0.5; MeshSize{1, 4} = %g;
]]):format(finest)) }
  end
  local even, graded = duct(0.5), duct(0.03)

  local function case(sources, end_time)
    return ([[local function click(at, count)
        local samples = {}
        for i = 1, 400 do samples[i] = i >= at and i < at + (count or 1) and 1 or 0 end
        return { samples = samples, rate = 48000 }
      end
      local function sampled(f, count)
        local samples = {}
        for i = 1, count do samples[i] = f((i - 1) / 48000) end
        return { samples = samples, rate = 48000 }
      end
      local function noise() return 2 * math.random() - 1 end
      local function burst(t) return math.sin(900 * t) * math.exp(-((t - 0.01) / 0.002) ^ 2) end
      local here = { 1.03, 0.2 }
      return { order = 3, end_time = %g, materials = { air = { rho = 1.2, c = 343 } },
        walls = { ends = "absorbing", default = "rigid" }, sources = { %s },
        receivers = { { name = "mic", position = { 5, 0.25 } } }, output = { sample = 1e-4 } }]])
      :format(end_time or 0.05, sources)
  end
  local function heard(source, options, end_time)
    local record, summary = waves.record(folder, case("{ " .. source .. " }", end_time), options)
    return record["p(mic)"], summary
  end

  -- The volume that the source injected, from the plane wave's pressure, in samples of 1.
  local function strength(source, options)
    local p, summary = heard(source, options)
    local sum = 0
    -- The duct's cross modes ring on, so the record's second half fades out.
    for i, value in ipairs(p) do sum = sum + 1e-4 * value * math.sin(math.pi * math.max(i / #p, 0.5)) ^ 2 end
    return sum / (1.2 * 343 / (2 * 0.5) / 48000), summary
  end

  local function difference(found, expected)
    local gaps, squares = 0, 0
    for i, value in ipairs(expected) do gaps, squares = gaps + (found[i] - value) ^ 2, squares + value ^ 2 end
    return math.sqrt(gaps / squares)
  end

  -- A Gaussian mean, which keeps half the amplitude at 230 Hz.
  local function low_passed(p)
    local result = {}
    for i = 1, #p do
      result[i] = 0
      for k = -40, 40 do result[i] = result[i] + (p[i + k] or 0) * math.exp(-(k / 11.5) ^ 2) end
    end
    return result
  end

  it("that is a click has its strength wherever it falls in a step", function()
    for _, stepping in ipairs({ "classic", "fast" }) do
      for _, at in ipairs({ 8, 100, 102, 105, 107 }) do
        h.close(strength(("position = here, signal = click(%d)"):format(at), { even, "--stepping", stepping }), 1,
          0.005)
      end
    end
  end)

  it("keeps its strength from a file, an uneven table, a short box and a profile", function()
    h.write(folder .. "click.csv", "t [us],s\n0,0\n2000,0\n2010,1\n2020,0\n4000,0\n")
    local sources = {
      ['position = here, signal = "click.csv"'] = 0.48,
      ["position = here, signal = { { 0.00211, 1 }, { 0.00311, 1 } }"] = 48,
      ["position = here, signal = { samples = { 1, 1, 1, 1 }, rate = 48000, delay = 0.00207 }"] = 3,
      ["profile = function(x) return math.exp(-4 * (x - 2) ^ 2) / math.sqrt(math.pi) * 4 end, signal = click(103)"] = 1,
    }
    for source, expected in pairs(sources) do
      h.close(strength(source, { even, "--stepping", "fast" }), expected, 0.005, source)
    end
    assert.near(0, strength("position = here, ricker = { frequency = 9000, delay = 0.002 }", even), 1e-3)
  end)

  it("keeps its strength on every level of local steps, and beside their faces", function()
    for i, x in ipairs({ 0.05, 0.2, 0.35, 0.5, 0.7, 0.9, 1.2, 1.6, 2.1, 2.8, 3.6 }) do
      local found, summary = strength(("position = { %g, 0.2 }, signal = click(%d)"):format(x, 100 + 3 * i),
        { graded, "--stepping", "fast" })
      assert.is_true(#summary.levels >= 3)
      h.close(found, 1, 0.005, "at x = " .. x)
    end
  end)

  it("that is white noise gives the low frequencies of a step that resolves it", function()
    local source = "position = here, signal = sampled(noise, 2400)"
    local exact = heard(source, { even, "--dt", 4e-6 }, 0.08)
    assert.is_true(difference(heard(source, even, 0.08), exact) < 0.01)
    -- Fast steps are too long for the waves that the mesh itself barely passes, whatever drives them.
    assert.is_true(difference(low_passed(heard(source, { even, "--stepping", "fast" }, 0.08)),
      low_passed(exact)) < 0.002)
  end)

  it("is left alone if the step resolves it, and the run says which", function()
    local function messages(source)
      return h.ok({ h.wadg, "run", h.plainly, h.write(folder .. "case.lua", case(source)), even, "--no-vtk" }).err
    end
    assert.matches("Signals: 1 filtered, since the step carries no frequency above 4%.%d+e%+03",
      messages("{ position = here, signal = click(9) }, { position = here, ricker = { frequency = 100 } }"))
    for _, signal in ipairs({ "sampled(burst, 1000)", "sampled(function(t) return math.sin(628.3 * t) end, 961)",
      "{ { 0, 0 }, { 0.001, 1 }, { 0.002, 0 } }", "sampled(function(t) return 1 + t end, 48000)" }) do
      assert.not_matches("filtered", messages("{ position = here, signal = " .. signal .. " }"))
    end
    -- The spline through these samples is the function to 1e-9, and a filter would show at 1e-6.
    local precisely = { even, "--precision", "f64" }
    assert.is_true(difference(heard("position = here, signal = sampled(burst, 1000)", precisely),
      (heard("position = here, signal = burst", precisely))) < 1e-8)
  end)

  it("that is filtered restarts to the last bit, and with another step draws no warning", function()
    local path = h.write(folder .. "case.lua", case("{ position = here, signal = sampled(noise, 4800) }"))
    local function run(out, ...)
      return h.ok({ h.wadg, "run", h.plainly, path, graded, "--stepping", "fast", "--no-vtk", "--out",
        folder .. out, ... })
    end
    local restart = { "--restart", folder .. "part/checkpoint.wadg" }
    run("whole", "--steps", 300)
    run("part", "--steps", 131)
    assert.not_matches("changed", run("other", "--steps", 140, "--dt", 5e-5, restart).err)
    run("part", "--steps", 300, restart)
    assert.equal(h.read(folder .. "whole/receivers.csv"), h.read(folder .. "part/receivers.csv"))
  end)
end)
