-- Finds the equation that a request asks for: built in, in a file or a text, or from a script.
local equation = require("wadggen.equation")
local native = require("wadggen.native")

local definition = {}

local function run(text, name) return equation.load(text, name, setmetatable({}, { __index = _G })) end

local function find(set)
  local wanted = set.equation or "acoustics"
  if set.equation_text then return run(set.equation_text, "=the equation's text") end
  if type(wanted) ~= "string" then return wanted end
  local known, built_in = pcall(equation.built_in, wanted)
  if not known then error("usage: " .. built_in, 0) end
  return built_in or run(native.read_text(wanted), "@" .. wanted)
end

--- A script's function is left alone, since a released one may count on being called once.
---@param set Request
---@return "tet"|"tri"
function definition.usual_element(set)
  return type(set.equation) ~= "function" and equation.is_for_planes(find(set)) and "tri" or "tet"
end

---@param set Request a completed request
---@param dimension integer
---@return table checked
function definition.check(set, dimension)
  local given = find(set)
  local is_script = type(set.equation) == "function"
  local checked = equation.check(equation.evaluate(given, dimension, set.anisotropic), dimension, is_script)
  if set.anisotropic then
    local usual = equation.check(equation.evaluate(given, dimension), dimension, is_script)
    if table.concat(usual.materials, " ") == table.concat(checked.materials, " ") then
      error(("usage: the equation '%s' has no anisotropic version"):format(checked.name), 0)
    end
    checked.isotropic = usual
  end
  return checked
end

return definition
