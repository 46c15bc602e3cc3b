-- Matches a case's material to one of the ways in which its equation takes one.
local check = require("checkers")

local media = {}

--- The checker of each range that an equation can ask for.
media.ranges = { any = check.number, positive = check.positive, ["not-negative"] = check.not_negative,
  fraction = check.fraction }

local entry = check.or_varying(check.number)
local VOIGT = { { 1, 1 }, { 2, 2 }, { 3, 3 }, { 2, 3 }, { 1, 3 }, { 1, 2 } }

-- A tensor goes in Voigt's order, and any other matrix by the rows of its upper triangle.
local function flatten(value, path, quantity)
  local rows, values, largest = check.list_of(check.list_of(entry))(value, path), {}, 0
  for i, row in ipairs(rows) do
    if #row ~= #rows then check.fail("%s must be square, but its row %d has %d values", path, i, #row) end
    largest = math.max(largest, math.abs(tonumber(row[i]) or 0))
  end
  for i, row in ipairs(rows) do
    for j = i, #rows do
      local a, b = row[j], rows[j][i]
      if a ~= b and not (tonumber(a) and tonumber(b) and math.abs(a - b) <= 1e-9 * largest) then
        check.fail("%s is not symmetric: its entries [%d][%d] and [%d][%d] differ", path, i, j, j, i)
      end
      values[#values + 1] = a
    end
  end
  for k, place in ipairs(quantity.is_tensor and #rows == 3 and VOIGT or {}) do values[k] = rows[place[1]][place[2]] end
  return values
end

local function values_of(quantity, value, path)
  if not quantity.is_list then return { check.or_varying(media.ranges[quantity.range])(value, path) } end
  local is_nested = type(value) == "table" and type(value[1]) == "table"
  local values = is_nested and flatten(value, path, quantity)
    or type(value) == "table" and check.list_of(entry)(value, path) or {}
  if quantity.is_tensor and #values == 3 and not is_nested then values[4], values[5], values[6] = 0, 0, 0 end
  if #values ~= quantity.count then
    check.fail("%s must be %s, each a number, a function or a grid", path, quantity.is_tensor
      and "a tensor: {xx, yy, zz}, {xx, yy, zz, yz, xz, xy} or three rows of three"
      or ("a list of %d values, or a symmetric matrix with as many in its upper triangle"):format(quantity.count))
  end
  return values
end

local function read(medium, given, path)
  local quantities = {}
  for i, quantity in ipairs(medium.quantities) do
    quantities[i] = { name = quantity.name, label = path .. "." .. quantity.name,
      values = values_of(quantity, given[quantity.name], path .. "." .. quantity.name) }
  end
  return quantities
end

-- The keys that the medium lacks and the material has, those that the material lacks, and those of the wrong shape.
local function compare(medium, given)
  local strange, missing, misshapen = #check.sorted_keys(given), {}, 0
  for _, quantity in ipairs(medium.quantities) do
    local value = given[quantity.name]
    strange, missing[#missing + 1] = strange - (value ~= nil and 1 or 0), value == nil and quantity.name or nil
    misshapen = misshapen + (value ~= nil and quantity.is_list ~= (type(value) == "table") and 1 or 0)
  end
  return strange, missing, misshapen
end

local function refuse_keys(all, given, path)
  local known, ways, listed, lacking = {}, {}, {}, {}
  for _, medium in ipairs(all) do
    local names, strange, missing = {}, compare(medium, given)
    for i, quantity in ipairs(medium.quantities) do names[i], known[quantity.name] = quantity.name, check.show end
    local way = "{" .. table.concat(names, ", ") .. "}"
    if not listed[way] then
      ways[#ways + 1], listed[way], lacking[#lacking + 1] = way, true, strange == 0 and missing[1] or nil
    end
  end
  check.record(known)(given, path)
  if #lacking == 1 then check.fail("%s.%s is missing", path, lacking[1]) end
  check.fail("%s must have the keys %s", path, table.concat(ways, " or "))
end

---@param all table[] the equation's media
---@param given any
---@param path string
---@return {name: string, values: (number|function)[]}[]
function media.match(all, given, path)
  local fault, fewest = nil, math.huge
  check.table(given, path)
  for _, medium in ipairs(all) do
    local strange, missing, misshapen = compare(medium, given)
    if strange == 0 and #missing == 0 then
      local valid, result = pcall(read, medium, given, path)
      if valid then return result end
      if misshapen < fewest then fault, fewest = result, misshapen end
    end
  end
  if fault then error(fault, 0) end
  return refuse_keys(all, given, path)
end

return media
