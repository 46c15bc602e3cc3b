-- A CUDA set compiles as HIP, with Debian's clang and HIP headers. Nothing here runs on a GPU.
local h = require("harness")

describe("as HIP", function()
  local folder = h.scratch()
  local libraries = h.ok("ls -d /usr/lib/*/amdgcn/bitcode").out:match("%S+")
  local strictly = { "-O2", "-Wall", "-Werror", "-D__HIP_PLATFORM_AMD__" }

  for name, options in pairs({
    weak = { "--order", 5, "--form", "strong-weak" },
    piola = { "--order", 2, "--form", "piola", "--precision", "f64" },
    ["#hexahedra"] = { "--order", 2, "--form", "strong-weak", "--element", "hex", "--equation", "maxwell" },
  }) do
    it("the " .. name .. " kernels compile for gfx90a, with their self-test" .. h.unless(name == "piola"), function()
      local set = folder .. name
      h.ok({ h.wadggen, options, "--prefix", "k", "--out", set })
      h.ok({ "clang++-15", "-x", "hip", "-std=c++17", "--offload-arch=gfx90a", "--rocm-path=/usr",
        "--rocm-device-lib-path=" .. libraries, strictly, "-fPIC", "-c", "k.cu", cwd = set })
      assert.is_truthy(h.read(set .. "/k.o"):find("amdhsa--gfx90a", 1, true))
      h.ok({ "cc", strictly, "-O0", "k_host.c", "k_domain.c", "k_selftest.c", "k.o",
        "-lamdhip64", "-lstdc++", "-lm", cwd = set })
      assert.equal(77, h.run({ set .. "/a.out", env = { HIP_VISIBLE_DEVICES = "-1" } }).status)
    end)
  end
end)
