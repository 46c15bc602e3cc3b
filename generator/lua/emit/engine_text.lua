-- The engine's C files as one text under a set's prefix, so that a set needs nothing of ours.
local native = require("wadggen.native")

local engine_text = {}

local FOLDERS = { "engine/", "engine/include/", "support/", "support/include/" }

local function find_header(name, including)
  for _, folder in ipairs({ including:match(".*/"), table.unpack(FOLDERS) }) do
    if native.files[folder .. name] then return folder .. name end
  end
end

-- Each of the engine's headers takes the place of its first #include.
local function expand(path, seen)
  seen[path] = true
  local text = native.files[path]:gsub('#include [<"]([%w_/.]+)[>"]\n', function(name)
    local header = find_header(name, path)
    return header and (seen[header] and "" or expand(header, seen))
  end)
  return ("/* ======== %s ======== */\n%s\n"):format(path, text)
end

---@return string
function engine_text.whole()
  local paths, seen, texts = {}, {}, {}
  for path in pairs(native.files) do paths[#paths + 1] = path:find("%.c$") and path or nil end
  table.sort(paths)
  for i, path in ipairs(paths) do texts[i] = expand(path, seen) end
  return table.concat(texts)
end

--- Puts the engine's names in a text under a set's prefix, and leaves those that its header declares.
---@param text string
---@param header string
---@param plan Plan
---@return string
function engine_text.rename(text, header, plan)
  local declared = {}
  for name in header:gmatch("[%w_]+") do declared[name] = true end
  return (text:gsub("%f[%w_](%a%a%a%a)(_[%w_]+)", function(start, rest)
    local prefix = start == "wadg" and plan.prefix .. "_engine" or start == "WADG" and plan.PREFIX .. "_ENGINE"
    return prefix and not declared[start .. rest] and prefix .. rest
  end))
end

return engine_text
