-- Runs a case file in a sandbox, checks what it returns, and binds its groups to a mesh.
local check = require("checkers")
local equation_checks = require("wadggen.equation")
local equations = require("equations")
local grids = require("grids")
local load_text = require("wadggen.loading")
local native = require("native")
local physics = require("physics")
local recordings = require("recordings")
local sandbox = require("sandbox")

local schema = {}

local fail, show, sorted_keys = check.fail, check.show, check.sorted_keys
local such_that, is_finite, whole, one_of = check.such_that, check.is_finite, check.whole, check.one_of
local record, list_of, text, flag = check.record, check.list_of, check.text, check.flag
local number, positive, not_negative, point = check.number, check.positive, check.not_negative, check.point

local function ricker(value, path)
  local wavelet = record({ frequency = positive, delay = not_negative, amplitude = number }, "frequency")(value, path)
  wavelet.delay = wavelet.delay or 1.5 / wavelet.frequency
  return wavelet
end

-- Many sources may share one long list, so it is checked once and not copied.
local checked_samples = {}

local function samples(value, path)
  local function pair(sample, at)
    if type(sample) ~= "table" or #sample ~= 2 then fail("%s must be {time, value}", at) end
    return list_of(number)(sample, at)
  end
  if not checked_samples[check.table(value, path)] then
    list_of(type(value[1]) == "table" and pair or number)(value, path)
  end
  checked_samples[value] = true
  return value
end

local check_recording = record({ file = text, samples = samples, rate = positive, dt = positive, delay = number,
  amplitude = number, channel = whole(1, 1024),
  column = such_that("a heading or a number", function(key) return type(key) == "string" or is_finite(key) end) })

local function signal(value, path)
  if type(value) == "function" then return function(_, _, _, t) return value(t) end end
  if type(value) ~= "string" and type(value) ~= "table" then
    fail("%s must be a function, a file's name or a table of samples, not %s", path, show(value))
  end
  local in_full = type(value) == "string" and { file = value } or value[1] and { samples = value } or value
  local result = check_recording(in_full, path)
  if (result.file == nil) == (result.samples == nil) then fail("%s needs either a file or samples", path) end
  if result.rate and result.dt then fail("%s: give either rate or dt", path) end
  if result.samples and type(result.samples[1]) == "table" and (result.rate or result.dt) then
    fail("%s: samples with times take no rate or dt", path)
  end
  return result
end

-- A depth under a box's top may stand in for the last coordinate.
local function position(value, path)
  if type(value) ~= "table" or value.depth == nil then return point(value, path) end
  local result = record({ number, number, depth = not_negative })(value, path)
  return result[1] and result or fail("%s must be {x, y, depth = D}, or in two dimensions {x, depth = D}", path)
end

local profile = grids.or_description(check.or_function(such_that("a function or a grid", function() end)))
local check_source = record({ position = position, profile = profile, ricker = ricker, signal = signal })
local source_keys = { position = true, profile = true, ricker = true, signal = true }

-- Its other keys are the equation's.
local function source(value, path)
  local own, others = {}, {}
  for key, given in pairs(check.table(value, path)) do (source_keys[key] and own or others)[key] = given end
  local result = check_source(own, path)
  result.others = others
  -- A misspelt key is the likelier fault, and the equation's turn will name it.
  result.fault = (result.position == nil) == (result.profile == nil) and "either a position or a profile"
    or (result.ricker == nil) == (result.signal == nil) and "either a ricker or a signal"
  result.signal = result.signal or result.ricker
  return result
end

local check_receiver = record({ name = text, position = position, group = check.group, side = check.direction },
  "position")

local function receiver(value, path)
  check.no_stray_depth(value, path)
  return check_receiver(value, path)
end

local function curve(value, path)
  return record({ surface = check.or_function(one_of("sphere", "circle")), centre = point, radius = positive,
    group = check.group }, "surface")(type(value) == "table" and value or { surface = value }, path)
end

