-- Finds the table of numbers in a text, as spreadsheets, programs and instruments save it, and reads
-- all its columns at once. What could be read in two ways is refused.
local csv_lines = require("csv_lines")
local numerals = require("numerals")
local time_words = require("time_words")

local csv = {}

local MOST_LINES_ABOVE = 10000
-- How far below the first number a heading is still looked for, and how many rows show pandas' hand.
local LOOKAHEAD = 100

local is_number = numerals.is_number

local function fail(message, ...) error(message:format(...), 0) end

--- The start of a text from the file, for a message.
---@param text string
---@return string
function csv.excerpt(text)
  local cut = utf8.len(text) and utf8.len(text) > 60 and utf8.offset(text, 58)
  return ((cut and text:sub(1, cut - 1) .. "..." or text):gsub("%c", " "))
end

---@class Row
---@field [integer] string its cells
---@field text string without any comment sign
---@field number integer of its line
---@field offset integer
---@field is_comment boolean
---@field is_heading? boolean though it holds only numbers

local function filled_width(cells)
  local width = #cells
  while cells[width] == "" do width = width - 1 end
  return width
end

local function first_number(cells)
  for column, cell in ipairs(cells) do
    if is_number(cell) then return column end
  end
end

-- Tektronix and Siglent may list their settings in three columns to the left of the samples.
local SETTINGS_WIDTH = 3

local function has_settings_beside(first_line, last_line, delimiter)
  local first, last = csv_lines.split(first_line, delimiter), csv_lines.split(last_line, delimiter)
  return first[1] == "Record Length" and filled_width(first) > SETTINGS_WIDTH + 1 and not is_number(last[1])
end

