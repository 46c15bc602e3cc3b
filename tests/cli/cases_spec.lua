local h = require("harness")

-- Two unit squares side by side. Group 3 overlaps groups 1 and 2, and "seam" is interior.
local squares = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
5
2 1 "west"
2 2 "east"
2 3 "all"
1 4 "inlet"
1 5 "seam"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0 0
4 0 1 0
5 1 1 0
6 2 1 0
$EndNodes
$Elements
6
11 3 2 1 1 1 2 5 4
12 3 2 2 2 2 3 6 5
13 3 2 3 1 1 2 5 4
14 3 2 3 2 2 3 6 5
15 1 2 4 1 1 4
16 1 2 5 2 2 5
$EndElements
]]

describe("a case file", function()
  local folder = h.scratch(" with space")
  h.write(folder .. "squares.msh", squares)
  local function case(body)
    return h.write(folder .. "case.lua", 'return { mesh = "squares.msh", order = 3, precision = "f64", steps = 2,\n'
      .. body .. "}")
  end
  local function refused(body, ...) h.fails({ h.wadg, "run", h.plainly, case(body) }, 1, ...) end

  it("sets materials by group, with paths relative to itself, and yields to flags", function()
    local path = case([[materials = { west = { rho = 2, c = 1 }, [2] = { rho = function(x) return x * 0 + 4 end,
      c = 0.25 } },
      walls = { default = "rigid" }, initial = { p = 1, uy = 3 },]])
    local result = h.solve({ path, cwd = "/" })
    assert.same({ 2, 3, 2 }, { result.elements, result.order, result.steps })
    h.close(result.energy_start, (1 / 2 + 1 / 0.25 + 9 * (2 + 4)) / 2, 1e-13)
    assert.same({ 1, 5 }, { h.solve({ path, "--order", 1 }).order, h.solve({ path, "--steps", 5 }).steps })
    h.write(path, "\xEF\xBB\xBF" .. h.read(path):gsub("\n", "\r\n"))
    assert.equal(result.energy_end, h.solve({ path }).energy_end)
  end)

  it("keeps receivers' names as text in the CSV", function()
    h.solve({ case([[initial = { p = function(x, y) return x * y end },
      receivers = { { name = '=cmd("a",b)', position = { 1.5, 0.25 } }, { position = { 2, 1 } } },]]) })
    local rows, heading = h.csv(folder .. "case-out/receivers.csv")
    assert.matches('^time,"p%(=cmd%(""a"",b%)%)",.*,p%(receiver2%),ux%(receiver2%),uy%(receiver2%)$', heading)
    assert.same({ 3, 7 }, { #rows, #rows[1] })
    h.close(rows[1][2], 0.375, 1e-13)
    h.close(rows[1][5], 2, 1e-13)
  end)

  it("curves onto a surface that it gives as a function", function()
    local path = case([[initial = { p = 1 }, geometry_order = 8,
      curve = { group = "inlet", surface = function(_, y) return -0.4 * y * (1 - y), y end },]])
    local result = h.solve({ path })
    assert.equal(1, result.curved_elements)
    h.close(result.energy_start, (2 + 0.4 / 6) / 2, 1e-9)
  end)

  it("gets the valid keys and groups listed", function()
    refused("materails = {}", "unknown key 'materails'", "materials, mesh")
    refused("output = { evry = 1 }", "'output.evry'", "every")
    refused("materials = { north = { rho = 1, c = 1 } }", "'north'", "'west', 'east', 'all'")
    refused("walls = { west = 'rigid' }", "'west'", "'inlet', 'seam'")
    refused("walls = { inlet = 'soft' }", "walls.inlet", "'absorbing'")
  end)

  it("is refused where it is incomplete or ambiguous", function()
    local air = "{ rho = 1, c = 1 }"
    refused("materials = { west = " .. air .. " }", "does not cover element 12")
    refused("materials = { west = " .. air .. ", all = " .. air .. " }", "'all' and 'west'", "element 11")
    refused("materials = { default = { rho = 1 } }", "materials.default.c is missing")
    refused("materials = { default = { rho = -1, c = 1 } }", "positive")
    refused("materials = { default = { rho = 1, c = function(x) return x - 1 end } }", "positive", "element 11")
    refused("walls = { inlet = 'rigid' }", "does not cover")
    refused("initial = { p = function() end }", "initial.p", "finite number")
    refused("initial = { p = function(x)\n return x + nothing end }", "case.lua:3:", "'nothing' is not defined")
    refused("receivers = { { position = { 3, 0.5 } } }", "receiver1", "outside the mesh")
    refused("receivers = { position = { 1, 0.5 } }", "receivers must be a list")
    refused("sources = { { position = { 1, 0.5 } } }", "sources[1]", "ricker or a signal")
    refused("order = 9", "order", "1 to 8")
    refused("end_time = 1", "either")
    refused("= 1", "case.lua:2:")
  end)

  it("has a character that was pasted into it named", function()
    refused("order\u{A0}= 2", "case.lua:2:", "no-break space")
    refused("form = \u{201C}strong\u{201D}", "case.lua:2:", "quot")
    refused("tau = \u{2212}1", "case.lua:2:", "minus")
  end)

  it("draws the same random numbers and sorts ties alike in every process", function()
    local path = case([[initial = { p = function() return math.random() end }, tau = (function()
      local list, marks = {}, {}
      math.randomseed()
      for i = 1, 3000 do list[i], marks[{ i }] = { key = i % 3, value = math.random() }, i end
      table.sort(list, function(a, b) return a.key < b.key end)
      return list[1500].value + select(2, next(marks)) / 3000
    end)()]])
    local first = h.solve({ path }).energy_end
    h.ok({ "sleep", 1 })
    assert.equal(first, h.solve({ path }).energy_end)
  end)

  it("cannot run programs or write files", function()
    local target = ("%q"):format(folder .. "written")
    refused("size = os.execute('touch ' .. " .. target .. ")", "'os' is not available")
    refused("size = io.open(" .. target .. ", 'w')", "'io' is not available")
    refused("size = require('os')", "'require' is not available")
    refused("size = load('return 1')", "'load' is not available")
    h.write(folder .. "script.geo", ("Printf(\"x\") > %s;\n"):format(target))
    refused("mesh = 'script.geo'", "cannot run it", "--mesh")
    h.fails({ h.wadg, "run", h.write(folder .. "compiled.lua", string.dump(function() return {} end)) }, 1, "binary")
    assert.is_false(h.exists(folder .. "written"))
  end)
end)
