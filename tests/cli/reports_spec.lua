-- What a run says that it understood of a case, and what it will not take in silence.
local h = require("harness")

describe("a run's report", function()
  local folder = h.scratch()
  local layers = { "--mesh", h.write(folder .. "layers.geo", [[SetFactory("OpenCASCADE");
    Rectangle(1) = {0, 0, 0, 0.4, 0.04}; Rectangle(2) = {0.4, 0, 0, 0.1, 0.04}; BooleanFragments{Surface{1, 2};
      Delete;}{}
    Physical Surface("air") = {1}; Physical Surface("plastic") = {2}; MeshSize{:} = 0.02;
    Physical Curve("left") = Curve In BoundingBox{-1, -1, -1, 0.001, 1, 1};
]]) }
  local function words(text, options)
    return { h.wadg, "run", h.plainly, h.write(folder .. "case.lua", text), options or {}, "--no-vtk" }
  end
  local function run(text, options)
    local result = h.ok({ words(text, options), "--json" })
    return result.err, h.decode(result.out)
  end
  local function box(members) return ('return { domain = "box", element = "tri", order = 3, %s }'):format(members) end

  local function line(materials, frequency)
    return run(([[local e0, m0 = 8.8541878e-12, 4e-7 * math.pi
      return { equation = "maxwell-tm", order = 3, steps = 1, materials = { %s },
        sources = { { position = { 0.05, 0.021 }, ricker = { frequency = %g } } } }]]):format(materials,
          frequency), layers)
  end
  local function plastic(epsilon, frequency)
    return line("air = { epsilon = e0, mu = m0 }, plastic = { epsilon = " .. epsilon .. ", mu = m0 }", frequency)
  end

  it("gives the highest frequency that each group resolves", function()
    local messages, summary = plastic("4 * e0", 1e9)
    assert.matches("Resolved: frequencies up to %S+ in 'plastic', %S+ in 'air', at 5 points per wavelength", messages)
    assert.not_matches("warning", messages)
    -- Four points to an edge of 20 mm, and five to a wavelength.
    h.close(summary.resolved_frequencies.air, 2.998e8 / 0.025, 0.1)
    h.close(summary.resolved_frequencies.plastic, 2.998e8 / 2 / 0.025, 0.1)
  end)

  it("warns of a slow group far from the source, and of a slow part of a function", function()
    assert.matches("warning: the mesh cannot resolve source 1.- in 'plastic'", (plastic("81 * e0", 2e9)))
    assert.matches("warning: the mesh cannot resolve source 1.- in 'plastic'.- speed of 601", (plastic("2.2", 1e9)))
    assert.matches("warning: the mesh cannot resolve source 1.- in 'default'",
      (line("default = { epsilon = function(x) return x > 0.4 and 81 * e0 or e0 end, mu = m0 }", 2e9)))
    assert.matches("in 'plastic'.- speed of 150,", (run([[return { equation = "elastic", order = 3, steps = 1,
      materials = { air = { rho = 2500, vp = 3400, vs = 1963 }, plastic = { rho = 1800, vp = 1500, vs = 150 } },
      sources = { { position = { 0.05, 0.021 }, force = { 1, 0 }, ricker = { frequency = 2e4 } } } }]], layers)))
  end)

  it("gives each signal file's columns, unit and duration", function()
    h.write(folder .. "shot.csv", "t [ms],p,q\n0,0,0\n10,1,2\n20,0,0\n")
    local messages, summary = run(box([[steps = 1, sources = {
      { position = { 0.3, 0.2 }, signal = { file = "shot.csv", column = "p" } },
      { position = { 0.6, 0.2 }, signal = { file = "shot.csv", column = "q" } } }]]))
    assert.same({ 'shot.csv: time from "t [ms]" in ms, values from "p", "q"; 3 samples over 0.02 s' },
      summary.signal_files)
    assert.matches("Signal: " .. summary.signal_files[1], messages, 1, true)
  end)

  it("says where a default wall applies", function()
    assert.matches("Walls: 54 faces take the equation's default, 'pressure%-release'",
      (run("return { order = 3, steps = 1 }", layers)))
    assert.matches("Walls: 52 faces take the case's default, 'rigid'",
      (run('return { order = 3, steps = 1, walls = { left = "absorbing", default = "rigid" } }', layers)))
  end)

  it("warns of a sample that aliases a source", function()
    local case = [[end_time = 0.1, materials = { default = { rho = 1.2, c = 343 } },
      receivers = { { position = { 0.7, 0.6 } } },
      sources = { { position = { 0.3, 0.2 }, %s } }, output = { sample = %g }]]
    for _, signal in ipairs({ "signal = function(t) return math.sin(2 * math.pi * 190 * t) end",
      "ricker = { frequency = 170 }" }) do
      local enough = run(box(case:format(signal,
        0.005))):match("warning: output.sample = 0.005 .- a sample of (%S+) would do")
      assert.not_matches("warning", (run(box(case:format(signal, assert(tonumber(enough)))))))
    end
  end)

  it("warns of a signal that the run misses", function()
    local case = "end_time = 0.5, sources = { { position = { 0.3, 0.2 }, %s } }"
    assert.matches("no source sounds before t = 18, and the run ends at 0.5",
      (run(box(case:format("ricker = { frequency = 1, delay = 20 }")))))
    assert.matches("50% of the signal of source 1 comes before t = 0",
      run(box(case:format("signal = { { -1, 0 }, { 0, 1 }, { 1, 0 } }"))), 1, true)
    assert.not_matches("warning", (run(box(case:format("signal = { { -1, 0 }, { 0, 0 }, { 1, 1 }, { 2, 0 } }")))))
  end)

  it("names a cut element that sets the step, and no other", function()
    local case = [[steps = 1, size = 0.1, materials = { default = { rho = function(_, y) return y < %s and
      1000 or 1.2 end,
      c = function(_, y) return y < %s and 1500 or 343 end } }]]
    local messages, cut = run(box(case:format(0.43, 0.43)))
    assert.matches("Step: set by element %d+.-A material interface cuts it", messages)
    assert.is_true(cut.step_element.position[2] > 0.4 and cut.step_element.position[2] < 0.5)
    local plain_messages, plain = run(box(case:format(0.4, 0.4)))
    assert.not_matches("interface", plain_messages)
    local bound = cut.step_element.ratio / plain.step_element.ratio
    assert.is_true(plain.dt / cut.dt > bound / 4 and plain.dt / cut.dt < bound)
  end)

  it("refuses a material, a profile or a surface that depends on t", function()
    for _, speed in ipairs({ "t < 0.1 and 1 or 2", "1 + t", "t > 0.3 and t < 0.31 and 2 or 1",
      "x > 0.9 and t > 0.4 and 2 or 1" }) do
      local materials = "materials = { default = { rho = 1, c = function(x, _, _, t) return " .. speed .. " end } }"
      h.fails(words(box("end_time = 0.5, " .. materials)), 1, "materials.default.c cannot vary in time")
    end
    h.fails(words(box([[steps = 5, sources = { { signal = math.sin,
      profile = function(...) local x, _, _, t = ... return math.exp(-(x - t) ^ 2) end } }]])), 1,
      "a source's profile cannot vary in time")
    h.fails(words(box("end_time = 1, curve = function(x, y, z, t) return x * (1 + t), y, z end")), 1,
      "curve.surface cannot vary in time")
    run(box([[end_time = 0.5, materials = { default = { rho = function(_, _, _, t) return t < 9 and 1 or 2 end,
      c = function(x, y, z, t) return 1 + 0.1 * math.random() + 0 * t end } }]]))
  end)

  it("refuses a solid whose bulk modulus is negative by its vp/vs, in any dimension", function()
    for _, element in ipairs({ "tri", "tet" }) do
      for _, solid in ipairs({ "vp = 1600, vs = 1500", "lambda = -0.8e9, mu = 1e9", "vp = 1500, vs = 3000" }) do
        h.fails(words(([[return { equation = "elastic", domain = "box", element = %q, size = 0.5, order = 2, steps = 1,
          materials = { default = { rho = 2500, %s } } }]]):format(element, solid)), 1, "vp/vs must be at least 1.155")
      end
    end
    run(box('equation = "elastic", steps = 1, materials = { default = { rho = 2500, vp = 1160, vs = 1000 } }'))
  end)

  it("says what shape a source's components have", function()
    h.fails(words(box([[equation = "elastic", steps = 1,
      sources = { { position = { 0.3, 0.3 }, moment = { strike = 10 }, ricker = { frequency = 1 } } }]])), 1,
      "case.lua: sources[1].moment must be a list of its 3 or 6 components", "the key 'strike'")
  end)
end)
