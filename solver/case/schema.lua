-- Runs a case file in a sandbox, checks what it returns, and binds its groups to a mesh.
local native = require("native")
local recordings = require("recordings")
local sandbox = require("sandbox")
local name_stray_character = require("stray_characters")

local schema = {}

local function fail(message, ...)
  error(message:format(...), 0)
end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

local function show(value)
  return type(value) == "string" and "'" .. value .. "'" or type(value) == "number" and tostring(value) or "a "
    .. type(value)
end

-- A checker takes a value and its path, and returns the value in the form that C reads.
local function such_that(description, holds)
  return function(value, path)
    if not holds(value) then fail("%s must be %s, not %s", path, description, show(value)) end
    return value
  end
end

local function is_finite(value) return type(value) == "number" and math.abs(value) < math.huge end
local function of_type(name) return such_that("a " .. name, function(value) return type(value) == name end) end
local text, flag, callable, any_table = of_type("string"), of_type("boolean"), of_type("function"), of_type("table")
local number = such_that("a finite number", is_finite)
local positive = such_that("a positive number", function(value) return is_finite(value) and value > 0 end)
local not_negative = such_that("a number from 0", function(value) return is_finite(value) and value >= 0 end)

local function whole(lowest, highest)
  return such_that(("a whole number from %d to %d"):format(lowest, highest), function(value)
    return is_finite(value) and value == math.floor(value) and value >= lowest and value <= highest
  end)
end

local function one_of(...)
  local valid = {}
  for _, word in ipairs({ ... }) do valid[word] = true end
  return such_that("one of " .. table.concat({ ... }, ", "), function(value) return valid[value] end)
end

local function or_function(checker)
  return function(value, path) return type(value) == "function" and value or checker(value, path) end
end

local function record(checkers, ...)
  local required = { ... }
  return function(value, path)
    local result, prefix = {}, path == "" and "" or path .. "."
    for _, key in ipairs(sorted_keys(any_table(value, path))) do
      if not checkers[key] then
        fail("unknown key '%s%s'; the valid ones are %s", prefix, key, table.concat(sorted_keys(checkers), ", "))
      end
      result[key] = checkers[key](value[key], prefix .. key)
    end
    for _, key in ipairs(required) do
      if result[key] == nil then fail("%s%s is missing", prefix, key) end
    end
    return result
  end
end

local function map_of(checker)
  return function(value, path)
    local result = {}
    for _, key in ipairs(sorted_keys(any_table(value, path))) do
      result[key] = checker(value[key], (type(key) == "number" and "%s[%s]" or "%s.%s"):format(path, key))
    end
    return result
  end
end

local function list_of(checker)
  return function(value, path)
    local result, keys = {}, 0
    for _ in pairs(any_table(value, path)) do keys = keys + 1 end
    if keys ~= #value then fail("%s must be a list, as in { {...}, {...} }", path) end
    for i = 1, keys do result[i] = checker(value[i], ("%s[%d]"):format(path, i)) end
    return result
  end
end

local function point(value, path)
  if type(value) ~= "table" or #value < 2 or #value > 3 then fail("%s must be {x, y} or {x, y, z}", path) end
  return list_of(number)(value, path)
end

-- As solver.h encodes them.
local wall_impedances = { ["pressure-release"] = 0, rigid = math.huge, absorbing = -1 }

local function wall(value, path)
  if type(value) == "table" then return record({ impedance = positive }, "impedance")(value, path).impedance end
  return wall_impedances[value]
    or fail("%s must be 'pressure-release', 'rigid', 'absorbing' or {impedance = Z}, not %s", path, show(value))
end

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
  if not checked_samples[any_table(value, path)] then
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

local function source(value, path)
  local result = record({ position = point, profile = callable, ricker = ricker, signal = signal })(value, path)
  if (result.position == nil) == (result.profile == nil) then fail("%s needs either a position or a profile", path) end
  if (result.ricker == nil) == (result.signal == nil) then fail("%s needs either a ricker or a signal", path) end
  result.signal = result.signal or result.ricker
  return result
