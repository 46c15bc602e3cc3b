-- A signal's samples, from the case itself or from a file beside it, and an account of each file.
local signal_table = require("signal_table")

local recordings = {}

---@class Recording
---@field times number[]
---@field values number[]

local MOST_LISTED = 3

local function fail(message, ...) error(message:format(...), 0) end

-- Called straight from pcall, a C function puts no Lua file and line before its message.
local function call_native(native_function, ...)
  local done, result, more = pcall(native_function, ...)
  if not done then error(result, 0) end
  return result, more
end

---@class Reading what was taken from a file for one signal
---@field times number[]
---@field values number[]
---@field timing string where the times are from
---@field origin string where the values are from

local function at_given_interval(file, values, origin, interval)
  file.even_times[interval] = file.even_times[interval] or signal_table.even_times(#values, interval)
  return { times = file.even_times[interval], values = values, origin = origin,
    timing = ("a sample every %.6g s as the case gives"):format(interval) }
end

local sides = { left = 1, right = 2 }

local function from_sound(file, signal, interval, native)
  local channel = signal.channel or sides[tostring(signal.column):lower()] or signal.column
  if channel and not (type(channel) == "number" and math.tointeger(channel) and channel >= 1) then
    fail("it has no column '%s'; give channel = a number from 1", channel)
  end
  local values, rate = call_native(native.read_sound, file.path, channel or 0)
  local origin = channel and ("channel %d"):format(channel) or "its only signal"
  local reading = at_given_interval(file, values, origin, interval or 1 / rate)
  if not interval then reading.timing = ("time from its rate of %d Hz"):format(rate) end
  return reading
end

local function from_table(file, signal, interval, native)
  if not signal.column and (signal.channel or 1) > 1 then
    fail("channel is for a .wav file; give column = a heading or a number")
  end
  file.sheet = file.sheet or signal_table.parse(call_native(native.read_text, file.path))
  if interval then
    local values, origin = signal_table.values(file.sheet, signal.column)
    return at_given_interval(file, values, origin, interval)
  end
  local values, origin, times, timing = signal_table.values_and_times(file.sheet, signal.column)
  return { times = times, values = values, timing = timing, origin = origin }
end

local readers = { wav = from_sound, csv = from_table, tsv = from_table, txt = from_table }

local function check_length(recording)
  if #recording.values < 2 then fail("a signal needs at least two samples") end
  return recording
end

local function from_file(file, signal, interval, native)
  local done, result = pcall(function()
    local read = readers[(file.path:match("%.(%w+)$") or ""):lower()]
    if not read then fail("a signal's file is a .csv, .tsv, .txt or .wav") end
    return check_length(read(file, signal, interval, native))
  end)
  if done then return result end
  if type(result) ~= "string" or result:find(file.path, 1, true) then error(result, 0) end
  fail("%s: %s", file.path, result)
end

local function from_samples(samples, interval)
  if type(samples[1]) == "number" then
    if not interval then fail("values without times need a rate or a dt") end
    return check_length({ times = signal_table.even_times(#samples, interval), values = samples })
  end
  local recording = { times = {}, values = {} }
  for i, sample in ipairs(samples) do recording.times[i], recording.values[i] = sample[1], sample[2] end
  signal_table.check_order(recording.times, function(i) return "sample " .. i end)
  return check_length(recording)
end

-- For each file in the order first read, and by its path: its name, and the phrases that describe it.
local accounts = {}

local function add_once(phrases, phrase)
  if not phrases[phrase] then phrases[phrase], phrases[#phrases + 1] = true, phrase end
end

local function note(path, name, reading)
  if not accounts[path] then
    accounts[path] = { name = name, timings = {}, origins = {}, extents = {} }
    accounts[#accounts + 1] = accounts[path]
  end
  local account, times = accounts[path], reading.times
  add_once(account.timings, reading.timing)
  add_once(account.origins, reading.origin)
  add_once(account.extents, ("%d samples over %.6g s%s"):format(#times, times[#times] - times[1],
    times[1] == 0 and "" or (" from t = %.6g s"):format(times[1])))
end

local function in_short(phrases, separator)
  if #phrases <= MOST_LISTED + 1 then return table.concat(phrases, separator) end
  return ("%s and %d more"):format(table.concat(phrases, separator, 1, MOST_LISTED), #phrases - MOST_LISTED)
end

--- What was understood of each file read so far: one line for each, in the order first read.
---@return string[]
function recordings.descriptions()
  local lines = {}
  for i, account in ipairs(accounts) do
    lines[i] = ("%s: %s, values from %s; %s"):format(account.name, in_short(account.timings, " or "),
      in_short(account.origins, ", "), in_short(account.extents, " or "))
  end
  return lines
end

--- Returns a reader that parses each file once, and gives sources with the same samples one recording.
---@param folder string of the case
---@param native {read_text: function, read_sound: function}
---@return fun(signal: table): Recording
function recordings.reader(folder, native)
  local known = {}
  return function(signal)
    local interval = signal.dt or signal.rate and 1 / signal.rate
    local path = signal.file and (signal.file:find("^/") and signal.file or folder .. "/" .. signal.file)
      :gsub("/%.%f[/]", "")
    local origin = known[path or signal.samples] or { path = path, even_times = {}, recordings = {} }
    known[path or signal.samples] = origin
    local choice = ("%q %q %q"):format(signal.column, signal.channel, interval)
    if not origin.recordings[choice] then
      local reading = path and from_file(origin, signal, interval, native) or from_samples(signal.samples, interval)
      if path then note(path, signal.file, reading) end
      origin.recordings[choice] = { times = reading.times, values = reading.values }
    end
    return origin.recordings[choice]
  end
end

return recordings
