-- Compiles the text of a user's file, and explains what Lua's own message leaves unclear.
local name_stray_character = require("wadggen.stray_characters")

---@param text string
---@param name string as `load` takes it
---@param scope table
---@return function chunk
return function(text, name, scope)
  local chunk, message = load(text:gsub("^#", "--"), name, "t", scope)
  if chunk then return chunk end
  if message:find("C stack overflow", 1, true) then
    error(("%s: its braces, brackets or blocks nest deeper than the limit of about 190"):format(name:sub(2)), 0)
  end
  error(name_stray_character(message, text), 0)
end
