-- Lays out JSON for a person to read: what fits a line takes one, and a record starts with what identifies it.
local native = require("wadggen.native")

local WIDTH = 120
local LEADING = { name = true, when = true }

-- A manifest repeats its keys and numbers, and each table is looked at once for each table around it.
local function remembering(compute)
  local known = setmetatable({}, { __mode = "k" })
  return function(value)
    known[value] = known[value] or compute(value)
    return known[value]
  end
end

local scalar = remembering(function(value) return native.json({ value }):match("^%[%s*(.-)%s*%]%s*$") end)

-- Each member as {label, value}, and the brackets around them.
local function members_of(value)
  local members = {}
  for i, item in ipairs(value) do members[i] = { "", item } end
  if members[1] then return members, "[", "]" end
  for key, item in pairs(value) do members[#members + 1] = { scalar(key) .. ": ", item, key = key } end
  table.sort(members, function(a, b)
    if LEADING[a.key] ~= LEADING[b.key] then return LEADING[a.key] or false end
    return a.key < b.key
  end)
  return members, "{", "}"
end

local one_line
one_line = remembering(function(value)
  if type(value) ~= "table" then return scalar(value) end
  local members, open, close = members_of(value)
  for i, member in ipairs(members) do members[i] = member[1] .. one_line(member[2]) end
  return open .. table.concat(members, ", ") .. close
end)

-- A long record of a list, such as a launch: its first member, and then the others on a second line.
local function two_lines(members, indent)
  local items = {}
  for i, member in ipairs(members) do items[i] = member[1] .. one_line(member[2]) end
  local rest = ("%s %s}"):format(indent, table.concat(items, ", ", 2))
  return items[2] and #rest < WIDTH and ("{%s,\n%s"):format(items[1], rest)
end

-- The many plain members of a record, such as the constants, fill their lines.
local function filled(members, indent)
  local lines = {}
  for _, member in ipairs(members) do
    if #members < 20 or type(member[2]) == "table" then return nil end
    local item, last = member[1] .. scalar(member[2]), lines[#lines]
    local fits = last and #last + #item + 3 <= WIDTH
    lines[fits and #lines or #lines + 1] = fits and last .. ", " .. item or indent .. item
  end
  return lines
end

local function lay_out(value, indent, label)
  local line = one_line(value)
  if type(value) ~= "table" or #indent + #label + #line < WIDTH then return label .. line end
  local members, open, close = members_of(value)
  local short = label == "" and open == "{" and two_lines(members, indent)
  if short then return short end
  local inner = indent .. "  "
  local lines = filled(members, inner) or {}
  for i, member in ipairs(lines[1] and {} or members) do lines[i] = inner .. lay_out(member[2], inner, member[1]) end
  return ("%s%s\n%s\n%s%s"):format(label, open, table.concat(lines, ",\n"), indent, close)
end

---@param value table with a first element, an array. Numbers are rounded to whole ones.
---@return string
return function(value) return lay_out(value, "", "") .. "\n" end
