-- What a case does with a grid. grid_files_spec.lua has the formats, from their own writers.
local h = require("harness")

local folder = h.scratch(" with space")

-- Saves a function of the indices, as doubles in C's order.
local function save(name, counts, value)
  local parts, header = {}, ("{'descr': '<f8', 'fortran_order': False, 'shape': (%s,), }\n"):format(
    table.concat(counts, ", "))
  for i = 0, counts[1] - 1 do
    for j = 0, (counts[2] or 1) - 1 do
      for k = 0, (counts[3] or 1) - 1 do parts[#parts + 1] = string.pack("<d", value(i, j, k)) end
    end
  end
  h.write(folder .. name, "\x93NUMPY\1\0" .. string.pack("<s2", header) .. table.concat(parts))
end

local function case(body, preamble)
  return h.write(folder .. "case.lua", ([[%s
    return { domain = "box", element = "quad", order = 3, precision = "f64", size = 0.5, steps = 4, %s }]]):format(
    preamble or "", body))
end
local function refused(body, ...) h.fails({ h.wadg, "run", h.plainly, case(body) }, 1, ...) end

describe("a grid", function()
  -- It is linear along each axis between its points, and has a kink at each.
  local function tent(x, y) return 2 + math.abs(x - 0.25) * (1 + math.abs(y - 0.6)) end
  save("tent.npy", { 5, 6 }, function(i, j) return tent(i / 4, j / 5) end)
  local as_grid = 'local v = { file = "tent.npy", origin = { 0, 0 }, spacing = { 0.25, 0.2 } }'
  local as_function = "local function v(x, y) return 2 + math.abs(x - 0.25) * (1 + math.abs(y - 0.6)) end"

  for name, body in pairs({
    ["materials, initial fields, profiles and solutions"] = [[materials = { default = { rho = v, c = v } },
      initial = { p = v, uy = v }, exact = v, sources = { { profile = v, signal = function() return 9 end } }]],
    ["a tensor's components"] = [[equation = "maxwell-te", initial = { Hz = v }, exact = { Ex = v },
      materials = { default = { mu = 1, epsilon = { { 9, v, 0 }, { v, 8, 0 }, { 0, 0, v } } } }]],
  }) do
    it("gives the same run as its function, in " .. name, function()
      local grid, formula = h.solve({ case(body, as_grid), cwd = "/" }), h.solve({ case(body, as_function) })
      for _, key in ipairs({ "energy_start", "energy_end", "l2_error", "dt" }) do
        h.close(grid[key], formula[key], 1e-11, key)
      end
    end)
  end

  it("may run backwards, or be stored in another order", function()
    save("turned.npy", { 6, 5 }, function(j, i) return tent(i / 4, 1 - j / 5) end)
    local path = case([[initial = { p = v }, exact = v]],
      'local v = { file = "turned.npy", axes = "yx", origin = { 0, 1 }, spacing = { 0.25, -0.2 } }')
    local said = h.ok({ h.wadg, "run", h.plainly, path }).err
    assert.matches("Grid: 'turned.npy', f64 (6, 5) as y = 1 to 0, x = 0 to 1; values from 2 to 3.2\n", said, 1, true)
    local found = h.solve({ path }).l2_error
    h.close(found, h.solve({ case("initial = { p = v }, exact = v", as_function) }).l2_error, 1e-11)
  end)

  save("ridge.npy", { 3 }, function(i) return i == 1 and 1.25 or 1 end)
  local ridge = 'topography = { file = "ridge.npy", origin = 0, spacing = 0.5 }, '

  it("gives a topography", function()
    h.close(2 * h.solve({ case(ridge .. "initial = { p = 1 }") }).energy_start, 1.125, 1e-13)
  end)

  it("gives a topography in three dimensions #solves", function()
    save("pyramid.npy", { 3, 2 }, function(i, j) return i == 1 and j == 1 and 1.5 or 1 end)
    h.close(2 * h.solve({ case([[element = "hex", initial = { p = 1 },
      topography = { file = "pyramid.npy", origin = { 0, 0 }, spacing = { 0.5, 1 } }]]) }).energy_start, 1.125, 1e-13)
  end)

  it("must cover the mesh, but for rounding", function()
    local function initial(origin, spacing)
      return ('initial = { p = { file = "tent.npy", origin = { %s }, spacing = { %s } } }'):format(origin, spacing)
    end
    h.solve({ case(initial("1e-7, 0", "0.2499995, 0.1999996")) })
    refused(initial("0.001, 0", "0.25, 0.2"), "case.lua: initial.p: the grid 'tent.npy' does not cover",
      "at (0, 0): its x runs from 0.001 to 1.001")
    refused(ridge .. initial("0, 0", "0.25, 0.2"), "at (0.5, 1.25): its y runs from 0 to 1")
    refused('topography = { file = "ridge.npy", origin = 0, spacing = 0.4 }', "topography: the grid 'ridge.npy'",
      "at (1): its x runs from 0 to 0.8")
    -- The polynomials of a cliff's elements swing above its plateau.
    h.solve({ case("topography = function(x) return x < 0.3 and 0.8 or 1 end, " .. initial("0, 0", "0.25, 0.2")) })
  end)

  it("need cover only the group whose material it is", function()
    h.write(folder .. "two.msh", table.concat({ "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", 6, "1 0 0 0",
      "2 1 0 0", "3 2 0 0", "4 0 1 0", "5 1 1 0", "6 2 1 0", "$EndNodes", "$Elements", 2, "1 3 2 1 1 1 2 5 4",
      "2 3 2 2 2 2 3 6 5", "$EndElements", "" }, "\n"))
    local function run(group)
      return { h.wadg, "run", h.plainly, "--mesh", folder .. "two.msh", case((
        "materials = { [%d] = { rho = 1, c = v }, default = { rho = 1, c = 1 } }"):format(group), as_grid) }
    end
    h.ok(run(1))
    h.fails(run(2), 1, "materials[2].c", "does not cover the mesh at (2,")
  end)

  it("must be finite where the mesh reads it, even between the quadrature points", function()
    local function holed(is_hole, value)
      save("holed.npy", { 102, 103 }, function(i, j) return is_hole(i, j) and value or 1 end)
      return 'materials = { default = { rho = 1, c = { file = "holed.npy", origin = { -0.01, 0 }, spacing = 0.01 } } }'
    end
    refused(holed(function(i, j) return i == 26 and j == 75 end, 0 / 0), "materials.default.c", "not finite",
      "[26][75], at (0.25, 0.75), is missing or NaN")
    refused(holed(function(i, j) return i == 101 and j == 0 end, 1 / 0), "[101][0], at (1, 0), is infinite")
    h.solve({ case(holed(function(i, j) return i == 0 or j > 100 end, 0 / 0)) })
    -- This one is outside the mesh, in a cell of the grid that reaches into it.
    save("coarse.npy", { 2, 2 }, function(i, j) return i + j == 2 and 0 / 0 or 1 end)
    refused('initial = { p = { file = "coarse.npy", origin = { 0, 0 }, spacing = 2 } }', "[1][1], at (2, 2)")
    save("pitted.npy", { 201 }, function(i) return i == 50 and 0 / 0 or 1 end)
    refused('topography = { file = "pitted.npy", origin = 0, spacing = 0.005 }', "topography", "[50], at (0.25)")
  end)

  it("has a missing value marked by nodata, and named in the file's order", function()
    save("marked.npy", { 3, 5 }, function(j, i) return j == 1 and i == 4 and -9999 or 1 end)
    refused([[initial = { p = { file = "marked.npy", axes = "yx", origin = { 0, 0 }, spacing = { 0.25, 0.5 },
      nodata = -9999 } }]], "[1][4], at (1, 0.5), is missing", "continue the model")
  end)

  it("is refused as a topography that reaches the bottom, even between the mesh's samples", function()
    local function pitted(pit, depth, keys)
      save("pitted.npy", { 204 }, function(i) return i == pit and depth or 1 end)
      return ('topography = { file = "pitted.npy", spacing = 0.005, %s }'):format(keys)
    end
    refused(pitted(50, -9999, "origin = 0"), "topography", "is -9999 at (0.25)", "bottom at 0")
    refused(pitted(50, 0, "origin = 0"), "is 0 at (0.25)")
    refused(pitted(50, -9999, "origin = 0, nodata = -9999"), "[50], at (0.25), is missing", "Fill the gap")
    refused(pitted(0, -9999, "origin = -0.0025"), "the grid 'pitted.npy' is -4999 at (0)")
    h.solve({ case(pitted(201, -9999, "origin = 0")) })
    h.solve({ case(pitted(201, -9999, "origin = 0, nodata = -9999")) })
  end)

  it("of nearest values holds each for half a spacing", function()
    save("cells.npy", { 3, 2 }, function(i, j) return i == 2 and 0 / 0 or 1 + i + 2 * j end)
    local function cells(origin)
      return ([[initial = { p = { file = "cells.npy", origin = { %s }, spacing = { 0.5, -0.5 },
        interpolation = "nearest" } }, exact = function(x, y) return (x < 0.5 and 1 or 2) + (y < 0.5 and 2 or 0) end,
        steps = 0]]):format(origin)
    end
    assert.near(0, h.solve({ case(cells("0.25, 0.75")) }).l2_error, 1e-13)
    refused(cells("0.25, 0.76"), "does not cover", "its y runs from 1.01 to 0.01")
    save("cells.npy", { 3, 2 }, function(i) return i == 2 and 0 / 0 or 1 end)
    refused(cells("0.15, 0.75"), "[2][", "is missing")
  end)

  it("of nearest values puts a seabed on the mesh's faces, as a linear one is told", function()
    save("vs.npy", { 2, 20 }, function(_, j) return j < 10 and 1 or 0 end)
    local function run(vs)
      local done = h.ok({ h.wadg, "run", h.plainly, "--json", case(([[equation = "elastic", initial = { vx = v },
        materials = { default = { rho = 1, vp = 2, vs = %s } },
        sources = { { position = { 0.3, 0.2 }, force = { 1, 0 }, ricker = { frequency = 5 } } }]]):format(vs),
        as_function) })
      return h.decode(done.out), done.err
    end
    local grid = '{ file = "vs.npy", origin = { 0, 0.025 }, spacing = { 1, 0.05 }, interpolation = "%s" }'
    local nearest, said = run(grid:format("nearest"))
    assert.is_nil(said:find("interface") or said:find("nearest"))
    h.close(nearest.energy_end, run("function(_, y) return y < 0.5 and 1 or 0 end").energy_end, 1e-13)
    said = select(2, run('{ file = "vs.npy", origin = { 0, 0 }, spacing = { 1, 0.055 } }'))
    assert.matches('interface cuts[^\n]*interpolation = "nearest"', said)
    assert.matches('cannot resolve[^\n]*interpolation = "nearest"', said)
    said = select(2, run("function(_, y) return y < 0.7 and 1 or 0 end"))
    assert.is_true(said:find("interface cuts") and not said:find("nearest"))
  end)

  it("is noticed by a restart if a single value changes", function()
    local function run(changed, ...)
      save("speed.npy", { 101, 101 }, function(i, j) return i == 3 and j == 7 and changed or 1 end)
      return h.ok({ h.wadg, "run", h.plainly, case([[initial = { p = 1 },
        materials = { default = { rho = 1, c = { file = "speed.npy", origin = { 0, 0 }, spacing = 0.01 } } }]]),
        ... }).err
    end
    run(1, "--out", folder .. "first")
    local restart = { "--restart", folder .. "first/checkpoint.wadg", "--steps", 6 }
    assert.is_nil(run(1, restart):find("changed"))
    assert.matches("these have changed: the materials' c%.", run(1.01, restart))
  end)

  it("is refused where its description is at fault", function()
    local function initial(keys) return "initial = { p = { " .. keys .. " } }" end
    local placed = ", origin = { 0, 0 }, spacing = 1"
    refused(initial('file = "none.npy"' .. placed), "initial.p", "'none.npy'", "No such file")
    refused(initial('file = "."' .. placed), "not a regular file")
    refused(initial('file = "case.lua"' .. placed), "not a .npy, HDF5 or NetCDF-4 file")
    refused(initial('file = "tent.npy", dataset = "c"' .. placed), "takes no dataset")
    refused(initial('file = "tent.npy"'), "needs an origin and a spacing")
    refused(initial('file = "tent.npy", origin = { 0, 0 }'), "needs both")
    refused(initial('path = "tent.npy"' .. placed), "unknown key 'initial.p.path'", "file")
    refused(initial('file = "tent.npy", origin = { 0, 0 }, spacing = { 1, 0 }'), "spacing[2]", "other than 0")
    refused(initial('file = "tent.npy", origin = { 0, 0 }, spacing = { 1 }'), "origin of 2 numbers, but a spacing of 1")
    refused(initial('file = "tent.npy", origin = { 0, 0, 0 }, spacing = 1'), "must have 2 numbers here, not 3")
    refused(initial('file = "ridge.npy"' .. placed), "its shape is (3), but it needs 2 axes")
    refused(initial('file = "tent.npy", interpolation = "cubic"' .. placed), "one of linear, nearest")
    refused(initial('file = "tent.npy", axes = "xx"' .. placed), "different letters")
    refused(initial('file = "tent.npy", axes = "zyx"' .. placed), "a letter for each of its 2 axes")
    refused('materials = { default = { rho = 1, c = { 1, { file = "tent.npy"' .. placed .. " } } } }", "not a table")
    save("negative.npy", { 2, 2 }, function(i) return 1 - 2 * i end)
    refused('materials = { default = { rho = 1, c = { file = "negative.npy"' .. placed .. " } } }", "positive",
      "element")
  end)

  it("gives the same run on three ranks, and one message from them #mpi", function()
    local function body(spacing)
      return ridge .. ([[size = 0.2, initial = { p = v }, receivers = { { position = { 0.4, depth = 0 } } },
        materials = { default = { rho = 1, c = { file = "tent.npy", origin = { 0, 0 }, spacing = %s } } }]])
        :format(spacing)
    end
    local path, ranks = case(body(0.25), as_function), { h.mpirun, "-n", 3, h.wadg, "run", h.plainly }
    local alone, record = h.solve({ path }), h.csv(folder .. "case-out/receivers.csv")
    h.close(h.json({ ranks, path }).energy_end, alone.energy_end, 1e-12)
    h.close(h.csv(folder .. "case-out/receivers.csv")[5][2], record[5][2], 1e-11)
    local said = h.fails({ ranks, case(body(0.2), as_function) }, 1, "does not cover").err
    assert.equal(1, select(2, said:gsub("does not cover", "")))
    h.fails({ ranks, case('initial = { p = { file = "none.npy" } }') }, 1, "No such file")
  end)
end)
