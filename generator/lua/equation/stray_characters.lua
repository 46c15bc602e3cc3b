-- Names the character behind a syntax error, when a word processor or a web page has put it there.

local names = {
  [0xA0] = "a no-break space", [0x202F] = "a narrow no-break space", [0x2009] = "a thin space",
  [0x200B] = "a zero-width space", [0xFEFF] = "a byte-order mark", [0x3000] = "an ideographic space",
  [0xAD] = "a soft hyphen", [0x2018] = "a curly quote", [0x2019] = "a curly quote", [0x201C] = "a curly quote",
  [0x201D] = "a curly quote", [0x201E] = "a curly quote", [0xAB] = "a guillemet", [0xBB] = "a guillemet",
  [0x2212] = "a typographic minus sign", [0x2013] = "an en dash", [0x2014] = "an em dash",
  [0xD7] = "a multiplication sign", [0xB7] = "a middle dot", [0x2026] = "an ellipsis", [0xB2] = "a superscript two",
  [0xFF0C] = "a full-width comma", [0x3C0] = "the Greek letter pi", [0x3C1] = "the Greek letter rho",
  [0xB5] = "a micro sign", [0xB0] = "a degree sign",
}
local from_windows_1252 = { [0x84] = 0x201E, [0x85] = 0x2026, [0x91] = 0x2018, [0x92] = 0x2019, [0x93] = 0x201C,
  [0x94] = 0x201D, [0x96] = 0x2013, [0x97] = 0x2014 }

local function nth_line(text, number)
  for line in (text .. "\n"):gmatch("([^\n]*)\n") do
    number = number - 1
    if number == 0 then return line end
  end
  return ""
end

-- The first byte beyond ASCII that is in no string; or else the first, which may have been meant to close one.
local function find_stray(line)
  local quote, at = nil, 1
  while at <= #line do
    local character = line:sub(at, at)
    if not quote and character:byte() > 127 then return at end
    if quote and character == "\\" then at = at + 1 end
    if character == (quote or character:match("['\"]")) then quote = not quote and character or nil end
    at = at + 1
  end
  return quote and line:find("[\128-\255]")
end

---@param message string Lua's, from loading the text
---@param text string
---@return string message
return function(message, text)
  local place, number, complaint = message:match("^(.-:(%d+): )(.*)$")
  local line = number and (complaint:find("near '<\\%d+>'") or complaint:find("^unfinished string"))
    and nth_line(text, tonumber(number))
  local at = line and find_stray(line)
  if not at then return message end
  local code = utf8.len(line, at, at) and utf8.codepoint(line, at) or from_windows_1252[line:byte(at)] or line:byte(at)
  return ("%scolumn %d holds %s (U+%04X), which Lua does not read; type it again in plain ASCII"):format(place,
    utf8.len(line, 1, at - 1) and utf8.len(line, 1, at - 1) + 1 or at,
    names[code] or ("the character '%s'"):format(utf8.char(code)), code)
end
