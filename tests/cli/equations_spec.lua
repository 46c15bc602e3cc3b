-- Equations of one's own, and what the generator and the solver say of a faulty one.
local h = require("harness")

describe("an equation", function()
  local folder = h.scratch()
  local water = h.source .. "/examples/cases/shallow-water.lua"
  local channel = h.write(folder .. "channel.geo", 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 0.2};'
    .. 'MeshSize{:} = 0.07; Physical Surface(1) = {1}; Physical Curve("ends") = {2, 4};\n')
  local small = { "--order", 1, "--form", "strong-weak", "--element", "tri", "--target", "c" }

  -- The shallow-water equation, as `e`, after some statements.
  local function changed(statements)
    return ("local e = (function() %s end)() %s "):format(h.read(water), statements)
  end
  local function generate(statements)
    h.ok({ "rm", "-rf", folder .. "set" })
    return { h.wadggen, small, "--prefix", "k", "--out", folder .. "set", "--equation",
      h.write(folder .. "mine.lua", changed(statements) .. "return e") }
  end
  local function compiles(set)
    assert.matches("stage_curved +%S+ ok", h.ok("cd " .. h.quote(set)
      .. " && cc -Wall -Wextra -Werror *.c -lm && c++ -fsyntax-only -xc++ k.h && ./a.out").out)
  end
  local function case(text, before)
    return h.write(folder .. "case.lua", (before or "") .. "return { domain = 'box', element = 'tri', order = 1, "
      .. "size = 0.5, steps = 2, " .. text .. " }")
  end
  local function refused(text, ...) h.fails({ h.wadg, "run", h.plainly, case(text) }, 1, ...) end

  it("is refused by the key at fault, and nothing is written", function()
    for statements, complaint in pairs({
      ["e.b = nil"] = "b is missing",
      ["e.a = {}"] = "a must list at least one field",
      ["e.b[2] = 'qx'"] = "b[2] repeats the field 'qx'",
      ["e.a[1] = 'h */ int x; /*'"] = "a[1] must be a name",
      ["e.B[3] = e.B[1]"] = "B must have a matrix for each of 2 dimensions",
      ["e.B[2][1] = { 1 }"] = "B[2][1] must have 2 items",
      ["e.B[1][1][2] = '0'"] = "B[1][1][2] must be a finite number",
      ["e.B[1][1][2] = 0 / 0"] = "B[1][1][2] must be a finite number",
      ["e.materials = { 'depth', 'depth' }"] = "materials[2] repeats",
      ["e.materials = { 'sea depth' }"] = "materials[1] must be a name",
      ["e.inverse_weights.a = nil"] = "inverse_weights.a must be a number or an expression",
      ["e.inverse_weights.a = 0"] = "inverse_weights.a is zero",
      ["e.inverse_weights.b = 'g * depth'"] = "inverse_weights.b uses 'g'",
      ["e.inverse_weights.b = 'depth *'"] = "inverse_weights.b has its end where a value belongs",
      ["e.inverse_weights.b = 'pow(depth)'"] = "gives 'pow' 1 arguments",
      ["e.inverse_weights.b = '1e999'"] = "not finite",
      ["e.inverse_weights.b = { { 1, 'depth' }, { 0, 1 } }"] = "inverse_weights.b is not symmetric",
      ["e.vectors.q = { 'qy', 'qx' }"] = "vectors.q must list consecutive fields",
      ["e.families = { P = 'normal', S = 'tangential' }"] = "block a is not one",
      ["e.media[1].takes = { level = 'any' }"] = "media[1] neither takes nor gives 'depth'",
      ["e.media[1].takes.depth = 'deep'"] = "media[1].takes.depth",
      ["e.walls[2].impedance = 'value'"] = "walls[2].impedance uses 'value'",
      ["e.walls[1].holds = 'q'"] = "walls[1].holds must be one of a, b",
      ["e.sources.inflow.drives = { 'p' }"] = "sources.inflow.drives must be one of h, qx, qy",
    }) do
      h.fails(generate(statements), 1, complaint)
      assert.is_false(h.exists(folder .. "set"))
    end
    h.fails({ h.wadggen, small, "--equation", "elastc" }, 2, "elastic, maxwell")
    h.fails({ h.wadggen, small, "--equation", "maxwell" }, 1, "use maxwell-tm or maxwell-te")
    h.fails({ h.wadggen, small, "--anisotropic" }, 2, "no anisotropic version")
    h.fails({ h.wadggen, "--order", 1, "--form", "piola", "--equation", "elastic" }, 2, "Piola form does not apply")
  end)

  it("compiles with no materials, and with any names for them", function()
    h.ok(generate("e.materials, e.media, e.inverse_weights.b = {}, nil, 2"))
    compiles(folder .. "set")
    h.ok(generate([[e.media, e.name = nil, 'a "name" */ ??/\n'
      e.materials = { "q", "element", "weights", "jacobian", "class", "double", "exp", "NQ", "M_PI", "real", "given",
        "I" }
      e.inverse_weights = { a = "exp(exp) + q ^ 2 * class",
        b = { { "double", "-I" }, { "-I", "NQ > 1 ? M_PI : real" } } }]]))
    compiles(folder .. "set")
  end)

  it("draws a warning for an unknown key, from the generator and from a run", function()
    local typo = "e.wals, e.walls[1].colour = {}, print"
    local said = h.ok(generate(typo)).err
    assert.matches("warning: the equation's key 'wals' is unknown", said)
    assert.matches("'walls[1].colour'", said, 1, true)
    said = h.ok({ h.wadg, "run", h.plainly, case("equation = e", changed(typo)) }).err
    assert.equal(1, select(2, said:gsub("'wals' is unknown", "")))
  end)

  it("draws a warning if one impedance cannot suit its waves", function()
    assert.equal("", h.ok(generate("e.B = { { { -3, 0 } }, { { 0, -3 } } }")).err)
    assert.matches("absorbing walls will reflect", h.ok(generate("e.B[1][1][1] = -2")).err)
  end)

  it("that is only for a plane gets triangles unless told otherwise", function()
    assert.matches("wadg_maxwell_tm_tri_n1_sw",
      h.ok({ h.wadggen, "--order", 1, "--form", "strong-weak", "--equation", "maxwell-tm", cwd = folder }).out)
    assert.equal("tri", h.json({ h.wadg, "bench", h.plainly, "--order", 1, "--equation", water, "--elements", 8,
      "--repeats", 1, "--stage-only" }).element)
    assert.equal(2 * 3 * 3, h.solve({ h.write(folder .. "flat.lua",
      'return { equation = "maxwell-te", domain = "box", size = 1, order = 1, steps = 1 }') }).dofs)
  end)

  it("in a released script keeps its own C, and its own use of a key", function()
    local script = h.write(folder .. "old.lua", changed("e.inverse_weights.a, e.walls = '(double)tgamma(depth)', 4")
      .. "wadg.generate({ prefix = 'k', equation = function() return e end })")
    local said = h.ok({ h.wadggen, small, "--out", folder .. "old", script }).err
    assert.matches("inverse_weights.a .* as C, unchecked", said)
    assert.matches("the key 'walls' is ignored", said)
    compiles(folder .. "old/k")
  end)

  it("in a case cannot put C into the kernels, or take without limit", function()
    for _, place in ipairs({ "e.inverse_weights.a", "e.walls[2].impedance",
      "e.media[1].gives = {} e.media[1].gives.depth" }) do
      for text, complaint in pairs({
        ["'1; abort()'"] = "a character that is not arithmetic",
        ["'abort(1)'"] = "calls 'abort'",
        ["'(double)1'"] = "uses 'double'",
        ["'1 /* 2 */'"] = "where a value belongs",
        ["('('):rep(50) .. '1' .. (')'):rep(50)"] = "nested more than",
        ["('-'):rep(500) .. '1'"] = "nested more than",
        ["('1 + '):rep(1000) .. '1'"] = "longer than",
      }) do
        h.fails({ h.wadg, "run", h.plainly,
          case("equation = function() return e end", changed(place .. " = " .. text)) }, 1,
          complaint)
      end
    end
    h.write(folder .. "spy.lua", "return io.read()")
    refused("equation = 'spy.lua'", "'io' is not available")
    h.fails({ h.wadg, "run", h.plainly,
      case("equation = e", changed("e.x = {} for i = 1, 200 do e.x[i] = e.x end")) }, 1, "too large")
  end)

  -- Over a bed of depth x^2 / g, h = x^-1/2 cos(k log x) stands still at w^2 = k^2 + 1/4, between walls at 1 and 2.
  it("of one's own gives the waves over a sloping bed, in each form #all", function()
    local sloping = h.write(folder .. "slope.lua", ([[local k = math.pi / math.log(2)
      local w = math.sqrt(k * k + 0.25)
      local function h(x, _, _, t)
        local phase = k * math.log(1 + x)
        return (2 * k * math.cos(phase) + math.sin(phase)) / math.sqrt(1 + x) * math.cos(w * t) / 10
      end
      return { equation = %q, domain = "box", element = "tri", size = 0.2, end_time = 1, initial = { h = h }, exact = h,
        materials = { default = { depth = function(x) return (1 + x) ^ 2 / 9.81 end } } }]]):format(water))
    for _, form in ipairs({ "strong-weak", "piola" }) do
      assert.is_true(h.solve({ sloping, "--form", form }).l2_error < 2e-5)
    end
  end)

  it("absorbs, and takes a source on any field, however B is scaled", function()
    local scaled = changed([[e.B = { { { -3, 0 } }, { { 0, -3 } } } e.inverse_weights.b, e.sources = "1 / 9", nil]])
    for _, form in ipairs({ "strong-weak", "piola" }) do
      -- A push along x sends waves of height 1/6 both ways, and those to the left come back unless they are absorbed.
      h.solve({ "--form", form, "--out", folder .. form, h.write(folder .. "push.lua", scaled .. [[
        return { equation = e, order = 5, end_time = 2.6, walls = { ends = "open", default = "shore" },
          receivers = { { position = { 0.9, 0.1 } } }, sources = { { qx = 1, signal = function(t)
            return math.exp(-((t - 0.6) / 0.15) ^ 2) end,
            profile = function(x) return math.exp(-((x - 0.5) / 0.08) ^ 2) / (0.08 * math.sqrt(math.pi)) end } } }]]),
        "--mesh", channel })
      local rows = h.csv(folder .. form .. "/receivers.csv")
      h.close(h.peak(rows, 2), 0.15 / math.sqrt(0.15 ^ 2 + 0.08 ^ 2) / 6, 0.002)
      assert.is_true(h.peak(table.move(rows, #rows * 7 // 10, #rows, 1, {}), 2) < 1e-5)
    end
  end)

  it("decides which keys a case may have", function()
    local solid = "equation = 'elastic', "
    local function material(text) return solid .. "materials = { default = { " .. text .. " } }" end
    local function source(text)
      return "sources = { { position = { 0.3, 0.6 }, ricker = { frequency = 1 }, " .. text .. " } }"
    end
    refused("equation = 'elastik'", "acoustics, elastic, maxwell")
    refused("equation = 'maxwell'", "use maxwell-tm or maxwell-te")
    refused(material("rho = 1, c = 1"), "unknown key 'materials.default.c'", "stiffness, vp, vs")
    refused(material("rho = 1, vp = 1"), "materials.default.vs is missing")
    refused(material("rho = 1, vp = 1, mu = 1"), "must have the keys {lambda, mu, rho} or {rho, vp, vs}")
    refused(material("rho = 1, vp = 1, vs = -1"), "materials.default.vs must be a number from 0")
    refused(material("rho = 1, vp = 1, vs = 2"), "positive semi-definite", "'rho vp vs' are 1 1 2")
    refused(material("rho = 1, vp = 2, vs = function(x) return x - 0.5 end"), "vs must be zero or positive", ", at (")
    refused(material("rho = 1, stiffness = { 1, 2, 3 }"), "materials.default.stiffness must be a list of 21")
    refused(material("rho = 1, stiffness = { 4, 1, 1, 0.5, 0, 0, 4, 1, 0, 0, 0, 4, 0, 0, 0, 1, 0, 0, 1, 0, 1 }"),
      "stiffness[4] must be zero in 2 dimensions")
    refused("equation = 'maxwell-te', materials = { default = { mu = 1, "
      .. "epsilon = { { 1, 2, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } } }",
      "epsilon is not symmetric")
    refused(solid .. "walls = { default = 'pec' }", "'free', 'rigid', 'slip', 'absorbing'")
    refused("walls = { default = { absorption = 1.5 } }", "walls.default.absorption must be from 0 to 1")
    refused(solid .. "initial = { p = 1 }", "unknown key 'initial.p'", "sxx, sxy, syy, vx, vy")
    refused(solid .. "exact = { vz = 1 }", "'exact.vz'", "needs three dimensions")
    refused(solid .. source(""), "sources[1] needs just one of the keys force, moment")
    refused(solid .. source("force = { 1 }"), "sources[1].force must have 2 or 3 components")
    refused(solid .. source("force = { 1, 0, 1 }"), "source 1: force[3] must be zero")
    refused(material("rho = 1, vp = 1, vs = 0") .. ", " .. source("moment = { 0, 0, 1 }"), "must be isotropic")
    refused(material("rho = 1, vp = 1, vs = 0") .. ", initial = { sxx = 1 }", "cannot hold the initial fields")
    refused(solid .. "output = { png = true, field = 'p' }", "vx", "sxy")
    h.fails({ h.wadg, "run", h.plainly, case(solid .. "mass = 'exact'") }, 2, "needs scalar weights")
  end)

  it("acoustics has a wall that absorbs a given share of the energy", function()
    for _, share in ipairs({ 0, 0.36, 1 }) do
      local result = h.solve({ h.write(folder .. "tube.lua",
        ([[local function p(x) return math.exp(-((x - 0.5) / 0.1) ^ 2) end
        return { order = 5, end_time = 1, materials = { default = { rho = 3, c = 1 } },
          walls = { ends = { absorption = %g }, default = "rigid" },
          initial = { p = p, ux = function(x) return p(x) / 3 end } }]]):format(share)), "--mesh", channel })
      assert.near(1 - share, result.energy_end / result.energy_start, 1e-4)
    end
  end)
end)
