-- Runs a test if the machine has what it needs:  needs.lua NEED,NEED... PROGRAM [ARGUMENT]...
-- If not, it names what is missing and exits with 77, which CTest reports as a skip.
package.path = arg[0]:match("^(.*)/") .. "/?.lua;" .. package.path
local h = require("harness")

local function runs(words) return h.run(words).status == 0 end
local function imports(modules) return runs({ h.python, "-c", "import " .. modules }) end
local function lists(backend) return h.run({ h.wadg, "devices" }).out:find(backend .. " +0 ") ~= nil end

-- Any other need is a program on the PATH.
local known = {
  cuda = { "a CUDA GPU", lists, "cuda" },
  devito = { "Devito, which ./quickstart bench installs", h.exists, h.build .. "/devito/requirements.txt" },
  git = { "a git checkout", runs, { "git", "-C", h.source, "rev-parse", "HEAD" } },
  h5py = { "Python's h5py and netCDF4", imports, "h5py, netCDF4" },
  hip = { "clang 15 and HIP's headers", runs, { "sh", "-c", "clang++-15 --version && test -e /usr/include/hip" } },
  locales = { "the sources of locales", h.exists, "/usr/share/i18n/locales/de_DE" },
  matplotlib = { "Python's matplotlib", imports, "matplotlib" },
  meep = { "Meep, which ./quickstart bench installs", runs, { "/usr/bin/python3", "-c", "import meep" } },
  ngsolve = { "Python's ngsolve", imports, "ngsolve" },
  nvcc = { "the CUDA Toolkit", runs, { h.nvcc, "--version" } },
  opencl = { "an OpenCL device", lists, "opencl" },
  public = { "the meshes of WADG_PUBLIC_MESHES", h.exists, h.public },
  python = { "Python's numpy, vtk and gmsh", imports, "numpy, vtk, gmsh" },
  xsmm = { "LIBXSMM", h.exists, "/usr/include/libxsmm.h" },
}

for need in arg[1]:gmatch("[^,]+") do
  local name, finds, what = table.unpack(known[need] or { need, runs, { "sh", "-c", "command -v " .. need } })
  if not finds(what) then
    print("SKIPPED: this test needs " .. name)
    os.exit(77)
  end
end
local _, ending, code = os.execute("exec " .. h.command({ table.unpack(arg, 2) }))
os.exit(ending == "exit" and code or 128 + code)
