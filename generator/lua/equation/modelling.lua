-- Checks an equation's optional keys, which say how to build a model of it: its waves, materials,
-- walls and sources. Each function takes the key's value, or nil for its default, and the equation so far.
local expression = require("wadggen.expression")
local keys = require("wadggen.keys")

local modelling = { KEYS = { "mapping", "families", "vectors", "damping", "media", "walls", "sources" } }

local RANGES = { "any", "positive", "not-negative", "fraction" }
local TENSOR_SIZE, LONGEST_LIST = 6, 300

local function to_c(value, path, variables)
  if type(value) ~= "string" and type(value) ~= "number" then
    keys.fail(path, "must be a number or an expression, but is %s", keys.show(value))
  end
  local code, refusal = expression.to_c(value, variables)
  return code or keys.fail(path, "%s", refusal.message)
end

local function signature(name, count) return count > 1 and ("%s[%d]"):format(name, count) or name end

---@return {a: Mapping?, b: Mapping?}
function modelling.mapping(given, equation)
  if given == nil then return {} end
  keys.record(given, "mapping", "a, b", equation.warnings)
  if given.a == nil and given.b == nil then keys.fail("mapping", "must map block a, block b or both") end
  for _, block in ipairs({ "a", "b" }) do
    if given[block] ~= nil then keys.choice(given[block], "mapping." .. block, { "contravariant", "covariant" }) end
  end
  return { a = given.a, b = given.b }
end

---@return string[] names one, or the normal family's and the tangential one's
function modelling.families(given, equation)
  if given == nil then return { "all" } end
  local names = {}
  for _, name in ipairs(keys.sorted(keys.map(given, "families"))) do
    names[keys.choice(given[name], "families." .. keys.name(name, "families"), { "normal", "tangential" })] = name
  end
  if #keys.sorted(given) ~= 2 or not (names[1] and names[2]) then
    keys.fail("families", "must name one normal family and one tangential one")
  end
  if #equation.a ~= equation.dimension then keys.fail("families", "split a vector, but block a is not one") end
  return names
end

---@return string[] for each field, the vector that it is a component of, or ""
function modelling.vectors(given, equation)
  local vector_of = {}
  for field in ipairs(equation.fields) do vector_of[field] = "" end
  for _, name in ipairs(keys.sorted(keys.map(given or {}, "vectors"))) do
    local path = "vectors." .. keys.name(name, "vectors")
    local first = keys.choice(keys.list(given[name], path, equation.dimension)[1], path .. "[1]", equation.fields)
    for d, field in ipairs(given[name]) do
      if equation.fields[first + d - 1] ~= field or vector_of[first + d - 1] ~= "" then
        keys.fail(path, "must list consecutive fields that are in no other vector")
      end
      vector_of[first + d - 1] = name
    end
    for _, field in ipairs(equation.fields) do
      if field == name then keys.fail(path, "has the name of a field") end
    end
  end
  return vector_of
end

-- Fields that share a vector, a mapping or an entry of a weight have one energy between them.
local function are_tied(equation, i, j)
  local block, first = i <= #equation.a and "a" or "b", i <= #equation.a and 0 or #equation.a
  local weight = equation.inverse_weights[block]
  if j <= first then return false end
  return equation.vectors[i] ~= "" and equation.vectors[i] == equation.vectors[j] or equation.mapping[block]
    or type(weight) == "table" and weight[i - first][j - first]
end

---@return number[]|false rates for each field, or false if none is damped
function modelling.damping(given, equation)
  local rates, is_damped = {}, false
  for field in ipairs(equation.fields) do rates[field] = 0 end
  for _, name in ipairs(keys.sorted(keys.map(given or {}, "damping"))) do
    local path, is_known = "damping." .. keys.name(name, "damping"), false
    if keys.number(given[name], path) < 0 then keys.fail(path, "cannot be negative, or the fields would grow") end
    for field, own in ipairs(equation.fields) do
      if name == own or name == equation.vectors[field] then rates[field], is_known = given[name], true end
    end
    if not is_known then keys.fail(path, "names no field and no vector") end
    is_damped = is_damped or given[name] > 0
  end
  for i, rate in ipairs(rates) do
    for j = 1, i - 1 do
      if rate ~= rates[j] and are_tied(equation, i, j) then
        keys.fail("damping", "must be the same for %s and %s, which a vector, a mapping or a weight couples",
          equation.fields[j], equation.fields[i])
      end
    end
  end
  return is_damped and rates
end

---@class Quantity
---@field name string
---@field range string of each value
---@field count integer
---@field first integer its first value's place among the medium's, from 0
---@field is_list boolean
---@field is_tensor boolean

local function check_quantities(takes, path)
  local quantities, variables, first = {}, {}, 0
  for i, name in ipairs(keys.sorted(keys.map(takes, path))) do
    local kind = takes[keys.name(name, path)]
    local length = kind == "tensor" and TENSOR_SIZE or type(kind) == "number" and math.tointeger(kind)
    if not length then
      keys.choice(kind, ("%s.%s, unless it is 'tensor' or a list's length,"):format(path, name), RANGES)
    elseif length < 2 or length > LONGEST_LIST then
      keys.fail(path .. "." .. name, "must be a length from 2 to %d", LONGEST_LIST)
    end
    quantities[i] = { name = name, range = length and "any" or kind, count = length or 1, first = first,
      is_list = length and true or false, is_tensor = kind == "tensor" }
    for k = 1, length or 1 do
      variables[length and ("%s[%d]"):format(name, k) or name], first = ("given[%d]"):format(first), first + 1
    end
  end
  return quantities, variables
end

