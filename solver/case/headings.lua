-- Finds each column's heading among the titles, settings and comments above a table.
local csv = require("csv")
local csv_lines = require("csv_lines")
local numerals = require("numerals")
local time_words = require("time_words")

local headings = {}

local trim = csv_lines.trim

local function pieces(text, separator)
  local list = {}
  for piece in text:gsub("%b()", function(inner) return (inner:gsub(",", "\2")) end):gsub(separator, "\1")
    :gmatch("[^\1]+") do
    if piece:find("%S") then list[#list + 1] = trim(piece):gsub("\2", ","):gsub('^"(.*)"$', "%1") end
  end
  return list
end

-- A unit stays with its name, as in "t [ms]", "t / ms", "t in ms" and "time ms".
local function words_with_units(text)
  local list, is_open = {}, false
  for _, word in ipairs(csv_lines.split(text, " ")) do
    local last = list[#list]
    local is_bare_unit = last and #word > 1 and time_words.unit(word) and time_words.read(last).names_time
    local is_aside = word:find("^[(%[/]") and last and not last:find("^[(%[]")
    if is_open or is_aside or is_bare_unit or last and word == "in" then
      list[#list] = last .. " " .. word
    else
      list[#list + 1] = word
    end
    is_open = #list > 0 and (word == "/" or word == "in" or list[#list]:find("[(%[][^)%]]*$"))
  end
  return list
end

-- Names hold blanks, and a comment need not use the table's delimiter. The surest ways come first.
local function ways_to_part(text)
  text = text:gsub("^%s*[Cc]olumns?%s*[:=]", ""):gsub("^%s*VARIABLES%s*=", "")
  return { pieces(text, "\t"), pieces(text, "[;|]"), pieces(text, "%s%s+"), pieces(text, ","), words_with_units(text),
    pieces(text, "%f[^)%]]%s"), csv_lines.split(text, " ") }
end

local function time_among(cells)
  for i, cell in ipairs(cells) do
    if time_words.read(cell).names_time then return i end
  end
end

-- R, and pandas at times, write no cell above the index.
local function lacks_index_heading(cells, columns)
  if #cells ~= #columns - 1 or not columns[#columns].has_numbers then return false end
  if time_words.unit(cells[1] or "") then return false end
  local of_times = time_among(cells)
  return csv.counts_rows(columns[1]) and (not of_times or csv.rises(columns[of_times + 1]))
end

local function delimited_cells(row, columns)
  local cells, filled = {}, 0
  for i, column in ipairs(columns) do
    cells[i] = row[column.place]
    filled = filled + ((cells[i] or "") ~= "" and 1 or 0)
  end
  -- A lone first cell is most often a title.
  local first = cells[1] or ""
  if filled < 2 and first ~= "" and #columns > 1 and (#row == 1 and row.is_comment and #words_with_units(first) > 1
    or not (time_words.read(first).names_time or time_words.unit(first))) then
    return nil
  end
  return filled > 0 and (lacks_index_heading(cells, columns) and { "", table.unpack(cells) } or cells) or nil
end

local function parted_cells(row, columns)
  if #columns == 1 or time_words.unit(row.text) then return { trim(row.text) } end
  local ways = ways_to_part(row.text)
  for _, cells in ipairs(ways) do
    if #cells == #columns then return cells end
    if (#cells > 1 or row.text:find("^%s") and not row.is_comment) and lacks_index_heading(cells, columns) then
      return { "", table.unpack(cells) }
    end
  end
  -- The other names cannot be told apart, but the time's unit must not be lost with them.
  local words = words_with_units(row.text)
  local first = time_words.read(words[1] or "")
  if first.names_time and (first.unit or first.unknown_unit) then
    return { words[1], #columns == 2 and table.concat(words, " ", 2) or nil }
  end
end

-- A name beside a number or a date is a setting, unless the numbers are those of channels.
local function is_setting(cells)
  local has_values = false
  for _, cell in ipairs(cells) do
    has_values = has_values or numerals.is_number(cell) or numerals.is_date_or_clock(cell)
    if numerals.is_date_or_clock(cell) and #cells == 2 then return true end
  end
  local first = cells[1]
  if first:find("[:=]$") and not (cells[2] or ""):find(":$") then return true end
  if first:lower():find("%a[ _]?units?$") then return true end
  local heads_axis = first == "" or first:lower():find("^x%-?a?x?i?s?$") or time_words.read(first).names_time
    or time_words.read(first).names_count and #cells > 2 or time_words.unit(first) and first:lower() ~= "min"
  return has_values and not heads_axis and (time_among(cells) or 1) == 1
end

local common_units = { v = true, mv = true, volt = true, volts = true, pa = true, kpa = true, mpa = true,
  ["m/s"] = true, ["-"] = true }

local function holds_units(cells)
  local found = false
  for _, cell in ipairs(cells) do
    if cell:lower() == "max" or time_words.read(cell).names_time then return false end
    found = found or cell:find("^[(%[].*[)%]]$") or cell ~= "v" and cell ~= "V" and common_units[cell:lower()]
      or time_words.unit(cell) and (#cell > 1 or cell == cells[1])
  end
  return found and true
end

-- The rows that could be headings, with a cell for each column.
local function candidates(sheet)
  local list = {}
  for _, row in ipairs(sheet.above) do
    local cells = sheet.delimiter ~= " " and delimited_cells(row, sheet.columns)
    if not cells and (row.is_comment or sheet.delimiter == " " or #row == 1 and row.text:find("[(%[]")) then
      cells = parted_cells(row, sheet.columns)
      -- A title is no heading just because it has as many words as the table has columns.
      if cells and sheet.delimiter ~= " " and not row.is_comment and not time_among(cells) then cells = nil end
    end
    if cells and row.text:find("[%w\128-\255]") and (row.is_heading or not is_setting(cells)) then
      for i = 1, #sheet.columns do
        cells[i] = cells[i] or ""
        cells.has_numbers = cells.has_numbers or numerals.is_number(cells[i])
      end
      cells.row, cells.holds_units = row, holds_units(cells)
      list[#list + 1] = cells
    end
  end
  return list
end

local function find_names(rows)
  local function nearest(fits)
    for i = #rows, 1, -1 do
      if fits(rows[i]) then return i end
    end
  end
  local of_names = nearest(function(cells) return not cells.row.is_comment and not cells.holds_units end)
  local of_time = nearest(time_among)
  -- Above other names, "# Time series" is a title and "Time (min),5" a setting.
  local upper = of_time and of_names and of_time < of_names and rows[of_time]
  local is_stray = upper and (upper.has_numbers
    or upper.row.is_comment and not time_words.read(upper[time_among(upper)]).unit)
  if of_time and not is_stray then return of_time end
  local of_units = nearest(function(cells) return cells.holds_units end)
  local function is_close(cells) return rows[of_units].row.number - cells.row.number == 1 end
  if of_units and (not of_names or of_names < of_units) then return nearest(is_close) or of_units end
  return of_names or nearest(function(cells) return time_words.read(cells[1]).hints_at_time end) or #rows > 0 and #rows
end

-- The row of names, the rows of units and the like below it, and any above it that fill its gaps.
local function heading_rows(rows)
  local of_names = find_names(rows)
  if not of_names then return {} end
  local chosen, names = {}, rows[of_names]
  local function is_part(i)
    if not rows[i] or rows[i].row.number + 1 ~= rows[i + 1].row.number then return false end
    local of_times = time_among(names) or 1
    local own, upper = time_words.read(names[of_times]), time_words.read(rows[i][of_times])
    return rows[i][of_times] == "" or not own.unit and not own.unknown_unit
      and (upper.names_time or rows[i].holds_units and upper.unit) and not rows[i].has_numbers
  end
  local top = of_names
  while is_part(top - 1) do top = top - 1 end
  for i = top, #rows do
    if i <= of_names or rows[i].holds_units or not rows[i].row.is_comment then chosen[#chosen + 1] = rows[i] end
  end
  return chosen, names
end

---@class Heading: TimeHeading
---@field text string all of it, or ""
---@field aliases string[] its parts, by which a case may choose the column too
---@field line? integer where its unit is, or else its name
---@field other_unit? TimeUnit a second one, which contradicts the first

local types = { float = true, double = true, real = true, int = true, integer = true, number = true, numeric = true }

-- One word below "Time" is its unit, whether it is known or not.
local function read_part(cells, cell, heading)
  local word = cell:match("^(%a%a+)%d*$")
  local is_unit = cells.holds_units
    or heading.names_time and word and not types[word:lower()] and not time_words.read(word).names_time
  return time_words.read(is_unit and ("(%s)"):format(cell:match("^[(%[]?(.-)[)%]]?$"))
    or heading.names_time and "time " .. cell or cell)
end

local function heading_of(number, rows, names, all_rows)
  local heading = time_words.read(names and names[number] or "")
  heading.aliases, heading.line = {}, names and names.row.number
  for _, cells in ipairs(rows) do
    local cell = cells[number]
    if cell ~= "" then heading.aliases[#heading.aliases + 1] = cell end
    if cell ~= "" and (cells ~= names or cells.holds_units) then
      local part = read_part(cells, cell, heading)
      heading.names_count = heading.names_count or time_words.read(cell).names_count
      heading.hints_at_time = heading.hints_at_time or part.hints_at_time
      if part.unit and heading.unit and part.unit ~= heading.unit then heading.other_unit = part.unit end
      if not heading.unit and not heading.unknown_unit and (part.unit or part.unknown_unit) then
        heading.unit, heading.unknown_unit, heading.line = part.unit, part.unknown_unit, cells.row.number
      end
    end
  end
  heading.text = table.concat(heading.aliases, " ")
  local upper, lower = all_rows[#all_rows - 1], all_rows[#all_rows]
  local last_two = upper and { upper[number], lower[number], trim(upper[number] .. " " .. lower[number]) } or {}
  table.move(last_two, 1, #last_two, #heading.aliases + 1, heading.aliases)
  return heading
end

---@param sheet Sheet
---@return Heading[] headings one for each column
---@return table<Row, boolean> rows those that they are from
function headings.find(sheet)
  local all_rows = candidates(sheet)
  local rows, names = heading_rows(all_rows)
  local list, used = {}, {}
  for number = 1, #sheet.columns do list[number] = heading_of(number, rows, names, all_rows) end
  for _, cells in ipairs(rows) do used[cells.row] = true end
  return list, used
end

return headings
