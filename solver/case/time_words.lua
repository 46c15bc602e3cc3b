-- What a column's heading says about time: whether the column holds it, and in which unit.
local time_words = {}

---@alias TimeUnit {name: string, seconds: number}

local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do set[word] = true end
  return set
end

local units = {}
local for_second = set_of("sec second seconde secondi secondo seg segundo sek sekunde sekunden")
local function define(name, seconds, spellings, prefixes)
  local unit = { name = name, seconds = seconds }
  for spelling in pairs(set_of(name .. " " .. spellings)) do units[spelling] = unit end
  for _, prefix in ipairs(prefixes or {}) do
    for stem in pairs(for_second) do units[prefix .. stem], units[prefix .. stem .. "s"] = unit, unit end
  end
end
define("s", 1, "с сек 秒", { "" })
define("ms", 1e-3, "millis мс 毫秒", { "m", "milli", "mili" })
define("us", 1e-6, "micros mus мкс 微秒", { "u", "micro", "mikro" })
define("ns", 1e-9, "nanos нс 纳秒", { "n", "nano" })
define("ps", 1e-12, "пс", { "p", "pico", "piko" })
define("fs", 1e-15, "", { "f", "femto" })
define("min", 60, "mins minute minutes minuten minutos")
define("h", 3600, "hr hrs hour hours stunden heures horas")
define("d", 86400, "day days")

time_words.second = units.s

local for_time = set_of("t ts time times timestamp timestamps elapsed zeit temps tiempo tempo tijd tid czas "
  .. "Время время 时间 時間 時刻")
local qualifiers = set_of("stamp stamps rel relative abs absolute axis values series tags ch")
local before_origin = set_of("since from after")
-- Not units of time, or not of a fixed length. Most others give themselves away by a final s.
local other_measures = set_of("m y yr year month week fortnight tick sample frame cycle period beat au jd mjd milli "
  .. "micro nano hz khz mhz ghz freq frequency distance depth")
local for_counting = set_of("i k n no nr num number id idx index row sample samples sequence seq count counter step "
  .. "steps timestep frame point points unnamed")

-- With u for each way to write micro, and without TeX's signs.
local function plain(text)
  return (text:gsub("\u{B5}", "u"):gsub("\u{3BC}", "u"):gsub("\u{39C}", "u"):gsub("[$\\]", ""))
end

