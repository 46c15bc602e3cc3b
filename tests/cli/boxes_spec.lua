-- The built-in box, with an extent and a topography.
local h = require("harness")

local folder = h.scratch()
local function case(body, preamble)
  return h.write(folder .. "case.lua", ('%s\nreturn { domain = "box", order = 3, precision = "f64", %s }'):format(
    preamble or "", body))
end
local function advice(path) return h.ok({ h.wadg, "run", h.plainly, path }).err end
local function refused(body, ...) h.fails({ h.wadg, "run", h.plainly, case("steps = 0, " .. body) }, 1, ...) end
-- The first field at each receiver, at the start.
local function first_row(dimension)
  local row, values = h.csv(folder .. "case-out/receivers.csv")[1], {}
  for column = 2, #row, dimension + 1 do values[#values + 1] = row[column] end
  return values
end

local shapes = { { "tri", 2, 2 }, { "quad", 2, 1 }, { "tet", 3, 6 }, { "hex", 3, 1 } }

for _, shape in ipairs(shapes) do
  local element, dimension, per_cell = table.unpack(shape)
  local function of(plane, space) return dimension == 2 and plane or space end
  local head = ('element = "%s", '):format(element)

  describe("a box of " .. element .. " elements" .. (element == "quad" and "" or " #solves"), function()
    it("holds a mode that tells its sides apart, far from the origin", function()
      local result = h.solve({ case(head .. "size = 300, end_time = 0.2, initial = { p = p }, exact = p," .. of([[
        extent = { { x0, y0 }, { x0 + 1000, y0 + 600 } },
        walls = { xmin = "rigid", ymax = "rigid", default = "pressure-release" },
        ]], [[
        extent = { { x0, y0, -700 }, { x0 + 1000, y0 + 600, 0 } },
        walls = { xmin = "rigid", xmax = "pressure-release", ymin = "pressure-release", ymax = "rigid",
          zmin = "rigid", [6] = "rigid" },
        ]]) .. "materials = { default = { rho = 1, c = 1500 } }", [[
        local x0, y0, pi = 452000.1, 5411000.3, math.pi
        local function p(x, y, z, t)
          local a, b, c = pi / 2000, pi / 1200, dimension == 3 and pi / 700 or 0
          return math.cos(a * (x - x0)) * math.sin(b * (y - y0)) * math.cos(c * z)
            * math.cos(1500 * math.sqrt(a * a + b * b + c * c) * t)
        end]]) })
      assert.same({ 4 * 2 * of(1, 3) * per_cell, 0 }, { result.elements, result.curved_elements })
      assert.same({ [element] = result.elements }, result.shapes)
      assert.is_true(result.l2_error < 1e-3 * math.sqrt(1000 * 600 * of(1, 700)))
    end)

    local box = head .. of("extent = { { 0, -4 }, { 2, 0 } }", "extent = { { 0, 0, -4 }, { 2, 1, 0 } }") .. ", "

    it("takes the volume under its topography, and bends only the upper layers", function()
      -- It is 0.3 high at most, so two layers of 0.5 stretch. It is flat beyond x = 1.
      local result = h.solve({ case(box .. [[size = 0.5, steps = 0, initial = { p = 1 },
        topography = function(x, y) return x < 1 and 0.15 * (1 - x) ^ 2 * (2 - y) or 0 end]]) })
      h.close(2 * result.energy_start, 8 + 0.05 * of(2, 1.5), 1e-12)
      assert.equal(2 * 2 * of(1, 2) * per_cell, result.curved_elements)
    end)

    it("carries a plane wave into the stretched layers at the method's rate", function()
      local path = case(box .. ([[end_time = 0.6, walls = { default = "rigid" }, initial = { p = p, %s = p }, exact = p,
        topography = function(x, y) return 0.6 * math.sin(2 * x + y) end]]):format(of("uy", "uz")),
        ("local function p(x, y, z, t) return math.exp(-(2.5 * (%s + 2.6 - t)) ^ 2) end"):format(of("y", "z")))
      local coarse, fine = h.solve({ path, "--size", 0.5 }), h.solve({ path, "--size", 0.25 })
      assert.is_true(fine.curved_elements > fine.elements / 3)
      assert.is_true(coarse.l2_error / fine.l2_error > 2 ^ 3.5, coarse.l2_error .. " to " .. fine.l2_error)
    end)

    it("finds sources and receivers on rough ground, and at a depth under it", function()
      local function ground(x, y) return 0.2 * math.abs(math.sin(7 * x + 3 * y)) end
      local points, heights = {}, {}
      for i = 0, 40 do
        local x, y = i / 20, of(0, i * 7 % 20 / 20)
        local across = of(x, x .. ", " .. y)
        heights[i + 1] = ground(x, y)
        points[i + 1] = ("{ position = { %s, %.17g } }, { position = { %s, depth = 0 } }, "
          .. "{ position = { %s, depth = 0.25 } }"):format(across, heights[i + 1], across, across)
      end
      local body = box .. ([[size = 0.5, steps = 1, initial = { p = function(x, y, z) return %s end },
        topography = function(x, y) return 0.2 * math.abs(math.sin(7 * x + 3 * y)) end,
        sources = { { position = { %s, depth = 0 }, ricker = { frequency = 0.1 } } }, output = { vtk = false },
        geometry_order = 3, order = %d, ]]):format(of("y", "z"), of("0.7", "0.7, 0.2"), per_cell > 1 and 5 or 3)
      local said = advice(case(body .. "receivers = {" .. table.concat(points, ", ") .. "}"))
      assert.matches("Topography: %d+ points were just above the mesh's top", said)
      local found, lowered = first_row(dimension), 0
      for i, height in ipairs(heights) do
        local given, top, buried = table.unpack(found, 3 * i - 2, 3 * i)
        if i % 10 == 1 then assert.near(height, top, 2e-3) end -- a vertex
        assert.near(top - 0.25, buried, 2e-3)
        assert.near(math.min(height, top), given, 2e-3)
        lowered = math.max(lowered, height - top)
      end
      assert.is_true(lowered > 0.02)
      h.fails({ h.wadg, "run", h.plainly, case(body .. ("receivers = { { position = { %s, 0.4 } } }"):format(
        of("0.7", "0.7, 0.2"))) }, 1, "outside the mesh")
    end)
  end)