end

local function curve(value, path)
  return record({ surface = or_function(one_of("sphere", "circle")), centre = point, radius = positive,
    group = such_that("a group's name or number", function(key) return type(key) == "string" or is_finite(key) end),
  }, "surface")(type(value) == "table" and value or { surface = value }, path)
end

local field = or_function(number)
local check_case = record({
  mesh = text, domain = one_of("ball", "box"), element = one_of("tet", "tri", "quad"), dimension = whole(2, 3),
  size = positive, untangle = flag, curve = curve, geometry_order = whole(1, 8),
  order = whole(1, 8), form = one_of("strong-weak", "strong", "piola"), under_integrate = flag,
  precision = one_of("f32", "f64"), tau = not_negative, mass = one_of("wadg", "exact"), conserve = flag,
  end_time = not_negative, steps = whole(0, 2000000000), dt = positive,
  materials = map_of(record({ rho = or_function(positive), c = or_function(positive) }, "rho", "c")),
  walls = map_of(wall),
  initial = record({ p = field, ux = field, uy = field, uz = field }),
  exact = callable,
  sources = list_of(source),
  receivers = list_of(record({ name = text, position = point }, "position")),
  output = record({ folder = text, every = positive, vtk = flag, gmsh = flag, png = flag,
    slice = record({ x = number, y = number, z = number }), scale = positive, checkpoint_seconds = positive }),
})

--- Runs and checks a case file.
---@param source_text string
---@param name string
---@param folder? string where its files are
---@return table case
---@return integer salt for the random numbers that its functions draw
function schema.load(source_text, name, folder)
  math.randomseed(0) -- every rank must see the same case
  local scope = sandbox(native)
  local chunk, message = load(source_text:gsub("^#", "--"), "@" .. name, "t", scope)
  if not chunk then error(name_stray_character(message, source_text), 0) end
  local returned = chunk()
  if type(returned) ~= "table" then fail("%s: a case file must end with 'return { ... }'", name) end
  local valid, case = pcall(check_case, returned, "")
  if not valid then fail("%s: %s", name, case) end
  if case.mesh and case.domain then fail("%s: give either mesh or domain", name) end
  if case.end_time and case.steps then fail("%s: give either end_time or steps", name) end
  if case.output and case.output.slice and #sorted_keys(case.output.slice) ~= 1 then
    fail("%s: output.slice takes one plane, as in {z = 1.5}", name)
  end
  local names = {}
  for i, receiver in ipairs(case.receivers or {}) do
    receiver.name = receiver.name or "receiver" .. i
    if names[receiver.name] then fail("%s: two receivers are called '%s'", name, receiver.name) end
    names[receiver.name] = true
  end
  local read = recordings.reader(folder or ".", native)
  for i, each in ipairs(case.sources or {}) do
    if type(each.signal) == "table" and not each.ricker then
      valid, each.signal.recording = pcall(read, each.signal)
      if not valid then fail("%s: sources[%d].signal: %s", name, i, each.signal.recording) end
    end
  end
  case.name, case.scope = name, scope
  return case, math.random(0)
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

--- Turns the materials and walls into lists of {group, value}, where the default's group is -1.
---@param case table
---@param dimension integer of the mesh
---@param groups {name: string, tag: integer, dimension: integer}[]
function schema.bind(case, dimension, groups)
  rawset(case.scope, "dimension", dimension)
  if case.dimension and case.dimension ~= dimension then
    fail("%s is a case in %d dimensions, but the mesh has %d", case.name, case.dimension, dimension)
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
      if item.position and #item.position < dimension then fail("%s: %s[%d].position needs a z", case.name, list, i) end
    end
  end
  if dimension == 2 and case.initial and case.initial.uz then
    fail("%s: initial.uz needs three dimensions", case.name)
  end
end

return schema
