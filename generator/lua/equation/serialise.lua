-- Writes an equation's data as Lua, the same in every process.
local keys = require("wadggen.keys")

--- Functions, and tables deeper than `depth`, become nil.
---@param value any
---@param budget {items: number} which this uses up
---@param depth integer
---@return string
local function serialise(value, budget, depth)
  budget.items = budget.items - 1
  if budget.items < 0 then keys.fail("the equation", "is too large") end
  if type(value) == "function" or type(value) == "table" and depth == 0 then return "nil" end
  if type(value) ~= "table" then return ("%q"):format(value) end
  local members = {}
  for _, key in ipairs(keys.sorted(value)) do
    if type(key) == "string" or type(key) == "number" then
      members[#members + 1] = ("[%q] = %s"):format(key, serialise(value[key], budget, depth - 1))
    end
  end
  return "{" .. table.concat(members, ", ") .. "}"
end

return serialise
