-- Collocated sets as a user embeds them.
local h = require("harness")

describe("a collocated set", function()
  local folder = h.scratch()
  local function generate(name, options)
    h.ok({ h.wadggen, "--target", "c", "--prefix", "k", "--out", folder .. name, options })
    return folder .. name
  end
  local function check(name, options, ...)
    local set = generate(name, { options, "--element", "hex", "--order", 4, "--geometry-order", 2, "--precision", "f64",
      "--bindings", "python" })
    local needed = {}
    for kernel in h.read(set .. "/k.h"):gmatch("#define (K_ONLY_[%u_]+)") do
      needed[#needed + 1] = (kernel:find("STAGE") or kernel:find("TRACE") or kernel:find("POINTS")
        or kernel:find("FACES")) and kernel or nil
    end
    h.ok({ h.python, set .. "/k.py", env = { CC = "cc -DK_KERNELS=" .. table.concat(needed, "+") } })
    h.ok({ h.python, "-B", h.source .. "/tests/sets/hexahedra.py", { ... },
      env = { PYTHONPATH = set, OMP_NUM_THREADS = 1 } })
    return set
  end

  it("steps acoustics on every kind of hexahedron, in any numbering, and imports Gmsh's and VTK's", function()
    local set = check("acoustics", { "--form", "piola" }, "acoustics", "graded", "point_source", "faults")
    h.ok({ h.python, "-B", h.source .. "/tests/sets/domains.py", "numberings", env = { PYTHONPATH = set } })
  end)

  it("steps the other equations and the other form #solves", function()
    check("maxwell", { "--form", "piola", "--equation", "maxwell" }, "maxwell")
    check("elastic", { "--form", "strong-weak", "--equation", "elastic" }, "elastic")
    check("weak", { "--form", "strong-weak" }, "acoustics", "graded", "point_source")
  end)

  it("builds cleanly as C99, C++17 and Fortran, and passes its self-test when sanitized #solves", function()
    local strict = " -Wall -Wextra -Werror "
    for name, options in pairs({
      piola = { "--element", "hex", "--order", 1, "--geometry-order", 2, "--form", "piola", "--equation", "maxwell" },
      planar = { "--element", "hex", "--order", 2, "--form", "strong-weak", "--geometry", "planar" },
      quad = { "--element", "quad", "--collocated", "--order", 2, "--form", "strong-weak", "--geometry", "curved" },
    }) do
      local inside = "cd " .. h.quote(generate(name, { options, "--bindings", "fortran" })) .. " && "
      h.ok(inside .. "gcc -std=c99 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all" .. strict
        .. "k.c k_host.c k_selftest.c -lm && ./a.out")
      h.ok(inside .. "clang -std=c99 -O2 " .. h.native .. strict .. "k.c k_host.c k_selftest.c -lm && ./a.out")
      for _, compiler in ipairs({ "gcc -std=c99", "g++ -std=c++17 -xc++", "clang++ -std=c++17 -xc++" }) do
        h.ok(inside .. compiler .. " -fsyntax-only " .. h.native .. strict .. "*.c")
      end
      h.ok(inside .. "gfortran -std=f2018 -Wall -Werror -c k_module.f90")
    end
  end)

  it("is made again by its banner, under a name of its own", function()
    local request = { "--order", 2, "--form", "strong-weak", "--element", "quad", "--target", "c" }
    h.ok({ h.wadggen, request, "--collocated", cwd = folder })
    local header = h.read(folder .. "generated/wadg_quad_n2_sw_gauss_f32_c/wadg_quad_n2_sw_gauss_f32_c.h")
    assert.matches("--element quad --collocated ", header, 1, true)
    assert.matches("_COLLOCATED = 1", header)
    assert.is_nil(h.read(generate("paper", request) .. "/k.h"):find("COLLOCATED"))
  end)

  it("refuses by name what it lacks", function()
    local hex = { h.wadggen, "--order", 2, "--element", "hex", cwd = folder }
    h.fails({ hex, "--form", "strong", cwd = folder }, 2, "hexahedra have no strong form")
    h.fails({ hex, "--form", "piola", "--equation", "elastic", cwd = folder }, 2, "does not declare mapping")
    h.fails({ h.wadggen, "--order", 2, "--form", "piola", "--collocated", cwd = folder }, 2,
      "only quadrilaterals and hexahedra")
    h.fails({ hex, "--form", "piola", h.write(folder .. "own.lua",
      'wadg.generate({ quadrature = { update = wadg.rule("hex", 7) } })'), cwd = folder }, 1, "take no quadrature")
  end)
end)
