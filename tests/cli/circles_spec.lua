-- Reads which C file uses which from the symbols of the built objects.
local h = require("harness")

-- Adds a target's objects to a graph. tests/CMakeLists.txt writes their list.
local function add_objects(graph, target)
  local objects = {}
  for path in h.read(h.build .. "/tests/objects/" .. target):gmatch("[^\n]+") do objects[#objects + 1] = path end
  for line in h.ok({ "nm", "--extern-only", "--print-file-name", "--portability", objects }).out:gmatch("[^\n]+") do
    local object, symbol, kind = line:match("^(.*): (%S+) (%a)")
    local file = object:sub(#h.build + 2):gsub("CMakeFiles/[^/]*/[./]*", ""):gsub("%.o$", "")
    graph.uses[file] = graph.uses[file] or {}
    if kind == "U" then table.insert(graph.uses[file], symbol) else graph.home[symbol] = file end
  end
end

-- A depth-first search. Each use that leads back to a file on its path closes a circle.
local function circles_of(graph)
  local circles, path, depth_of, done = {}, {}, {}, {}
  local function visit(file)
    local depth = #path + 1
    depth_of[file] = depth
    for _, symbol in ipairs(graph.uses[file]) do
      local home = graph.home[symbol]
      if home and not done[home] then
        path[depth] = ("%s uses %s of %s"):format(file, symbol, home)
        if depth_of[home] then circles[#circles + 1] = table.concat(path, "; ", depth_of[home]) else visit(home) end
      end
    end
    path[depth], done[file] = nil, true
  end
  for file in pairs(graph.uses) do
    if not done[file] then visit(file) end
  end
  return circles
end

describe("the C files", function()
  it("are seen to form a circle if they do", function()
    local graph = { uses = { a = { "g" }, b = { "h", "puts" }, c = { "f" } }, home = { f = "a", g = "b", h = "c" } }
    assert.equal(1, #circles_of(graph))
  end)

  -- One program at a time, because two may define the same name.
  for program in os.getenv("WADG_PROGRAMS"):gmatch("%S+") do
    it("of " .. program .. " and the libraries form no circle", function()
      local graph = { uses = {}, home = {} }
      add_objects(graph, "libraries")
      add_objects(graph, program)
      assert.is_true(#graph.uses[graph.home.main] > 0 and #graph.uses[graph.home.wadg_mesh_create] > 0)
      assert.equal("", table.concat(circles_of(graph), "\n"))
    end)
  end
end)
