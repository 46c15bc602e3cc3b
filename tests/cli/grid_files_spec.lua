-- Grids as NumPy, h5py and netCDF4 write them. Each file holds the same function.
local h = require("harness")

local folder = h.scratch()
h.ok({ h.python, h.source .. "/tests/writers/grids.py", folder })

local PLACED = "origin = { 10, 20, -4 }, spacing = { 2, 1, 1 }"

local function case(body)
  return h.write(folder .. "case.lua", ([[
    local function value(x, y, z)
      local i, j, k = (x - 10) / 2, y - 20, z + 4
      return 3 + 20 * i + 7 * j + k + i * j * k
    end
    return { domain = "box", element = "hex", extent = { { 10, 20, -4 }, { 14, 23, 0 } }, size = 4, order = 1,
      precision = "f64", steps = 0, %s }]]):format(body))
end

local function grid(file, ...) return ("{ file = %q, %s }"):format(file, table.concat({ ... }, ", ")) end
local function dataset(name) return ("dataset = %q"):format(name) end
local V = dataset("v")

-- The function is trilinear, so order 1 holds it exactly. Returns the precision that the grid is kept in.
local function reads(given, factor)
  local run = h.ok({ h.wadg, "run", h.plainly, "--json", case(("initial = { p = %s }, "
    .. "exact = function(x, y, z) return %.17g * value(x, y, z) end"):format(given, factor or 1)) })
  local result = h.decode(run.out)
  assert(result.l2_error < 1e-13 * math.sqrt(result.energy_start), given .. " is off by " .. result.l2_error)
  return run.err:match("Grid: [^\n]*, (f%d%d) %(")
end

local function refused(given, ...)
  h.fails({ h.wadg, "run", h.plainly, case("initial = { p = " .. given .. " }") }, 1, "initial.p", ...)
end

describe("a .npy file", function()
  for code, kept in pairs({ f2 = "f32", f4 = "f32", f8 = "f64", i1 = "f32", i2 = "f32", i4 = "f64", i8 = "f64",
    u1 = "f32", u2 = "f32", u4 = "f64", u8 = "f64" }) do
    it("of " .. code .. " is read in both byte orders, and in C's and Fortran's order", function()
      assert.equal(kept, reads(grid("little-" .. code .. ".npy", PLACED)))
      reads(grid("big-" .. code .. ".npy", PLACED), code:find("u") and 1 or -1)
    end)
  end

  it("is read in its later versions, and at the ends of its types' ranges", function()
    reads(grid("version-2.npy", PLACED))
    reads(grid("version-3.npy", PLACED))
    reads(grid("tiny-f2.npy", PLACED), 2 ^ -24)
    reads(grid("high-u2.npy", PLACED), 512)
  end)

  it("is refused with the cause", function()
    for file, cause in pairs({ ["complex.npy"] = "'<c16'", ["records.npy"] = "named fields", ["objects.npy"] = "'|O'",
      ["empty.npy"] = "no values", ["archive.npz"] = "numpy.save", ["headless.npy"] = "truncated",
      ["short-little-f8.npy"] = "truncated: it has 440 of the 480 bytes" }) do
      refused(grid(file, PLACED), file, cause)
    end
  end)
end)

describe("an HDF5 file", function()
  it("is read in its types and layouts", function()
    for name, kept in pairs({ ["/model/v"] = "f64", half = "f32", big = "f64", gzip = "f32", background = "f64" }) do
      assert.equal(kept, reads(grid("plain.h5", dataset(name), PLACED)))
    end
    reads(grid("latest.h5", V, PLACED))
    reads(grid("matlab.mat", V, PLACED))
  end)

  it("has its axes told by labels and scales", function()
    reads(grid("plain.h5", dataset("labelled"), PLACED))
    reads(grid("plain.h5", dataset("scaled")))
  end)

  it("is refused with the cause", function()
    refused(grid("plain.h5", dataset("vp"), PLACED), "'vp' in 'plain.h5'", "no such dataset", "'lzf', 'model/v'")
    refused(grid("plain.h5", dataset("model"), PLACED), "no such dataset")
    refused(grid("xyz.nc"), "give the name of a dataset; it has 'v'\n")
    refused(grid("plain.h5", dataset("text"), PLACED), "neither integers nor real numbers")
    refused(grid("plain.h5", dataset("lzf"), PLACED), "'lzf', which libhdf5 lacks")
    refused(grid("plain.h5", dataset("big")), "no coordinates along x")
    refused(grid("damaged.h5", dataset("gzip"), PLACED), "damaged")
    refused(grid("short-xyz.nc", V), "truncated")
  end)

  it("cannot hang or crash the run, and the lack of its reader is explained", function()
    refused(grid("endless.nc", V), "damaged")
    local function read_by(helper, ...)
      h.fails({ h.wadg, "run", case("initial = { p = " .. grid("xyz.nc", V) .. " }"),
        env = { WADG_HDF5_HELPER = folder .. helper } }, 1, ...)
    end
    h.ok({ "chmod", "+x", h.write(folder .. "crashing", "#!/bin/sh\nkill -KILL $$\n") })
    read_by("crashing", "libhdf5 could not read it (Killed)")
    read_by("absent", "built where libhdf5 is installed")
  end)

  it("is read under MPI #mpi", function()
    local path = case("size = 2, initial = { p = " .. grid("zyx.nc", V) .. " }, exact = value")
    assert.is_true(h.json({ h.mpirun, "-n", 2, h.wadg, "run", h.plainly, path }).l2_error < 1e-10)
  end)
end)

