-- What ./quickstart asks of a system that lacks things. Every tool that it calls is a mock that logs.
local h = require("harness")

describe("./quickstart", function()
  local folder
  local function mock(name, body)
    local path = h.write(folder .. "bin/" .. name, ('#!/bin/sh\necho "%s $*" >>log\n%s\n'):format(name, body or ""))
    h.ok({ "chmod", "+x", path })
  end
  -- Fails if an argument matches.
  local function refusing(pattern) return ("for word; do case $word in %s) exit 100;; esac; done"):format(pattern) end
  local function run(command, env)
    h.write(folder .. "log", "")
    local result = h.run({ "env", "-u", "WADG_STRICT", "PATH=" .. folder .. "bin:" .. os.getenv("PATH"), env or {},
      folder .. "quickstart", command })
    return result, h.read(folder .. "log")
  end

  before_each(function()
    folder = h.scratch()
    h.ok({ "mkdir", folder .. "bin", folder .. ".ci" })
    h.ok({ "cp", "quickstart", "packages.txt", "requirements.txt", folder, cwd = h.source })
    h.ok({ "ln", "-s", "/bin/true", folder .. ".ci/lint" })
    for _, name in ipairs({ "apt-get", "cmake", "ctest", "pip", "dpkg-query" }) do mock(name) end
    mock("sudo", 'exec "$@"')
    mock("python3", "mkdir -p build/venv/bin && cp bin/pip build/venv/bin")
  end)

  it("makes warnings errors only for the lint and in CI", function()
    local function werror(...) return select(2, run(...)):match("\ncmake %-S[^\n]*%-DWADG_WERROR=(%u+)") end
    assert.same({ "OFF", "ON", "ON" }, { werror("test"), werror("lint"), werror("test", "WADG_STRICT=ON") })
  end)

  it("goes on without the optional packages that apt lacks, but not in CI", function()
    mock("apt-get", refusing("clang-15|libxsmm-dev"))
    local result, log = run("test")
    assert.equal(0, result.status)
    assert.matches("without libxsmm%-dev.*without clang%-15", result.err)
    assert.matches("%-y [^\n]*oclgrind.*\nctest ", log)
    assert.not_matches("%-y [^\n]*rocm", log)
    result, log = run("test", "WADG_STRICT=ON")
    assert.same({ 100 }, { result.status, log:match("ctest") })
  end)

  it("stops where a required package is lacking", function()
    mock("apt-get", refusing("libgsl-dev"))
    local result, log = run("test")
    assert.same({ 100 }, { result.status, log:match("cmake %-S") })
  end)

  it("takes another version of a wheel, or goes on without it, but not in CI", function()
    mock("pip", refusing("-r|vtk==*|gmsh*"))
    local result, log = run("test")
    assert.same({ 0, "Going on without Python's gmsh\n" }, { result.status, result.err })
    assert.matches(" vtk\n.*ctest ", log)
    result, log = run("test", "WADG_STRICT=ON")
    assert.same({ 1 }, { result.status, log:match("ctest") })
  end)

  it("goes on without a virtual environment", function()
    mock("python3", "exit 1")
    local result, log = run("test")
    assert.equal(0, result.status)
    assert.matches("\nctest ", log)
  end)
end)

describe("a test", function()
  local function needing(...) return h.run({ os.getenv("WADG_LUA"), h.source .. "/tests/cli/needs.lua", ... }) end

  it("is skipped by name if it lacks a tool, and otherwise keeps its status", function()
    local result = needing("sh,no-such-tool", "false")
    assert.same({ 77, "SKIPPED: this test needs no-such-tool\n" }, { result.status, result.out })
    assert.equal(3, needing("sh", "sh", "-c", "exit 3").status)
    assert.equal(137, needing("sh", "sh", "-c", "kill -KILL $$").status)
  end)
end)
