-- What clusters have, as mocks show it: Slurm's environment, a vendor's compiler, and NFS's locks.
local h = require("harness")

describe("on a cluster", function()
  local folder = h.scratch()
  local box = { h.wadg, "run", h.plainly, "box", "--element", "tri", "--size", 0.25, "--order", 1 }
  local expected = h.json({ box }).l2_error

  it("srun without PMI is refused on every task", function()
    for task = 0, 1 do
      local env = { SLURM_NTASKS = 2, SLURM_STEP_NUM_TASKS = 2, SLURM_PROCID = task }
      h.fails({ box, "--out", folder .. "copies", env = env }, 1, "srun started several", "SLURM_STEP_NUM_TASKS=1")
    end
    h.fails({ box, env = { ALPS_APP_PE = 1 } }, 1, "aprun started several")
    assert.is_false(h.exists(folder .. "copies"))
  end)

  it("one process runs: in a batch script, at srun's terminal, or as a task that is meant to be separate", function()
    for _, env in ipairs({ { SLURM_NTASKS = 4, SLURM_PROCID = 0 },
      { SLURM_STEP_NUM_TASKS = 4, SLURM_PROCID = 0, SLURM_PTY_PORT = 1 },
      { SLURM_STEP_NUM_TASKS = 1, SLURM_PROCID = 3 } }) do
      assert.equal(expected, h.json({ box, env = env }).l2_error)
    end
  end)

  -- cc, but for the arguments that match.
  local function compiler(name, rejected)
    h.write(folder .. name, ([[#!/bin/sh
      for word; do case $word in %s) echo "Unknown switch: $word"; exit 1;; esac; done
      echo "$*" >>"$0.log"
      exec cc "$@"]]):format(rejected))
    h.ok({ "chmod", "+x", folder .. name })
    return { CC = folder .. name, WADG_CACHE_DIR = folder .. "cache" }
  end

  it("a compiler is given only the flags that it takes", function()
    local result = h.ok({ box, "--json", env = compiler("nvc", "-fno-math-errno|/dev/null") })
    h.close(h.decode(result.out).l2_error, expected, 1e-5)
    assert.matches("rejects -fno-math-errno", result.err, 1, true)
    assert.matches("-O2 " .. h.native .. " -ffp-contract=fast -fopenmp ", h.read(folder .. "nvc.log"), 1, true)
    result = h.ok({ box, "--json", env = compiler("plain", "-m*|-fno-*|-ffp-*|-fopenmp") })
    h.close(h.decode(result.out).l2_error, expected, 1e-5)
    assert.matches("no OpenMP", result.err)
  end)

  it("a compiler that cannot build the kernels is named, with the way out", function()
    h.fails({ box, env = compiler("narrow", "-fno-math-errno|-D*") }, 1, "narrow' failed", "gcc and clang, so set CC")
  end)

  it("wadg_add_kernels gives a compiler only the flags that it takes", function()
    h.write(folder .. "CMakeLists.txt", ([[cmake_minimum_required(VERSION 3.20)
      project(own C)
      add_executable(wadg::wadggen IMPORTED)
      set_target_properties(wadg::wadggen PROPERTIES IMPORTED_LOCATION "%s")
      include("%s/cmake/wadgKernels.cmake")
      wadg_add_kernels(k ORDER 1 FORM piola ELEMENT tri GEOMETRY planar)]]):format(h.wadggen, h.source))
    h.ok({ "cmake", "-S", folder, "-B", folder .. "build", env = compiler("other", "-fno-math-errno") })
    h.ok({ "cmake", "--build", folder .. "build" })
    assert.matches("%-ffp%-contract=fast [^\n]*/k%.c\n", h.read(folder .. "other.log"))
  end)

  it("a set's Python module gives a compiler only the flags that it takes #python", function()
    h.ok({ h.wadggen, "--order", 1, "--form", "piola", "--element", "tri", "--geometry", "planar", "--target", "c",
      "--bindings", "python", "--prefix", "k", "--out", folder .. "module" })
    h.ok({ h.python, folder .. "module/k.py", env = compiler("picky", "-fno-math-errno") })
    assert.matches("libk.so .*%-ffp%-contract=fast %-fopenmp\n", h.read(folder .. "picky.log"))
  end)

  -- Starts a long run, has `second` try its folder, and then ends the first with a signal.
  local function meanwhile(out, second, signal)
    local log = h.quote(out .. ".log")
    return h.shell(("exec %s 2>%s & for i in $(seq 3000); do grep -qs Stepping %s && break; sleep 0.02; done; "
      .. "%s; status=$?; kill -%s $!; wait; exit $status")
        :format(h.command({ box, "--out", out, "--steps", 1e8 }), log, log, h.command(second), signal))
  end

  it("a run on another NFS client is kept out of a live run's folder, and not out of a killed one's", function()
    -- Such a client sees no flock on a folder.
    h.ok({ "cc", "-shared", "-fPIC", "-o", folder .. "client.so",
      h.write(folder .. "client.c", "int flock(int file, int how) { return 0; }\n") })
    local out = folder .. "shared"
    local elsewhere = { box, "--out", out, env = { LD_PRELOAD = folder .. "client.so" } }
    local result = meanwhile(out, elsewhere, "KILL")
    assert.equal(1, result.status)
    assert.matches("another run is writing", result.err)
    assert.is_true(h.exists(out .. "/.wadg-lock"))
    h.ok(elsewhere)
    assert.is_false(h.exists(out .. "/.wadg-lock"))
  end)

  it("a run of an earlier release, which locks the folder itself, excludes and is excluded", function()
    local out = folder .. "mixed"
    assert.equal(9, meanwhile(out, { "flock", "-n", "-E", 9, out, "true" }, "TERM").status)
    h.fails({ "flock", out, box, "--out", out }, 1, "another run is writing")
  end)
end)
