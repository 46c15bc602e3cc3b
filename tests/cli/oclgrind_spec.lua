-- Each set's own launchers and self-test, under Oclgrind's checks of races and bounds, on a device
-- with OpenCL 1.2's least limits and work-groups of 64.
local h = require("harness")

describe("under Oclgrind", function()
  local folder = h.scratch()
  local function check(name, options, variant, alter)
    local path = folder .. name
    h.ok({ h.wadggen, "--target", "opencl", "--prefix", "k", "--out", path, options })
    if alter then h.write(path .. "/k.cl", (alter(h.read(path .. "/k.cl")))) end
    local inside = "cd " .. h.quote(path) .. " && "
    h.ok(inside .. "cc -std=c99 -O1 -Wall -Wextra -Werror -DK_VARIANT=" .. variant .. " k_*.c -lOpenCL -lm")
    return h.shell(inside .. "oclgrind --data-races --uniform-writes --check-api --max-errors 3 "
      .. "--constant-mem-size 65536 --local-mem-size 32768 --max-wgsize 64 ./a.out")
  end

  for name, options in pairs({
    weak = { "--order", 3, "--form", "strong-weak" },
    chunked = { "--order", 2, "--form", "strong", "--geometry-order", 5, "--precision", "f64" },
    piola = { "--order", 2, "--form", "piola" },
    covariant = { "--order", 2, "--form", "piola", "--equation", "maxwell" },
    tri = { "--order", 3, "--form", "strong-weak", "--element", "tri" },
    quad = { "--order", 2, "--form", "strong", "--element", "quad", "--precision", "f64" },
  }) do
    it("the " .. name .. " kernels are clean" .. h.unless(name == "piola"), function()
      for variant = 0, 1 do
        local result = check(name, options, variant)
        assert.equal("", result.err)
        assert.equal(0, result.status)
      end
    end)
  end

  for name, options in pairs({
    quadrilaterals = { "--element", "quad", "--collocated", "--order", 2, "--form", "strong-weak" },
    ["#hexahedra in the Piola form"] = { "--element", "hex", "--order", 1, "--form", "piola", "--equation", "maxwell" },
    ["elastic hexahedra"] = { "--element", "hex", "--order", 2, "--form", "strong-weak", "--equation", "elastic" },
  }) do
    it("the collocated kernels of " .. name .. " are clean" .. h.unless(name == "quadrilaterals"), function()
      local result = check("collocated", options, 0)
      assert.equal("", result.err)
      assert.equal(0, result.status)
    end)
  end

  it("the runtime runs a set whose tables would pass the constant memory #all", function()
    local oclgrind_as_loader = folder .. "loader"
    h.ok(("mkdir %s && ln -s $(oclgrind printenv LD_LIBRARY_PATH | cut -d: -f1)/liboclgrind-rt.so %s/libOpenCL.so.1")
      :format(h.quote(oclgrind_as_loader), h.quote(oclgrind_as_loader)))
    local box = { "run", "box", "--order", 5, "--size", 1, "--steps", 1, "--precision", "f64", "--no-tune" }
    local found = h.json({ "oclgrind", "--constant-mem-size", 65536, "--local-mem-size", 32768, "--max-wgsize", 64,
      h.wadg, box, "--backend", "opencl", env = { LD_LIBRARY_PATH = oclgrind_as_loader } })
    h.close(found.l2_error, h.json({ h.wadg, box, "--backend", "cpu" }).l2_error, 1e-9)
  end)

  local function fits(options)
    h.ok({ h.wadggen, "--target", "opencl", "--prefix", "k", "--out", folder .. "limits", options })
    local manifest, defaults = h.decode(h.read(folder .. "limits/manifest.json")), {}
    for _, parameter in ipairs(manifest.parameters) do defaults[parameter.name] = parameter.default end
    local checked = 0
    for _, kernel in ipairs(manifest.kernels) do
      for _, launch in ipairs(kernel.launches) do
        local applies = true
        for name, value in pairs(launch.when) do applies = applies and defaults[name] == value end
        assert(not applies or launch.threads <= 64 and launch.shared_bytes <= 32768, kernel.name .. manifest.command)
        checked = checked + (applies and 1 or 0)
      end
    end
    assert.equal(#manifest.kernels, checked)
    local tables = select(2, h.read(folder .. "limits/k.cl"):gsub("\nTABLE ", ""))
    assert.is_true(tables <= 8 and manifest.constant_memory.bytes <= 65536)
  end

  it("the largest sets' defaults fit those limits #all", function()
    for _, form in ipairs({ { "strong-weak" }, { "strong", "--under-integrate" } }) do
      fits({ "--order", 8, "--precision", "f64", "--equation", "elastic", "--anisotropic", "--form", form })
    end
    fits({ "--order", 8, "--form", "piola", "--precision", "f64" })
    fits({ "--order", 8, "--form", "strong-weak", "--precision", "f64", "--element", "hex", "--equation", "elastic" })
    fits({ "--order", 8, "--form", "strong", "--element", "quad", "--equation", "elastic" })
  end)

  it("every set's defaults fit those limits #whole", function()
    for _, kind in ipairs({ "acoustics tet", "acoustics tri", "acoustics quad", "elastic tet", "elastic tri",
      "elastic quad", "maxwell tet" }) do
      for i = 0, 31 do
        fits({ "--equation", kind:match("^%S+"), "--element", kind:match("%S+$"), "--order", 1 + i % 8,
          "--precision", i // 8 % 2 == 0 and "f32" or "f64", "--form", i < 16 and "strong-weak" or "strong" })
      end
    end
  end)

  it("every collocated set's defaults fit those limits #whole", function()
    for _, kind in ipairs({ "acoustics piola hex", "maxwell piola hex", "maxwell strong-weak hex",
      "elastic strong-weak hex", "acoustics strong-weak quad", "elastic strong-weak quad" }) do
      local equation, form, element = kind:match("(%S+) (%S+) (%S+)")
      for i = 0, 15 do
        fits({ "--equation", equation, "--form", form, "--element", element, element == "quad" and "--collocated" or {},
          "--order", 1 + i % 8, "--precision", i < 8 and "f32" or "f64" })
      end
    end
  end)

  it("a removed barrier is reported", function()
    local result = check("racy", { "--order", 1, "--form", "strong" }, 1, function(text)
      return text:gsub("BARRIER%(%); /%* after sharing the modes", "/*")
    end)
    assert.matches("data race", result.err)
  end)
end)
