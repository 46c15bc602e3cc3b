-- The limits on a case's time, memory, nesting, frames and rows.
local h = require("harness")

describe("a case's limits", function()
  local folder = h.scratch()
  local run = { "timeout", "--signal", "KILL", 200, h.wadg, "run", h.plainly }

  local function box(members)
    return h.write(folder .. "case.lua", ('return { domain = "box", element = "tri", order = 2, %s }'):format(members))
  end

  it("name the file and the depth that it may nest to", function()
    local nested = h.write(folder .. "nested.lua", "return " .. ("{"):rep(5000) .. ("}"):rep(5000))
    h.fails({ run, nested }, 1, "nested.lua: its braces", "190")
    h.fails({ run, box("steps = 1"), "--equation", nested }, 1, "nested.lua: its braces")
    h.fails({ h.wadggen, nested, "--out", folder .. "never" }, 1, "nested.lua: its braces")
    h.fails({ run, h.write(folder .. "calls.lua", "local function f() return 1 + f() end f()") }, 1,
      "calls.lua:1:", "calls nest deeper than the limit")
    h.fails({ run, h.write(folder .. "library.lua", "local function f(s) return (s:gsub('.', f)) end f('a')") }, 1,
      "library.lua: calls through Lua's library nest")
  end)

  it("stop a case that allocates without end", function()
    local growing = "local t = {} while true do t[#t + 1] = { 1, 2, 3 } end"
    h.fails({ run, h.write(folder .. "growing.lua", growing), "--case-gigabytes", 0.05 }, 1,
      "growing.lua: the case needs more memory than its limit of 0.05 GB")
    h.fails({ run, box("steps = 1, initial = { p = function() " .. growing .. " end }"), "--case-gigabytes", 0.05 }, 1,
      "case.lua: the case needs more memory")
    h.fails({ run, h.write(folder .. "long.lua", "local s = ('x'):rep(2.1e9)") }, 1, "long.lua", "limit of 2 GB")
  end)

  it("stop a loop without end, in the case, its equation or Lua's library", function()
    local endless = h.write(folder .. "endless.lua", "\nwhile true do end")
    h.fails({ run, endless, "--case-seconds", 0.2 }, 1, "endless.lua:2: the case has not returned", "0.2 s")
    h.fails({ run, box("steps = 1"), "--equation", endless, "--case-seconds", 0.2 }, 1, "endless.lua:2:")
    h.fails({ run, h.write(folder .. "match.lua", "('a'):rep(90):find(('a-'):rep(30) .. 'b')"), "--case-seconds", 0.2 },
      1, "match.lua: a function of Lua's library")
  end)

  -- The run looks through a signal once before it steps, and the loop spares that look.
  local looping = [[steps = 2000, dt = 0.001, sources = { { position = { 0.3, 0.3 }, signal = (function()
    local last, rewinds = 0, 0
    return function(t)
      rewinds, last = rewinds + (t < last - 1 and 1 or 0), t
      if rewinds > 0 and t > 0.5 then print("looping") while true do end end
      return 1
    end end)() } }]]

  it("leave a checkpoint when a signal's function does not return", function()
    h.fails({ run, box(looping), "--out", folder .. "overrun", "--case-seconds", 0.2 }, 1,
      "case.lua:5: the case has not returned", "go on from step 500")
  end)

  it("let SIGTERM stop such a function, and name it", function()
    local log = h.quote(folder .. "log")
    local stopped = h.shell(([[%s 2>%s & until grep -q looping %s || ! kill -0 $!; do sleep 0.05; done
      kill -TERM $!; wait $!; status=$?; cat %s; exit $status]]):format(
      h.command({ run, box(looping), "--out", folder .. "stopped", "--case-seconds", 1000 }), log, log, log))
    assert.equal(1, stopped.status)
    assert.matches("case.lua:5: stopped by signal 15 in a function", stopped.out, 1, true)
    assert.equal(501, h.solve({ box("steps = 501"), "--restart", folder .. "stopped/checkpoint.wadg" }).steps)
  end)

  it("refuse frames and rows that would fill a disk, before any is written", function()
    h.fails({ run, box("end_time = 1, fast = true, output = { every = 1e-8 }") }, 1,
      "output.every = 1e-08 would give 1e+08 frames, and the limit is 1000000")
    h.fails({ run, box("end_time = 1, receivers = { { position = { 0.3, 0.4 } } }, output = { sample = 1e-9 }") }, 1,
      "would give 1e+09 rows, and the limit is 100000000")
    assert.is_false(h.exists(folder .. "case-out"))
  end)

  it("warn of frames that are closer than the classic steps", function()
    assert.matches("output.every = 1e-09 asks for 1e+08 frames", h.ok({ run,
      box("end_time = 0.1, output = { every = 1e-9, vtk = false }") }).err, 1, true)
  end)
end)
