-- The template language: a line that starts with % is Lua, and ${expression} inserts a value.
-- Each line compiles to one line of Lua, so errors carry the template's own line numbers.
local template = {}

local function compile_text(line)
  if not line:find("${", 1, true) then return ("_line('', %q)"):format(line) end
  local pieces, position = {}, 1
  for first, expression, after in line:gmatch("()%$(%b{})()") do
    pieces[#pieces + 1] = ("%q"):format(line:sub(position, first - 1))
    pieces[#pieces + 1] = ("_value((%s), %q)"):format(expression:sub(2, -2), expression)
    position = after
  end
  pieces[#pieces + 1] = ("%q"):format(line:sub(position))
  return ("_line(%q, %s)"):format(line:match("^ *"), table.concat(pieces, ", "))
end

-- Small templates are included many times.
local code_of = {}
local function compile(text)
  local code = {}
  for line in (text:gsub("\r?\n$", "") .. "\n"):gmatch("([^\n]*)\n") do
    line = line:byte(-1) == 13 and line:sub(1, -2) or line
    code[#code + 1] = line:match("^%s*%%(.*)") or compile_text(line)
  end
  return table.concat(code, "\n")
end

local function value_of(value, expression)
  if value == nil then error("$" .. expression .. " has no value", 2) end
  return tostring(value)
end

--- Renders a template. It sees `values`, then Lua's globals.
---@param text string
---@param name string for error messages
---@param values table
---@return string
function template.render(text, name, values)
  code_of[text] = code_of[text] or compile(text)
  local lines = {}
  local scope = { _value = value_of }
  -- Inserted lines keep the indentation of the line that inserts them.
  function scope._line(indent, ...)
    local line = select("#", ...) == 1 and ... or table.concat({ ... })
    lines[#lines + 1] = indent == "" and line or line:gsub("\n", "\n" .. indent)
  end
  setmetatable(scope, { __index = function(_, key)
    if values[key] == nil then return _G[key] end
    return values[key]
  end })
  local chunk, message = load(code_of[text], "@" .. name, "t", scope)
  if not chunk then error(message, 0) end
  chunk()
  return table.concat(lines, "\n") .. "\n"
end

return template
