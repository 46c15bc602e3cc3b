-- Parses the arithmetic in an equation, and prints it as C. Only what is parsed here reaches a set.
local expression = {}

local LONGEST, DEEPEST = 2000, 40

local arities = { atan2 = 2, fmax = 2, fmin = 2, fmod = 2, hypot = 2, pow = 2 }
for name in ("acos asin atan cbrt ceil cos cosh erf exp fabs floor log log10 sin sinh sqrt tan tanh"):gmatch("%S+") do
  arities[name] = 1
end
local aliases = { abs = "fabs", max = "fmax", min = "fmin" }
local constants = { pi = math.pi, M_PI = math.pi }
local levels = { ["||"] = 1, ["&&"] = 2, ["=="] = 3, ["!="] = 3, ["<"] = 4, ["<="] = 4, [">"] = 4, [">="] = 4,
  ["+"] = 5, ["-"] = 5, ["*"] = 6, ["/"] = 6 }
local CHOICE, SUM, UNARY, ATOM = 0, 5, 7, 8

---@class Refusal
---@field message string
---@field unknown? string the variable that does not exist

local function refuse(message, ...) error({ message = message:format(...) }) end

-- Always a double, so that 1 / 2 is a half.
local function literal(value)
  if value ~= value or math.abs(value) == math.huge then refuse("holds a number that is not finite") end
  local text = ("%.15g"):format(value)
  if tonumber(text) ~= value then text = ("%.17g"):format(value) end
  return text:find("[.e]") and text or text .. ".0"
end

local function tokenise(text)
  local tokens, at = {}, text:find("%S")
  while at do
    local token = text:match("^%d*%.?%d+%.?[eE][+-]?%d+", at) or text:match("^%d+%.?%d*", at)
      or text:match("^%.%d+", at) or text:match("^[%a_][%w_]*", at) or text:match("^[<>=!]=", at)
      or text:match("^&&", at) or text:match("^||", at) or text:match("^[-+*/^()%[%],?:<>]", at)
    if not token then refuse("has a character that is not arithmetic, at place %d", at) end
    tokens[#tokens + 1], at = token, text:find("%S", at + #token)
  end
  return tokens
end

local function enclose(part, lowest) return part.level < lowest and "(" .. part.text .. ")" or part.text end

local Parser = {}
Parser.__index = Parser

function Parser:accept(token)
  if self.tokens[self.at] ~= token then return false end
  self.at = self.at + 1
  return true
end

function Parser:unexpected(wanted)
  local found = self.tokens[self.at]
  refuse("has %s where %s belongs", found and "'" .. found .. "'" or "its end", wanted)
end

function Parser:expect(token)
  if not self:accept(token) then self:unexpected("'" .. token .. "'") end
end

function Parser:call(name)
  local real_name, arguments = aliases[name] or name, {}
  if not arities[real_name] then refuse("calls '%s', which is not one of the mathematical functions", name) end
  repeat arguments[#arguments + 1] = self:choice().text until not self:accept(",")
  self:expect(")")
  if #arguments ~= arities[real_name] then refuse("gives '%s' %d arguments", name, #arguments) end
  return { level = ATOM, text = ("%s(%s)"):format(real_name, table.concat(arguments, ", ")) }
end

function Parser:atom()
  if self:accept("(") then
    local inner = self:choice()
    self:expect(")")
    return inner
  end
  local token = self.tokens[self.at]
  if not token or not token:find("^[%w_.]") then self:unexpected("a value") end
  self.at = self.at + 1
  if token:find("^[%d.]") then return { level = ATOM, text = literal(tonumber(token)) } end
  if self:accept("(") then return self:call(token) end
  if self:accept("[") then
    token, self.at = ("%s[%s]"):format(token, self.tokens[self.at]), self.at + 1
    self:expect("]")
  end
  local text = self.variables[token] or constants[token] and literal(constants[token])
  if not text then error({ message = ("uses '%s', which is not defined there"):format(token), unknown = token }) end
  return { level = ATOM, text = text }
end

function Parser:deeper(parse)
  self.depth = self.depth + 1
  if self.depth > 2 * DEEPEST then refuse("is nested more than %d deep", DEEPEST) end
  local result = parse(self)
  self.depth = self.depth - 1
  return result
end

local function signed(self)
  if self:accept("+") then return self:deeper(signed) end
  if self:accept("-") then return { level = UNARY, text = "-" .. enclose(self:deeper(signed), ATOM) } end
  local base = self:atom()
  if not self:accept("^") then return base end
  return { level = ATOM, text = ("pow(%s, %s)"):format(base.text, self:deeper(signed).text) }
end

function Parser:binary(lowest)
  local left = self:deeper(signed)
  while (levels[self.tokens[self.at]] or -1) >= lowest do
    local operator = self.tokens[self.at]
    local level = levels[operator]
    self.at = self.at + 1
    local right = self:binary(level + 1)
    local text = ("%s %s %s"):format(enclose(left, level), operator, enclose(right, level + 1))
    left = level < SUM and { level = ATOM, text = ("(%s ? 1.0 : 0.0)"):format(text) } or { level = level, text = text }
  end
  return left
end

local function chosen(self)
  local condition = self:binary(1)
  if not self:accept("?") then return condition end
  local yes = self:choice()
  self:expect(":")
  return { level = CHOICE, text = ("%s != 0 ? %s : %s"):format(enclose(condition, SUM), yes.text, self:choice().text) }
end

function Parser:choice() return self:deeper(chosen) end

local function translate(source, variables)
  if type(source) == "number" then return literal(source) end
  if #source > LONGEST then refuse("is longer than %d characters", LONGEST) end
  local parser = setmetatable({ tokens = tokenise(source), at = 1, depth = 0, variables = variables }, Parser)
  local result = parser:choice()
  if parser.tokens[parser.at] then parser:unexpected("an operator") end
  return result.text
end

---@param source string|number
---@param variables table<string, string> the C for each name, such as "rho" or "stiffness[2]"
---@return string? c
---@return Refusal? refusal
function expression.to_c(source, variables)
  local done, result = pcall(translate, source, variables)
  if done then return result end
  return nil, type(result) == "table" and result or error(result, 0)
end

--- Whether a variable of this name would hide a function.
---@param name string
---@return boolean
function expression.is_function(name) return arities[name] ~= nil end

return expression
