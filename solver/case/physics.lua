-- Checks the keys of a case whose meaning comes from its equation.
local check = require("checkers")
local equations = require("equations")
local mapping = require("wadggen.mapping")
local media = require("media")

local function materials_of(case, equation)
  return check.map_of(function(given, path) return media.match(equation.media, given, path) end)(
    case.materials or {}, "materials")
end

-- The anisotropic version has more weights, so it is taken only if a material needs it.
local function choose_version(case, dimension)
  local equation, request = equations.evaluate(case.definition, dimension)
  local valid, materials = pcall(materials_of, case, equation)
  if valid then return equation, request, materials end
  equation, request = equations.evaluate(case.definition, dimension, true)
  return equation, request, materials_of(case, equation)
end

local function wall_checker(equation)
  local plain, with_value, ways = {}, {}, {}
  for i, wall in ipairs(equation.walls) do
    (wall.range and with_value or plain)[wall.name] = media.ranges[wall.range] or true
    ways[i] = (wall.range and "{%s = VALUE}" or "'%s'"):format(wall.name)
  end
  return function(given, path)
    if plain[given] then return { name = given } end
    if type(given) == "table" and next(with_value) then
      local name, value = next(check.record(with_value)(given, path))
      if name and #check.sorted_keys(given) == 1 then return { name = name, value = value } end
    end
    return check.fail("%s must be one of %s, not %s", path, table.concat(ways, ", "), check.show(given))
  end
end

local function by_field(equation, given, path)
  local checkers, list = {}, {}
  for _, field in ipairs(equation.fields) do checkers[field] = check.or_varying(check.number) end
  check.record(checkers)(given, path)
  for place, field in ipairs(equation.fields) do
    if given[field] then
      list[#list + 1] = { name = field, field = place - 1, label = path .. "." .. field, values = { given[field] } }
    end
  end
  return list
end

local function exact_of(case, equation)
  if type(case.exact) == "function" or type(case.exact) == "userdata" then
    return { { name = equation.fields[1], field = 0, label = "exact", values = { case.exact } } }
  end
  if case.exact ~= nil and (type(case.exact) ~= "table" or not next(case.exact)) then
    check.fail("exact must be a function for %s, or a table of them by field", equation.fields[1])
  end
  return by_field(equation, case.exact or {}, "exact")
end

local function components(lengths)
  return function(given, path)
    local counts = table.concat(check.sorted_keys(lengths), " or ")
    local values = check.list_of(check.number, ("a list of its %s components, as in {1, 0, ...}"):format(counts))(
      type(given) == "number" and { given } or given, path)
    if not lengths[#values] then check.fail("%s must have %s components, not %d", path, counts, #values) end
    return values
  end
end

-- An equation may have its own kind of source called `group` or `side`, which then keeps that key.
local function loads_of(case, equation)
  local lengths, loads, sides = {}, {}, {}
  local checkers = { position = check.show, profile = check.show, ricker = check.show, signal = check.show,
    group = check.group, side = check.direction }
  for _, kind in ipairs(equation.sources) do
    lengths[kind.name] = lengths[kind.name] or {}
    lengths[kind.name][#kind.drives], checkers[kind.name] = true, components(lengths[kind.name])
  end
  local names, check_others = check.sorted_keys(lengths), check.record(checkers)
  for i, source in ipairs(case.sources or {}) do
    local path = ("sources[%d]"):format(i)
    if not lengths.depth then check.no_stray_depth(source.others, path) end
    local given = check_others(source.others, path)
    sides[i] = {}
    for _, key in ipairs({ "group", "side" }) do
      if not lengths[key] then sides[i][key], given[key] = given[key], nil end
    end
    local name, values = next(given)
    if source.fault then check.fail("%s needs %s", path, source.fault) end
    if name and next(given, name) or not name and not (#names == 1 and lengths[names[1]][1]) then
      check.fail("%s needs just one of the keys %s", path, table.concat(names, ", "))
    end
    loads[i] = name and { name = name, values = values } or false
  end
  return loads, sides
end

---@param case table
---@param dimension integer
---@return table members to add to the case
return function(case, dimension)
  local equation, request, materials = choose_version(case, dimension)
  local members = {
    request = request,
    has_piola = mapping.scale(equation) ~= nil,
    is_covariant = equation.mapping.a == "covariant" or equation.mapping.b == "covariant",
    warnings = equation.warnings,
    materials = materials,
    walls = check.map_of(wall_checker(equation))(case.walls or {}, "walls"),
    initial = by_field(equation, case.initial or {}, "initial"),
    exact = exact_of(case, equation),
  }
  members.loads, members.sides = loads_of(case, equation)
  return members
end
