-- Whole runs on meshes with joints: what they report and write, and their records on each back end and rank count.
local h = require("harness")
local layers = require("layers")

local folder = h.scratch()

local function write_mesh(name, dimension, change)
  local stack = layers.varied(dimension)
  if change then change(stack) end
  return layers.write(folder .. name .. ".msh", dimension, stack)
end

local function flatten(stack) stack.lift = nil end
local function keep_cubes(stack) stack[4].kind, stack[5].kind = "cube", "cube" end

local plane, space = write_mesh("plane", 2), write_mesh("space", 3)
local turned = write_mesh("turned", 3, function(stack) stack.turns = true end)
local cubes = write_mesh("cubes", 3, keep_cubes)

-- In each, the group "fast" is four times as fast, so that levels meet at joints.
local physics = {
  acoustics = { [[materials = { fast = { rho = 1, c = 4 }, slow = { rho = 2, c = 1 } }, initial = { p = wave },
    walls = { top = "absorbing", default = "rigid" }]], "" },
  maxwell = { [[equation = D == 3 and "maxwell" or "maxwell-te", initial = { Hz = wave, Ex = wave },
    materials = { fast = { epsilon = 0.25, mu = 0.25 }, slow = { epsilon = 1, mu = 1 } },
    walls = { top = "absorbing", default = "pec" }]], "current = point(1, 2, 3)," },
  elasticity = { [[equation = "elastic", initial = { vx = wave }, walls = { top = "absorbing", default = "free" },
    materials = { fast = { rho = 1, vp = 4, vs = 2 }, slow = { rho = 2, vp = 1, vs = 0.5 } }]],
    "force = point(1, 2, 3)," },
  ["one's own equation"] = { [[materials = { fast = { k = 16 }, slow = { k = 1 } }, initial = { w = wave },
    equation = { name = "membrane", a = { "w" }, b = point("gx", "gy", "gz"), materials = { "k" },
      damping = { w = 0.1 }, B = point({ point(1, 0, 0) }, { point(0, 1, 0) }, { point(0, 0, 1) }),
      inverse_weights = { a = "k", b = point(point(1, 0, 0.25), point(0, 0.5, 0), point(0.25, 0, 1)) },
      sources = { push = { drives = { "w" } } } }]], "" },
}

-- Two sources and all but the last receiver lie on joints.
local function write_case(name, mesh, more)
  local keys, load = table.unpack(physics[name])
  return h.write(folder .. "case.lua", ([[local D = %d
    local function point(x, y, up) return D == 3 and { x, y, up } or { x, up } end
    local function wave(x, y, z) return math.cos(x + 2 * y - z) end
    local function source(...) return { position = point(...), %s ricker = { frequency = 0.2, delay = 0 } } end
    local function receiver(...) return { position = point(...) } end
    return { mesh = %q, order = 2, precision = "f64", fast = true, steps = 6, output = { vtk = false }, %s,
      sources = { source(0.8, 0.6, 0.5), source(0.7, 0.9, 2), source(0.2, 0.7, 2.8) },
      receivers = { receiver(0.6, 0.7, 0.5), receiver(0.9, 0.1, 1), receiver(0.7, 0.6, 2), receiver(0.3, 0.2, 2.9) },
      %s }]]):format(mesh:find("plane") and 2 or 3, load, mesh, keys, more or ""))
end

local function words(case, out, options, ranks)
  return { ranks and { h.mpirun, "-n", ranks } or {}, h.wadg, "run", h.plainly, case, "--out", folder .. out,
    options or {}, env = { LD_LIBRARY_PATH = os.getenv("WADG_STANDIN") } }
end

local function record(case, out, ...)
  local summary = h.json(words(case, out, ...))
  return h.csv(folder .. out .. "/receivers.csv"), summary
end

local function resume(out) return { "--restart", folder .. out .. "/checkpoint.wadg" } end

