-- A signal's samples, from the case itself or from a file beside it.
local csv = require("csv")

local recordings = {}

---@class Recording
---@field times number[]
---@field values number[]

local function fail(message, ...) error(message:format(...), 0) end

local function evenly_spaced(values, interval)
  if not interval then fail("values without times need a rate or a dt") end
  local times = {}
  for i = 1, #values do times[i] = (i - 1) * interval end
  return { times = times, values = values }
end

local function check_order(times, name_of)
  for i = 2, #times do
    if times[i] <= times[i - 1] then
      fail("%s: the time %.10g does not come after %.10g", name_of(i), times[i], times[i - 1])
    end
  end
end

local seconds_in = { ms = 1e-3, msec = 1e-3, millisecond = 1e-3, us = 1e-6, usec = 1e-6, microsecond = 1e-6, ns = 1e-9,
  nanosecond = 1e-9, min = 60, minute = 60 }
local words_for_time = { t = true, time = true, zeit = true, temps = true, tiempo = true, tempo = true, seconds = true }

local function words_of(heading)
  return heading:gsub("\u{B5}", "u"):gsub("\u{3BC}", "u"):gsub("\181", "u"):gsub("(%l)(%u)", "%1 %2")
    :lower():gmatch("%a+")
end

local function find_times(columns)
  for column, heading in ipairs(columns.headings) do
    if words_for_time[words_of(heading)() or ""] then return column end
  end
  return 1
end

local function find_values(columns, wanted, of_times)
  local others = {}
  for column, heading in ipairs(columns.headings) do
    if column == wanted or heading == wanted then return column end
    if column ~= of_times then others[#others + 1] = heading == "" and column or ("'%s'"):format(heading) end
  end
  if not wanted and #others == 1 then return of_times == 1 and 2 or 1 end
  if #others == 0 then fail("it has one column, and values without times need a rate or a dt") end
  fail("%s; give column = one of %s", wanted and ("it has no column '%s'"):format(wanted)
    or "it has several columns of values", table.concat(others, ", "))
end

local function from_csv(text, wanted, interval)
  local columns = csv.parse(text)
  if columns.may_be_one and columns.count == 2 and interval and not wanted then
    fail("its commas could part two columns or mark decimals; give a column, or save it with decimal points")
  end
  local lines = columns.lines
  for i = 3, interval and columns.count == 1 and #lines or 0 do
    local before, after = lines[i - 1] - lines[i - 2], lines[i] - lines[i - 1]
    if before ~= after then
      fail("line %d has no value, which may be a missing sample; fill it or remove it",
        lines[before > after and i - 2 or i - 1] + 1)
    end
  end
  if interval then return evenly_spaced(columns.read(find_values(columns, wanted)), interval) end
  local of_times = find_times(columns)
  local recording = { values = columns.read(find_values(columns, wanted, of_times)), times = columns.read(of_times) }
  for word in words_of(columns.headings[of_times]) do
    local unit = seconds_in[word] or seconds_in[word:gsub("s$", "")]
    for i = 1, unit and #recording.times or 0 do recording.times[i] = unit * recording.times[i] end
    if unit then break end
  end
  check_order(recording.times, function(i) return "line " .. columns.lines[i] end)
  return recording
end

local function from_file(path, signal, interval, native)
  local ending = (path:match("%.(%w+)$") or ""):lower()
  if ending == "wav" then
    local values, rate = native.read_sound(path, signal.channel or 0)
    return evenly_spaced(values, interval or 1 / rate)
  end
  if ending ~= "csv" and ending ~= "tsv" and ending ~= "txt" then
    fail("a signal's file is a .csv, .tsv, .txt or .wav")
  end
  return from_csv(native.read_text(path), signal.column, interval)
end

local function from_samples(samples, interval)
  if type(samples[1]) == "number" then return evenly_spaced(samples, interval) end
  local recording = { times = {}, values = {} }
  for i, sample in ipairs(samples) do recording.times[i], recording.values[i] = sample[1], sample[2] end
  check_order(recording.times, function(i) return "sample " .. i end)
  return recording
end

--- Returns a reader that gives sources with the same samples one recording.
---@param folder string of the case
---@param native {read_text: function, read_sound: function}
---@return fun(signal: table): Recording
function recordings.reader(folder, native)
  local known = {}
  return function(signal)
    local interval, origin = signal.dt or signal.rate and 1 / signal.rate, signal.file or signal.samples
    local choice = ("%s %s %s"):format(signal.column, signal.channel, interval and ("%a"):format(interval))
    known[origin] = known[origin] or {}
    if not known[origin][choice] then
      local path = signal.file and (signal.file:find("^/") and signal.file or folder .. "/" .. signal.file)
      local done, result = pcall(function()
        return path and from_file(path, signal, interval, native) or from_samples(signal.samples, interval)
      end)
      if not done then fail("%s%s", path and not result:find(path, 1, true) and path .. ": " or "", result) end
      if #result.values < 2 then fail("a signal needs at least two samples") end
      known[origin][choice] = result
    end
    return known[origin][choice]
  end
end

return recordings
