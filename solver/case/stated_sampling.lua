-- What the lines above a table state about its samples, as oscilloscopes and Audacity write it.
local numerals = require("numerals")
local time_words = require("time_words")

local stated_sampling = {}

-- Patterns for the names of settings, the surest first.
local for_interval = { "x[ _]?increment", "xinc", "tinc", "sampl[eing]+[ _]?interval", "sampl[eing]+[ _]?period",
  "delta[ _]?[xt]", "time[ _]?step", "dt" }
local for_rate = { "sampl[eing]+[ _]?rate", "sampl[eing]+[ _]?frequency", "fs" }
local for_start = { "x[ _]?origin", "xorg", "xzero", "t0", "x0" }
local for_unit = { "horizontal[ _]?units?", "x[ _]?units?", "time[ _]?units?" }

local multiples = { [""] = 1, k = 1e3, m = 1e6, g = 1e9 }

local function hertz_in(unit)
  for _, ending in ipairs({ "hz", "sa?/s", "sps", "samples/s" }) do
    local multiple = multiples[unit:match("^(%a?)" .. ending .. "$")]
    if multiple then return multiple end
  end
end

local function seconds_in(unit) return (time_words.unit(unit) or {}).seconds end

-- Returns what `read` makes of the text after one of the names, and its line.
local function find(rows, names, read)
  for _, name in ipairs(names) do
    for _, row in ipairs(rows) do
      local text = row.text:lower()
      local before, after = text:match("^(.-)%f[%w]" .. name .. "%f[^%w_](.*)")
      local value = after and not before:find("%a ?$") and read(after)
      if value then return value, row.number end
    end
  end
end

-- A number with its unit before or after it. One that could be read in two ways is passed over.
local function quantity(text, delimiter, size_of, unstated_size)
  local bracketed, rest = text:match("^%s*[(%[](.-)[)%]](.*)")
  local digits, after = (rest or text):gsub("ch%d:", "")
    :match('^[%s:=,;|"]+([-+]?%.?%d[%d.' .. (delimiter == "," and "" or ",") .. ']*e?[-+]?%d*)(.*)')
  if not digits or digits:find("^%d+$") and after:find("^,%d") then return nil end
  digits = digits:gsub("[.,]$", "")
  local mark, is_proof = numerals.mark_of(digits)
  if mark and not is_proof then return nil end
  local unit = bracketed or after:match("^ *[(%[]?([%a/\128-\255]+)")
  local size = unit and size_of(unit)
  if not unit then size = size_of(after:match('^[%s,;"]+([%a/\128-\255]+)[%s,;"]') or after:match("(%a*)$")) end
  local value = numerals.read(digits, mark or ".")
  return value and (size or not unit) and value * (size or unstated_size) or nil
end

-- Rigol heads two more columns Start and Increment, and gives their values in the row below.
local function under_heading(rows, name)
  for i = 1, #rows - 1 do
    for place, cell in ipairs(rows[i]) do
      local below = cell:lower() == name and place > 1 and rows[i + 1][place]
      local value = below and (numerals.read(below, ".") or numerals.read(below, ","))
      if value then return value, rows[i + 1].number end
    end
  end
end

---@class StatedSampling
---@field interval? number in seconds
---@field line? integer that gives the interval
---@field start? number in seconds
---@field unit? string of the times
---@field unit_line? integer
---@field decibel_line? integer that says that the values are levels
---@field stereo_line? integer that says that there are two channels

---@param sheet Sheet
---@return StatedSampling
function stated_sampling.find(sheet)
  local rows, stated = sheet.settings, {}
  stated.unit, stated.unit_line = find(rows, for_unit, function(text) return text:match('^[%s:=,;|"]+([^%s,;|"]+)') end)
  local seconds = seconds_in(stated.unit or "") or 1
  local function duration(text) return quantity(text, sheet.delimiter, seconds_in, seconds) end
  local function period(text)
    local rate = quantity(text, sheet.delimiter, hertz_in, 1)
    return rate and 1 / rate
  end
  stated.interval, stated.line = under_heading(rows, "increment")
  stated.start = stated.interval and under_heading(rows, "start") or find(rows, for_start, duration)
  if not stated.interval then stated.interval, stated.line = find(rows, for_interval, duration) end
  if not stated.interval then stated.interval, stated.line = find(rows, for_rate, period) end
  if stated.interval and not (stated.interval > 0 and stated.interval < math.huge) then stated.interval = nil end
  for _, row in ipairs(rows) do
    if row.text:find("values on dB scale", 1, true) then stated.decibel_line = row.number end
    if row.text:find("2 channels (stereo)", 1, true) then stated.stereo_line = row.number end
  end
  return stated
end

return stated_sampling