local function extent(value, path)
  if type(value) ~= "table" or #value ~= 2 or type(value[1]) ~= "table" then
    fail("%s must be two corners, as in { {x0, y0, z0}, {x1, y1, z1} }", path)
  end
  local low, high = table.unpack(list_of(point)(value, path))
  if #low ~= #high then fail("%s has one corner with a z and one without", path) end
  for d = 1, #low do
    if low[d] >= high[d] then
      fail("%s goes from its lowest corner to its highest, but its %s goes from %.10g to %.10g", path,
        ("xyz"):sub(d, d), low[d], high[d])
    end
  end
  return { low = low, high = high }
end

local topography = grids.or_description(check.or_function(such_that("a number, a function or a grid", is_finite)))

local TABLES = "a list, as in { {...}, {...} }"
local function as_given(value) return value end
local check_case = record({
  mesh = text, domain = one_of("ball", "box"), element = one_of("tet", "hex", "tri", "quad", "mixed"),
  dimension = whole(2, 3), size = positive, untangle = flag, curve = curve, geometry_order = whole(1, 8),
  extent = extent, topography = topography,
  order = whole(1, 8), form = one_of("strong-weak", "strong", "piola"), under_integrate = flag,
  precision = one_of("f32", "f64"), tau = not_negative, mass = one_of("wadg", "exact"), conserve = flag,
  end_time = not_negative, steps = whole(0, 2000000000), dt = positive,
  fast = flag, stepping = one_of("classic", "fast"), levels = whole(1, 12),
  equation = as_given, materials = check.table, walls = check.table, initial = check.table, exact = as_given,
  sources = list_of(source, TABLES),
  receivers = list_of(receiver, TABLES),
  output = record({ folder = text, every = positive, vtk = flag, gmsh = flag, png = flag, field = text,
    slice = record({ x = number, y = number, z = number }), scale = positive, checkpoint_seconds = positive,
    sample = positive }),
})

-- What depends on the equation, which depends on the dimension.
local function check_physics(case, dimension)
  rawset(case.scope, "dimension", dimension)
  local valid, result = pcall(physics, case, dimension)
  return valid and result, not valid and ("%s: %s"):format(case.name, result)
end

-- A fault that no dimension would mend need not wait for the mesh.
local function check_physics_early(case)
  if not case.dimension and equation_checks.is_for_planes(case.definition.value) then case.dimension = 2 end
  local _, fault = check_physics(case, case.dimension or 3)
  if fault and (case.dimension or fault == select(2, check_physics(case, 2))) then error(fault, 0) end
  rawset(case.scope, "dimension", nil)
end