describe("a NetCDF-4 file", function()
  it("is placed by its dimensions' names and coordinates", function()
    for _, file in ipairs({ "xyz.nc", "zyx.nc", "marked.nc" }) do assert.equal("f32", reads(grid(file, V))) end
    for _, file in ipairs({ "xyz.nc", "bare.nc", "unknown.nc", "down.nc" }) do reads(grid(file, V, PLACED)) end
    reads(grid("zyx.nc", V, "origin = { 10, 23, -4 }, spacing = { 2, -1, 1 }"))
    reads(grid("depth.nc", V, "origin = { 10, 20, 0 }, spacing = { 2, 1, -1 }"))
    reads(grid("vague.nc", V, PLACED, 'axes = "zyx"'))
  end)

  it("is refused where it leaves doubt, or contradicts the case", function()
    refused(grid("zyx.nc", V, PLACED), "'y' runs from 23 to 20", "y runs from 20 to 23")
    refused(grid("depth.nc", V, PLACED), "'depth' runs from", "to 4", "z runs from -4 to 0")
    refused(grid("depth.nc", V), "'depth' is a depth")
    refused(grid("down.nc", V), "'z' is a depth")
    refused(grid("vague.nc", V, PLACED), "(z = 5, row = 4, column = 3)", 'axes = "zyx"')
    refused(grid("uneven.nc", V, PLACED), "'z' is not equally spaced")
    for _, form in ipairs({ "CLASSIC", "64BIT_OFFSET", "64BIT_DATA" }) do
      refused(grid(form .. ".nc", V), "NetCDF-3", "nccopy -k nc4")
    end
  end)

  it("yields its coordinates to a case that gives axes", function()
    local moved = grid("xyz.nc", V, 'axes = "xyz", origin = { 0, 0, 0 }, spacing = { 2, 1, 1 }')
    assert.is_true(h.solve({ case("extent = { { 0, 0, 0 }, { 4, 3, 4 } }, initial = { p = " .. moved
      .. " }, exact = function(x, y, z) return value(x + 10, y + 20, z - 4) end") }).l2_error < 1e-10)
  end)

  it("is unpacked, and its missing values are no numbers", function()
    assert.equal("f32", reads(grid("packed.nc", V)))
    assert.equal("f64", reads(grid("packed-double.nc", V)))
    reads(grid("unsigned.nc", V))
    for _, file in ipairs({ "filled.nc", "missing.nc", "invalid.nc", "unwritten.nc" }) do
      refused(grid(file, V), "[1][2][3], at (12, 22, -1), is missing")
    end
  end)

  it("has a missing value named by its own indices, and its units shown", function()
    refused(grid("air.nc", V), "[0][3][2][1], at (12, 22, -1), is missing")
    refused(grid("xyz.nc", V, "nodata = 46"), "[1][2][3], at (12, 22, -1), is missing")
    refused(grid("big-i2.npy", PLACED, "nodata = -46"), "[1][2][3], at (12, 22, -1), is missing")
    local said = h.ok({ h.wadg, "run", h.plainly, case("initial = { p = " .. grid("xyz.nc", V) .. " }") }).err
    assert.matches("values from 3 to 92 km/s\n", said, 1, true)
  end)

  it("gives a topography, and a vertical section", function()
    local lifted = h.solve({ case("initial = { p = 1 }, topography = " .. grid("ground.nc", V)) })
    h.close(2 * lifted.energy_start, 12 * (4 + 0.335), 1e-8)
    assert.is_true(h.solve({ case([[element = "quad", extent = { { 10, -4 }, { 14, 0 } }, initial = { p = ]]
      .. grid("section.nc", V) .. " }, exact = function(x, y) return value(x, 20, y) end") }).l2_error < 1e-10)
  end)
end)
