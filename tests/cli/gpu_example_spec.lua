local h = require("harness")
local installed = require("installed")

describe("on a GPU", function()
  local root = installed.create()
  teardown(function() h.ok({ "rm", "-rf", root }) end)

  it("the CUDA example and its set's self-test run", function()
    local build = installed.build(root, "cuda", { "-DCMAKE_CUDA_COMPILER=" .. h.nvcc,
      "-DCMAKE_CUDA_ARCHITECTURES=native" })
    assert.matches("error in", h.ok({ build .. "/example" }).out)
    h.ok({ "cmake", "--build", build, "--target", "wave_selftest" })
    h.ok({ build .. "/wave_selftest" })
  end)
end)
