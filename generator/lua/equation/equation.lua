-- Checks an equation and turns its expressions into C. docs/equations.md describes the keys.
--   W_a da/dt = sum_i B_i db/dx_i        W_b db/dt = sum_i B_i^T da/dx_i
local crossing = require("wadggen.crossing")
local expression = require("wadggen.expression")
local keys = require("wadggen.keys")
local load_text = require("wadggen.loading")
local modelling = require("wadggen.modelling")

local equation = {}

---@alias Weight string|number|(string|number)[][] of the materials: a scalar, or a symmetric matrix
---@alias Mapping "contravariant"|"covariant" keeps a vector's fluxes through faces, or its integrals along edges

---@class Equation
---@field name string
---@field a string[] names of the first block's fields
---@field b string[] names of the second block's fields
---@field B number[][][] B[i][row in a][column in b]
---@field materials string[] what the weights depend on
---@field inverse_weights {a: Weight, b: Weight} the inverses of W_a and W_b
---@field mapping? {a: Mapping?, b: Mapping?} the vectors that the Piola form may hold in reference components
---@field families? table<string, "normal"|"tangential"> waves with impedances of their own
---@field vectors? table<string, string[]>
---@field damping? table<string, number> the rate at which a field or a vector decays
---@field media? table[]
---@field walls? table[]
---@field sources? table<string, table>

---@class EquationOptions
---@field anisotropic? boolean
---@field variant? string what follows the hyphen in a built-in name

equation.BUILT_IN = { "acoustics", "elastic", "maxwell", "maxwell-te", "maxwell-tm" }
local KEYS = "B, a, b, damping, families, inverse_weights, mapping, materials, media, name, sources, vectors, walls"
local MOST_FIELDS = 24

-- What a parameter of the set's functions cannot be called, in C or in C++.
local reserved = {}
for word in ([[alignas alignof and asm auto bitand bitor bool break case catch char class compl concept const consteval
  constexpr constinit continue decltype default delete do double else enum errno explicit export extern false float for
  friend goto if inline int linux long mutable namespace new noexcept not nullptr operator or private protected public
  register requires restrict return short signed sizeof static struct switch template this throw true try typedef typeid
  typename typeof union unix unsigned using virtual void volatile while xor I INFINITY NAN NULL complex
  element jacobian mapping weights real field_matrix wadg_inverse]]):gmatch("%S+") do
  reserved[word] = true
end

local function parameter_for(name)
  local clashes = reserved[name] or expression.is_function(name) or name:find("^_") or name:find("^%u+_[%u%d_]+$")
  return clashes and "material_" .. name or name
end

