-- wadg mesh --save
local h = require("harness")
local models = require("mixed_models")

describe("a saved mesh", function()
  local folder = h.scratch()
  local copy = folder .. "copy.msh"
  local function script(body) return h.write(folder .. "model.geo", body .. "\n") end
  local function grid(options) return h.write(folder .. "grid.msh", models.grid(options)) end
  local function same(...) return ... end

  -- Gmsh reads the copy, so a wrong order of nodes would change the measure.
  local function comes_back(path, options)
    local first = h.json({ h.wadg, "mesh", path, "--save", copy, options or {} })
    local result = h.ok({ h.wadg, "mesh", copy, "--json" })
    assert.equal("", result.err)
    local second = h.decode(result.out)
    for _, key in ipairs({ "element", "shapes", "curved_elements", "geometry_order", "groups", "periodic_faces",
      "joints", "touching_faces" }) do
      assert.same(first[key], second[key], key)
    end
    h.close(second.measure, first.measure, 1e-13)
    h.close(second.step_element.ratio, first.step_element.ratio, 1e-9)
    return second
  end

  local cylinder = [[SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; MeshSize{:} = 0.9;
    Mesh.SubdivisionAlgorithm = 1;
    Physical Curve("rim") = {1}; Physical Surface("base") = {1}; Physical Point("mark") = {1};
  ]]
  local ring = [[Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 2;
    side[] = Extrude{0, 0, 0.5}{ Curve{1}; Layers{1}; Recombine; };
    solid[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{ Surface{side[1]}; Layers{3}; Recombine; };
    Physical Volume("ring") = {solid[1]}; Physical Surface("wall") = {solid[3]}; Physical Curve("edge") = {1};
  ]]
  for order = 1, 8 do
    it("is the same at order " .. order .. ", in each shape" .. (order == 5 and "" or " #long"), function()
      for _, model in ipairs({ models.disk, cylinder, models.prisms, ring }) do
        comes_back(script(model), { "--order", order })
      end
    end)
  end

  it("keeps joints whose faces share no nodes, and shows them to Gmsh", function()
    assert.equal(32, comes_back(script(models.joined), { "--order", 2 }).joints.facets)
    assert.matches('2 %d+ "wadg joints"', h.read(copy))
    assert.not_matches("Warning", h.ok({ "gmsh", copy, "-save", "-o", folder .. "again.msh" }).err)
  end)

  it("keeps the cubes that were placed, and their periods #long", function()
    local mesh = comes_back(script([[SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 3};
      Disk(2) = {2, 1.4, 0, 0.4}; BooleanFragments{ Surface{:}; Delete; }{} Physical Surface("rod") = {2};
      Periodic Curve{Curve In BoundingBox{3.9, -1, -1, 5, 4, 1}} = {Curve In BoundingBox{-1, -1, -1, 0.1, 4, 1}}
        Translate{4, 0, 0};]]), { "--element", "mixed", "--size", 0.1 })
    assert.is_true(mesh.element == "mixed" and mesh.periodic_faces > 0)
  end)

  it("keeps periodic faces of both shapes, and groups at joints", function()
    local function fill(i, j) return j == 0 and "hex" or i == 1 and "pyramid" or "prism" end
    assert.equal(2 * (3 + 12), comes_back(grid({ cells = 3, fill = fill, period = same })).periodic_faces)
    comes_back(grid({ cells = 3, is_flat = true, fill = models.slabs("tri", "quad", "tri"), period = same }))
  end)

  it("keeps three periods of one cell, and a turned one", function()
    local cube = [[SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 2;
      Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};]]
    assert.equal(6, comes_back(script(cube .. [[Periodic Surface{2} = {1} Translate{1, 0, 0};
      Periodic Surface{4} = {3} Translate{0, 1, 0}; Periodic Surface{6} = {5} Translate{0, 0, 1};]])).periodic_faces)
    assert.equal(18, comes_back(script(cube:gsub("= 2", "= 4")
      .. "Periodic Surface{1} = {3} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};")).periodic_faces)
  end)

  it("gives each piece of a prism a tag of its own, and the first the prism's", function()
    comes_back(grid({ cells = 1, fill = models.slabs("prism") }))
    local tags = {}
    for tag in h.read(copy):match("\n3 1 4 6\n(.-)$End"):gmatch("(%d+)[^\n]*\n") do tags[#tags + 1] = tonumber(tag) end
    assert.same({ 101, 103, 104, 102, 105, 106 }, tags)
  end)

  it("keeps the name of a group whose number Gmsh would not take", function()
    local path = h.write(folder .. "parts.mesh", [[MeshVersionFormatted 2 Dimension 2
      Vertices 5  0 0 0  1 0 0  1 1 0  0 1 0  2 0 0  Quadrilaterals 1  1 2 3 4 0
      Triangles 1  2 5 3 1  Edges 1  1 4 0  End]])
    h.ok({ h.wadg, "mesh", path, "--save", copy })
    local mesh = h.json({ h.wadg, "mesh", copy })
    assert.same({ 3, { ["0"] = 1, ["1"] = 1 } }, { #mesh.groups, models.groups(mesh) })
  end)

  it("gives the same results #long", function()
    local function error_on(path)
      return h.solve({ h.write(folder .. "case.lua", models.mode), "--mesh", path, "--order", 3 }).l2_error
    end
    local path = script(models.joined)
    comes_back(path, { "--order", 3 })
    assert.is_true(error_on(copy) < 5e-3)
    assert.equal(error_on(path), error_on(copy))
  end)

  it("replaces no file unless it is whole, and no script", function()
    local path = script(models.disk)
    h.write(copy, "earlier")
    h.fails({ h.wadg, "mesh", folder .. "missing.geo", "--save", copy }, 1, "missing.geo")
    -- The limit on a file's size is in blocks of 512 bytes. The helper's own files are smaller.
    h.fails({ "sh", "-c", 'trap "" XFSZ; ulimit -f 60; exec "$@"', "sh",
      h.wadg, "mesh", path, "--order", 6, "--save", copy }, 1, "copy.msh")
    assert.equal("earlier", h.read(copy))
    assert.not_matches("%.part", table.concat(h.list(folder), " "))
    h.fails({ h.wadg, "mesh", path, "--save", path }, 2, "must end in .msh")
    h.fails({ h.wadg, "mesh", path, "--save", folder .. "nowhere/copy.msh" }, 1, "nowhere/copy.msh")
  end)
end)
