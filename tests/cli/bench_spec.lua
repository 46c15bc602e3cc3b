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
    assert.matches("| f64 | LIBXSMM, Piola |.*| f64 | OpenBLAS, Strong%-weak |.*| f64 | NGSolve, its operator",
      h.read(folder .. "performance.md"))
  end)

  it("prints the GPU tables, and says when the device is no GPU #peers", function()
    local tables = script("gpu_tables.py", "--backend", "cpu", "--orders", 2, "--elements", 300, "--no-tune",
      "--repeats", 1).out
    assert.matches("NOT a GPU.*%(0.8413%).*%(562%).*folded", tables)
  end)
end)
