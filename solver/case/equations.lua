-- Finds a case's equation, and says how the generator is to be asked for it.
local check = require("checkers")
local equation = require("wadggen.equation")
local native = require("native")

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

-- Plain data, so that nothing of the case runs in the generator. Whatever else it holds is under unknown keys.
local function serialise(value, budget, depth)
  budget.items = budget.items - 1
  if budget.items < 0 then check.fail("the equation is too large") end
  if type(value) == "function" or type(value) == "table" and depth == 0 then return "nil" end
  if type(value) ~= "table" then return ("%q"):format(value) end
  local members = {}
  for _, key in ipairs(check.sorted_keys(value)) do
    if type(key) == "string" or type(key) == "number" then
      members[#members + 1] = ("[%q] = %s"):format(key, serialise(value[key], budget, depth - 1))
    end
  end
  return "{" .. table.concat(members, ", ") .. "}"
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
  return checked, { equation_text = "return " .. serialise(given, { items = 100000 }, 6) }
end

return equations
