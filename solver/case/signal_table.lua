-- Decides which column of a table holds a signal's values, and what their times are.
local csv = require("csv")
local headings = require("headings")
local numerals = require("numerals")
local stated_sampling = require("stated_sampling")
local time_words = require("time_words")

local signal_table = {}

local MOST_LISTED = 12
local HOW_TO_NAME_TIMES = "head the times as in 'time (ms)'"

local function fail(message, ...) error(message:format(...), 0) end

local function label(column, quote)
  local text = column.heading.text
  return text == "" and "column " .. column.number or (quote or "'") .. csv.excerpt(text) .. (quote or "'")
end

local function list(columns)
  local names = {}
  for i = 1, math.min(#columns, MOST_LISTED) do
    names[i] = columns[i].heading.text == "" and columns[i].number or label(columns[i])
  end
  return table.concat(names, ", ") .. (#columns > MOST_LISTED and (" and %d more"):format(#columns - MOST_LISTED) or "")
end

local function filter(columns, keeps)
  local kept = {}
  for _, column in ipairs(columns) do
    if keeps(column) then kept[#kept + 1] = column end
  end
  return kept
end

local function check_numbers(column)
  local fault = column.fault
  if not fault then return column end
  if fault.cell == "" then
    fail("line %d: column %d is empty; fill it or remove the line", fault.line, column.number)
  end
  fail("line %d: column %d holds '%s', which is not a number; %s", fault.line, column.number, csv.excerpt(fault.cell),
    numerals.is_date_or_clock(fault.cell) and "write times as numbers, or give a rate or a dt"
    or "write a number alone there, or remove the line")
end

-- Sets `is_index` on the columns that only number the rows.
local function mark_indices(sheet)
  local columns, has_time = sheet.columns, false
  for i = #columns, 1, -1 do
    local column, heading = columns[i], columns[i].heading
    local neighbour = columns[i == 1 and 2 or i - 1]
    local is_unnamed = heading.text:find("^Unnamed: %d")
      or heading.text == "" and neighbour and neighbour.heading.text ~= "" and (i == 1 or csv.counts_rows(column))
    column.is_index = #columns > 1 and not heading.names_time and (is_unnamed and csv.is_whole(column)
      or heading.names_count and csv.is_whole(column) and (csv.rises(column) or column.fault and i == 1)
      or has_time and csv.counts_rows(column))
    has_time = has_time or heading.names_time
  end
end

local function named_times(sheet)
  local best, most = nil, 0
  for _, column in ipairs(sheet.columns) do
    local heading = column.heading
    local merit = heading.names_time and (not column.has_numbers and 1 or heading.unknown_unit and 2 or 3) or 0
    if merit > most then best, most = column, merit end
  end
  return best
end

-- Without a heading that names them, the times come first. Returns nothing if the file has none.
local function find_times(sheet)
  local named = named_times(sheet)
  if named and named.has_numbers then return named end
  local usable = filter(sheet.columns, function(column)
    return not column.is_index and (column.has_numbers or column.fault.cell ~= "")
  end)
  local first, second = usable[1], usable[2]
  local hinted = filter(usable, function(column) return column.heading.hints_at_time and column.has_numbers end)[1]
  if not second or hinted == first then return second and first end
  local function refuse_either(other)
    fail("line %d: either %s or %s could hold the times; %s, or give a rate or a dt",
      other.heading.line or sheet.lines[1], label(first), label(other), HOW_TO_NAME_TIMES)
  end
  local counts = csv.counts_rows(first)
  if hinted and (counts or not csv.rises(first)) then return hinted end
  if hinted and csv.rises(hinted) then refuse_either(hinted) end
  if named then return named end
  if counts and #usable > 2 and csv.rises(second) then refuse_either(second) end
  if sheet.stated.interval and counts then
    first.is_index = true
    return nil
  end
  local goes_back = sheet.stated.interval and not first.fault and not csv.rises(first)
  if goes_back and (sheet.stated.stereo_line or first.heading.text:lower():find("^ch")) then return nil end
  return first
end

local function simplified(name) return (name:lower():gsub("%s*[(%[].*", ""):gsub("[%s_]+", " ")) end

local function by_name(sheet, wanted)
  local function with_alias(is_same)
    return function(column) return filter(column.heading.aliases, is_same)[1] end
  end
  for _, matches in ipairs({
    function(column) return column.heading.text == wanted end,
    with_alias(function(alias) return alias == wanted end),
    with_alias(function(alias) return alias:lower():gsub("%s", "") == wanted:lower():gsub("%s", "") end),
    with_alias(function(alias) return simplified(alias) == wanted:lower():gsub("[%s_]+", " ") end),
  }) do
    local found = filter(sheet.columns, matches)
    if #found > 1 then
      fail("line %d: columns %d and %d are both headed '%s'; give column = a number",
        found[1].heading.line or sheet.lines[1], found[1].number, found[2].number, wanted)
    end
    if found[1] then return found[1] end
  end
end

local function find_values(sheet, wanted, of_times)
  local chosen = type(wanted) == "string" and by_name(sheet, wanted) or sheet.columns[wanted]
  if chosen and chosen ~= of_times then return chosen end
  local others = filter(sheet.columns, function(column) return column ~= of_times end)
  local left = filter(others, function(column)
    return column.has_numbers and not column.is_index
      and not (column.heading.names_time and (not of_times or csv.rises(column)))
  end)
  -- What follows the times is meant as values, even if it is text or looks like an index.
  left[1] = left[1] or of_times and sheet.columns[of_times.number + 1]
  if not left[1] then fail("line %d: it has no column of values", sheet.lines[1]) end
  if not wanted and #left == 1 then return left[1] end
  fail("line %d: %s; give column = %s%s", left[1].heading.line or sheet.lines[1],
    chosen and ("%s holds the times"):format(label(chosen)) or wanted and ("it has no column '%s'"):format(wanted)
    or "it has several columns of values", #left > 1 and "one of " or "", list(left))
end

-- In "t1, a, t2, b", each column of values has its own times.
local function own_times(sheet, of_times, of_values)
  local function stem(column) return (simplified(column.heading.text):gsub("[%d%p ]", "")) end
  for i = of_values.number - 1, of_times.heading.names_time and of_times.number + 2 or math.maxinteger, -1 do
    local column = sheet.columns[i]
    if column.heading.names_time and stem(column) == stem(of_times) then return column end
  end
  return of_times
end

local function refuse_unit(line, unit)
  fail("line %d: '%s' is not a known unit of time; %s, with fs, ps, ns, us, ms, s, min, h or d, or give a rate or a dt",
    line, csv.excerpt(unit), HOW_TO_NAME_TIMES)
end

local function unit_in_notes(sheet, column)
  local stated = sheet.stated
  if stated.unit then return time_words.unit(stated.unit) or refuse_unit(stated.unit_line, stated.unit) end
  for i = #sheet.above, 1, -1 do
    local row = sheet.above[i]
    if not (sheet.heading_rows[row] and column.heading.names_time) then
      local unit, is_certain = time_words.unit_in_note(row.text)
      if not unit and i == #sheet.above and column.heading.text == "" and not row.text:find("%d") then
        unit = time_words.read(row.text:match("[(%[].*") or "").unit
      end
      if is_certain then return unit end
      if unit and unit ~= time_words.second then
        fail("line %d: '%s' may mean that the times are in %s; %s", row.number, csv.excerpt(row.text:match("%S.*")),
          unit.name, HOW_TO_NAME_TIMES)
      end
    end
  end
end

local function find_unit(sheet, column)
  local heading = column.heading
  if heading.unknown_unit then refuse_unit(heading.line, heading.unknown_unit) end
  if heading.other_unit then
    fail("line %d: the times are headed with both %s and %s; remove one", heading.line, heading.unit.name,
      heading.other_unit.name)
  end
  return heading.unit or unit_in_notes(sheet, column)
end

-- Times without a unit must not contradict the rate that the file states, by just a unit's factor.
local function check_against_stated(sheet, column)
  local ratio = (column[#column] - column[1]) / (#column - 1) / sheet.stated.interval
  for _, factor in ipairs({ 1e3, 1e6, 1e9, 1e12 }) do
    if math.abs(ratio / factor - 1) < 0.01 then
      fail("line %d gives a sample every %.6g s, so the times in %s cannot be seconds; %s", sheet.stated.line,
        sheet.stated.interval, label(column), HOW_TO_NAME_TIMES)
    end
  end
end

-- Audacity rounds times to five decimals, which is up to half of the interval between them.
local function are_rounded(times, interval)
  local worst = 0
  for i = 2, #times do worst = math.max(worst, math.abs(times[i] - times[1] - (i - 1) * interval)) end
  return worst > 0.01 * interval and worst <= math.min(1e-5, 0.5 * interval)
end

--- The times of evenly spaced samples.
---@param count integer
---@param interval number
---@param start? number
---@return number[]
function signal_table.even_times(count, interval, start)
  local times = {}
  for i = 1, count do times[i] = (start or 0) + (i - 1) * interval end
  return times
end

--- Refuses times that do not rise.
---@param times number[]
---@param name_of fun(i: integer): string
function signal_table.check_order(times, name_of)
  for i = 2, #times do
    if times[i] <= times[i - 1] then
      fail("%s: the time %.10g does not come after %.10g", name_of(i), times[i], times[i - 1])
    end
  end
end

local function check_rising(sheet, column)
  local function place(i) return ("line %d, in %s"):format(sheet.lines[i], label(column)) end
  signal_table.check_order(check_numbers(column), place)
end

local function scaled(column, start, factor)
  local times = {}
  for i = 1, #column do times[i] = start + factor * column[i] end
  return times
end

local function times_from_column(sheet, column)
  check_numbers(column)
  local unit, stated = find_unit(sheet, column), sheet.stated
  check_rising(sheet, column)
  if stated.interval and not unit then
    check_against_stated(sheet, column)
    if are_rounded(column, stated.interval) then
      return signal_table.even_times(#column, stated.interval, column[1]),
        ("time from the rate in line %d"):format(stated.line)
    end
  end
  return unit and unit.seconds ~= 1 and scaled(column, 0, unit.seconds) or column,
    ("time from %s in %s"):format(label(column, '"'), unit and unit.name or "s by default")
end

local function find_index(sheet) return filter(sheet.columns, function(column) return column.is_index end)[1] end

-- Without times or an index, nothing else shows that a sample is missing.
local function check_no_gaps(sheet)
  local lines = sheet.lines
  for i = 3, #sheet.columns == 1 and #lines or 0 do
    local before, after = lines[i - 1] - lines[i - 2], lines[i] - lines[i - 1]
    if before ~= after then
      fail("line %d has no value, which may be a missing sample; fill it or remove it",
        lines[before > after and i - 2 or i - 1] + 1)
    end
  end
end

local function times_from_statement(sheet)
  local stated, index = sheet.stated, find_index(sheet)
  if not stated.interval then
    if index then
      fail("line %d: %s counts the rows, and no column holds times; give a rate or a dt, or %s",
        index.heading.line or sheet.lines[1], label(index), HOW_TO_NAME_TIMES)
    end
    fail("line %d: it has one column of numbers, and values without times need a rate or a dt", sheet.lines[1])
  end
  unit_in_notes(sheet, sheet.columns[1]) -- a spectrum states an interval too
  local account = ("a sample every %.6g s by line %d"):format(stated.interval, stated.line)
  if not index then
    check_no_gaps(sheet)
    return signal_table.even_times(#sheet.lines, stated.interval, stated.start), account
  end
  check_rising(sheet, index)
  return scaled(index, stated.start or -index[1] * stated.interval, stated.interval), account
end

-- Audacity can export what is no signal as it stands.
local function check_export(sheet, of_times)
  local stated = sheet.stated
  if stated.decibel_line then
    fail("line %d: its values are in dB, which has lost their signs; export them on a linear scale",
      stated.decibel_line)
  end
  local channels = filter(sheet.columns, function(column) return not column.is_index and column ~= of_times end)
  if stated.stereo_line and #channels < 2 then
    fail("line %d: its two channels share a column; export them on the same line", stated.stereo_line)
  end
end

---@class SignalTable: Sheet
---@field stated StatedSampling
---@field heading_rows table<Row, boolean>
---@field timings table<Column|string, {times: number[], account: string}> shared by all its columns of values

---@param text string of a file
---@return SignalTable
function signal_table.parse(text)
  local sheet = csv.parse(text)
  local found
  found, sheet.heading_rows = headings.find(sheet)
  for i, column in ipairs(sheet.columns) do column.heading = found[i] end
  sheet.stated, sheet.timings = stated_sampling.find(sheet), {}
  mark_indices(sheet)
  return sheet
end

--- Takes a column of values, for which the case gives the interval.
---@param sheet SignalTable
---@param wanted? string|number a heading or a column's number
---@return number[] values
---@return string name of their column
function signal_table.values(sheet, wanted)
  if sheet.may_be_one and not wanted and sheet.columns[2].heading.text == "" then
    fail("line %d: its commas could part two columns or mark decimals; give a column, or save it with decimal points",
      sheet.lines[1])
  end
  check_export(sheet)
  check_no_gaps(sheet)
  local column = check_numbers(find_values(sheet, wanted))
  -- A row that is no sample may show that only where its time would be.
  local first = sheet.columns[1]
  if first.has_numbers and first.fault and first.fault.cell:find("%a") and not numerals.is_failure(first.fault.cell)
    and first[1] then
    check_numbers(first)
  end
  return column, label(column, '"')
end

--- Takes a column of values with the times that the file gives.
---@param sheet SignalTable
---@param wanted? string|number a heading or a column's number
---@return number[] values
---@return string name of their column
---@return number[] times in seconds
---@return string account of where the times are from
function signal_table.values_and_times(sheet, wanted)
  if sheet.of_times == nil then sheet.of_times = #sheet.columns > 1 and find_times(sheet) or false end
  local of_times = sheet.of_times or nil
  check_export(sheet, of_times)
  if of_times then check_numbers(of_times) end
  local column = find_values(sheet, wanted, of_times)
  local origin = of_times and own_times(sheet, of_times, column) or "stated"
  if not sheet.timings[origin] then
    local times, account = (of_times and times_from_column or times_from_statement)(sheet, origin)
    sheet.timings[origin] = { times = times, account = account }
  end
  return check_numbers(column), label(column, '"'), sheet.timings[origin].times, sheet.timings[origin].account
end

return signal_table
