-- Meshes as people save them, and as they break.
local h = require("harness")

local function msh(nodes, elements)
  return ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n")
    :format(#nodes, table.concat(nodes, "\n"), #elements, table.concat(elements, "\n"))
end

-- Rewrites the node and element lines of MSH 2.2 text, as lists of numbers.
local function rewrite(text, of_node, of_element)
  for section, change in pairs({ Nodes = of_node, Elements = of_element }) do
    text = text:gsub("(%$" .. section .. "\n%d+\n)(.-)(%$End)", function(head, body, tail)
      return head .. body:gsub("[^\n]+", function(line)
        local numbers = {}
        for word in line:gmatch("%S+") do numbers[#numbers + 1] = tonumber(word) end
        change(numbers)
        for i, number in ipairs(numbers) do numbers[i] = ("%.17g"):format(number) end
        return table.concat(numbers, " ")
      end) .. tail
    end)
  end
  return text
end

describe("a mesh file", function()
  local folder = h.scratch()
  local function convert(input, name, options)
    h.ok({ "gmsh", input, "-save", "-save_all", "-o", folder .. name, options })
    return folder .. name
  end
  local function solve(path, shift, scale, precision)
    local case = ([[local s, east, north = %.17g, %.17g, %.17g
      return { order = 2, end_time = 0.2 * s,
        initial = { p = function(x, y) return math.cos(((x - east) + 2 * (y - north)) / s) end } }]])
      :format(scale or 1, shift or 0, 10 * (shift or 0))
    return h.solve({ h.write(folder .. "case.lua", case), "--mesh", path, "--precision", precision or "f64" })
  end
  local function same_as(clean, found, tolerance, scale)
    assert.same({ clean.elements, clean.curved_elements, clean.steps }, { found.elements, found.curved_elements,
      found.steps })
    h.close(found.energy_end / (scale or 1), clean.energy_end, tolerance or 1e-12)
  end
  local function refused(text, ...) h.fails({ h.wadg, "mesh", h.write(folder .. "bad.msh", text) }, 1, "bad.msh",
    ...) end

  local ball = h.meshes .. "ball-p2.msh"
  local text, clean = h.read(convert(ball, "clean.msh", { "-format", "msh22" })), solve(ball)
  local function twin(changed, ...) return solve(h.write(folder .. "twin.msh", changed), ...) end

  it("reads the same in every format, binary or text, whole or partitioned", function()
    for _, options in ipairs({ { "msh22" }, { "msh22", "-bin" }, { "msh41" }, { "msh41", "-bin" },
      { "msh41", "-part", 3, "-part_ghosts" }, { "msh22", "-part", 3 } }) do
      same_as(clean, solve(convert(ball, "saved.msh", { "-format", options })))
    end
  end)

  it("may have any line ends, a byte-order mark, any name, and data after the mesh", function()
    same_as(clean, twin("\xEF\xBB\xBF" .. text:gsub("\n", "\r\n")))
    same_as(clean, twin((h.read(ball):gsub("\n", "\r\n"):gsub("%s+$", ""))))
    same_as(clean, twin("\xFF\xFE" .. text:gsub(".", "%0\0")))
    same_as(clean, twin((h.read(ball):gsub("\n", " \t\r"))))
    same_as(clean, twin(text .. "$Comments\nanything\n$EndComments\n"))
    same_as(clean, solve(h.write(folder .. "SHOUTED NAME.MSH", text)))
  end)

  it("may have gaps in its tags, and either orientation", function()
    same_as(clean, twin(rewrite(text, function(node) node[1] = 1000 * node[1] + 7 end, function(element)
      element[1] = 3 * element[1] + 50
      for i = 4 + element[3], #element do element[i] = 1000 * element[i] + 7 end
    end)))
    same_as(clean, twin(rewrite(text, nil, function(element)
      if element[2] ~= 11 or element[1] % 2 == 0 then return end
      local n = table.move(element, #element - 9, #element, 0, {})
      table.move({ n[1], n[0], n[2], n[3], n[4], n[6], n[5], n[9], n[8], n[7] }, 1, 10, #element - 9, element)
    end)))
  end)

  it("may be in millimetres or in map coordinates, in f32 too #all", function()
    local small = rewrite(text, function(node) for d = 2, 4 do node[d] = node[d] / 1000 end end)
    local far = rewrite(text, function(node) node[2], node[3] = node[2] + 5e5, node[3] + 5e6 end)
    same_as(clean, twin(small, 0, 1e-3), 1e-12, 1e-9)
    same_as(clean, twin(small, 0, 1e-3, "f32"), 2e-6, 1e-9)
    same_as(clean, twin(far, 5e5), 1e-8)
    same_as(clean, twin(far, 5e5, 1, "f32"), 2e-6)
  end)

  it("may be flat in any plane z = constant", function()
    local disk = convert(h.meshes .. "disk-p3.msh", "disk.msh", { "-format", "msh22" })
    same_as(solve(disk), twin(rewrite(h.read(disk), function(node) node[4] = -17.5 end)))
  end)

  it("may have incomplete elements, and any geometric order to 8 #all", function()
    local geo = h.write(folder .. "ball.geo",
      'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; MeshSize{:} = 0.5;\n')
    local errors = {}
    for order = 1, 8 do
      local mesh = h.json({ h.wadg, "mesh", geo, "--order", order })
      assert.equal(order, mesh.geometry_order)
      errors[order] = math.abs(mesh.measure - 4 * math.pi / 3)
    end
    assert.is_true(errors[8] < 1e-6 and errors[8] < errors[6] and errors[6] < errors[4] and errors[4] < errors[2])
    local nodes = { "1 0 0 0", "2 2 0 0", "3 2 2 0", "4 0 2 0", "5 1 -0.3 0", "6 2 1 0", "7 1 2 0", "8 0 1 0",
      "9 1 0.85 0" }
    same_as(twin(msh(nodes, { "1 10 2 0 1 1 2 3 4 5 6 7 8 9" })), twin(msh(nodes, { "1 16 2 0 1 1 2 3 4 5 6 7 8" })))
    h.write(geo, h.read(geo) .. "Mesh.SecondOrderIncomplete = 1;\n")
    for order = 3, 5 do h.close(h.json({ h.wadg, "mesh", geo, "--order", order }).measure, 4 * math.pi / 3, 0.01) end
  end)

  local corners = { "1 0 0 0", "2 1 0 0", "3 0 1 0", "4 0 0 1", "5 0 0 -1", "6 0.2 0.2 0.5", "7 1 1 0", "8 0 0 0" }

  it("is refused with its own element tags", function()
    refused(msh(corners, { "71 4 2 0 1 1 2 3 4", "72 4 2 0 1 1 2 3 5", "73 4 2 0 1 1 2 3 6" }), "not a manifold",
      "71, 72 and 73")
    refused(msh(corners, { "71 4 2 0 1 1 2 3 4", "73 4 2 0 1 1 2 3 6" }), "tangled", "71 and 73")
    refused(msh(corners, { "74 4 2 0 1 1 2 3 7" }), "degenerate", "element: 74")
    refused(msh(corners, { "75 7 2 0 1 1 2 7 3 8", "76 3 2 0 1 1 2 7 3" }), "degenerate", "1 element: 75.")
    refused(msh(corners, { "77 2 2 0 1 1 2 3", "78 3 2 0 1 1 2 7 3" }), "same side", "77", "78")
    refused(msh(corners, { "79 2 2 0 1 1 2 3", "80 2 2 0 1 1 2 4" }), "no volume mesh", "element 80")
    refused(msh(corners, { "81 1 2 0 1 1 2" }), "no volume mesh")
    refused(msh({ "1 0 0 0", "2 1 0 0", "3 0 1 0", "4 0.5 0.6 0", "5 0.5 0.5 0", "6 0 0.5 0" },
      { "82 9 2 0 1 1 2 3 4 5 6" }), "tangled", "82")
    refused(msh({ "1 0 0 0", "2 1 0 0", "3 nan 1 0" }, { "83 2 2 0 1 1 2 3" }), "element 83")
  end)

  it("is refused when truncated, or when it claims an absurd count", function()
    local binary = h.read(convert(ball, "binary.msh", { "-format", "msh41", "-bin" }))
    for _, whole in ipairs({ text, binary }) do
      for _, share in ipairs({ 0.3, 0.6, 0.99 }) do refused(whole:sub(1, math.floor(share * #whole)), "truncated") end
    end
    refused("", "empty")
    refused("\xFF\xFE$\0M", "UTF-16")
    refused((text:gsub("%$Nodes\n%d+", "$Nodes\n99999999999")), "claims 99999999999")
    refused((binary:gsub("(%$Elements\n........)........", "%1\0\0\0\0\0\1\0\0")), "claims 1099511627776")
    refused((text:gsub("2%.2 0 8", "1.0 0 8")), "version is 1")
    refused(msh(corners, { "1 4 2 0 1 1 2 3 99" }), "Gmsh says")
  end)

  it("draws a warning for faces that coincide but are not merged", function()
    local path = h.write(folder .. "apart.msh", msh(corners, { "71 4 2 0 1 1 2 3 4", "72 4 2 0 1 8 2 3 5" }))
    assert.matches("1 pairs of faces coincide.*7[12] and 7[12]", h.ok({ h.wadg, "mesh", path }).err)
    assert.equal("", h.ok({ h.wadg, "mesh", ball }).err)
  end)

  it("never runs a script, unless it is given as a .geo file", function()
    local script = ('Printf("ran") > "%sran";\n'):format(folder)
    refused(script, "not a Gmsh mesh")
    refused("$Comments\n$EndComments\n" .. script, "$MeshFormat")
    refused(text .. script, "text outside")
    h.write(folder .. "clean.msh.opt", script)
    h.ok({ h.wadg, "mesh", folder .. "clean.msh" })
    assert.is_false(h.exists(folder .. "ran"))
    h.fails({ h.wadg, "mesh", h.write(folder .. "script.geo", "\xEF\xBB\xBF" .. script) }, 1, "no volume mesh")
    assert.is_true(h.exists(folder .. "ran"))
  end)
end)