local function check_fields(given, is_script)
  local fields, place_of = {}, {}
  for _, block in ipairs({ "a", "b" }) do
    if #keys.map(given[block], block) == 0 then keys.fail(block, "must list at least one field") end
    for i, name in ipairs(is_script and given[block] or keys.list(given[block], block)) do
      local path = ("%s[%d]"):format(block, i)
      if not is_script and place_of[keys.name(name, path)] then keys.fail(path, "repeats the field '%s'", name) end
      fields[#fields + 1], place_of[name] = tostring(name), #fields + 1
    end
  end
  if #fields > MOST_FIELDS and not is_script then keys.fail("a and b", "have more than %d fields", MOST_FIELDS) end
  return fields
end

local function check_B(given, dimension)
  local B, is_zero = {}, true
  if #keys.map(given.B, "B") ~= dimension then
    keys.fail("B", "must have a matrix for each of %d dimensions, but has %d", dimension, #given.B)
  end
  for d, matrix in ipairs(given.B) do
    B[d] = {}
    for i, row in ipairs(keys.list(matrix, ("B[%d]"):format(d), #given.a)) do
      B[d][i] = {}
      for j, entry in ipairs(keys.list(row, ("B[%d][%d]"):format(d, i), #given.b)) do
        B[d][i][j], is_zero = keys.number(entry, ("B[%d][%d][%d]"):format(d, i, j)), is_zero and entry == 0
      end
    end
  end
  if is_zero then keys.fail("B", "is all zeros") end
  return B
end

local function check_materials(given)
  local materials, parameters, variables = {}, {}, {}
  for i, name in ipairs(keys.list(given, "materials")) do
    local path = ("materials[%d]"):format(i)
    if variables[keys.name(name, path)] then keys.fail(path, "repeats '%s'", name) end
    materials[i], parameters[i], variables[name] = name, parameter_for(name), parameter_for(name)
  end
  return materials, parameters, variables
end

-- Returns false for a zero. A script may hold any C, as it may run anything.
local function check_entry(value, path, checked, variables)
  if type(value) ~= "string" and type(value) ~= "number" then
    keys.fail(path, "must be a number or an expression, but is %s", keys.show(value))
  end
  if tonumber(value) == 0 then return false end
  local code, refusal = expression.to_c(value, variables)
  if code then return code end
  local is_macro = not refusal.unknown or refusal.unknown:find("^%u+_[%u%d_]+$")
  local is_cast = type(value) == "string" and (value:find("%(%s*double%s*%)") or value:find("%(%s*float%s*%)")
    or value:find("%(%s*int%s*%)"))
  if not (checked.is_script and type(value) == "string" and (is_macro or is_cast)) then
    keys.fail(path, "%s", refusal.message)
  end
  table.insert(checked.warnings, ("%s %s, so it goes into the set as C, unchecked"):format(path, refusal.message))
  return value
end

local function check_weight(given, block, checked, variables)
  local path, size, rows = "inverse_weights." .. block, #checked[block], {}
  if type(given) ~= "table" then
    return check_entry(given, path, checked, variables) or keys.fail(path, "is zero")
  end
  local is_zero = true
  for i = 1, math.max(size, #given) do
    if i > size or type(given[i]) ~= "table" or #given[i] ~= size then
      keys.fail(path, "must be one expression, or %d rows of %d", size, size)
    end
    rows[i] = {}
    for j = 1, size do
      rows[i][j] = check_entry(given[i][j], ("%s[%d][%d]"):format(path, i, j), checked, variables)
      is_zero = is_zero and not rows[i][j]
      if j < i and rows[i][j] ~= rows[j][i] then
        keys.fail(path, "is not symmetric: its entries [%d][%d] and [%d][%d] differ", i, j, j, i)
      end
    end
  end
  return is_zero and keys.fail(path, "is all zeros") or rows
end

local function check(given, dimension, is_script)
  local checked = { dimension = dimension, is_script = is_script, warnings = {} }
  if type(given) ~= "table" then keys.fail("the definition", "must give a table, not %s", keys.show(given)) end
  keys.record(given, "", KEYS, checked.warnings)
  for _, key in ipairs({ "name", "a", "b", "B", "materials", "inverse_weights" }) do
    if given[key] == nil then
      keys.fail(key, "is missing: an equation needs name, a, b, B, materials and inverse_weights")
    end
  end
  if type(given.name) ~= "string" or #given.name > 200 then keys.fail("name", "must be a short string") end
  checked.name, checked.fields = given.name, check_fields(given, is_script)
  checked.a = table.move(checked.fields, 1, #given.a, 1, {})
  checked.b = table.move(checked.fields, #given.a + 1, #checked.fields, 1, {})
  checked.B = check_B(given, dimension)
  local variables
  checked.materials, checked.parameters, variables = check_materials(given.materials)
  local weights = keys.record(given.inverse_weights, "inverse_weights", "a, b", checked.warnings)
  checked.inverse_weights = { a = check_weight(weights.a, "a", checked, variables),
    b = check_weight(weights.b, "b", checked, variables) }
  for _, key in ipairs(modelling.KEYS) do
    local valid, result = pcall(modelling[key], given[key], checked)
    if not valid and not is_script then error(result, 0) end
    -- A released script may use such a key for its own ends.
    if not valid then table.insert(checked.warnings, ("%s; the key '%s' is ignored"):format(result, key)) end
    checked[key] = valid and result or modelling[key](nil, checked)
  end
  if #checked.families == 1 and not crossing.describe(checked.B).has_one_scale then
    table.insert(checked.warnings, "the singular values of the equation's B differ, so no one impedance suits its "
      .. "waves and absorbing walls will reflect; declare families, or move those factors into the weights")
  end
  return checked
end

--- Whether a definition gives an equation in two dimensions and none in three.
---@param definition function|table
---@return boolean
function equation.is_for_planes(definition)
  local function works(dimension)
    return (pcall(function() return check(equation.evaluate(definition, dimension), dimension) end))
  end
  -- A faulty one is taken at its word, so that its real fault is named.
  local has_two, verdict = pcall(function() return #equation.evaluate(definition, 3).B == 2 end)
  return not works(3) and (works(2) or has_two and verdict)
end

--- The checked equation has C for each expression, false for each zero weight, and all defaults.
---@param given Equation
---@param dimension integer
---@param is_script? boolean whether a generator script defines it, and so the released rules apply
---@return table
function equation.check(given, dimension, is_script)
  local valid, result = pcall(check, given, dimension, is_script)
  return valid and result or error("equation: " .. tostring(result), 0)
end

--- Calls a definition, which is a function of the dimension or a plain table.
---@param definition Equation|fun(dimension: integer, options: EquationOptions): Equation
---@param dimension integer
---@param anisotropic? boolean
---@return Equation
function equation.evaluate(definition, dimension, anisotropic)
  if type(definition) ~= "function" then return definition end
  return definition(dimension, { anisotropic = anisotropic })
end

--- Runs the text of an equation's file, and returns its definition.
---@param text string
---@param name string as `load` takes it
---@param scope table
---@return Equation|function
function equation.load(text, name, scope)
  return load_text(text, name, scope)()
    or error(name:sub(2) .. " must end by returning an equation, or a function that gives one", 0)
end

--- The definition of a built-in equation, or nil if the name is a file's.
---@param name string
---@return function?
function equation.built_in(name)
  if name:find("[./]") then return nil end
  keys.choice(name, "the equation, unless it is a .lua file,", equation.BUILT_IN)
  local file, variant = name:match("^(%a+)%-?(.*)")
  return function(dimension, options)
    return require("wadggen." .. file)(dimension, { anisotropic = options.anisotropic,
      variant = variant ~= "" and variant or nil })
  end
end

return equation
