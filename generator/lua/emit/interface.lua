-- Reads the declarations of a set's header, so that its bindings cannot differ from it.
local interface = {}

---@class Declared
---@field name string without the set's prefix
---@field type string such as "int", "double", "real", "char" or "mesh"
---@field is_pointer boolean
---@field is_const boolean
---@field shape? integer[] of a table
---@field parameters? Declared[] of a function, which it is then the result of
---@field members? Declared[] of a struct

local function declared(text, prefix)
  local type, star, name = text:gsub("%f[%w]const%f[^%w_]", ""):match("^%s*([%w_]+)%s+(%*?)([%w_]+)%s*$")
  assert(type, "cannot read the declaration " .. text)
  local function own(word) return word:sub(1, #prefix + 1) == prefix .. "_" and word:sub(#prefix + 2) or word end
  return { name = name, own_name = own(name), type = type == "size_t" and type or own(type), is_pointer = star == "*",
    is_const = text:find("^%s*const ") ~= nil }
end

local function list_of(text, separator, prefix)
  local list = {}
  for item in text:gmatch("[^" .. separator .. "]+") do
    list[#list + 1] = item:find("%S") and declared(item:gsub("void %*const %*", "pointers *"), prefix) or nil
  end
  return list
end

---@param header string
---@param prefix string
---@return {structs: Declared[], tables: Declared[], functions: Declared[]}
function interface.read(header, prefix)
  local found = { structs = {}, tables = {}, functions = {} }
  local text = header:gsub("/%*.-%*/", ""):gsub("\n#[^\n]*", ""):gsub('extern "C" {', ""):gsub("enum %b{};", "")
  text = text:gsub("typedef struct (%b{}) ([%w_]+);", function(body, name)
    table.insert(found.structs, { name = name:sub(#prefix + 2), members = list_of(body:sub(2, -2), ";", prefix) })
    return ""
  end)
  for statement in text:gsub("typedef [^;]*;", ""):gmatch("([^;]+);") do
    local variable, extents = statement:match("^%s*extern ([^%[]+)(%[.*%])")
    local result, parameters = statement:match("^(.-)%((.*)%)")
    local item = declared(variable or result, prefix)
    item.name, item.shape = item.own_name, variable and {}
    for extent in (extents or ""):gmatch("%d+") do table.insert(item.shape, math.tointeger(extent)) end
    item.parameters = not variable and list_of(parameters, ",", prefix) or nil
    table.insert(variable and found.tables or found.functions, item)
  end
  return found
end

--- Whether a function's arrays are in the device's memory, which a binding can only pass as addresses.
---@param plan Plan
---@param call Declared
---@return boolean
function interface.takes_device_arrays(plan, call) return plan.is_gpu and plan.kernel[call.name] ~= nil end

return interface
