-- The machines that users have, as the stand-ins for the drivers show them. Nothing here runs on a GPU.
local h = require("harness")

describe("on a machine with", function()
  local folder, standin = h.scratch(), os.getenv("WADG_STANDIN")
  local box = { "run", "box", "--element", "tri", "--size", 0.25, "--order", 1, "--no-tune" }
  local expected = h.json({ h.wadg, box, "--backend", "cpu" }).l2_error

  local function link(place, ...)
    h.ok({ "mkdir", "-p", folder .. place })
    for _, name in ipairs({ ... }) do h.ok({ "ln", "-s", standin .. "/" .. name, folder .. place }) end
    return folder .. place
  end
  local driver_alone = link("driver", "libcuda.so.1")
  -- The linker's cache may hold a toolkit, which would hide a failure to find one.
  local loader = { h.ok({ "readelf", "-l", h.wadg }).out:match("interpreter: ([^%]]+)"), "--inhibit-cache" }

  for variable, layout in pairs({ CUDA_HOME = "lib64", CONDA_PREFIX = "lib",
    VIRTUAL_ENV = "lib/python3.12/site-packages/nvidia/cu13/lib" }) do
    it("NVRTC under " .. variable .. ", it compiles" .. h.unless(variable == "VIRTUAL_ENV"), function()
      link(variable .. " [1]/" .. layout, "libnvrtc.so.13", "libnvrtc-builtins.so.13.0")
      local env = { LD_LIBRARY_PATH = driver_alone, CUDA_HOME = "", CUDA_PATH = "", VIRTUAL_ENV = "",
        WADG_CACHE_DIR = folder .. variable }
      env[variable] = folder .. variable .. " [1]"
      h.close(h.json({ loader, h.wadg, box, "--backend", "cuda", env = env }).l2_error, expected, 1e-5)
    end)
  end

  it("the toolkit's own NVRTC outside the linker's cache, it compiles #nvcc", function()
    local toolkit = h.ok({ "realpath", h.nvcc }).out:match("^(.*)/bin/")
    assert.matches("add_source +%d", h.ok({ loader, h.wadg, "tune", "--order", 1, "--arch", "sm_80", "--defaults",
      "--only", "add_source", env = { CUDA_HOME = toolkit, LD_LIBRARY_PATH = "" } }).out)
  end)

  it("an OpenCL GPU that cannot run the set, auto takes the CPU and says why", function()
    local function passes(options, reason, constant)
      local env = { LD_LIBRARY_PATH = standin .. "/opencl:" .. standin, STANDIN_DEVICES = 0,
        STANDIN_CONSTANT = constant }
      local result = h.ok({ h.wadg, options, env = env })
      assert.matches("passing over opencl: .*" .. reason .. ".* cpu ", result.err)
      h.fails({ h.wadg, options, "--backend", "opencl", env = env }, 1, reason)
    end
    passes({ box, "--precision", "f64" }, "no double precision")
    passes(box, "out of registers")
    passes(box, "constant memory", 16)
    passes({ "tune", "--order", 1, "--element", "tri", "--precision", "f64", "--only", "add_source", "--budget", 0.1 },
      "no double precision")
  end)

  it("a CUDA GPU that cannot load the set, auto goes on", function()
    local env = { LD_LIBRARY_PATH = standin .. "/opencl:" .. standin, STANDIN_FAIL = "cuModuleLoadData:1" }
    assert.matches("passing over cuda: .*passing over opencl: .* cpu ", h.ok({ h.wadg, box, env = env }).err)
  end)

  it("exclusive GPUs, each rank touches only its own", function()
    local env = { LD_LIBRARY_PATH = standin, STANDIN_DEVICES = 2, STANDIN_EXCLUSIVE = folder }
    local result = h.json({ h.mpirun, "-n", 2, h.wadg, box, env = env })
    assert.equal("cuda", result.backend)
    h.close(result.l2_error, expected, 1e-5)
    h.fails({ h.mpirun, "-n", 3, h.wadg, box, "--backend", "cuda", env = env }, 1, "cuDevicePrimaryCtxRetain")
  end)

  -- What 30 more steps add to the counts of all ranks.
  local function added(launcher, case)
    local counts = {}
    for i, steps in ipairs({ 34, 64 }) do
      local err = h.ok({ launcher, h.wadg, case, "--backend", "cuda", "--steps", steps,
        env = { LD_LIBRARY_PATH = standin, STANDIN_REPORT = 1 } }).err
      counts[i] = { 0, 0, 0 }
      for line in err:gmatch("stand%-in: [^\n]*") do
        for k, count in ipairs({ line:match("(%d+) waits, (%d+) staged copies, (%d+) graphs") }) do
          counts[i][k] = counts[i][k] + count
        end
      end
    end
    return counts[2][1] - counts[1][1], counts[2][2] - counts[1][2], counts[2][3] - counts[1][3]
  end

  it("two ranks, the halo never waits for the stream of the kernels", function()
    local waits, staged = added({ h.mpirun, "-n", 2 }, box)
    assert.same({ 0, 30 * 5 * 2 * 2 }, { waits, staged })
  end)

  it("local steps, each step is replayed as one graph", function()
    local graded = h.write(folder .. "graded.lua", [[return { domain = "box", element = "tri", size = 0.25, order = 1,
      fast = true, materials = { default = { rho = 1, c = function(x) return 12 ^ x end } }, initial = { p = 1 } }]])
    assert.is_true(#h.solve({ graded, "--steps", 1 }).levels > 1)
    assert.same({ 0, 0, 30 }, { added({}, { "run", graded, "--no-tune" }) })
  end)
end)
