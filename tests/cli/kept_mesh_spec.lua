-- Restarts on a mesh that Gmsh does not make twice alike.
local h = require("harness")

describe("the mesh that a run made", function()
  local folder, sample = h.scratch(), h.source .. "/tests/released/kept-mesh-v1/"
  local script = h.write(folder .. "ring.geo", h.read(sample .. "ring.geo"))
  local function run(out, options)
    return { h.wadg, "run", h.plainly, sample .. "ring.lua", "--mesh", script, "--out", folder .. out, options or {} }
  end
  local function from(out) return { "--restart", folder .. out .. "/checkpoint.wadg" } end

  -- Along a thin ring p = x is a standing wave, whose frequency is one over the radius.
  local function ends_right(out, time)
    local rows = h.csv(folder .. out .. "/receivers.csv")
    h.close(rows[#rows][1], time, 1e-9)
    h.close(rows[#rows][2], 0.975 * math.cos(time / 0.975), 1e-3)
  end

  it("is kept for a restart, in the same folder and in the next", function()
    h.ok(run("first", { "--end-time", 0.1 }))
    assert.matches("going on with the mesh in", h.ok(run("first", { from("first"), "--end-time", 0.15 })).err)
    h.ok(run("second", { from("first"), "--end-time", 0.18 }))
    assert.not_matches("warning", h.ok(run("third", { from("second"), "--end-time", 0.2 })).err)
    ends_right("third", 0.2)
  end)

  it("goes aside with its checkpoint", function()
    h.ok(run("rerun"))
    h.ok(run("rerun"))
    h.ok(run("revived", { from("rerun/earlier-1"), "--end-time", 0.004 }))
  end)

  it("is not taken for a script that has changed, or when it is damaged", function()
    h.ok(run("old"))
    h.fails(run("never", { from("old"), "--size", 0.3 }), 1, "made from another file, size", "from another mesh")
    local kept = h.read(folder .. "old/mesh.wadg")
    local damaged = { ["damaged or truncated"] = kept:sub(1, -100), ["not a mesh that a run kept"] = "hello",
      ["format version 7"] = kept:sub(1, 16) .. string.pack("=i8", 7) .. kept:sub(25) }
    for complaint, bytes in pairs(damaged) do
      h.write(folder .. "old/mesh.wadg", bytes)
      assert.matches(complaint .. ".-, so the mesh is made again", h.run(run("again", from("old"))).err)
    end
  end)

  it("of format 1 still opens", function()
    h.ok(run("stored", { "--restart", sample .. "checkpoint.wadg", "--end-time", 0.2 }))
    ends_right("stored", 0.2)
  end)
end)
