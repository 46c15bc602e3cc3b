-- Collects a set's long tables for NAME_tables.h. Each becomes a macro, which a source takes as its initialiser.
local emit = require("wadggen.emit")

local LONGEST_IN_PLACE = 48 -- numbers

---@class TableStore
---@field arrays string[] the macros that any source may read
---@field operators string[] those that only the kernels read
---@field known table<string|table, string> the macro's name for each body, or operator
---@field keeps_in_place boolean
local table_store = {}
table_store.__index = table_store

---@param keeps_in_place? boolean for a source that can include nothing
---@return TableStore
function table_store.new(keeps_in_place)
  return setmetatable({ arrays = {}, operators = {}, known = {}, keeps_in_place = keeps_in_place }, table_store)
end

--- A literal with no more digits than its value needs. Few floats need all nine.
---@param text string from `emit.literals`
---@return string
function table_store.shorten(text)
  if text:byte(-1) ~= ("f"):byte() then return text end
  local value = tonumber(text:sub(1, -2))
  local bits = string.pack("f", value)
  local digits = ("%.7g"):format(value)
  if string.pack("f", tonumber(digits)) ~= bits then
    digits = ("%.8g"):format(value)
    if string.pack("f", tonumber(digits)) ~= bits then return text end
  end
  return digits:find("[.e]") and digits .. "f" or text
end

--- Items with commas between, in lines.
---@param items (string|integer)[]
---@return string
function table_store.list(items) return emit.array(items, tostring):sub(2, -2) end

local function add(macros, name, body)
  macros[#macros + 1] = ("#define %s%s%s"):format(name, name:find("%(") and " \\\n  " or " ",
    (body:gsub("\n *", " \\\n  ")))
end

local function count_of(values) return type(values) == "table" and #values * count_of(values[1]) or 1 end

--- The initialiser of an array: its numbers if they are few, or else a macro. Equal arrays have one macro.
---@param name string
---@param values table of any rank
---@param print Literal
---@return string
function table_store:array(name, values, print)
  local body = emit.array(values, function(value) return table_store.shorten(print(value)) end)
  if self.keeps_in_place or count_of(values) <= LONGEST_IN_PLACE then return body end
  if not self.known[body] then
    self.known[body] = name:upper() .. "_ENTRIES"
    add(self.arrays, self.known[body], body)
  end
  return self.known[body]
end

--- Adds a macro that only the kernels read, unless there is one of that name.
---@param name string with any parameters
---@param body string
function table_store:define(name, body)
  if not self.operators[name] then add(self.operators, name, body) end
  self.operators[name] = true
end

return table_store