-- Parts "timeMs" and "timems", but not "mSec" or "milli seconds".
local function words_of(name)
  local words = {}
  for run in name:gmatch("[%a\128-\255]+") do
    local lower = run:lower()
    local rest = lower:match("^time(.+)") or lower:match("^t(..+)")
    local parted = units[rest] and "time " .. rest or units[lower] and lower
      or run:gsub("(%l%l)(%u)", "%1 %2"):gsub("^t(%u)", "t %1"):lower()
    for word in parted:gmatch("%S+") do
      local last = words[#words] or ""
      if #last > 3 and units[last .. word] then words[#words] = last .. word else words[#words + 1] = word end
    end
  end
  return words
end

--- The unit that a text is, such as "ms", "(Seconds)" or "ms since the trigger".
---@param text string
---@return TimeUnit?
function time_words.unit(text)
  text = plain(text):lower():match("^[%s(%[]*(.-)[%s.)%]]*$"):gsub("^in ", ""):gsub(",%D*$", "")
    :gsub("^(%a+)[ _](%a+).*", function(unit, word) return (before_origin[word] or qualifiers[word]) and unit end)
  return units[text] or units[text:gsub("^(%a%a%a%a+)[ _-]", "%1")]
end

-- The name, and what stands where a unit would: in brackets, after a slash, or after "in".
local function take_apart(heading)
  local asides = {}
  local function set_aside(text)
    asides[#asides + 1] = text
    return " "
  end
  return plain(heading):gsub("[(%[{<]([^)%]}>]*)[)%]}>]?", set_aside):gsub("/(.*)", set_aside)
    :gsub("(%l)In(%u)", "%1 in %2"):gsub("[ _]in[ _](%S.*)", set_aside), asides
end

local function is_scale(text)
  return text:find("%d[eE][-+]?%d") or text:find("[*^]") or text:find("%f[%w]x ?10") or text:find("\u{D7}")
end

local function unit_in_asides(asides)
  local unit, unknown
  for _, aside in ipairs(asides) do
    local known = time_words.unit(aside)
    if is_scale(aside) or known and unit and known ~= unit then return nil, aside end
    unit = unit or known
    local says_nothing = aside:find("^%s*[-1]?%s*$") or qualifiers[aside:lower():match("^(%a+)%d*$")]
    if not known and not says_nothing then unknown = aside end
  end
  return unit, not unit and unknown or nil
end

local function unit_in_name(name, words)
  local unit, unknown, follows_time
  for _, word in ipairs(words) do
    if (before_origin[word] or word == "of") and not units[words[#words]] then break end
    if units[word] then
      local multiple = name:lower():match("%f[%w][%d.]+ ?" .. word)
      if multiple or unit and unit ~= units[word] or unknown and other_measures[unknown] then
        return nil, multiple or name
      end
      unit = units[word]
    elseif for_time[word] then
      follows_time, unknown = true, nil
    elseif other_measures[word] or follows_time and word:find("s$") and not qualifiers[word] then
      unknown = word
    end
  end
  return unit, not unit and unknown or nil
end

---@class TimeHeading
---@field names_time boolean as "Time (ms)" and "t_s" do
---@field hints_at_time boolean as "Arrival time" and "x (ms)" do, which could head values too
---@field names_count boolean as "index" and "Sample no." do
---@field unit? TimeUnit
---@field unknown_unit? string what stands in the place of a unit, and is not one of time

---@param heading string
---@return TimeHeading
function time_words.read(heading)
  local name, asides = take_apart(heading)
  local words = words_of(name)
  local unit, unknown = unit_in_asides(asides)
  local has_unit_aside = unit ~= nil
  if not unit then
    local in_name, unknown_in_name = unit_in_name(name, words)
    -- In "time_ms (raw)" the brackets hold no unit, but in "ms/div" they change it.
    if in_name and not heading:find("/") then unit, unknown = in_name, nil else unknown = unknown or unknown_in_name end
  end
  if is_scale(name) then unit, unknown = nil, heading end
  local times, counts, others = 0, 0, 0
  for _, word in ipairs(words) do
    if for_time[word] then times = times + 1
    elseif for_counting[word] then counts = counts + 1
    elseif not units[word] and not qualifiers[word] then others = others + 1 end
  end
  local may_be_temperature = words[1] == "t" and not unit and (unknown or name:find("T"))
  local is_long_unit = #words == 1 and #words[1] > 1 and words[1] ~= "min" and units[words[1]]
  return {
    names_time = times > 0 and counts + others == 0 and not may_be_temperature,
    hints_at_time = (for_time[words[1]] or times > 0 and (unit or words[#words] ~= "t") or has_unit_aside
      or is_long_unit) and true or false,
    names_count = counts > 0 and others == 0 and not unit or heading:find("^level_%d+$") ~= nil or heading == "#",
    unit = unit, unknown_unit = unknown,
  }
end

local fillers = { is = "", are = "", ["in"] = "", unit = "", units = "", all = "" }

-- A single letter is a unit only where one is expected, and a number beside a unit makes it a measurement.
local function stands_as_unit(before, word, after)
  return (#word > 1 or before:find("[(%[/:=]%s*$") or before:find(" in $")) and not before:find("%d[%s,;]*$")
    and not after:find('^[)%]%s:=,;"]*[-+]?[%d.,e+-]*%d[%s,;"]*$')
end

--- A unit that a note gives for times, as "time in ms" does and "Rise time (ms): 3" does not.
---@param note string
---@return TimeUnit? unit
---@return boolean? is_certain whether the note can only mean the times of the table
function time_words.unit_in_note(note)
  local text = plain(note):lower():gsub("^%W*columns? ?%d*%s*[:=]", ""):gsub("_", " ")
  local is_on_time = false
  for start, word, stop in text:gmatch("()([%a\128-\255]+)()") do
    if is_on_time and units[word] and stands_as_unit(text:sub(1, start - 1), word, text:sub(stop)) then
      local subject = text:sub(1, start - 1):gsub("%a+", fillers):match("^%W*(%a+)%W*$")
      return units[word], for_time[subject] == true
    end
    is_on_time = is_on_time or for_time[word] or word == "unit" or word == "units"
  end
end

return time_words