local function check_box(case, name)
  if (case.extent or case.topography) and case.domain ~= "box" then
    fail('%s: %s is for domain = "box"', name, case.extent and "extent" or "topography")
  end
  if case.extent and #case.extent.low ~= (case.dimension or #case.extent.low) then
    fail("%s: its dimension is %d, but its extent has %d", name, case.dimension, #case.extent.low)
  end
  case.dimension = case.extent and #case.extent.low or case.dimension
end

--- Runs and checks a case file.
---@param source_text string
---@param name string
---@param folder? string where its files are
---@param equation? string from the command line
---@return table case
---@return integer salt for the random numbers that its functions draw
function schema.load(source_text, name, folder, equation)
  math.randomseed(0) -- every rank must see the same case
  local scope = sandbox(native)
  local returned = load_text(source_text, "@" .. name, scope)()
  if type(returned) ~= "table" then fail("%s: a case file must end with 'return { ... }'", name) end
  local valid, case = pcall(check_case, returned, "")
  if not valid then fail("%s: %s", name, case) end
  if case.mesh and case.domain then fail("%s: give either mesh or domain", name) end
  if case.end_time and case.steps then fail("%s: give either end_time or steps", name) end
  if case.output and case.output.slice and #sorted_keys(case.output.slice) ~= 1 then
    fail("%s: output.slice takes one plane, as in {z = 1.5}", name)
  end
  check_box(case, name)
  local converted, fault = pcall(grids.convert, case, folder or ".")
  if not converted then fail("%s: %s", name, fault) end
  local names = {}
  for i, each in ipairs(case.receivers or {}) do
    each.name = each.name or "receiver" .. i
    if names[each.name] then fail("%s: two receivers are called '%s'", name, each.name) end
    names[each.name] = true
  end
  local read = recordings.reader(folder or ".", native)
  for i, each in ipairs(case.sources or {}) do
    if type(each.signal) == "table" and not each.ricker then
      valid, each.signal.recording = pcall(read, each.signal)
      if not valid then fail("%s: sources[%d].signal: %s", name, i, each.signal.recording) end
    end
  end
  case.name, case.scope, case.signal_files = name, scope, recordings.descriptions()
  local salt = math.random(0)
  valid, case.definition = pcall(equations.find, equation or case.equation, not equation and folder, scope)
  if not valid then fail("%s: %s", name, case.definition) end
  check_physics_early(case)
  return case, salt
end

local function find_group(groups, dimension, key, path)
  local valid = {}
  for index, group in ipairs(groups) do
    if group.dimension == dimension then
      if group.name == key or group.tag == key then return index - 1 end
      valid[#valid + 1] = "'" .. group.name .. "'"
    end
  end
  fail("%s names the group %s, but %s", path, show(key), #valid == 0
    and ("the mesh has no groups of dimension %d"):format(dimension)
    or ("the mesh's groups of dimension %d are %s"):format(dimension, table.concat(valid, ", ")))
end

--- Adds what physics.lua makes of the case, and turns its materials and walls into lists
--- of {group, value}, where the default's group is -1.
---@param case table
---@param dimension integer of the mesh
---@param groups {name: string, tag: integer, dimension: integer}[]
function schema.bind(case, dimension, groups)
  if case.dimension and case.dimension ~= dimension then
    fail("%s is a case in %d dimensions, but the mesh has %d", case.name, case.dimension, dimension)
  end
  local checked, fault = check_physics(case, dimension)
  if not checked then
    local is_for_space = dimension == 2 and check_physics(case, 3)
    fail("%s%s", fault, is_for_space and ". The case needs three dimensions, and the mesh has two" or "")
  end
  for key, value in pairs(checked) do case[key] = value end
  for i, each in ipairs(case.sources or {}) do
    each.load, each.group, each.side = checked.loads[i], checked.sides[i].group, checked.sides[i].side
  end
  for _, entry in ipairs({ { "materials", dimension }, { "walls", dimension - 1 } }) do
    local given, list = case[entry[1]] or {}, {}
    for i, key in ipairs(sorted_keys(given)) do
      list[i] = { value = given[key],
        group = key == "default" and -1 or find_group(groups, entry[2], key, case.name .. ": " .. entry[1]) }
    end
    case[entry[1]] = list
  end
  if case.curve and case.curve.group then
    case.curve.group = find_group(groups, dimension - 1, case.curve.group, case.name .. ": curve.group")
  end
  for _, list in ipairs({ "sources", "receivers" }) do
    for i, item in ipairs(case[list] or {}) do
      local path = ("%s: %s[%d]"):format(case.name, list, i)
      if item.position and item.position.depth then
        if #item.position ~= dimension - 1 then
          fail("%s.position must be {%s, depth = D}", path, dimension == 3 and "x, y" or "x")
        end
      elseif item.position and #item.position < dimension then
        fail("%s.position needs a z", path)
      end
      if item.side and #item.side < dimension then fail("%s.side needs a z", path) end
      if item.side and dimension == 2 and item.side[1] == 0 and item.side[2] == 0 then
        fail("%s.side must have a part in the mesh's plane", path)
      end
      if item.profile and (item.side or item.group) then fail("%s: a profile takes no side or group", path) end
      item.group = item.group and find_group(groups, dimension, item.group, path .. ".group")
    end
  end
end

return schema
