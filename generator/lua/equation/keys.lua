-- Helpers for checking an equation's table, whose complaints name the key at fault.
local keys = {}

local MOST_ITEMS = 256

---@param path string
---@param message string a format
function keys.fail(path, message, ...)
  error(("%s %s"):format(path, message:format(...)), 0)
end

---@param map table
---@return any[]
function keys.sorted(map)
  local list = {}
  for key in pairs(map) do list[#list + 1] = key end
  table.sort(list, function(a, b) return tostring(a) < tostring(b) end)
  return list
end

---@param value any
---@return string
function keys.show(value)
  if type(value) == "string" then return "'" .. value:sub(1, 60):gsub("%c", " ") .. "'" end
  return type(value) == "number" and tostring(value) or value == nil and "missing" or "a " .. type(value)
end

---@param value any
---@param path string
---@return table
function keys.map(value, path)
  if type(value) ~= "table" then keys.fail(path, "must be a table, but is %s", keys.show(value)) end
  if #keys.sorted(value) > MOST_ITEMS then keys.fail(path, "has more than %d items", MOST_ITEMS) end
  return value
end

---@param value any
---@param path string
---@param length? integer
---@return any[]
function keys.list(value, path, length)
  if #keys.sorted(keys.map(value, path)) ~= #value then keys.fail(path, "must be a list") end
  if length and #value ~= length then keys.fail(path, "must have %d items, but has %d", length, #value) end
  return value
end

--- A table with named members. Others draw a warning, since released scripts may have them.
---@param value any
---@param path string empty for the equation itself
---@param valid string the members, with commas between
---@param warnings string[]
---@return table
function keys.record(value, path, valid, warnings)
  for _, key in ipairs(keys.sorted(keys.map(value, path))) do
    if not (", " .. valid .. ","):find(", " .. tostring(key) .. ",", 1, true) then
      warnings[#warnings + 1] = ("the equation's key %s is unknown and is ignored; the valid ones are %s")
        :format(keys.show((path == "" and "" or path .. ".") .. tostring(key)), valid)
    end
  end
  return value
end

---@param value any
---@param path string
---@param extra? string characters allowed besides those of an identifier
---@return string
function keys.name(value, path, extra)
  if type(value) ~= "string" or #value > 40 or not value:find("^[%a_][%w_" .. (extra or "") .. "]*$") then
    keys.fail(path, "must be a name of at most 40 letters, digits and underscores, but is %s", keys.show(value))
  end
  return value
end

---@param value any
---@param path string
---@param valid string[]
---@return integer place
function keys.choice(value, path, valid)
  for place, word in ipairs(valid) do
    if word == value then return place end
  end
  return keys.fail(path, "must be one of %s, but is %s", table.concat(valid, ", "), keys.show(value))
end

---@param value any
---@param path string
---@return number
function keys.number(value, path)
  if type(value) ~= "number" or value ~= value or math.abs(value) > 1e30 then
    keys.fail(path, "must be a finite number, but is %s", keys.show(value))
  end
  return value
end

return keys