local function check_medium(given, path, equation)
  keys.record(given, path, "gives, needs, takes, zero", equation.warnings)
  local quantities, variables = check_quantities(given.takes, path .. ".takes")
  local medium = { quantities = quantities, gives = {}, zero = {}, needs = {} }
  local gives, names = given.gives or {}, {}
  for _, name in ipairs(keys.sorted(keys.map(gives, path .. ".gives"))) do
    keys.choice(name, "a key of " .. path .. ".gives", equation.materials)
  end
  for i, name in ipairs(equation.materials) do
    if not gives[name] and not variables[name] then keys.fail(path, "neither takes nor gives '%s'", name) end
    medium.gives[i] = to_c(gives[name] or name, ("%s.gives.%s"):format(path, name), variables)
  end
  for i, entry in ipairs(keys.list(given.zero or {}, path .. ".zero")) do
    local list = variables[entry] and entry:match("^(.*)%[")
    if not list then keys.fail(("%s.zero[%d]"):format(path, i), "must be an entry of a list that the medium takes") end
    medium.zero[i] = { source = entry, code = variables[entry], scale = variables[list .. "[1]"] }
  end
  for i, need in ipairs(keys.list(given.needs or {}, path .. ".needs")) do
    local at = ("%s.needs[%d]"):format(path, i)
    if type(keys.list(need, at, 2)[2]) ~= "string" then keys.fail(at, "must be a condition and its message") end
    medium.needs[i] = { code = to_c(need[1], at .. "[1]", variables), message = need[2] }
  end
  for i, quantity in ipairs(quantities) do names[i] = signature(quantity.name, quantity.count) end
  medium.signature, medium.value_count = table.concat(names, " "), 0
  for _, quantity in ipairs(quantities) do medium.value_count = medium.value_count + quantity.count end
  return medium
end

---@return {signature: string, quantities: Quantity[], gives: string[], zero: table[], needs: table[]}[]
function modelling.media(given, equation)
  local plain, media = { takes = {} }, {}
  for _, name in ipairs(equation.materials) do plain.takes[name] = "any" end
  for i, medium in ipairs(keys.list(given or { plain }, "media")) do
    media[i] = check_medium(medium, ("media[%d]"):format(i), equation)
  end
  return media[1] and media or keys.fail("media", "is empty")
end

local function for_family(value, path, family, equation)
  if type(value) ~= "table" then return value, path end
  for _, name in ipairs(keys.sorted(value)) do keys.choice(name, "a key of " .. path, equation.families) end
  return value[family], path .. "." .. family
end

local function check_wall(given, path, equation)
  keys.record(given, path, "holds, impedance, name, takes", equation.warnings)
  local wall = { name = keys.name(given.name, path .. ".name", "-"), impedances = {},
    range = given.takes and RANGES[keys.choice(given.takes, path .. ".takes", RANGES)] }
  for i, family in ipairs(equation.families) do
    local holds, holds_path = for_family(given.holds, path .. ".holds", family, equation)
    local impedance, impedance_path = for_family(given.impedance, path .. ".impedance", family, equation)
    if (holds == nil) == (impedance == nil) then keys.fail(path, "needs either holds or impedance for each family") end
    wall.impedances[i] = holds and ({ "0", "INFINITY" })[keys.choice(holds, holds_path, { "a", "b" })]
      or to_c(impedance, impedance_path, { own = ("own[%d]"):format(i - 1), value = wall.range and "value" })
  end
  return wall
end

local usual_walls = { { name = "fixed", holds = "a" }, { name = "free", holds = "b" },
  { name = "absorbing", impedance = "own" } }

---@return {name: string, range: string?, impedances: string[]}[]
function modelling.walls(given, equation)
  local walls, named = {}, {}
  for i, wall in ipairs(keys.list(given or usual_walls, "walls")) do
    walls[i] = check_wall(wall, ("walls[%d]"):format(i), equation)
    if named[wall.name] then keys.fail(("walls[%d]"):format(i), "repeats the name '%s'", wall.name) end
    named[wall.name] = true
  end
  if not walls[1] or walls[1].range then keys.fail("walls[1]", "is the default, so it must exist and take no value") end
  return walls
end

local source_keys = { position = true, profile = true, ricker = true, signal = true }

local function check_source(given, name, equation, kinds)
  local path, lengths = "sources." .. keys.name(name, "sources"), {}
  if source_keys[name] then keys.fail(path, "has a name that every source uses already") end
  keys.record(given, path, "drives, is_rate, scale", equation.warnings)
  local drives = keys.list(given.drives, path .. ".drives")
  for _, layout in ipairs(type(drives[1]) == "table" and drives or { drives }) do
    local kind = { name = name, signature = signature(name, #keys.list(layout, path .. ".drives")), drives = {},
      scale = keys.number(given.scale or 1, path .. ".scale"), is_rate = given.is_rate and true or false }
    for i, field in ipairs(layout) do
      kind.drives[i] = field and (field == 0 and 0 or keys.choice(field, path .. ".drives", equation.fields))
    end
    if #layout == 0 or lengths[#layout] then
      keys.fail(path .. ".drives", "is empty, or has two lists of one length")
    end
    kinds[#kinds + 1], lengths[#layout] = kind, true
  end
end

--- A kind's `drives` holds, for each component, its field; or 0 if it must be zero, or false if it does nothing.
---@return {name: string, scale: number, is_rate: boolean, drives: (integer|false)[]}[]
function modelling.sources(given, equation)
  local kinds = {}
  for field, name in ipairs(given == nil and equation.fields or {}) do
    if not source_keys[name] then
      kinds[#kinds + 1] = { name = name, signature = name, scale = 1, is_rate = false, drives = { field } }
    end
  end
  for _, name in ipairs(keys.sorted(keys.map(given or {}, "sources"))) do
    check_source(given[name], name, equation, kinds)
  end
  return kinds
end

return modelling
