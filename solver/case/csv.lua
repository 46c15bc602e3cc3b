-- Reads columns of numbers as spreadsheets and instruments save them: with a title, a heading, any
-- usual delimiter and either decimal mark. What could be read in two ways is refused.
local csv = {}

local function fail(message, ...) error(message:format(...), 0) end

local function trim(cell)
  return cell:gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub("\160%f[^\160]", utf8.len(cell) and "\160" or " ")
    :gsub("\u{200B}", ""):gsub("\u{FEFF}", ""):match("^[%s\26]*(.-)[%s\26]*$")
end

local function split(line, delimiter)
  local cells, at = {}, 1
  if delimiter == " " then line = trim(line):gsub(" +", " ") end
  repeat
    local quoted, after = line:match('^ *=?"([^"]*)"()', at)
    local stop = line:find(delimiter, after or at, true) or #line + 1
    cells[#cells + 1] = trim(quoted and quoted .. line:sub(after, stop - 1) or line:sub(at, stop - 1))
    at = stop + 1
  until stop > #line
  while cells[#cells] == "" do cells[#cells] = nil end
  return cells
end

-- The cell with plain signs and without spaces between its thousands, if it looks like a number.
local function as_numeral(cell)
  local text = cell:gsub("\xEF\xBC([\x8B-\x99])", function(wide) return string.char(wide:byte() - 0x60) end)
    :gsub("\u{2212}", "-"):gsub("\u{2013}", "-"):gsub("^'", ""):gsub("^%((.*)%)$", "-%1")
    :gsub("[ ']%f[%d](%d%d%d)%f[%D]", "%1")
  return (text:find("^[-+]?[%d.,]*%d[.,]?$") or text:find("^[-+]?[%d.,]*%d[.,]?[eE][-+]?%d+$")) and text or nil
end

local function is_data(cells)
  for _, cell in ipairs(cells) do
    if cell ~= "" and not as_numeral(cell) then return false end
  end
  return #cells > 0
end

local function is_failed_number(cell)
  local word = cell:lower():match("^[-+]?(.*)")
  return cell:find("^#[%u/0]+[!?]?$") or word == "nan" or word == "inf" or word == "infinity" or word == "n/a"
    or word == "na"
end

-- A first row with a fault in it must not pass for a heading. Whole numbers may name channels.
local function is_meant_as_data(cells)
  for _, cell in ipairs(cells) do
    if is_failed_number(cell) or cell:find("^%S*%s*[-+]?%d+[.,]%d+$") then return true end
  end
  return false
end

-- Tabs and semicolons are never part of a number, so they are asked first. Then comes the one under
-- which most lines are numbers.
local function choose_delimiter(lines)
  local best, most = ",", 0
  for _, delimiter in ipairs({ "\t", ";", "|", ",", " " }) do
    local rows = 0
    for i = math.max(1, #lines - 200), #lines do
      local line = lines[i].text
      rows = rows + (line:find(delimiter, 1, true) and is_data(split(line, delimiter)) and 1 or 0)
    end
    if rows > 2 * most then best, most = delimiter, rows end
  end
  return best
end

local function could_group(numeral, mark)
  local whole = numeral:match("^[-+]?([%d" .. mark .. "]*)")
  return whole:gsub("%" .. mark .. "%d%d%d%f[%D]", ""):find("^[1-9]%d?%d?$") ~= nil
end

-- A mark that cannot be separating thousands somewhere is the decimal one.
local function choose_decimal_mark(rows, delimiter)
  local proof, doubt = {}, nil
  for _, row in ipairs(rows) do
    for _, cell in ipairs(row) do
      local numeral = as_numeral(cell) or ""
      local mark = numeral:match("([.,])[^.,]*$")
      if mark and (numeral:find(mark == "." and "," or "%.") or not could_group(numeral, mark)) then
        proof[mark] = proof[mark] or row
      elseif mark == "," and delimiter ~= ";" then
        doubt = doubt or { row.number, cell }
      elseif mark then
        proof.likely = mark
      end
    end
  end
  if proof["."] and proof[","] then
    fail("line %d has a decimal point and line %d a decimal comma", proof["."].number, proof[","].number)
  end
  if doubt and not proof["."] and not proof[","] then
    fail("line %d: the comma in '%s' could mark decimals or thousands; save it with decimal points", doubt[1], doubt[2])
  end
  return proof["."] and "." or proof[","] and "," or proof.likely or "."
end

local function to_number(row, column, mark)
  local numeral, other = as_numeral(row[column] or ""), mark == "." and "," or "."
  if numeral and numeral:find(other, 1, true) then
    numeral = could_group(numeral, other) and numeral:gsub("%" .. other, "")
  end
  local value = numeral and tonumber((numeral:gsub(",", ".")))
  if not value or math.abs(value) == math.huge then
    fail("line %d: column %d holds '%s', which is not a number", row.number, column, row[column] or "")
  end
  return value + 0.0
end

local function read_lines(text)
  local lines, number, declared = {}, 0, nil
  for line in text:gmatch("([^\n]*)\n?") do
    number = number + 1
    local delimiter = line:match('^"?sep=(.)"?$')
    declared = declared or delimiter
    if not delimiter and trim(line):find('[^%s,;|"]') then lines[#lines + 1] = { number = number, text = line } end
  end
  return lines, declared
end

---@class Columns
---@field count integer
---@field headings string[] all that stands above each column, or ""
---@field may_be_one boolean whether its commas could as well be the decimal marks of one column
---@field lines integer[] of each row
---@field read fun(column: integer): number[]

---@param text string UTF-8, with plain line ends
---@return Columns
function csv.parse(text)
  local lines, declared = read_lines(text)
  local delimiter, rows, above = declared or choose_delimiter(lines), {}, {}
  for _, line in ipairs(lines) do
    local cells = split(line.text:gsub("^%s*[#%%]%s+", "#"), delimiter)
    cells.number = line.number
    if line.text:find("^%s*[#%%]") and not is_failed_number(trim(line.text):match("^[^,;\t]*")) then
      cells.is_comment = true
      if #rows == 0 then above[#above + 1] = cells end
    elseif #rows > 0 or as_numeral(cells[1] == "" and cells[2] or cells[1] or "") or is_data(cells) then
      rows[#rows + 1] = cells
    else
      above[#above + 1] = cells
    end
  end
  if #rows < 2 then fail("it has fewer than two rows of numbers") end
  local last = above[#above]
  if last and last.number + 1 == rows[1].number and #last == #rows[1] and not last.is_comment
    and is_meant_as_data(last) then
    table.insert(rows, 1, table.remove(above))
  end
  local first = rows[1][1] == "" and rows[#rows][1] == "" and 2 or 1 -- a sheet may start in its second column
  local mark, count = choose_decimal_mark(rows, delimiter), #rows[1] - first + 1
  local columns = { count = count, headings = {}, lines = {}, may_be_one = delimiter == "," and not declared }
  for i, row in ipairs(rows) do
    columns.lines[i] = row.number
    columns.may_be_one = columns.may_be_one and #row <= 2
      and table.concat(row, ","):find("^[-+]?%d+,?%d*[eE]?[-+]?%d*$")
    if #row > #rows[1] then
      fail("line %d has %d cells, but line %d has %d", row.number, #row, rows[1].number, #rows[1])
    end
  end
  for column = 1, count do
    local words = {}
    for i = math.max(1, #above - 1), #above do
      if #above[i] == #rows[1] then words[#words + 1] = above[i][first + column - 1] end
    end
    columns.headings[column] = trim(table.concat(words, " "):gsub("^#", ""))
  end
  function columns.read(column)
    local values = {}
    for i, row in ipairs(rows) do values[i] = to_number(row, first + column - 1, mark) end
    return values
  end
  return columns
end

return csv
