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
  local fetch = ("include(FetchContent)\nFetchContent_Declare(wadg GIT_REPOSITORY %s GIT_TAG main)\n"
    .. "FetchContent_MakeAvailable(wadg)\n"):format(url)

  -- The sorted names of the files under a folder that pass the tests of `find`.
  local function names_in(folder, ...)
    return h.ok(h.command({ "find", folder, "!", "-type", "d", { ... }, "-printf", "%f\n" })
      .. " | LC_ALL=C sort | xargs").out:sub(1, -2)
  end
  local function built_in(build)
    return names_in(build .. "/_deps/wadg-build", "(", "-path", "*/bin/*", "-o", "-name", "lib*", ")")
  end
  -- Builds a parent project, and returns the names of what it installs.
  local function install(build, prefix)
    h.ok({ "cmake", "--build", build, "-j", 2 })
    h.ok({ "mkdir", prefix })
    h.ok({ "cmake", "--install", build, "--prefix", prefix })
    return names_in(prefix)
  end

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
    assert.matches("libhdf5", depends)
    h.ok({ "dpkg-deb", "--extract", package, root .. "from deb" })
    installed.check_programs(root, root .. "from deb/usr/bin")
    installed.check_manual(root .. "from deb/usr/")
  end)

  it("gives a parent of kernels the generator alone, and the rest when asked, without any optional part", function()
    h.ok({ "cp", "-r", h.source .. "/examples", root })
    local list = root .. "examples/c_kernels/CMakeLists.txt"
    h.write(list, (h.read(list):gsub("find_package%(wadg REQUIRED%)", fetch)))
    local options = { "-DWADG_WERROR=ON" }
    for _, part in ipairs({ "GMSH", "MPI", "METIS", "OPENCL", "CUDA", "PNG", "MANUALS" }) do
      options[#options + 1] = "-DWADG_WITH_" .. part .. "=OFF"
    end
    local build = root .. "fetched"
    assert.equal(7, select(2, h.ok({ "cmake", "-S", root .. "examples/c_kernels", "-B", build,
      options }).out:gsub("wadggen: [^\n]*: OFF", "")))
    assert.equal("", install(build, root .. "unasked"))
    assert.equal("wadggen", built_in(build))
    h.ok({ build .. "/example" })

    h.ok({ "cmake", "-DWADG_INSTALL=ON", build })
    assert.matches("libwadg%.so%.0 .* wadgConfig%.cmake", install(build, root .. "asked"))
    installed.check_manual(root .. "asked/")
    local bare = { "env", "-u", "WADG_GMSH_HELPER", "PATH=/usr/bin:/bin", root .. "asked/bin/wadg", "run", "box",
      "--order", 2, "--no-tune" }
    assert.is_true(h.json(bare).l2_error < 6e-3)
    h.fails({ bare, "--backend", "cuda" }, 1, "this build has no cuda back end")
  end)

  -- Writes a parent that links one library through a library of its own, and installs and exports itself.
  local function write_parent(library, body)
    local folder = root .. library .. "/"
    h.ok({ "mkdir", folder })
    h.write(folder .. "own.c", ("#include <wadg/%s.h>\nint own(const char *word) { %s }\n"):format(library, body))
    h.write(folder .. "main.c", "int own(const char *);\nint main(int n, char **words) { return own(words[n - 1]); }\n")
    h.write(folder .. "CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(parent C)\n" .. fetch .. ([[
      set(CMAKE_INSTALL_RPATH "$ORIGIN/../lib")
      add_library(own SHARED own.c)
      target_link_libraries(own PUBLIC wadg::%s)
      add_executable(parent main.c)
      target_link_libraries(parent PRIVATE own)
      install(TARGETS parent own EXPORT own LIBRARY DESTINATION lib)
      install(EXPORT own DESTINATION lib/cmake)]]):format(library))
    return folder, folder .. "build"
  end

  it("gives a parent the runtime alone, without GSL, Lua or zlib, and the parent runs once installed", function()
    local folder, build = write_parent("runtime", "return !*wadg_version();")
    for _, package in ipairs({ "jansson", "libxxhash" }) do
      local home = h.ok({ "pkg-config", "--variable=pcfiledir", package }).out:gsub("\n", "/")
      h.ok({ "cp", home .. package .. ".pc", folder })
    end
    h.ok({ "cmake", "-S", folder, "-B", build, "-DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON",
      "-DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON", env = { PKG_CONFIG_LIBDIR = folder, PKG_CONFIG_PATH = "" } })
    assert.equal("libown.so own-noconfig.cmake own.cmake parent", install(build, folder .. "prefix"))
    assert.equal("libwadg.a", built_in(build))
    -- Two libraries would clash over a private symbol that link-time optimisation had left global.
    assert.matches(" t wadg_allocate\n", h.ok({ "nm", build .. "/_deps/wadg-build/runtime/libwadg.a" }).out)
    h.ok({ "rm", "-rf", build })
    h.ok({ folder .. "prefix/bin/parent" })
  end)

  it("installs the reader beside a parent of the mesh library, which needs it to run", function()
    local folder, build = write_parent("mesh", "wadg_mesh *mesh; return wadg_mesh_read(word, &mesh, 0);")
    h.ok({ "cmake", "-S", folder, "-B", build, "-DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON" })
    assert.equal("libown.so own-noconfig.cmake own.cmake parent wadg-gmsh", install(build, folder .. "prefix"))
    h.ok({ "rm", "-rf", build })
    h.ok({ "env", "-i", folder .. "prefix/bin/parent", h.meshes .. "cube.msh" })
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
