local h = require("harness")
local installed = require("installed")

describe("an installed copy", function()
  local root = installed.create()
  local prefix = root .. "prefix/"
  local libraries = h.ok({ "find", prefix, "-name", "libwadg.a", "-printf", "%h/" }).out
  teardown(function() h.ok({ "rm", "-rf", root }) end)

  it("has its man pages, and neither the stand-in nor a path into the checkout", function()
    assert.matches("%.SH EXAMPLES", h.read(prefix .. "share/man/man1/wadggen.1"))
    assert.matches("restart", h.read(prefix .. "share/man/man1/wadg.1"))
    assert.equal("", h.ok({ "find", prefix, "-name", "libcuda*", "-o", "-name", "libnvrtc*" }).out)
    local search = h.run({ "grep", "-rl", h.source, libraries .. "cmake", libraries .. "pkgconfig" })
    assert.same({ 1, "" }, { search.status, search.out }) -- 2 would be a folder that is missing
  end)

  it("has the templates, and no dead link in its manual", function() installed.check_manual(prefix) end)

  it("exports only what its headers declare", function()
    local headers = h.ok("cat " .. h.quote(prefix) .. "include/wadg/*.h").out
    for _, name in ipairs({ "wadg", "wadg_generator", "wadg_mesh", "wadg_solver" }) do
      for _, listing in ipairs({ { "-D", libraries .. "lib" .. name .. ".so" }, { "-g", libraries .. "lib" .. name
        .. ".a" } }) do
        local count = 0
        for symbol in h.ok({ "nm", "--defined-only", listing }).out:gmatch(" %a (%S+)") do
          assert(headers:find("WADG_API[^;]-[ *]" .. symbol .. "[(;]"), symbol .. " is exported by " .. listing[2])
          count = count + 1
        end
        assert.is_true(count > 5)
      end
    end
  end)

  it("has a runtime that cannot print or exit, has no writable globals, and links nothing under the GPL", function()
    local used = h.ok({ "nm", "-u", libraries .. "libwadg.a" }).out
    for _, name in ipairs({ "printf", "puts", "stdout", "stderr", "exit", "_exit", "abort", "__assert_fail" }) do
      assert.not_matches(" " .. name .. "\n", used)
    end
    local sections = h.ok({ "size", "-A", libraries .. "libwadg.a" }).out
    assert.matches("\n%.bss ", sections)
    for size in sections:gmatch("\n%.t?[db][as][ts]a? +(%d+)") do assert.equal("0", size) end
    local linked = h.ok({ "ldd", libraries .. "libwadg.so" }).out
    assert.is_nil(linked:find("gsl") or linked:find("gmsh") or linked:find("lua") or linked:find("cuda")
      or linked:find("OpenCL"))
  end)

  it("serves pkg-config, and C++ through every header and both kinds of library", function()
    h.write(root .. "version.c",
      '#include <stdio.h>\n#include <wadg/runtime.h>\nint main(void) { return puts(wadg_version()) < 0; }\n')
    local inside = ("cd %s && export PKG_CONFIG_PATH=%spkgconfig LD_LIBRARY_PATH=%s && "):format(root, libraries,
      libraries)
    assert.equal(h.ok(inside .. "pkg-config --modversion wadg").out,
      h.ok(inside .. "cc version.c $(pkg-config --cflags --libs wadg) && ./a.out").out)
    h.ok({ "mkdir", root .. "examples/solver" })
    h.write(root .. "examples/solver/main.cpp", [[
      #include <wadg/numerics.h>
      #include <wadg/solver.h>
      int main() {
        wadg_mesh *mesh = 0;
        double each[6], overall = 0;
        return wadg_mesh_box(WADG_TET, 1, 2, 0.1, &mesh, 0) || wadg_mesh_kappa(mesh, 2, each, &overall,
          0) || !(overall > 1);
      }]])
    h.write(root .. "examples/solver/CMakeLists.txt", [[
      cmake_minimum_required(VERSION 3.20)
      project(solver CXX)
      find_package(wadg 0.1 REQUIRED)
      foreach(library solver solver_static)
        add_executable(${library} main.cpp)
        target_link_libraries(${library} wadg::${library})
      endforeach()]])
    local build = installed.build(root, "solver")
    h.ok({ build .. "/solver" })
    h.ok({ build .. "/solver_static" })
  end)

  local function runs(example) installed.run_example(root, example) end

  for _, example in ipairs({ "c_kernels", "fortran" }) do
    it("builds and runs the " .. example .. " example", function() runs(example) end)
  end
  for _, example in ipairs({ "low_level", "c_runtime", "mass_only" }) do
    it("builds and runs the " .. example .. " example #all", function() runs(example) end)
  end

  it("runs the Python examples by the commands that they give, and the shot is the solver's", function()
    installed.run_python(root, "python")
    local folder = root .. "examples/python/"
    h.write(folder .. "shot.lua", [[local receivers = {}
      for i = 1, 7 do receivers[i] = { position = { 0.2 * i - 0.8, 0, 0.5 } } end
      local function ricker(t)
        local squared = (math.pi * 600 * (t - 0.0025)) ^ 2
        return (1 - 2 * squared) * math.exp(-squared)
      end
      return { mesh = "../common/ball.msh", end_time = 0.006, materials = { default = { rho = 1000, c = 1500 } },
        walls = { default = "absorbing" }, sources = { { position = { 0.1, 0.2, -0.3 }, signal = ricker } },
        receivers = receivers, output = { sample = 2e-5 } }]])
    h.solve({ folder .. "shot.lua", "--fast" })
    h.ok({ h.python, "shot.py", cwd = folder, env = { PYTHONPATH = "kernels", OMP_NUM_THREADS = 1 } })
    h.ok({ h.python, "-c", [[import numpy as np
own, solved = np.load("shot.npy")[..., 0], np.loadtxt("shot-out/receivers.csv", delimiter=",", skiprows=1)[:, 1::4]
gap = abs(own - solved).max() / abs(solved).max()
assert gap < 1e-4, gap]], cwd = folder })
  end)

  it("builds the MPI example, and runs it on three ranks #mpi", function()
    h.ok({ h.mpirun, "-n", 3, installed.build(root, "mpi") .. "/example", env = { OMP_NUM_THREADS = 1 } })
  end)

  it("builds and runs the first release's C example, unchanged", function() runs("released/c_kernels") end)

  it("builds and runs the first release's other examples, scripts and cases, unchanged #all", function()
    for _, example in ipairs({ "c_runtime", "mass_only", "fortran" }) do runs("released/" .. example) end
    installed.run_python(root, "released/python")
    for _, script in ipairs({ "family", "maxwell" }) do installed.run_script(root, "released/scripting/" .. script) end
    for _, case in ipairs({ "room", "basin", "transducer" }) do
      local result = installed.run_case(root, "released/cases/" .. case)
      assert.same({ "classic", "strong-weak" }, { result.stepping, result.form })
    end
  end)

  it("generates kernels again when their template changes, and only then #all", function()
    local build = installed.build(root, "released/fortran")
    assert.not_matches("Generating", h.ok({ "cmake", "--build", build }).out)
    local template = root .. "examples/released/fortran/sizes.tpl"
    h.write(template, h.read(template) .. "! changed\n")
    assert.matches("Generating the kernel set.*main.f90", h.ok({ "cmake", "--build", build }).out)
  end)

  it("compiles the CUDA example, and the releases' #nvcc", function()
    local options, hidden = { "-DCMAKE_CUDA_COMPILER=" .. h.nvcc, "-DCMAKE_CUDA_ARCHITECTURES=80-real" },
      { CUDA_VISIBLE_DEVICES = "" }
    for _, example in ipairs({ "cuda", "2d44c70/cuda" }) do
      h.fails({ installed.build(root, example, options) .. "/example", env = hidden }, 1, "cannot allocate")
    end
    assert.equal(77, h.run({ installed.build(root, "released/cuda", options) .. "/example", env = hidden }).status)
  end)
end)
