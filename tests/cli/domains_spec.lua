-- A set's glue: its domain on each target, its bindings, and its constants.
local h = require("harness")

describe("a set's", function()
  local folder = h.scratch()
  local function generate(name, options)
    h.ok({ h.wadggen, "--prefix", "k", "--out", folder .. name, options })
    return folder .. name
  end
  local function check(name, options, ...)
    local set = generate(name, { options, "--target", "c", "--precision", "f64", "--bindings", "python" })
    h.ok({ h.python, set .. "/k.py", env = { CC = "cc -DK_KERNELS=0x7F7FF" } })
    h.ok({ h.python, "-B", h.source .. "/tests/sets/domains.py", { ... },
      env = { PYTHONPATH = set, OMP_NUM_THREADS = 1 } })
    return set
  end

  it("domain is right in the Piola form, with materials, walls and periods, and names each fault", function()
    local set = check("tri", { "--order", 4, "--geometry-order", 3, "--form", "piola", "--element", "tri" },
      "numberings", "acoustics", "water", "faults", "batches")
    generate("tri", { "--order", 1, "--form", "piola", "--target", "c", "--bindings", "python" })
    h.fails({ h.python, "-Bc", "import k", cwd = set }, 1, "of another set")
    generate("tri", { "--order", 1, "--form", "piola", "--target", "c" })
    assert.is_false(h.exists(set .. "/k.py"))
  end)

  it("Python module is imported as the manual says, and not with the library of an earlier equation", function()
    local equation = h.read(h.source .. "/examples/cases/shallow-water.lua")
    local function regenerate(text)
      h.ok({ h.wadggen, "--order", 1, "--form", "strong-weak", "--geometry", "planar", "--target", "c", "--prefix",
        "kernels", "--bindings", "python", "--out", "kernels", "--equation", h.write(folder .. "own.lua", text),
        cwd = folder })
    end
    local line = assert(h.read(h.source .. "/docs/embedding.md"):match("\n    ([^\n]*import kernels)\n"))
    local import = { h.python, "-Bc", line .. "; kernels.Domain", cwd = folder }
    regenerate(equation)
    h.ok({ h.python, folder .. "kernels/kernels.py" })
    h.ok(import)
    regenerate((assert(equation:gsub('holds = "b"', 'holds = "a"', 1))))
    h.fails(import, 1, "of an earlier equation")
  end)

  it("domain is right in elasticity on quadrilaterals, and shoots as the solver does, on ranks too", function()
    local set = check("quad", { "--order", 4, "--form", "strong-weak", "--element", "quad", "--equation", "elastic" },
      "numberings", "elastic")
    h.ok({ h.python, "-B", h.source .. "/tests/sets/shots.py", "solver", "runs", "ranks", cwd = set,
      env = { PYTHONPATH = set, OMP_NUM_THREADS = 1, WADG = h.wadg } })
  end)

  it("domain maps covariant fields in elements of either orientation", function()
    local set = check("te", { "--order", 3, "--form", "piola", "--element", "tri", "--equation", "maxwell-te" })
    h.ok({ h.python, "-B", h.source .. "/tests/sets/shots.py", "mirrored",
      env = { PYTHONPATH = set, OMP_NUM_THREADS = 1 } })
  end)

  it("tetrahedra are numbered as in Gmsh and VTK", function()
    check("tet", { "--order", 1, "--geometry-order", 2, "--form", "piola" }, "numberings")
  end)

  it("header, manifest and modules have the same constants and functions", function()
    local set = generate("both", { "--order", 1, "--form", "strong", "--bindings", "python,fortran" })
    local header, python = h.read(set .. "/k.h"), h.read(set .. "/k.py")
    local fortran, constants = h.read(set .. "/k_module.f90"), h.decode(h.read(set .. "/manifest.json")).constants
    assert.equal(4, constants.VERTICES)
    for name, value in header:match("enum %b{}"):gmatch("K_([%u_]+) = (%-?%d+)") do
      assert.equal(tonumber(value), constants[name], name)
      assert(python:find(("\n%s = %s\n"):format(name, value), 1, true), name)
      assert(fortran:find(("k_%s = %s\n"):format(name:lower(), value), 1, true), name)
      constants[name] = nil
    end
    assert.same({}, constants)
    local count = 0
    for name in header:gsub("typedef %a+ k_[^;]*;", ""):gmatch("\n%a[%w_ ]* %*?k_([%w_]+)%(") do
      assert(python:find("\n" .. name .. " = _function", 1, true) and fortran:find('"k_' .. name .. '"'), name)
      count = count + 1
    end
    assert.is_true(count > 55)
    h.ok({ "gfortran", "-std=f2018", "-Wall", "-Werror", "-c", "k_module.f90", cwd = set })
    h.fails({ h.wadggen, "--order", 1, "--form", "strong", "--bindings", "julia" }, 2, "python and fortran", "julia")
  end)

  it("banner names its script", function()
    h.ok({ h.wadggen, "--out", folder, h.write(folder .. "mine.lua", [[wadg.generate({ order = 1, form = "strong",
      element = "tri", prefix = "k", quadrature = { update = wadg.rule("tri", 5) } })]]) })
    assert.matches("from mine%.lua%. To make it again:\n[^\n]* mine%.lua %*/", h.read(folder .. "k/k.h"))
  end)

  -- Two triangles, in which a rigid square's mode goes through half a period.
  local square = h.write(folder .. "square.c", [[#include "k.h"
    #include <math.h>
    double solution;
    int solve(void *context) {
      const double coordinates[] = {0, 0, 1, 0, 1, 1, 0, 1}, material[] = {1, 1}, pi = acos(-1);
      const int elements[] = {0, 1, 2, 0, 2, 3};
      const k_mesh mesh = {.node_count = 4, .coordinates = coordinates, .element_count = 2, .element_nodes = 3,
        .elements = elements, .material_count = 1, .materials = material, .wall = 1};
      double x[2][K_NP][2], nodal[2][K_FIELDS][K_NP] = {0}, values[K_FIELDS];
      k_domain *domain = k_domain_create(&mesh, context, NULL, 0);
      if (!domain) return 1;
      k_domain_positions(domain, **x);
      for (int i = 0; i < 2 * K_NP; i++) nodal[i / K_NP][0][i % K_NP] = cos(pi * x[i / K_NP][i % K_NP][0]);
      int failed = k_domain_write(domain, **nodal), steps = (int)ceil(1 / k_domain_stable_step(domain));
      for (int i = 0; i < steps; i++) failed |= k_domain_step(domain, 1.0 / steps);
      failed |= k_domain_evaluate(domain, 1, (double[]){-0.5, -0.5}, values);
      k_domain_destroy(domain);
      solution = values[0];
      return failed ? 2 : fabs(solution + cos(pi / 4)) < 0.01 ? 0 : 3;
    }
]])
  local small = { "--order", 4, "--form", "strong-weak", "--element", "tri", "--geometry", "planar" }

  local shot = h.source .. "/tests/sets/shot.c"

  it("domain takes sources, receivers, arrays and local steps from C and Fortran", function()
    local set = generate("plain", { small, "--target", "c", "--bindings", "fortran" })
    h.write(set .. "/main.c", "int shoot(void *);\nint main(void) { return shoot(0); }\n")
    local sanitized = { "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all" }
    h.ok({ "gcc", "-c", "-O1", "k.c", "k_host.c", cwd = set })
    h.ok({ "gcc", "-c", sanitized, "k_domain.c", cwd = set })
    local objects = { "k.o", "k_host.o", "k_domain.o", "-lm" }
    h.ok({ "gcc", "-I.", sanitized, "main.c", shot, objects, cwd = set })
    h.ok({ set .. "/a.out" })
    h.ok({ "gfortran", sanitized, "k_module.f90", h.source .. "/tests/sets/shot.f90", objects, cwd = set })
    h.ok({ set .. "/a.out" })
  end)

  it("domain runs on the emulated CUDA, as a replayed graph too, and leaves the caller's error alone", function()
    local set, lines = generate("cuda", small), { '#include "capture.hpp"', '#include "k.cu"' }
    for threads, name in h.read(set .. "/k.cu"):gmatch("\nKERNEL(%b()) ([%w_]+)") do
      lines[#lines + 1] = ("STANDIN_EXPORT(%s, %s)"):format(name, threads)
    end
    h.write(set .. "/main.cpp", table.concat(lines, "\n") .. [[

      #include "k.h"
      extern "C" int solve(void *), shoot(void *);
      extern "C" double solution;
      static bool replays;
      // Captures a first step and replays it. Other calls come between, as a user's might.
      extern "C" int step(k_domain *domain, double dt) {
        if (!replays) return k_domain_step(domain, dt);
        static const standin_graph graph = standin_capture([&] { k_domain_step(domain, dt); });
        static int taken;
        double nodal[2][K_FIELDS][K_NP];
        if (++taken % 7 == 0 && (k_domain_read(domain, **nodal) || k_domain_write(domain, **nodal))) return 1;
        return taken % 5 == 0 ? k_domain_step(domain, dt) : standin_replay(graph);
      }
      int main() {
        if (const int status = solve(nullptr)) return status;
        if (const int status = shoot(nullptr)) return status;
        const double launched = solution;
        replays = true;
        if (solve(nullptr) || fabs(solution - launched) > 1e-5) return 5;
        standin_refusal = 9;
        return k_add_source(1, 0, 0, nullptr, nullptr, nullptr) != 9 || cudaGetLastError() != 77 ? 4 : 0;
      }]])
    local cuda = h.source .. "/tests/cuda"
    h.ok({ "gcc", "-c", "-I.", "-Dk_domain_step=step", square, shot, cwd = set })
    h.ok({ "gcc", "-D_GNU_SOURCE", "-rdynamic", "-I.", "-I", cuda, "main.cpp", "k_host.c", "k_domain.c", "square.o",
      "shot.o", cuda .. "/standin_grid.c", "-lstdc++", "-lm", cwd = set })
    h.ok({ set .. "/a.out" })
  end)

  it("domain runs on OpenCL #opencl", function()
    local set = generate("opencl", { small, "--target", "opencl" })
    h.write(set .. "/main.c", '#define main selftest\n#include "k_selftest.c"\n#undef main\n'
      .. 'int solve(void *), shoot(void *);\n'
      .. 'int main(void) { void *program = open_device("k.cl"); return solve(program) || shoot(program); }\n')
    h.ok({ "cc", "-I.", "main.c", "k_host.c", "k_domain.c", "k_launch.c", square, shot, "-lOpenCL", "-lm",
      cwd = set })
    h.ok({ "./a.out", cwd = set })
  end)
end)