-- How lines part into cells, and `key`: the first column of numbers.
local function find_form(text)
  local tail, first_line = csv_lines.tail(text), csv_lines.each(text)()
  if #tail == 0 then fail("it has fewer than two rows of numbers") end
  local form = { declared = ("\n" .. text:sub(1, 1000)):match('\n"?sep=(.)"?\n') }
  form.delimiter = form.declared or csv_lines.choose_delimiter(tail)
  form.last_line = tail[#tail]
  form.has_settings_beside = has_settings_beside(first_line, form.last_line, form.delimiter)
  function form.split(line)
    if line:find("#", 1, true) then line = line:gsub("(%d)%s+# .*", "%1") end
    local cells = csv_lines.split(line, form.delimiter)
    for column = 1, form.has_settings_beside and SETTINGS_WIDTH or 0 do cells[column] = "" end
    return cells
  end
  for _, line in ipairs(tail) do
    local column = first_number(form.split(line))
    form.key = column and math.min(column, form.key or column) or form.key
  end
  if not form.key then
    fail("it has fewer than two rows of numbers; no cell of its last line, '%s', is a number alone",
      csv.excerpt(form.last_line))
  end
  return form
end

local function starts_like_data(row, key)
  if row.is_comment or not row[key] then return false end
  return is_number(row[key]) or numerals.is_failure(row[key]) and not row[key]:find("^%*")
end

-- The lines down to a little below the first that starts with a number.
local function read_top(text, form)
  local rows, first = {}, nil
  for line, number, offset in csv_lines.each(text) do
    local comment = csv_lines.comment(line)
    local row = comment and csv_lines.split(comment, form.delimiter) or form.split(line)
    row.text, row.number, row.offset, row.is_comment = comment or line, number, offset, comment ~= nil
    if not first and line:find("^%s*[%d.]+e[-+]%d+ %*%s*$") then
      fail("line %d: MATLAB's display scales what follows by '%s'; save the numbers with writematrix", number,
        csv_lines.trim(line))
    end
    if not line:find('^"?sep=."?$') then rows[#rows + 1] = row end
    first = first or starts_like_data(row, form.key) and #rows or nil
    if first and #rows >= first + LOOKAHEAD then break end
    if not first and number > MOST_LINES_ABOVE then fail("its first %d lines hold no samples", MOST_LINES_ABOVE) end
  end
  return rows, first
end

local function heads_times(row)
  if filled_width(row) < 2 or first_number(row) then return false end
  for _, cell in ipairs(row) do
    if time_words.read(cell).names_time then return true end
  end
  return false
end

-- Details above the heading may start with a number too. Two rows as wide as the heading are data.
local function skip_details(rows, first, key)
  for i = 1, first - 1 do
    if heads_times(rows[i]) then return first end
  end
  local widths = {}
  for i = first, #rows do
    if starts_like_data(rows[i], key) then
      widths[#widths + 1] = filled_width(rows[i])
    elseif heads_times(rows[i]) then
      table.sort(widths)
      if #widths > 1 and widths[#widths - 1] >= filled_width(rows[i]) then return first end
      for below = i + 1, #rows do
        if starts_like_data(rows[below], key) then return below end
      end
    end
  end
  return first
end

-- A first row with a fault in it must not pass for a heading or a setting.
local function is_spoilt_data(row, above, below, key)
  if row.is_comment or row.number + 1 ~= below.number then return false end
  local cell, width, numbers, decimals = row[key] or "", filled_width(below), 0, 0
  for column = key + 1, width do
    if is_number(row[column]) and is_number(below[column]) then
      numbers, decimals = numbers + 1, decimals + (row[column]:find("[.,]") and 1 or 0)
    end
  end
  if numbers == 0 and width > key or filled_width(row) > width then return false end
  local is_under_heading = above and heads_times(above)
  if cell:find("^%*%*%*+$") then return numbers > 0 or is_under_heading end
  if numerals.is_spoilt(cell) or cell == "" and numbers > 0 then return true end
  local is_name = cell:find("[:=]$") or time_words.read(cell).names_time or time_words.unit(cell)
  if numbers == 0 or is_name then return false end
  local is_among_settings = above and first_number(above) or cell:find("%a %a")
  return is_under_heading or decimals > 0 and not is_among_settings
end

local function counts_from_zero(row, from)
  for column = from, #row do
    if row[column] ~= tostring(column - from) then return false end
  end
  return #row >= from
end

-- Python writes whole floats as 1.0, so its rows do not look like a row of 0, 1, 2.
local function are_python_floats(rows, first, from)
  local has_whole = false
  for i = first, #rows do
    for column = from, #rows[i] do
      if not rows[i][column]:find("[.,e]") then return false end
      has_whole = has_whole or rows[i][column]:find("%d[.,]0$") ~= nil
    end
  end
  return has_whole
end

-- pandas heads columns that have no names with their numbers.
local function is_pandas_heading(rows)
  local row, below = rows[1], rows[2]
  if not below or row.is_comment or #row ~= #below then return false end
  if row[1] == "" then
    return counts_from_zero(row, 2) and below[1] ~= ""
      and (below[1]:find("^0[.,]?0?$") or are_python_floats(rows, 2, 2))
  end
  if not counts_from_zero(row, 1) or not are_python_floats(rows, 2, 1) then return false end
  if below[1]:find("^0[.,]0$") then return true end
  fail("line %d: '%s' could be a sample, or the column numbers that pandas writes; "
    .. "put a heading above it or in its place", row.number, csv.excerpt(row.text))
end

local function find_first_row(rows, first, key)
  if is_pandas_heading(rows) then
    rows[1].is_heading = true
    return 2
  end
  first = skip_details(rows, first, key)
  while first > 1 and is_spoilt_data(rows[first - 1], rows[first - 2], rows[first], key) do first = first - 1 end
  return first
end

local function each_row(text, first)
  local lines = csv_lines.each(text, first.offset, first.number)
  return function()
    for line, number, _, is_bare in lines do
      if is_bare or not csv_lines.comment(line) then return line, number, is_bare end
    end
  end
end

-- Whether a column reads as 584 and 1.076, or 0 and 1.500: whole numbers with their thousands parted.
local function looks_grouped(text, first, form, place)
  local has_whole, has_large_whole, has_last_zero
  for line in each_row(text, first) do
    local cell = form.split(line)[place] or ""
    has_whole, has_large_whole = has_whole or cell:find("^[-+]?%d+$"), has_large_whole or cell:find("^[-+]?%d%d+$")
    has_last_zero = has_last_zero or cell:find("[.,]%d%d0$")
  end
  return has_large_whole or has_whole and has_last_zero
end

-- A mark that cannot be parting thousands is the decimal one. Also returns the line that proves it.
local function choose_decimal_mark(text, first, form)
  local suggested = {}
  for line, number in each_row(text, first) do
    local may_have_mark = line:find(".", 1, true) or line:find(form.delimiter == "," and '"' or ",", 1, true)
    for place, cell in ipairs(may_have_mark and form.split(line) or {}) do
      local mark, is_proof = numerals.mark_of(cell)
      if is_proof then return mark, number end
      if mark then suggested[mark] = suggested[mark] or { number = number, place = place, cell = cell } end
    end
  end
  local comma, point = suggested[","], suggested["."]
  local doubt = comma or (form.delimiter ~= "," or #first == 1) and point
  if comma and (form.delimiter ~= ";" or point) or doubt and looks_grouped(text, first, form, doubt.place) then
    fail("line %d: the %s in '%s' could mark decimals or thousands; %s", doubt.number, comma and "comma" or "point",
      doubt.cell, "save it without marks of thousands, or with another number of decimals")
  end
  return comma and "," or "."
end

---@class Column
---@field [integer] number|false for each row
---@field number integer by which a case chooses it
---@field place integer among the cells of a line
---@field has_numbers boolean? or what is meant as one
---@field fault? {line: integer, cell: string} the first cell that is not a number

-- Most rows of a long file are plain numbers, and need none of the care that the others get.
local function read_bare_row(line, columns, row, cell_pattern, mark)
  if mark == "," then
    if line:find(".", 1, true) then return false end
    line = line:gsub(",", ".")
  end
  local place = 0
  for cell in line:gmatch(cell_pattern) do
    place = place + 1
    local column, value = columns[place], tonumber(cell) or tonumber((cell:gsub("[dD]", "e")))
    if not column or (value and value - value ~= 0) then return false end
    if value then
      column[row], column.has_numbers = value + 0.0, true
    elseif cell == "" and column.fault then
      column[row] = false
    else
      return false
    end
  end
  return place == #columns
end

-- A stray delimiter, or a gap between blanks, would shift the cells after it.
local function check_width(cells, number, first, form)
  local is_shifted = false
  for place = #first + 1, #cells do is_shifted = is_shifted or is_number(cells[place]) end
  for place = #cells + 1, form.delimiter == " " and is_number(cells[form.key]) and #first or 0 do
    is_shifted = is_shifted or is_number(first[place])
  end
  if is_shifted then
    fail("line %d has %d cells, but line %d has %d%s", number, #cells, first.number, #first,
      form.delimiter == "," and "; if its commas mark decimals or thousands, save it without them" or "")
  end
end

local function read_body(text, first, form)
  local mark, proof = choose_decimal_mark(text, first, form)
  local columns, lines, row = {}, {}, 0
  for place = 1, #first do columns[place] = { place = place } end
  local function read_cell(column, cell, number)
    local value = numerals.read(cell, mark)
    column[row] = value or false
    if value then
      column.has_numbers = true
    elseif cell:find("[.,]") and is_number(cell) then
      fail("line %d has a decimal point and line %d a decimal comma; use one of them throughout",
        mark == "." and proof or number, mark == "." and number or proof)
    else
      column.fault = column.fault or { line = number, cell = cell }
      column.has_numbers = column.has_numbers or cell:find("^[-+]?%.?%d") and numerals.is_spoilt(cell)
    end
  end
  local cell_pattern = form.delimiter == " " and "%S+" or form.delimiter:gsub("%W", "[^%%%0]*")
  local may_be_bare = form.delimiter ~= mark and form.delimiter:find("%W") and not form.has_settings_beside
  for line, number, is_bare in each_row(text, first) do
    row = row + 1
    lines[row] = number
    if not (is_bare and may_be_bare and read_bare_row(line, columns, row, cell_pattern, mark)) then
      local cells = form.split(line)
      check_width(cells, number, first, form)
      for place, column in ipairs(columns) do read_cell(column, cells[place] or "", number) end
    end
  end
  return columns, lines
end

local summaries = { total = true, totals = true, sum = true, summe = true, gesamt = true, mean = true, average = true }

-- Below labelled rows, a row of totals has numbers wherever the samples do.
local function check_no_summary(form, number)
  for _, cell in ipairs(form.split(form.last_line)) do
    if is_number(cell) then return end
    if summaries[cell:lower():match("(%a+):?$")] then
      fail("line %d holds '%s', and so is not a sample; remove it", number, csv.excerpt(cell))
    end
  end
end

---@class Sheet
---@field columns Column[]
---@field lines integer[] of each row
---@field above Row[] all that stands above the numbers
---@field settings Row[] the same, and any settings beside the numbers
---@field delimiter string
---@field may_be_one boolean whether its commas could as well be the decimal marks of one column

---@param text string with plain line ends
---@return Sheet
function csv.parse(text)
  local form = find_form(text)
  local rows, first = read_top(text, form)
  if not first then fail("it has fewer than two rows of numbers") end
  first = find_first_row(rows, first, form.key)
  local columns, lines = read_body(text, rows[first], form)
  if #lines < 2 then fail("it has fewer than two rows of numbers; each sample needs a row of its own") end
  check_no_summary(form, lines[#lines])
  -- pandas and Excel write a missing value of a lone column as "", which passes for a blank line.
  if #columns == 1 and ("\n" .. text:sub(1, rows[first].offset - 1)):find('\n""\n$') then
    fail("line %d has no value, which may be a missing sample; fill it or remove it", lines[1] - 1)
  end
  local function is_empty(column) return not column.has_numbers and column.fault.cell == "" end
  while #columns > 1 and is_empty(columns[#columns]) do columns[#columns] = nil end
  if is_empty(columns[1]) and not form.has_settings_beside then table.remove(columns, 1) end -- a sheet's margin
  for number, column in ipairs(columns) do column.number = number end
  local may_be_one = form.delimiter == "," and not form.declared and #columns == 2
  for i = first, #rows do may_be_one = may_be_one and rows[i].text:find("^[-+]?%d+,?%d*[eE]?[-+]?%d*$") ~= nil end
  local above = table.move(rows, 1, first - 1, 1, {})
  return { columns = columns, lines = lines, above = above, settings = form.has_settings_beside and rows or above,
    delimiter = form.delimiter, may_be_one = may_be_one }
end

---@param column Column
---@return boolean rises whether it has only numbers, each above the one before
function csv.rises(column)
  if column.fault then return false end
  for i = 2, #column do
    if column[i] <= column[i - 1] then return false end
  end
  return true
end

---@param column Column
---@return boolean
function csv.is_whole(column)
  for i = 1, #column do
    if column[i] and column[i] % 1 ~= 0 then return false end
  end
  return column.has_numbers == true
end

---@param column Column
---@return boolean counts whether it numbers the rows, from 0 or 1
function csv.counts_rows(column)
  return (column[1] == 0 or column[1] == 1) and column[#column] == column[1] + #column - 1 and csv.rises(column)
    and csv.is_whole(column)
end

return csv
