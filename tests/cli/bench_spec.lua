-- The scripts under bench/, on small problems. No timing is judged here.
local h = require("harness")

describe("bench/", function()
  local folder = h.scratch()
  local function script(name, ...) return h.ok({ h.python, "-B", h.source .. "/bench/" .. name, ... }) end

  it("reproduces a subset of the paper's figures #own", function()
    script("validate.py", "--quick", "--out", folder)
    assert.matches("| Arnold, N = 3 | WADG | 7.476", h.read(folder .. "validation.md"), 1, true)
  end)

  it("reproduces them on the paper's meshes #paper", function()
    script("validate.py", "--quick", "--meshes", h.public, "--out", folder)
    assert.matches("| 3 | 2688 |", h.read(folder .. "validation.md"), 1, true)
  end)

  it("runs every peer, each of which checks its own results #peers", function()
    script("performance.py", "--quick", "--out", folder)
    assert.matches("| Acoustic cube | 1e%-02 |[^|]*| [%d.]+ |.*| Maxwell ball | 1e%-02 | [%d.]+ | [%d.]+ |",
      h.read(folder .. "performance.md"))
    assert.matches("| f64 | LIBXSMM, Piola |.*| f64 | OpenBLAS, Strong%-weak |.*| f64 | NGSolve, its operator",
      h.read(folder .. "performance.md"))
  end)

  it("rewrites only the part that is asked for #peers", function()
    script("performance.py", "--quick", "--only", "hexahedra", "--out", folder)
    local part = "<!%-%- hexahedra %-%->.-<!%-%- end %-%->"
    local old, new = h.read(h.source .. "/docs/performance.md"), h.read(folder .. "performance.md")
    assert.matches("| Maxwell | 2 | [%d.]+ %([%d.]+%) |.*| Strong%-weak | [%d.]+ |", new:match(part))
    assert.equal(old:gsub(part, ""), (new:gsub(part, "")))
  end)

  -- The layers' mode is exact only if a code converges to it, at the rate that its interface allows.
  for _, peer in ipairs({
    { name = "Devito", wave = "acoustics-layers", coarse = "20, 6, 4, 150", fine = "40, 6, 4, 300", gain = 8 },
    { name = "Meep", wave = "maxwell-layers", coarse = "24,", fine = "48,", gain = 3.5 },
  }) do
    it(("has %s converge to the mode of the dipping layers #%s"):format(peer.name, peer.name:lower()), function()
      local program = ([[
import sys; sys.path.insert(0, sys.argv[1])
from wave_runs import run_peer
print(*(run_peer("%s", "%s", settings)["error"] for settings in ((%s), (%s))))
]]):format(peer.name, peer.wave, peer.coarse, peer.fine)
      local coarse, fine = h.ok({ h.python, "-B", "-c", program, h.source .. "/bench" }).out:match("(%S+) (%S+)")
      assert.is_true(tonumber(coarse) > peer.gain * tonumber(fine), coarse .. " to " .. fine)
    end)
  end

  it("prints the GPU tables, and says when the device is no GPU #peers", function()
    local tables = script("gpu_tables.py", "--backend", "cpu", "--orders", 2, "--elements", 300, "--no-tune",
      "--repeats", 1).out
    assert.matches("NOT a GPU.*%(0.8413%).*%(562%).*folded", tables)
  end)
end)
