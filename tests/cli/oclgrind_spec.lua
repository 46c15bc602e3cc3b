-- Each set's own launchers and self-test, under Oclgrind's checks of races and bounds.
local h = require("harness")

describe("under Oclgrind", function()
  local folder = h.scratch()
  local function check(name, options, variant, alter)
    local path = folder .. name
    h.ok({ h.wadggen, "--target", "opencl", "--prefix", "k", "--out", path, options })
    if alter then h.write(path .. "/k.cl", (alter(h.read(path .. "/k.cl")))) end
    local inside = "cd " .. h.quote(path) .. " && "
    h.ok(inside .. "cc -std=c99 -O1 -Wall -Wextra -Werror -DK_VARIANT=" .. variant .. " k_*.c -lOpenCL -lm")
    return h.shell(inside
      .. "oclgrind --data-races --uniform-writes --check-api --constant-mem-size 16000000 --max-errors 3 ./a.out")
  end

  for name, options in pairs({
    weak = { "--order", 3, "--form", "strong-weak" },
    chunked = { "--order", 2, "--form", "strong", "--geometry-order", 5, "--precision", "f64" },
    piola = { "--order", 2, "--form", "piola" },
    tri = { "--order", 3, "--form", "strong-weak", "--element", "tri" },
    quad = { "--order", 2, "--form", "strong", "--element", "quad", "--precision", "f64" },
  }) do
    it("the " .. name .. " kernels are clean", function()
      for variant = 0, 1 do
        local result = check(name, options, variant)
        assert.equal("", result.err)
        assert.equal(0, result.status)
      end
    end)
  end

  it("a removed barrier is reported", function()
    local result = check("racy", { "--order", 1, "--form", "strong" }, 1, function(text)
      return text:gsub("BARRIER%(%); /%* after sharing the modes", "/*")
    end)
    assert.matches("data race", result.err)
  end)
end)
