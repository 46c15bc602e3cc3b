-- The ways in which the project reaches users, each with its sources out of reach afterwards.
local h = require("harness")
local installed = require("installed")

describe("the project", function()
  local root = h.ok({ "mktemp", "-d" }).out:gsub("\n", "/")
  teardown(function() h.ok({ "rm", "-rf", root }) end)

  -- A repository of the working tree, so that uncommitted changes are tested too.
  local origin = root .. "origin"
  local files = "git ls-files -co --exclude-standard -z | tar --null --ignore-failed-read -T - -cf -"
  h.ok(("mkdir %s && cd %s && %s | tar -C %s -xf -"):format(origin, h.quote(h.source), files, origin))
  h.ok("cd " .. origin .. " && git init -q -b main && git add -A")
  h.ok({ "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "test", cwd = origin })
  local url = "file://" .. origin

  it("installs from a git URL and from its .deb, with the checkout gone", function()
    local clone, build = root .. "clone", root .. "clone/build"
    h.ok({ "git", "clone", "-q", url, clone })
    h.ok({ "cmake", "-S", clone, "-B", build, "-DCMAKE_C_FLAGS_RELEASE=-O1" })
    h.ok({ "cmake", "--build", build, "-j", 2 })
    h.ok({ "cmake", "--install", build, "--prefix", root .. "from git" })
    h.ok({ "cpack", "-B", root .. "package", cwd = build })
    h.ok({ "rm", "-rf", clone })
    installed.check_programs(root, root .. "from git/bin")

    local package = h.ok({ "find", root .. "package", "-maxdepth", 1, "-name", "*.deb" }).out:gsub("\n", "")
    local depends = h.ok({ "dpkg-deb", "--field", package, "Depends" }).out
    assert.is_truthy(depends:find("gcc") and depends:find("libgmsh") and depends:find("liblua5.4"))
    h.ok({ "dpkg-deb", "--extract", package, root .. "from deb" })
    installed.check_programs(root, root .. "from deb/usr/bin")
  end)

  it("builds under FetchContent without any optional part", function()
    h.ok({ "cp", "-r", h.source .. "/examples", root })
    local list = root .. "examples/c_kernels/CMakeLists.txt"
    local fetch = ("include(FetchContent)\nFetchContent_Declare(wadg GIT_REPOSITORY %s GIT_TAG main)\n"
      .. "FetchContent_MakeAvailable(wadg)"):format(url)
    h.write(list, (h.read(list):gsub("find_package%(wadg REQUIRED%)", fetch)))
    local options = { "-DWADG_WERROR=ON" }
    for _, part in ipairs({ "GMSH", "MPI", "METIS", "OPENCL", "CUDA", "PNG", "MANUALS" }) do
      options[#options + 1] = "-DWADG_WITH_" .. part .. "=OFF"
    end
    local build = root .. "fetched"
    assert.equal(7, select(2, h.ok({ "cmake", "-S", root .. "examples/c_kernels", "-B", build,
      options }).out:gsub("wadggen: [^\n]*: OFF", "")))
    h.ok({ "cmake", "--build", build, "-j", 2 })
    h.ok({ build .. "/example" })
    local bare = { "env", "-u", "WADG_GMSH_HELPER", "PATH=/usr/bin:/bin", build .. "/_deps/wadg-build/bin/wadg", "run",
      "box", "--order", 2, "--no-tune" }
    assert.is_true(h.json(bare).l2_error < 6e-3)
    h.fails({ bare, "--backend", "cuda" }, 1, "this build has no cuda back end")
  end)

  local sdk = os.getenv("WADG_PYTHON_ENV")
  it("builds under add_subdirectory against the current Gmsh SDK #sdk", function()
    h.write(root .. "CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.20)\nproject(parent C)\nadd_subdirectory(origin)\n")
    h.ok({ "cmake", "-S", root, "-B", root .. "sdk", "-DGMSH_ROOT=" .. sdk, "-DWADG_WERROR=ON" })
    h.ok({ "cmake", "--build", root .. "sdk", "--target", "wadg-gmsh" })
    local env = { WADG_GMSH_HELPER = root .. "sdk/origin/bin/wadg-gmsh" }
    assert.matches(sdk .. "/lib/libgmsh", h.ok({ "ldd", env.WADG_GMSH_HELPER }).out, 1, true)
    h.close(h.json({ h.wadg, "mesh", h.meshes .. "ball-p4.msh", env = env }).measure, 4.18881468021, 1e-10)
    assert.is_true(h.solve({ "sphere", "--order", 2, env = env }).l2_error < 3e-3)
  end)
end)
