local h = require("harness")

describe("a checkpoint", function()
  local folder = h.scratch()
  local case = require("ball_case")(folder)
  local function run(out, options) return { h.wadg, "run", h.plainly, case, "--out", folder .. out, options or {} } end
  local function checkpoint(out) return folder .. out .. "/checkpoint.wadg" end
  local function resume(out, options) return run(out, { "--restart", checkpoint(out), options or {} }) end

  -- The fields are a checkpoint's last part, before its checksum.
  local function equals_uninterrupted(out, options)
    h.ok(run("whole", options))
    assert.equal(h.read(folder .. "whole/receivers.csv"), h.read(folder .. out .. "/receivers.csv"))
    local fields = -8 * (261 * 40 + 1)
    assert.is_true(h.read(checkpoint("whole")):sub(fields, -9) == h.read(checkpoint(out)):sub(fields, -9))
  end

  -- Signals an endless run once `ready` holds, and returns its exit status and messages.
  local function interrupt(out, options, ready, signal)
    local log = h.quote(folder .. "log")
    local result = h.shell(("rm -f %s; exec %s 2>%s & "
      .. "for i in $(seq 3000); do %s && break; sleep 0.02; done; kill -%s $!; wait $!")
      :format(log, h.command(run(out, { "--steps", 1e7, options })), log, ready:gsub("LOG", log), signal))
    return result.status, h.read(folder .. "log")
  end

  local function stored_step(out) return string.unpack("=i8", h.read(checkpoint(out)), 57) end

  it("continues a run to the last bit, in either precision", function()
    for _, precision in ipairs({ "f64", "f32" }) do
      h.ok(run("parts", { "--steps", 11, "--precision", precision }))
      assert.equal(30, h.json(resume("parts", { "--steps", 30, "--precision", precision })).steps)
      equals_uninterrupted("parts", { "--steps", 30, "--precision", precision })
    end
  end)

  it("continues a run in the Piola form to the last bit, or in the other form", function()
    local piola = { "--form", "piola", "--dt", 0.004 }
    h.ok(run("piola", { piola, "--steps", 11 }))
    local other = h.json(run("other", { "--restart", checkpoint("piola"), "--steps", 30 }))
    h.close(other.energy_end, h.json(resume("piola", { piola, "--steps", 30 })).energy_end, 1e-2)
    equals_uninterrupted("piola", { piola, "--steps", 30 })
  end)

  it("continues to a later end time, and keeps its frames", function()
    h.ok(run("later", { "--end-time", 0.31, "--every", 0.2, "--gmsh" }))
    local result = h.json(resume("later", { "--every", 0.2, "--gmsh" }))
    assert.equal(1, result.end_time)
    h.close(result.energy_end, h.json(run("whole")).energy_end, 1e-5)
    assert.is_true(h.exists(folder .. "later/fields_0006.msh") and not h.exists(folder .. "later/fields_0007.msh"))
  end)

  for _, signal in ipairs({ "INT", "TERM", "HUP", "XCPU" }) do
    it("is written on SIG" .. signal .. h.unless(signal == "TERM"), function()
      local status, log = interrupt(signal, {}, "grep -qs Stepping LOG", signal)
      assert.equal(1, status)
      assert.matches("stopped by signal.*--restart", log)
      local steps = { "--steps", stored_step(signal) + 5 }
      h.ok(resume(signal, steps))
      equals_uninterrupted(signal, steps)
    end)
  end

  it("survives kill -9 while checkpoints are being written", function()
    for round = 1, 3 do
      local out = "killed" .. round
      assert.equal(137, (interrupt(out, { "--checkpoint-seconds", 0.001 }, "test -e " .. h.quote(checkpoint(out)),
        "KILL")))
      local steps = { "--steps", stored_step(out) + 5 }
      h.ok(resume(out, steps))
      equals_uninterrupted(out, steps)
    end
  end)

  it("survives a full disk", function()
    h.ok(run("full", { "--steps", 3 }))
    local before = h.read(checkpoint("full"))
    -- The limit comes after start-up, and falls inside the checkpoint.
    local ready = "grep -qs Stepping LOG && prlimit --pid $! --fsize=40000"
    local status, log = interrupt("full", { "--restart", checkpoint("full") }, ready, "TERM")
    assert.equal(1, status)
    assert.matches("cannot write", log)
    assert.is_true(before == h.read(checkpoint("full")))
    assert.same({ "checkpoint.wadg", "receivers.csv" }, h.list(folder .. "full"))
  end)

  it("is refused when damaged, or from another run", function()
    h.ok(run("good", { "--steps", 3 }))
    local good = h.read(checkpoint("good"))
    local function refused(bytes, options, ...)
      h.fails(run("never", { "--restart", h.write(folder .. "bad.wadg", bytes), options }), 1, ...)
    end
    refused(good:sub(1, 5000) .. "x" .. good:sub(5002), {}, "checksum")
    refused(good:sub(1, -100), {}, "truncated")
    refused(good:sub(1, 40), {}, "truncated")
    refused("hello", {}, "not a wadg checkpoint")
    refused(good:sub(1, 16) .. string.pack("=i8", 7) .. good:sub(25), {}, "version 7")
    refused(good, { "--order", 1 }, "order 2, not 1")
    refused(good, { "--steps", 2 }, "past the end")
    h.fails({ h.wadg, "run", h.plainly, "box", "--order", 2, "--restart", checkpoint("good") }, 1, "another mesh")
    assert.is_false(h.exists(folder .. "never"))
  end)

  for element, size in pairs({ tet = 1, tri = 0.5, quad = 0.5 }) do
    it("of format 1 still opens: " .. element .. h.unless(element == "tri"), function()
      local box = { "box", "--element", element, "--size", size, "--order", 8, "--precision", "f64" }
      local stored = h.source .. "/tests/released/checkpoint-v1-" .. element .. ".wadg"
      h.close(h.solve({ box, "--restart", stored }).l2_error, h.solve(box).l2_error, 0.05)
    end)
  end

  it("of format 2 still opens, with its record and its physics", function()
    local stored = h.source .. "/tests/released/checkpoint-v2"
    for _, form in ipairs({ "strong-weak", "piola" }) do
      local words = { h.wadg, "run", h.plainly, stored .. ".lua", "--form", form, "--out" }
      h.ok({ words, folder .. "fresh" })
      local resumed = h.ok({ words, folder .. "stored", "--restart", ("%s-%s.wadg"):format(stored, form) })
      assert.not_matches("warning", resumed.err)
      local expected, found = h.csv(folder .. "fresh/receivers.csv"), h.csv(folder .. "stored/receivers.csv")
      for i, row in ipairs(expected) do
        for column, value in ipairs(row) do assert.near(value, found[i][column], 1e-11) end
      end
    end
  end)
end)
