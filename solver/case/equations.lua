-- Finds a case's equation, and says how the generator is to be asked for it.
local check = require("checkers")
local equation = require("wadggen.equation")
local native = require("native")
local serialise = require("wadggen.serialise")

local equations = {}

---@class Definition
---@field name? string if it is built in
---@field value function|table

---@param given any a built-in name, a file's name, or what such a file returns
---@param folder? string|false of the case
---@param scope table the case's sandbox, in which a file runs too
---@return Definition
function equations.find(given, folder, scope)
  given = given == nil and "acoustics" or given
  if type(given) == "function" or type(given) == "table" then return { value = given } end
  if type(given) ~= "string" then check.fail("equation must be a name, a file or a definition") end
  local built_in = equation.built_in(given)
  if built_in then return { name = given, value = built_in } end
  local path = folder and not given:find("^/") and folder .. "/" .. given or given
  local is_read, text = pcall(native.read_text, path)
  if not is_read then error(text, 0) end
  return { value = equation.load(text, "@" .. path, scope) }
end

---@param definition Definition
---@param dimension integer
---@param anisotropic? boolean
---@return table checked
---@return {equation: string?, equation_text: string?, anisotropic: boolean?} request
function equations.evaluate(definition, dimension, anisotropic)
  local given = equation.evaluate(definition.value, dimension, anisotropic)
  local checked = equation.check(given, dimension)
  if definition.name then return checked, { equation = definition.name, anisotropic = anisotropic } end
  -- Plain data, so that nothing of the case runs in the generator. Whatever else it holds is under unknown keys.
  return checked, { equation_text = "return " .. serialise(given, { items = 100000 }, 6) }
end

return equations
