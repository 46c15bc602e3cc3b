-- Points on a two-sided wall or an interface, and periodic faces.
local h = require("harness")
local waves = require("waves")

describe("a point on a wall or an interface", function()
  local folder = h.scratch()
  local halves = { "--mesh", h.write(folder .. "halves.geo", [[SetFactory("OpenCASCADE");
    Rectangle(1) = {0, 0, 0, 1, 0.5}; Rectangle(2) = {1, 0, 0, 1, 0.5}; BooleanFragments{Surface{1, 2}; Delete;}{}
    Physical Surface("west") = {1}; Physical Surface("east") = {2}; Physical Surface("both") = {1, 2};
    Physical Curve("panel") = Curve In BoundingBox{0.99, -1, -1, 1.01, 1, 1}; MeshSize{:} = 0.125;
]]) }
  local function run(text, mesh)
    return { h.wadg, "run", h.plainly, h.write(folder .. "case.lua", text), mesh or halves, "--no-vtk" }
  end

  local function at_panel(source, receivers)
    return ([[return { order = 3, end_time = 2, walls = { panel = "rigid", default = "rigid" },
      sources = { { ricker = { frequency = 1.5 }, %s } }, receivers = { %s } }]]):format(source, receivers)
  end

  it("is on the side of a thin wall that it chooses, on a face or at a vertex", function()
    for _, y in ipairs({ 0.23, 0.25, 0 }) do
      for choice, loud in pairs({ ["side = { 1, 0.2 }"] = "east", ["side = { -1, 0 }"] = "west",
        ['group = "east"'] = "east", ['group = "west"'] = "west" }) do
        local record = waves.record(folder, at_panel(("position = { 1, %g }, %s"):format(y, choice),
          [[{ name = "west", position = { 1, 0.41 }, side = { -1, 0 } },
            { name = "east", position = { 1, 0.375 }, group = "east" }]]), halves)
        assert.is_true(math.abs(waves.extreme(record["p(" .. loud .. ")"])) > 1)
        assert.equal(0, waves.extreme(record[loud == "east" and "p(west)" or "p(east)"]))
      end
    end
  end)

  it("draws a warning that names it and its side, unless it has chosen", function()
    local messages = h.ok(run(at_panel("position = { 1, 0.23 }", [[{ name = "on", position = { 1, 0.41 } },
      { name = "left", position = { 0.5, 0.25 } }, { name = "rim", position = { 0.3, 0 } },
      { name = "vague", position = { 1, 0.1 }, group = "both" }, { name = "sure", position = { 1, 0.1 },
        group = 2 }]]))).err
    assert.matches("warning: 3 points lie on a two%-sided wall", messages)
    assert.matches("receiver 1, 'on', at %(1, 0.41, 0%), takes the side of a wall towards .-'vague'", messages)
    local towards = tonumber(
      messages:match("source 1, at %(1, 0.23, 0%), takes the side of a wall towards %((%-?1), 0, 0%)"))
    assert.equal(towards < 0, h.peak(h.csv(folder .. "case-out/receivers.csv"), 5) > 1)
  end)

  local function sea_floor(source, receivers)
    return ([[return { equation = "elastic", order = 3, end_time = 6e-4, walls = { default = "absorbing" },
      materials = { west = { rho = 2500, vp = 3400, vs = 1963 }, east = { rho = 1020, vp = 1500, vs = 0 } },
      sources = { { moment = { 1e3, 1e3, 0 }, ricker = { frequency = 4000 }, %s } }, receivers = { %s } }]])
      :format(source, receivers)
  end
  local function misfit(record, field, other, other_field)
    return waves.misfit(record.time, function(i) return { record[field][i] } end, (function()
      local i = 0
      return function() i = i + 1 return { other[other_field][i] } end
    end)())
  end

  it("has the limit of the fields from its side of an interface", function()
    local receivers = [[{ name = "rock", position = { 1, 0.4 }, group = "west" }, { name = "-",
      position = { 0.99999, 0.4 } },
      { name = "water", position = { 1, 0.4 }, side = { 1, 0 } }, { name = "+", position = { 1.00001, 0.4 } }]]
    local peaks = {}
    for choice, x in pairs({ ['group = "west"'] = 0.99999, ["side = { 1, 1 }"] = 1.00001 }) do
      local on = waves.record(folder, sea_floor("position = { 1, 0.1 }, " .. choice, receivers), halves)
      local beside = waves.record(folder, sea_floor(("position = { %.5f, 0.1 }"):format(x), receivers), halves)
      assert.is_true(misfit(on, "vy(rock)", beside, "vy(-)") < 0.005)
      assert.is_true(misfit(on, "vy(water)", beside, "vy(+)") < 0.005)
      assert.is_true(misfit(on, "vy(water)", on, "vy(rock)") > 0.5)
      peaks[x > 1] = math.abs(waves.extreme(on["sxx(water)"]))
    end
    assert.is_true(peaks[true] > 2 * peaks[false])
  end)

  it("draws a warning at an interface of groups or of a function, and none between equal materials", function()
    local messages = h.ok(run(sea_floor("position = { 1, 0.1 }", "{ position = { 1, 0.4 } }"))).err
    assert.matches("source 1, at %(1, 0.1, 0%), is split between both sides of an interface, 'west' and 'east'",
      messages)
    assert.matches("receiver 1, .- takes the side of an interface towards %(%-1, 0, 0%), in 'west'", messages)
    local case = "return { order = 3, steps = 1, materials = { %s }, receivers = { { position = { 1, 0.4 } } } }"
    assert.matches("takes the side of an interface",
      h.ok(run(case:format("default = { rho = 1, c = function(x) return x < 1 and 1 or 2 end }"))).err)
    assert.not_matches("warning", h.ok(run(case:format("west = { rho = 2, c = 3 }, east = { rho = 2, c = 3 }"))).err)
    assert.not_matches("warning", h.ok(run(case:format("default = { rho = 1, c = function(x) return 1 + x end }"))).err)
  end)

  it("chooses its side in three dimensions, on a face, an edge or a vertex", function()
    local record = waves.record(folder, [[local receivers = {}
      for i, at in ipairs({ { 0.3, 0.15 }, { 0.5, 0.2 }, { 0.5, 0.5 } }) do
        for _, up in ipairs({ -1, 1 }) do
          receivers[#receivers + 1] = { name = i * up .. "", position = { at[1], at[2], 0.5 }, side = { 0.3, 0, up } }
        end
      end
      return { domain = "box", size = 0.5, order = 2, steps = 0, receivers = receivers,
        materials = { default = { rho = function(_, _, z) return z < 0.5 and 1 or 4 end, c = 1 } },
        initial = { ux = function(_, _, z) return z < 0.5 and -1 or 1 end } }]], {})
    for _, name in ipairs({ -3, -2, -1, 1, 2, 3 }) do h.close(record["ux(" .. name .. ")"][1], name < 0 and
      -1 or 1, 1e-5) end
  end)

  it("is moved onto its side of a curved interface that the mesh only approximates", function()
    local wavy = { "--mesh", h.write(folder .. "wavy.geo", [[For i In {0:10}
        Point(i + 1) = {100 * i, 20 * Sin(1.3 * i), 0};
      EndFor
      Point(21) = {0, -200, 0}; Point(22) = {1000, -200, 0}; Point(23) = {1000, 200, 0}; Point(24) = {0, 200, 0};
      Spline(1) = {1:11}; Line(2) = {11, 22}; Line(3) = {22, 21}; Line(4) = {21, 1};
      Line(5) = {11, 23}; Line(6) = {23, 24}; Line(7) = {24, 1}; MeshSize{:} = 40;
      Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1}; Curve Loop(2) = {1, 5, 6, 7}; Plane Surface(2) = {2};
      Physical Surface("rock") = {1}; Physical Surface("water") = {2};
]]) }
    -- After a uniform push, the velocity tells the density.
    local case = [[local receivers = {}
      for i = 1, 9 do
        local at = { 100 * i, 20 * math.sin(1.3 * i) }
        receivers[#receivers + 1] = { name = "rock" .. i, position = at, %s }
        receivers[#receivers + 1] = { name = "water" .. i, position = at, %s }
      end
      return { order = 3, steps = 1, dt = 1e-6, receivers = receivers, initial = { p = function(x) return -x end },
        walls = { default = "absorbing" }, materials = { rock = { rho = 4, c = 1 }, water = { rho = 1, c = 1 } } }]]
    for rock, water in pairs({ ['group = "rock"'] = 'group = "water"', ["side = { 0, -1 }"] = "side = { 0, 1 }" }) do
      local record = waves.record(folder, case:format(rock, water), wavy)
      for i = 1, 9 do
        h.close(record["ux(rock" .. i .. ")"][2], 0.25e-6, 0.02)
        h.close(record["ux(water" .. i .. ")"][2], 1e-6, 0.02)
      end
      assert.matches("Sides: %d points were just beyond", h.ok(run(case:format(rock, water), wavy)).err)
    end
  end)

  it("is refused a side that is none", function()
    local function refused(source, ...) h.fails(run(at_panel(source, "")), 1, ...) end
    refused("position = { 1, 0.23 }, side = { 0, 1 }", "source 1, at (1, 0.23, 0), has a side that runs along the wall")
    refused('position = { 0.5, 0.23 }, group = "east"', "is not within a hundredth of an element of its group, east")
    refused('position = { 1, 0.23 }, group = "panel"', "sources[1].group names the group 'panel'", "'west'")
    refused("position = { 1, 0.23 }, side = { 0, 0 }", "sources[1].side must not be zero")
    refused("profile = math.exp, side = { 1, 0 }", "a profile takes no side")
  end)

  it("cannot change its side unnoticed at a restart", function()
    h.ok(run(at_panel("position = { 1, 0.23 }, side = { 1, 0 }", "")))
    assert.matches("changed: the points' sides", h.ok({ run(at_panel("position = { 1, 0.23 }, side = { -1, 0 }", "")),
      "--restart", folder .. "case-out/checkpoint.wadg" }).err)
  end)
end)
