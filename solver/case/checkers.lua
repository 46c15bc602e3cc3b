-- A checker takes a value of a case and its path, and returns the value in the form that C reads.
local check = {}

---@alias Checker fun(value: any, path: string): any

---@param message string a format
function check.fail(message, ...)
  error(message:format(...), 0)
end

local show = require("wadggen.keys").show

---@param value any
---@return string
function check.show(value) return type(value) == "userdata" and "a grid" or show(value) end

check.sorted_keys = require("wadggen.keys").sorted
local fail, sorted_keys = check.fail, check.sorted_keys

---@param description string
---@param holds fun(value: any): boolean?
---@return Checker
function check.such_that(description, holds)
  return function(value, path)
    if not holds(value) then fail("%s must be %s, not %s", path, description, check.show(value)) end
    return value
  end
end

---@param value any
---@return boolean
function check.is_finite(value) return type(value) == "number" and math.abs(value) < math.huge end

local such_that, is_finite = check.such_that, check.is_finite
local function of_type(name) return such_that("a " .. name, function(value) return type(value) == name end) end
check.text, check.flag = of_type("string"), of_type("boolean")
check.callable, check.table = of_type("function"), of_type("table")
check.number = such_that("a finite number", is_finite)
check.positive = such_that("a positive number", function(value) return is_finite(value) and value > 0 end)
check.not_negative = such_that("a number from 0", function(value) return is_finite(value) and value >= 0 end)
check.fraction = such_that("from 0 to 1", function(value) return is_finite(value) and value >= 0 and value <= 1 end)

---@param lowest integer
---@param highest integer
---@return Checker
function check.whole(lowest, highest)
  return such_that(("a whole number from %d to %d"):format(lowest, highest), function(value)
    return is_finite(value) and value == math.floor(value) and value >= lowest and value <= highest
  end)
end

---@param ... string
---@return Checker
function check.one_of(...)
  local valid = {}
  for _, word in ipairs({ ... }) do valid[word] = true end
  return such_that("one of " .. table.concat({ ... }, ", "), function(value) return valid[value] end)
end

---@param checker Checker
---@return Checker
function check.or_function(checker)
  return function(value, path) return type(value) == "function" and value or checker(value, path) end
end

--- Also lets a function of position through, or a grid that grids.lua has converted.
---@param checker Checker
---@return Checker
function check.or_varying(checker)
  return function(value, path)
    return (type(value) == "function" or type(value) == "userdata") and value or checker(value, path)
  end
end

---@param checkers table<string, Checker>
---@param ... string the keys that must be there
---@return Checker
function check.record(checkers, ...)
  local required = { ... }
  return function(value, path)
    local result, prefix = {}, path == "" and "" or path .. "."
    for _, key in ipairs(sorted_keys(check.table(value, path))) do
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

---@type Checker
function check.point(value, path)
  if type(value) ~= "table" or #value < 2 or #value > 3 then fail("%s must be {x, y} or {x, y, z}", path) end
  return check.list_of(check.number)(value, path)
end

---@type Checker
function check.direction(value, path)
  local direction = check.point(value, path)
  if direction[1] == 0 and direction[2] == 0 and (direction[3] or 0) == 0 then fail("%s must not be zero", path) end
  return direction
end

--- Refuses a source or a receiver that has a depth beside its position.
---@param item any
---@param path string
function check.no_stray_depth(item, path)
  if type(item) == "table" and item.depth ~= nil then
    fail("%s: depth goes inside position, as in position = {x, y, depth = D}", path)
  end
end

check.group = such_that("a group's name or number", function(key) return type(key) == "string" or is_finite(key) end)

---@param checker Checker
---@return Checker
function check.map_of(checker)
  return function(value, path)
    local result = {}
    for _, key in ipairs(sorted_keys(check.table(value, path))) do
      result[key] = checker(value[key], (type(key) == "number" and "%s[%s]" or "%s.%s"):format(path, key))
    end
    return result
  end
end

local function refuse_keys(value, path, description)
  for _, key in ipairs(sorted_keys(value)) do
    if math.type(key) ~= "integer" then
      fail("%s must be %s, but it has the key %s", path, description, check.show(key))
    end
  end
  fail("%s must be %s, numbered from 1 without gaps", path, description)
end

---@param checker Checker
---@param description? string of the whole, for a table that is no list
---@return Checker
function check.list_of(checker, description)
  return function(value, path)
    local result, keys = {}, 0
    for _ in pairs(check.table(value, path)) do keys = keys + 1 end
    if keys ~= #value then refuse_keys(value, path, description or "a list of values, as in {1, 2}") end
    for i = 1, keys do result[i] = checker(value[i], ("%s[%d]"):format(path, i)) end
    return result
  end
end

return check