end

describe("a box", function()
  local plane = 'element = "quad", extent = { { 0, -2 }, { 3, 0 } }, '

  it("has cells that are no longer than its size, or than a quarter of its shortest side", function()
    assert.equal(6 * 4, h.solve({ case(plane .. "steps = 0") }).elements)
    assert.equal(4 * 3, h.solve({ case(plane .. "steps = 0, size = 0.9") }).elements)
    assert.equal(1, h.solve({ case(plane .. "steps = 0, size = 1e12") }).elements)
    assert.equal(3 * 2, h.solve({ case([[steps = 0, size = 0.1, element = "quad",
      extent = { { 5411000.1, 0 }, { 5411000.4, 0.2 } }]]) }).elements)
  end)

  it("names the sides of the unit square too", function()
    h.solve({ case([[element = "quad", steps = 0, walls = { ymax = "rigid", default = "pressure-release" },
      initial = { p = function(_, y) return y end }, receivers = { { position = { 0.3, depth = 0.125 } } }]]) })
    assert.near(0.875, first_row(2)[1], 1e-13)
    refused(plane .. 'walls = { zmax = "rigid" }', "'zmax'", "'xmin', 'xmax', 'ymin', 'ymax'")
  end)

  it("stays affine under a level top, and warns of one far from its own", function()
    local said = advice(case(plane .. "steps = 0, topography = 2.5"))
    assert.matches("24 quad elements, 0 of them curved", said)
    assert.matches("warning: the topography makes the cells at x = %S+ 2.2 times as tall", said)
  end)

  it("refuses a restart on other ground", function()
    local function hill(height)
      return case(plane .. ("steps = 1, output = {}, topography = function(x) return %g * x end"):format(height))
    end
    h.solve({ hill(0.1) })
    local restart = { "--restart", folder .. "case-out/checkpoint.wadg", "--steps", 2 }
    assert.equal(2, h.solve({ hill(0.1), restart }).steps)
    h.fails({ h.wadg, "run", h.plainly, hill(0.2), restart }, 1, "mesh")
  end)

  it("names a place in map coordinates to the metre", function()
    local mapped = "element = 'quad', extent = { { 612345, 4187651 }, { 612349, 4187655 } }, size = 4, "
    local function speed(value)
      return ("materials = { default = { rho = 1, c = function(_, y) return %s end } }"):format(value)
    end
    refused(mapped .. "receivers = { { position = { 0, 0 } } }", "4187651 to 4187655 in y")
    refused(mapped .. speed("-1"), ", 4187651.")
    refused(mapped .. speed("0 / 0"), ", 4187651.")
    local said = advice(case(mapped .. "steps = 0, " .. speed("y > 4187653 and 1 or 3")))
    assert.matches("near (612347, 4187653, 0)", said, 1, true)
  end)

  it("is named by a restart as a cause of another mesh", function()
    local function run(top, ...)
      return { h.wadg, "run", h.plainly, case(plane .. "steps = 1, topography = " .. top), ... }
    end
    h.ok(run(0.1, "--out", folder .. "lower"))
    h.fails(run(0.2, "--restart", folder .. "lower/checkpoint.wadg"), 1, "both have", "vertices or tags differ")
  end)

  it("is refused with the cause", function()
    refused(plane .. "topography = function(x) return -x end", "the topography is -2 at x = 2,", "bottom at -2")
    refused("topography = function(x, y) return 1 - x * y end", "is 0 at x = 1, y = 1,")
    refused(plane .. "topography = function(x) return 1 / x end", "topography", "finite number at (0,")
    refused(plane .. "topography = function(x, y, z, t) return t end", "topography cannot vary in time")
    refused(plane .. "topography = 'dem.npy'", "topography must be a number, a function or a grid")
    refused(plane .. "topography = 0.1, curve = 'circle'", "either topography or curve")
    refused(plane .. "size = 1e-4", "6e+08 elements", "limit")
    refused(plane .. "dimension = 3", "dimension is 3", "extent has 2")
    refused(plane .. "element = 'hex'", "extent has 2 dimensions", "hex elements have 3")
    refused(plane .. "domain = 'ball'", 'extent is for domain = "box"')
    refused("extent = { 0, 0, 1, 1 }", "extent must be two corners")
    refused("extent = { { 0, 0 }, { 1, 1, 1 } }", "one corner with a z")
    refused("extent = { { 0, 0, 0 }, { 1, 1, -1 } }", "its z goes from 0 to -1")
    refused(plane .. "receivers = { { position = { 1, -1, depth = 0 } } }", "receivers[1].position must be {x, depth")
    refused(plane .. "receivers = { { position = { 1, depth = -1 } } }", "depth must be a number from 0")
    refused(plane .. "receivers = { { position = { 4, depth = 0 } } }", "outside the mesh")
    refused(plane .. "receivers = { { position = { 1, 0 }, depth = 0 } }", "receivers[1]: depth goes inside position")
    refused(plane .. "sources = { { position = { 1, 0 }, depth = 0, ricker = { frequency = 1 } } }",
      "sources[1]: depth goes inside position")
    refused("dimension = 2, curve = { surface = function(x, y) return x, y end }, "
      .. "receivers = { { position = { 0.5, depth = 0 } } }", "a position's depth", "no curve")
  end)
end)
