-- The examples of the release 2d44c70, unchanged, against today's install.
local h = require("harness")
local installed = require("installed")

describe("the release 2d44c70's", function()
  local root = installed.create()
  teardown(function() h.ok({ "rm", "-rf", root }) end)

  for _, example in ipairs({ "c_kernels", "c_runtime", "low_level", "mass_only", "fortran" }) do
    it(example .. " example builds and runs", function() installed.run_example(root, "2d44c70/" .. example) end)
  end

  it("Python example runs", function() installed.run_python(root, "2d44c70/python") end)

  for _, script in ipairs({ "family", "maxwell" }) do
    it(script .. " script generates", function() installed.run_script(root, "2d44c70/scripting/" .. script) end)
  end

  for _, case in ipairs({ "basin", "bay", "cavity", "earthquake", "room", "transducer" }) do
    it(case .. " case starts", function() installed.run_case(root, "2d44c70/cases/" .. case) end)
  end
end)
