-- What a case file sees. Nothing here can reach a file, a process or the loader, and nothing differs
-- from one process to the next, as Lua's own order of keys and its sort do.

local ranks = { number = 1, string = 2, boolean = 3, table = 4, ["function"] = 5 }

-- A table or function that is a key is ordered by what it holds, since its address is chance.
local function content(value, depth)
  if type(value) == "function" then
    local where = debug.getinfo(value, "S")
    local parts = { where.linedefined, where.lastlinedefined }
    for i = 1, depth > 0 and debug.getinfo(value, "u").nups or 0 do
      local name, held = debug.getupvalue(value, i)
      parts[#parts + 1] = name == "_ENV" and "" or content(held, depth - 1)
    end
    return table.concat(parts, ",")
  end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, held in pairs(depth > 0 and value or {}) do
    parts[#parts + 1] = content(key, depth - 1) .. "=" .. content(held, depth - 1)
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

-- The keys that ipairs would visit come first, as they do in Lua.
local function ordered_keys(map)
  local keys, others, labels = {}, {}, {}
  for i in ipairs(map) do keys[i] = i end
  for key in pairs(map) do
    if not keys[key] then
      others[#others + 1], labels[key] = key, ranks[type(key)] > ranks.string and content(key, 4) or key
    end
  end
  table.sort(others, function(a, b)
    if type(a) ~= type(b) then return ranks[type(a)] < ranks[type(b)] end
    return labels[a] < labels[b]
  end)
  return table.move(others, 1, #others, #keys + 1, keys)
end

local function check_table(value, name)
  if type(value) ~= "table" then
    error(("bad argument #1 to '%s' (table expected, got %s)"):format(name, type(value)), 3)
  end
end

local function ordered_pairs(map)
  check_table(map, "pairs")
  local keys, at = ordered_keys(map), 0
  return function()
    repeat at = at + 1 until keys[at] == nil or map[keys[at]] ~= nil
    return keys[at], map[keys[at]]
  end, map, nil
end

local successors = setmetatable({}, { __mode = "k" })

local function ordered_next(map, key)
  check_table(map, "next")
  if key == nil or not successors[map] or not successors[map].place[key] then
    local order = { keys = ordered_keys(map), place = {} }
    for i, each in ipairs(order.keys) do order.place[each] = i end
    successors[map] = order
  end
  local keys, at = successors[map].keys, key == nil and 0 or successors[map].place[key]
  if not at then error("invalid key to 'next'", 2) end
  repeat at = at + 1 until keys[at] == nil or map[keys[at]] ~= nil
  return keys[at], map[keys[at]]
end

-- Beyond this length Lua's sort may pick its pivots by the clock. Ties then keep their order.
local LONGEST_PLAIN_SORT = 100

local function repeatable_sort(list, less)
  check_table(list, "sort")
  if #list <= LONGEST_PLAIN_SORT or not less then return table.sort(list, less) end
  local values, places = table.move(list, 1, #list, 1, {}), {}
  for i = 1, #values do places[i] = i end
  table.sort(places, function(a, b) return less(values[a], values[b]) or not less(values[b], values[a]) and a < b end)
  for i, place in ipairs(places) do list[i] = values[place] end
end

local withheld = { io = true, os = true, require = true, dofile = true, loadfile = true, load = true,
  package = true, debug = true }

---@param native {j0: function, jn: function, random: function, randomseed: function}
---@return table scope
return function(native)
  local scope = { assert = assert, error = error, ipairs = ipairs, next = ordered_next, pairs = ordered_pairs,
    select = select, tonumber = tonumber, tostring = tostring, type = type }
  for _, name in ipairs({ "math", "string", "table", "utf8" }) do
    scope[name] = {}
    for key, value in pairs(_G[name]) do scope[name][key] = value end
  end
  for _, name in ipairs({ "j0", "jn", "random", "randomseed" }) do scope.math[name] = native[name] end
  scope.table.sort = repeatable_sort
  function scope.print(...)
    local words = table.pack(...)
    for i = 1, words.n do words[i] = tostring(words[i]) end
    io.stderr:write(table.concat(words, "\t"), "\n")
  end
  return setmetatable(scope, { __index = function(_, name)
    if withheld[name] then
      error(("'%s' is not available: a case file cannot use files or programs"):format(name), 2)
    end
    error(("'%s' is not defined"):format(name), 2)
  end })
end
