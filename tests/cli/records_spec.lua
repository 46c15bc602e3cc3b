-- What a run leaves in its folder, however it ends and whatever was there before.
local h = require("harness")

describe("a run's folder", function()
  local folder = h.scratch()
  local near, far = '{ name = "near", position = { 0.35, 0.45 } }', '{ name = "far", position = { 0.9, 0.9 } }'
  local function case(more)
    return h.write(folder .. "case.lua", ([[return { domain = "box", element = "tri", size = 0.125, order = 2,
      sources = { { position = { 0.3, 0.4 }, ricker = { frequency = 3 } } }, receivers = { %s, %s },
      end_time = 1, output = { every = 0.1 }, %s }]]):format(near, far, more or ""))
  end
  local function run(out, options, more)
    return { h.wadg, "run", h.plainly, case(more), "--out", folder .. out, options or {} }
  end
  local function checkpoint(out) return folder .. out .. "/checkpoint.wadg" end
  local function stored_step(out) return (string.unpack("=i8", h.read(checkpoint(out)), 57)) end
  local function record(out) return h.csv(folder .. out .. "/receivers.csv") end
  local function frames(out)
    local times = {}
    for time, name in h.read(folder .. out .. "/fields.pvd"):gmatch('timestep="(.-)" file="(.-)"') do
      assert(h.exists(folder .. out .. "/" .. name), name)
      times[#times + 1] = tonumber(time)
    end
    return times
  end
  local half = { "--restart", checkpoint("half"), "--dt", 0.005 }
  h.ok(run("half", { "--end-time", 0.6, "--dt", 0.005 }))
  h.ok(run("whole", { "--dt", 0.005 }))

  it("has a frame at every multiple of the interval", function()
    for _, options in ipairs({ {}, { "--dt", 1 / 175 }, { "--dt", 1 / 215 } }) do
      local dt = h.json(run("frames", options)).dt
      local times = frames("frames")
      assert.equal(11, #times)
      for i, time in ipairs(times) do assert.near((i - 1) / 10, time, 0.501 * dt) end
    end
  end)

  it("has its frames on time where fast steps are long, and shortens no other step for them", function()
    local function fast(...) return h.json(run("fast", { "--fast", "--dt", 0.007, ... })) end
    fast("--every", 0.02, "--end-time", 0.1)
    assert.equal(6, #frames("fast"))
    for i, time in ipairs(frames("fast")) do assert.near((i - 1) * 0.02, time, 1e-12) end
    assert.equal(143, fast().steps)
    assert.equal(11, #frames("fast"))
  end)

  it("is taken over by a rerun, which moves the earlier run aside whole", function()
    h.ok(run("twice"))
    h.ok({ "cp", "-r", folder .. "twice", folder .. "copy" })
    h.write(folder .. "twice/notes.txt", "mine")
    assert.matches("earlier%-1", h.ok(run("twice", { "--end-time", 0.1 })).err)
    h.ok({ "diff", "-r", folder .. "copy", folder .. "twice/earlier-1" })
    assert.same({ "checkpoint.wadg", "earlier-1", "fields.pvd", "fields_0000.vtu", "fields_0001.vtu", "notes.txt",
      "receivers.csv" }, h.list(folder .. "twice"))
    assert.matches("earlier%-2", h.ok(run("twice", { "--steps", 1 })).err)
  end)

  it("is refused to a second live run", function()
    local log = h.quote(folder .. "log")
    local result = h.shell(("exec %s 2>%s & for i in $(seq 3000); do grep -qs Stepping %s && break; sleep 0.02; done; "
      .. "%s; status=$?; kill $!; wait; exit $status")
        :format(h.command(run("busy", { "--steps", 1e8, "--every", 1e6 })),
      log, log, h.command(run("busy"))))
    assert.equal(1, result.status)
    assert.matches("another run is writing", result.err)
    assert.is_false(h.exists(folder .. "busy/earlier-1"))
  end)

  it("may be new to a restart, and then lists only frames that it has", function()
    assert.not_matches("warning", h.ok(run("new", half)).err)
    assert.same(frames("whole"), frames("new"))
    assert.same({ record("whole") }, { record("new") })
    h.ok({ "cp", checkpoint("half"), folder .. "lone.wadg" })
    h.ok(run("lone", { "--restart", folder .. "lone.wadg" }))
    assert.equal(4, #frames("lone"))
  end)

  it("matches a restart's receivers by name and place", function()
    h.ok(run("swapped", half, ("receivers = { %s, %s }"):format(far, near)))
    local found, heading = record("swapped")
    assert.matches("^time,p%(far%)", heading)
    for i, row in ipairs((record("whole"))) do assert.same({ row[2], row[5] }, { found[i][5], found[i][2] }) end
    local function refused(other, ...)
      h.fails(run("never", half, ("receivers = { %s, %s }"):format(near, other)), 1, ...)
    end
    refused(far:gsub("0.9 }", "0.8 }"), "'far' is elsewhere")
    refused(far:gsub("far", "distant"), "no receiver 'distant'")
    refused("", "has the receiver 'far'")
  end)

  it("says what in the physics has changed since the checkpoint", function()
    local source = "sources = { { position = { 0.3, %g }, ricker = { frequency = %g } } }"
    for change, words in pairs({ ["materials = { default = { rho = 1000, c = 1 } }"] = "the materials' rho",
      ["materials = { default = { rho = 1, c = function(x) return x > 0.75 and 0.9 or 1 end } }"] = "the materials' c",
      ["walls = { default = 'rigid' }"] = "the walls", ["tau = 0.5"] = "tau", [source:format(0.5, 3)] = "the sources",
      [source:format(0.4, 2.9)] = "the sources' signals" }) do
      assert.equal(words, h.ok(run("changed", half, change)).err:match("warning: [^\n]*have changed: ([^.]*)%."))
    end
    for _, options in ipairs({ { "--precision", "f64" }, { "--form", "piola" }, { "--end-time", 2 } }) do
      assert.not_matches("have changed", h.ok(run("same", { half, options })).err)
    end
  end)

  it("keeps its good checkpoint when a run with sources blows up", function()
    h.ok(run("blown", { "--end-time", 0.4 }))
    local good = h.read(checkpoint("blown"))
    h.fails(run("blown", { "--restart", checkpoint("blown"), "--dt", 0.04, "--end-time", 1.01 }), 1,
      "blew up", "--restart")
    assert.is_true(good == h.read(checkpoint("blown")))

    h.fails(run("unstable", { "--dt", 0.04, "--checkpoint-seconds", 0.001 }), 1, "blew up")
    local whole = h.json(run("again")).energy_end
    h.close(h.json(run("unstable", { "--restart", checkpoint("unstable") })).energy_end, whole, 0.02)
  end)

  it("keeps the record and a checkpoint when a signal's function fails", function()
    local source = "sources = { { position = { 0.3, 0.4 }, signal = function(t) return %s and t * (1 - t) end } }"
    local dt = { "--dt", 0.005 }
    h.fails(run("late", dt, source:format("assert(t < 0.912, 'no more')")), 1, "no more", "--restart")
    assert.same({ 182, 183 }, { stored_step("late"), #record("late") })
    local mended = h.ok(run("late", { dt, "--restart", checkpoint("late") }, source:format("true")))
    assert.not_matches("have changed", mended.err)
    h.ok(run("sound", dt, source:format("true")))
    assert.same({ record("sound") }, { record("late") })
  end)

  it("takes the same receivers from a table's keys in every process", function()
    local keyed = [[receivers = (function()
      local list = {}
      for name, position in pairs({ near = { 0.35, 0.45 }, far = { 0.9, 0.9 }, left = { 0.1, 0.8 },
        up = { 0.5, 0.9 } }) do
        list[#list + 1] = { name = name, position = position }
      end
      return list
    end)()]]
    for _ = 1, 3 do
      h.ok(run("keyed", { "--dt", 0.005 }, keyed))
      local rows, heading = record("keyed")
      assert.equal("time far left near up", (heading:gsub(",p%((%a+)%),ux%b(),uy%b()", " %1")))
      assert.equal(h.peak(record("whole"), 5), h.peak(rows, 2))
    end
  end)

  it("grows its record in place", function()
    local path = folder .. "grown/receivers.csv"
    local log = h.quote(folder .. "log")
    local function when(frame)
      return ("for i in $(seq 3000); do test -e %s && break; sleep 0.02; done; ")
        :format(h.quote(folder .. "grown/" .. frame))
    end
    h.shell(("exec %s 2>%s & %s ln %s %s; %s kill $!; wait")
      :format(h.command(run("grown", { "--steps", 1e8, "--every", 20 })),
      log, when("fields_0001.vtu"), h.quote(path), h.quote(folder .. "link.csv"), when("fields_0003.vtu")))
    assert.equal(stored_step("grown") + 1, #h.csv(folder .. "link.csv"))
  end)
end)
