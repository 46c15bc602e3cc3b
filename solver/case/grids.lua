-- Finds the gridded values in a case. Each becomes an object that C reads and evaluates.
local check = require("checkers")
local native = require("native")

local grids = {}

local function coordinates(checker)
  return function(value, path)
    local list = check.list_of(checker)(type(value) == "number" and { value } or value, path)
    if #list < 1 or #list > 3 then check.fail("%s must have a number for each axis", path) end
    return list
  end
end

local step = check.such_that("a finite number other than 0", function(value)
  return check.is_finite(value) and value ~= 0
end)
local letters = check.such_that('different letters of x, y and z, as in "zyx"', function(value)
  return type(value) == "string" and value:find("^[xyz]+$") and not value:find("(.).*%1")
end)
local check_keys = check.record({ file = check.text, dataset = check.text, axes = letters,
  interpolation = check.one_of("linear", "nearest"), nodata = check.number,
  origin = coordinates(check.number), spacing = coordinates(step) }, "file")

local function describe(value, path, folder)
  local grid = check_keys(value, path)
  if (grid.origin == nil) ~= (grid.spacing == nil) then check.fail("%s needs both an origin and a spacing", path) end
  grid.origin, grid.spacing = grid.origin or {}, grid.spacing or {}
  for d = 2, type(value.spacing) == "number" and #grid.origin or 0 do grid.spacing[d] = value.spacing end
  if #grid.origin ~= #grid.spacing then
    check.fail("%s has an origin of %d numbers, but a spacing of %d", path, #grid.origin, #grid.spacing)
  end
  grid.dimension = #grid.origin
  grid.path = grid.file:find("^/") and grid.file or folder .. "/" .. grid.file
  grid.name = (grid.dataset and ("'%s' in "):format(grid.dataset) or "") .. ("'%s'"):format(grid.file)
  return grid
end

local function identity(grid)
  local parts = { grid.path, grid.dataset or "", grid.axes or "", grid.interpolation or "linear",
    grid.nodata and ("%a"):format(grid.nodata) or "" }
  for d = 1, grid.dimension do parts[#parts + 1] = ("%a %a"):format(grid.origin[d], grid.spacing[d]) end
  return table.concat(parts, "\0")
end

local function is_grid(value)
  return type(value) == "table" and (value.file or value.dataset or value.origin or value.spacing) ~= nil
end

--- Replaces the descriptions of grids in a case, without a change to the user's own tables. It adds the lists
--- `grids`, and `grid_uses` of {grid, label, medium}, where a medium is counted from 0 in the order of the keys.
---@param case table
---@param folder string where its files are
function grids.convert(case, folder)
  local known = {}
  case.grids, case.grid_uses = {}, {}

  -- A matrix's entries are two levels down.
  local function convert(value, path, medium, levels)
    if is_grid(value) then
      local grid = describe(value, path, folder)
      local key = identity(grid)
      if not known[key] then
        known[key] = native.grid(grid, path)
        table.insert(case.grids, known[key])
      end
      table.insert(case.grid_uses, { grid = known[key], label = path, medium = medium })
      return known[key]
    end
    if type(value) ~= "table" or levels == 0 then return value end
    local copy = {}
    for key, entry in pairs(value) do copy[key] = entry end
    for i, entry in ipairs(value) do copy[i] = convert(entry, ("%s[%d]"):format(path, i), medium, levels - 1) end
    return copy
  end

  local function convert_each(map, path, medium)
    if type(map) ~= "table" then return map end
    return check.map_of(function(value, at) return convert(value, at, medium, 2) end)(map, path)
  end

  case.topography = convert(case.topography, "topography", nil, 0)
  case.grid_uses = {} -- it covers the top, and not the mesh
  local medium = -1
  case.materials = case.materials and check.map_of(function(material, path)
    medium = medium + 1
    return convert_each(material, path, medium)
  end)(case.materials, "materials")
  case.initial = convert_each(case.initial, "initial")
  local is_one_grid = type(case.exact) == "table" and type(case.exact.file) == "string"
  case.exact = (is_one_grid and convert or convert_each)(case.exact, "exact")
  for i, source in ipairs(case.sources or {}) do
    source.profile = convert(source.profile, ("sources[%d].profile"):format(i), nil, 0)
  end
end

---@param checker Checker
---@return Checker one that also lets a grid's description through, for `convert` to check
function grids.or_description(checker)
  return function(value, path) return is_grid(value) and value or checker(value, path) end
end

return grids