-- In the L2 norm over all the columns.
local function difference(found, expected)
  assert.equal(#expected, #found)
  local gap, size = 0, 0
  for i, row in ipairs(expected) do
    assert.near(row[1], found[i][1], 1e-12)
    for column = 2, #row do gap, size = gap + (found[i][column] - row[column]) ^ 2, size + row[column] ^ 2 end
  end
  return math.sqrt(gap / size)
end

describe("a run on a mixed mesh", function()
  it("counts each shape's elements and unknowns, and its walls", function()
    local run = words(write_case("acoustics", plane), "counted")
    local said, summary = h.ok(run).err, h.json(run)
    assert.same({ { quad = 7, tri = 6 }, (7 * 9 + 6 * 6) * 3, "strong-weak" },
      { summary.shapes, summary.dofs, summary.form })
    assert.matches("Mesh: 7 quad and 6 tri elements", said)
    assert.matches("Walls: 13 faces take the case's default", said)
    assert.not_matches("warning", said)
  end)

  it("opens the joints that the case makes walls", function()
    local mesh = write_mesh("parted-plane", 2, function(stack) stack[2].has_seam = true end)
    local case = write_case("acoustics", mesh, [[walls = { seam = "rigid", default = "rigid" },
      sources = {}, receivers = { { position = { 0.5, 0.4 } }, { position = { 0.5, 0.6 } } },
      initial = { p = function(_, y) return y < 0.5 and 1 or 0 end }]])
    local rows = record(case, "opened")
    assert.near(1, rows[#rows][2], 1e-12)
    assert.equal(0, h.peak(rows, 5))
  end)

  it("judges each shape's resolution by its own size", function()
    local mesh = layers.write(folder .. "coarse-plane.msh", 2, { { cells = 4, height = 0.25, kind = "cube" },
      { cells = 4, height = 0.25, kind = "cube" }, { cells = 4, height = 0.25, kind = "cube" },
      { cells = 4, height = 0.25, kind = "cube" }, { cells = 4, height = 0.6, kind = "simplex" } })
    local run = words(write_case("acoustics", mesh, [[materials = { default = { rho = 1, c = 1 } }, receivers = {},
      sources = { { position = { 0.4, 0.4 }, ricker = { frequency = 1.5 } } }]]), "coarse")
    -- The triangles' edges are 0.25, 0.6 and 0.65.
    h.close(h.json(run).resolved_frequencies.default, 3 / (5 * 0.5), 1e-9)
    assert.matches("tri elements of size 0.5 .* Elements 2.%d times smaller would do", h.ok(run).err)
  end)

  it("says where it blows up, by the file's tag", function()
    local said = h.fails(words(write_case("acoustics", plane), "blown", { "--dt", 1, "--steps", 50 }), 1, "blew up").err
    assert.matches("largest in element 1%d[02468], near", said)
  end)

  it("refuses what one of its shapes lacks", function()
    for _, refusal in ipairs({ { plane, "--form", "strong", "no strong form" },
      { space, "--form", "strong", "no strong form" }, { plane, "--form", "piola", "no Piola form" },
      { space, "--mass", "exact", "no exact inverse mass" } }) do
      h.fails(words(write_case("acoustics", refusal[1]), "never", { refusal[2], refusal[3] }), 2, "the mesh is mixed",
        refusal[4])
    end
    assert.is_false(h.exists(folder .. "never"))
  end)

  it("gives each shape its own parameters, and reads those that it reports #long", function()
    local case = write_case("acoustics", plane)
    local expected = record(case, "usual")
    local found, summary = record(case, "given", { "--parameters", "PREFETCH=4,quad:WHOLE_FACES=0,tri:VARIANT=dense" })
    assert.matches("^quad:VARIANT=collocated,PREFETCH=4,WHOLE_FACES=0,.*,tri:VARIANT=dense,PREFETCH=4",
      summary.parameters)
    assert.near(0, difference(found, expected), 1e-12)
    assert.equal(summary.parameters, h.json(words(case, "given", { "--parameters", summary.parameters })).parameters)
    h.fails(words(case, "never", { "--parameters", "VARIANT=dense" }), 1, "The mesh is mixed, so put 'quad:' or 'tri:'")
    h.fails(words(case, "never", { "--parameters", "hex:PREFETCH=4" }), 2, "quad|tri, not 'hex'")
  end)

  it("tunes both sets once, or takes what wadg tune found #long", function()
    local device = { "--backend", "cpu", "--threads", 1, "--order", 1, "--precision", "f32", "--budget", 0.2 }
    local function wadg(cache, ...)
      return h.ok({ h.wadg, { ... }, device, env = { WADG_CACHE_DIR = folder .. cache } })
    end
    local case = write_case("maxwell", write_mesh("flat-plane", 2, flatten))
    assert.matches("Tuning", wadg("own", "run", case).err)
    assert.not_matches("Tuning", wadg("own", "run", case).err)
    local winners = wadg("ahead", "tune", "--element", "mixed", "--equation", "maxwell-te", "--geometry", "planar").out
    assert.matches("^quad:VARIANT=collocated,.*,tri:VARIANT=", winners)
    local said = wadg("ahead", "run", case).err
    assert.not_matches("Tuning", said)
    assert.truthy(said:find(winners, 1, true))
  end)

  it("is timed by wadg bench, which checks both sets #long", function()
    local bench = { h.wadg, "bench", h.plainly, "--mesh", plane, "--order", 2, "--precision", "f64", "--repeats", 1 }
    local result = h.json(bench)
    assert.same({ "mixed", { quad = 7, tri = 6 }, 297, 5 },
      { result.element, result.shapes, result.dofs, #result.kernels })
    h.fails({ h.wadg, "bench", h.plainly, "--element", "mixed" }, 2, "--mesh")
  end)
end)

describe("the frames of a mixed mesh #python", function()
  local probe = { h.python, h.source .. "/tests/readers/probe.py" }
  local function draw(out, ...)
    local case = h.write(folder .. "drawn.lua", [[return { steps = 0, precision = "f64", order = 2, initial = {
      p = function(x, y, z) return (0.3 + x - 0.7 * y + 0.4 * z) ^ 2 end, ux = function(_, y) return y end, uy = 2 },
      output = { gmsh = true, png = true } }]])
    h.solve({ case, "--out", folder .. out, ... })
    return folder .. out
  end

  for dimension, name in pairs({ [2] = "plane", [3] = "space" }) do
    it("hold a polynomial and the file's tags, and draw it as simplices do, in " .. name, function()
      -- In space, the first layer's cubes fill more than one of VTK's blocks.
      local mesh = write_mesh("flat-" .. name, dimension, function(stack) stack.lift, stack[1].cells = nil, 21 end)
      local out = draw(name .. 2, "--mesh", mesh)
      h.ok({ probe, "polynomial", out })
      h.ok({ probe, "tags", out, mesh })
      local function write(kind)
        return layers.write(folder .. kind .. ".msh", dimension, { { cells = 2, height = 2, kind = kind } })
      end
      h.ok({ probe, "same", draw("both", "--mesh", write("both")), draw("simplex", "--mesh", write("simplex")) })
    end)
  end

  it("give the pieces of a prism and a pyramid their tag", function()
    local mesh = h.write(folder .. "house.msh", [[$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
11
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0 0 1
6 1 0 1
7 1 1 1
8 0 1 1
9 0.5 0 1.6
10 0.5 1 1.6
11 1.7 0.5 0.5
$EndNodes
$Elements
3
70 5 2 1 1 1 2 3 4 5 6 7 8
80 6 2 1 1 5 9 6 8 10 7
90 7 2 1 1 2 3 7 6 11
$EndElements
]])
    local out = draw("house2", "--mesh", mesh)
    h.ok({ probe, "polynomial", out })
    h.ok({ probe, "tags", out, mesh })
  end)
end)

describe("a checkpoint of a mixed mesh", function()
  it("goes on to the last bit, and stores no padding", function()
    local case = write_case("acoustics", plane)
    local whole, summary = record(case, "whole")
    assert.is_true(#summary.levels > 1)
    record(case, "parts", { "--steps", 3 })
    assert.same(whole, (record(case, "parts", resume("parts"))))

    local stored = h.read(folder .. "parts/checkpoint.wadg")
    local frames, rows, columns, length, start = string.unpack("i8i8i8i8", stored, 89)
    local memory = h.decode(stored:sub(start, start + length - 1)).memory.size
    assert.equal(start - 1 + length + 8 * (frames + rows * columns + 2 * summary.dofs + memory + 1), #stored)
  end)

  it("is refused on a mesh whose shapes lie elsewhere", function()
    local function write(first, second)
      return write_case("acoustics", write_mesh("swapped-plane", 2, function(stack)
        stack[4].kind, stack[5].kind, stack[3].cells, stack.lift = first, second, 2, nil
      end))
    end
    record(write("cube", "simplex"), "swapped")
    h.fails(words(write("simplex", "cube"), "never", resume("swapped")), 1, "from another mesh: both have 13 elements")
  end)

  it("goes on from the stored sample", function()
    local stem = h.source .. "/tests/released/checkpoint-v3-mixed"
    local expected, summary = record(stem .. ".lua", "fresh")
    assert.is_true(#summary.levels > 1)
    assert.not_matches("warning", h.ok(words(stem .. ".lua", "stored", { "--restart", stem .. ".wadg" })).err)
    assert.near(0, difference(h.csv(folder .. "stored/receivers.csv"), expected), 1e-11)
  end)
end)

describe("the record across joints", function()
  -- With each model, the comparisons that CI makes.
  local models = {
    { "acoustics", plane, { opencl = true, ranks = true } }, { "acoustics", space, {} }, { "acoustics", cubes, {} },
    { "maxwell", plane, {} }, { "maxwell", turned, { cuda = true, ranks = true } }, { "elasticity", plane, {} },
    { "elasticity", turned, {} }, { "one's own equation", plane, {} }, { "one's own equation", space, {} },
  }
  for _, model in ipairs(models) do
    local name, mesh, is_sampled = table.unpack(model)
    local function title(text, comparison)
      return ("of %s on %s is the same %s #%s"):format(name, mesh:match("[^/]*$"), text,
        is_sampled[comparison] and "backends" or "whole")
    end
    local function record_alone()
      local case = write_case(name, mesh)
      local rows, summary = record(case, "alone")
      assert.is_true(#summary.levels > 1 and summary.curved_elements > 0)
      local has_piola = mesh ~= plane and (name == "acoustics" or name == "maxwell")
      assert.equal(mesh == turned, h.json({ h.wadg, "mesh", mesh }).periodic_faces > 0)
      assert.equal(has_piola and "piola" or "strong-weak", summary.form)
      return case, rows
    end

    for _, backend in ipairs({ "cuda", "opencl" }) do
      it(title("on " .. backend, backend), function()
        local case, expected = record_alone()
        assert.near(0, difference(record(case, backend, { "--backend", backend }), expected), 1e-11)
        assert.near(0, difference(record(case, backend, { "--backend", backend }, 2), expected), 1e-11)
      end)
    end

    it(title("on 2, 3 and 5 ranks, and after a restart on another count", "ranks"), function()
      local case, expected = record_alone()
      for _, ranks in ipairs({ 2, 5 }) do
        assert.near(0, difference(record(case, "ranks", {}, ranks), expected), 1e-12)
      end
      record(case, "parts", { "--steps", 3 }, 3)
      record(case, "copied", { "--steps", 3, resume("parts") }, 2)
      assert.is_true(h.read(folder .. "parts/checkpoint.wadg") == h.read(folder .. "copied/checkpoint.wadg"))
      assert.near(0, difference(record(case, "parts", resume("parts"), 2), expected), 1e-12)
    end)
  end
end)
