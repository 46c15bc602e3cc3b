-- Output files, probed by VTK's and Gmsh's own readers.
local h = require("harness")

describe("output", function()
  local folder = h.scratch()
  local readers = h.source .. "/tests/readers/"

  for _, element in ipairs({ "tet", "tri", "quad", "hex" }) do
    for order = 1, 8 do
      local is_sampled = (element == "tri" or element == "hex") and order == 3
      it(("holds a polynomial of order %d on %s cells"):format(order, element) .. h.unless(is_sampled), function()
        local out = folder .. element .. order
        h.solve({ h.write(folder .. "case.lua",
          ([[return { domain = "box", size = 1, steps = 0, precision = "f64", initial = {
          p = function(x, y, z) return (0.3 + x - 0.7 * y + 0.4 * z) ^ %d end, ux = function(_, y) return y end,
          uy = 2 } }]]):format(order)),
          "--element", element, "--order", order, "--out", out, "--gmsh" })
        h.ok({ h.python, readers .. "probe.py", "polynomial", out })
      end)
    end
  end

  it("keeps curved cells curved, and collects the frames by time", function()
    for _, form in ipairs({ "strong-weak", "piola" }) do
      local out = folder .. form .. " ball <&>"
      h.solve({ "sphere", "--mesh", h.meshes .. "ball-p4.msh", "--order", 4, "--form", form, "--out", out,
        "--every", 0.1, "--png", "--gmsh" })
      h.ok({ h.python, readers .. "probe.py", "sphere", out })
    end
  end)

  it("keeps curved hexahedra curved #all", function()
    local out = folder .. "ball"
    h.solve({ "sphere", "--element", "hex", "--size", 0.4, "--order", 4, "--form", "piola", "--out", out,
      "--every", 0.1, "--png", "--gmsh" })
    h.ok({ h.python, readers .. "probe.py", "sphere", out })
  end)

  it("draws a polynomial on hexahedra as on tetrahedra #all", function()
    local case = h.write(folder .. "drawn.lua", [[return { domain = "box", size = 0.5, steps = 0, order = 5,
      precision = "f64", output = { slice = { y = 0.3 } },
      initial = { p = function(x, y, z) return (x - 0.2) * (z - 0.6) * (x + y - z) ^ 3 + x * z / 20 end } }]])
    for _, element in ipairs({ "hex", "tet" }) do
      h.solve({ case, "--element", element, "--out", folder .. element })
    end
    h.ok({ h.python, readers .. "probe.py", "same", folder .. "hex", folder .. "tet" })
  end)

  it("draws a legend, and keeps one scale when asked", function()
    local run = { "disk", "--order", 3, "--end-time", 0.19, "--every", 0.19, "--png", "--out" }
    h.solve({ run, folder .. "own" })
    h.solve({ run, folder .. "fixed", "--scale", 1 })
    h.ok({ h.python, readers .. "probe.py", "scales", folder .. "own", folder .. "fixed" })
  end)

  it("refuses a slice that misses the mesh before it steps", function()
    local case = h.write(folder .. "miss.lua",
      'return { domain = "box", order = 1, steps = 1, output = { slice = { x = 4 } } }')
    assert.not_matches("Stepping", h.fails({ h.wadg, "run", h.plainly, case }, 1, "x = 4 misses the mesh").err)
  end)
end)
