-- Cuts delimited text into lines and cells.
local numerals = require("numerals")

local csv_lines = {}

local MOST_LINES_IN_A_CELL = 20
local TAIL_LINES = 20

-- Text that is not UTF-8 is taken as Latin-1.
local function in_plain_characters(line)
  if line:find("^[ -~\t]*$") then return line end
  if not utf8.len(line) then line = line:gsub("[\128-\255]", function(byte) return utf8.char(byte:byte()) end) end
  return (line:gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub("\u{2009}", " "):gsub("\u{3000}", " ")
    :gsub("\u{200B}", ""):gsub("\u{FEFF}", ""):gsub("\26", "")
    :gsub("\xEF[\xBC\xBD].", function(wide)
      local code = utf8.codepoint(wide) - 0xFEE0
      return code > 32 and code < 127 and string.char(code) or nil
    end))
end

---@param text string
---@return string
function csv_lines.trim(text) return text:match("^%s*(.*%S)", text:find("%S") or #text + 1) or "" end
local trim = csv_lines.trim

local function leaves_quote_open(line)
  return line:find('"', 1, true) and ("," .. line:gsub('"[^"]*"', "_")):find('[,;\t|]"')
end

-- Where the line that starts at `from` ends, and how many line ends its quoted cells hold.
local function end_of_record(text, from, first_end)
  local stop = first_end
  for inner_ends = 1, MOST_LINES_IN_A_CELL do
    stop = text:find("\n", stop + 1, true) or #text + 1
    local record = text:sub(from, stop - 1)
    if select(2, record:gsub('"', "")) % 2 == 0 then
      if (record .. ","):find('^[^\n]*\n.*"[,;\t|]') then return stop, inner_ends end
      break
    end
  end
  return first_end, 0
end

--- Iterates over the lines that hold more than delimiters, giving the text, number and offset of each,
--- and whether it is bare: made only of what plain numbers and delimiters are.
---@param text string
---@param from? integer offset of the first line
---@param number? integer of that line
---@return fun(): string?, integer?, integer?, boolean?
function csv_lines.each(text, from, number)
  from, number = from or 1, number or 1
  return function()
    while from <= #text do
      local start, own_number, stop = from, number, text:find("\n", from, true) or #text + 1
      local line = text:sub(start, stop - 1)
      local is_bare = line:find("^[0-9.,e+EDd;| \t-]*$") ~= nil
      if not is_bare and leaves_quote_open(line) and not line:find("^%s*[#%%]") then
        local inner_ends
        stop, inner_ends = end_of_record(text, start, stop)
        line, number = text:sub(start, stop - 1):gsub("\n", " "), number + inner_ends
      end
      from, number, line = stop + 1, number + 1, is_bare and line or in_plain_characters(line)
      if line:find('[^%s,;|"]') and (is_bare or not line:find("^```")) then return line, own_number, start, is_bare end
    end
  end
end

--- What follows the comment sign, if the line is a comment and not a spreadsheet's error or overflow.
---@param line string
---@return string?
function csv_lines.comment(line)
  local rest = line:match('^[%s"]*[#%%!]+(.*)') and line:gsub("[#%%!]+", "", 1) or line:match("^%s*//+(.*)")
  if not rest or numerals.is_failure(trim(line:match("^[^,;\t]*"))) or line:find("^###+[,;\t]%s*[-+]?%d") then
    return nil
  end
  return rest
end

local function closing_quote(line, at)
  at = line:find('"', at, true)
  while at and line:sub(at + 1, at + 1) == '"' do at = line:find('"', at + 2, true) end
  return at
end

---@param line string
---@param delimiter string one character, where " " stands for any run of blanks
---@return string[] cells trimmed and unquoted
function csv_lines.split(line, delimiter)
  local cells, count, at, by_blanks = {}, 0, 1, delimiter == " "
  local has_quotes, has_blanks = line:find('"', 1, true), line:find("%s")
  while true do
    if by_blanks then at = line:find("%S", at) end
    if not at then return cells end
    local opened = has_quotes and line:match('^ *=?"()', at)
    local closed = opened and closing_quote(line, opened)
    local stop = line:find(by_blanks and "%s" or delimiter, closed or at, not by_blanks) or #line + 1
    local cell = closed and line:sub(opened, closed - 1):gsub('""', '"') .. line:sub(closed + 1, stop - 1)
      or line:sub(at, stop - 1)
    count, at = count + 1, stop + 1
    cells[count] = has_blanks and (closed or not by_blanks) and trim(cell) or cell
    if stop > #line then return cells end
  end
end

--- The last lines that are not comments. They show the table's form, whatever stands above it.
---@param text string
---@return string[]
function csv_lines.tail(text)
  local size, lines = 512
  repeat
    size, lines = 4 * size, {}
    for line in csv_lines.each(text, size < #text and (text:find("\n", #text - size, true) or #text) + 1 or 1) do
      if not csv_lines.comment(line) then lines[#lines + 1] = line end
    end
  until #lines >= TAIL_LINES or size >= #text
  return table.move(lines, math.max(1, #lines - TAIL_LINES + 1), #lines, 1, {})
end

local function count_cells(line, delimiter)
  local numbers, others = 0, 0
  for _, cell in ipairs(line:find(delimiter, 1, true) and csv_lines.split(line, delimiter) or {}) do
    if numerals.is_number(cell) then numbers = numbers + 1 elseif cell ~= "" then others = others + 1 end
  end
  return numbers, others
end

-- Tabs and semicolons are never part of a number, so they are asked first.
local function likeliest(lines, fits)
  local best, most = nil, 0
  for _, delimiter in ipairs({ "\t", ";", "|", ",", " " }) do
    local rows = 0
    for _, line in ipairs(lines) do rows = rows + (fits(count_cells(line, delimiter)) and 1 or 0) end
    if rows > 2 * most then best, most = delimiter, rows end
  end
  return best
end

--- The delimiter under which most lines are all numbers, or else hold a number beside their text.
---@param tail string[]
---@return string
function csv_lines.choose_delimiter(tail)
  return likeliest(tail, function(numbers, others) return numbers > 0 and others == 0 end)
    or likeliest({ tail[#tail], tail[#tail - 1] }, function(numbers) return numbers > 0 end) or ","
end

return csv_lines
