-- Checks a request for a kernel set, and fills in its defaults and its name.
local definition = require("wadggen.definition")

local request = {}

---@class Rule
---@field points number[][] on the bi-unit element
---@field weights number[]

---@class Request
---@field order integer
---@field form "strong-weak"|"strong"|"piola"
---@field element? "tet"|"hex"|"tri"|"quad"
---@field collocated? boolean
---@field geometry? "curved"|"planar"|"both"
---@field geometry_order? integer
---@field under_integrate? boolean
---@field any_tau? boolean
---@field upwind? boolean
---@field precision? "f32"|"f64"
---@field target? "cuda"|"opencl"|"c"
---@field lane_bytes? 16|32|64
---@field prefix? string
---@field out? string
---@field templates? string
---@field npy? boolean
---@field bindings? string "python", "fortran", or both with a comma between
---@field quadrature? {volume: Rule?, update: Rule?, face: Rule?}
---@field equation? string|Equation|fun(dimension: integer): Equation a built-in name, a file or a definition
---@field equation_text? string the text of such a file
---@field anisotropic? boolean

local USUAL_LANE_BYTES = 64

local choices = {
  form = { "strong-weak", "strong", "piola" },
  element = { "tet", "tri", "quad", "hex" },
  geometry = { "both", "curved", "planar" },
  precision = { "f32", "f64" },
  target = { "cuda", "opencl", "c" },
}
local types = {
  order = "number", geometry_order = "number", lane_bytes = "number",
  under_integrate = "boolean", any_tau = "boolean", npy = "boolean", anisotropic = "boolean",
  collocated = "boolean", upwind = "boolean",
  form = "string", element = "string", geometry = "string", precision = "string",
  target = "string", prefix = "string", out = "string", templates = "string", bindings = "string",
  quadrature = "table", equation = "string, table or function", equation_text = "string",
}

local reserved = {}
for word in ("volume trace surface update stage lift low launch reference curved planar constant"):gmatch("%S+") do
  reserved[word] = true
end

local function check(condition, message, ...)
  if not condition then error("usage: " .. message:format(...), 0) end
end

local function sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = tostring(key) end
  table.sort(keys)
  return keys
end

local function check_keys(what, given, known)
  for _, key in ipairs(sorted_keys(given)) do
    check(known[key], "unknown %s '%s'; the valid ones are %s", what, key,
      table.concat(sorted_keys(known), ", "))
    check(known[key]:find(type(given[key])), "%s must be a %s", key, known[key])
  end
end

local function is_numbers(list, length)
  if type(list) ~= "table" or #list ~= length then return false end
  for i = 1, length do
    if type(list[i]) ~= "number" then return false end
  end
  return true
end

local function check_rules(rules)
  check_keys("rule", rules, { volume = "table", update = "table", face = "table" })
  for name, rule in pairs(rules) do
    local points = rule.points
    check(type(points) == "table" and type(points[1]) == "table" and is_numbers(rule.weights, #points),
      "the %s rule needs a list of points and as many weights", name)
    for i, point in ipairs(points) do
      check(is_numbers(point, #points[1]), "point %d of the %s rule is malformed", i, name)
    end
  end
end

-- An equation that has a name or a file starts the set's name.
local function equation_stem(set)
  if type(set.equation) ~= "string" or set.equation == "acoustics" then return "" end
  local stem = set.equation:match("[^/]*$"):gsub("%.lua$", ""):gsub("%W+", "_"):sub(1, 16)
  return stem .. (set.anisotropic and "_aniso_" or "_")
end

local function asks_for_collocation(set) return set.collocated and set.element == "quad" end

local function check_collocation(set)
  check(set.element == "quad" or set.element == "hex", "only quadrilaterals and hexahedra can be collocated")
  local what = set.element == "hex" and "hexahedra" or "collocated quadrilaterals"
  check(set.form ~= "strong", "%s have no strong form, since their rule cannot make it stable; use %s", what,
    set.element == "hex" and "strong-weak or piola" or "strong-weak")
  check(not next(set.quadrature), "%s take no quadrature of your own: their unknowns are at the Gauss points", what)
end

local function default_name(set)
  return table.concat({
    "wadg_", equation_stem(set), set.element, "_n", set.order,
    set.geometry_order ~= set.order and set.geometry ~= "planar" and "_m" .. set.geometry_order or "",
    set.form == "strong-weak" and "_sw" or "_" .. set.form,
    asks_for_collocation(set) and "_gauss" or "",
    set.under_integrate and "_under" or set.any_tau and "_tau" or set.upwind and "_upwind" or "",
    set.geometry ~= "both" and "_" .. set.geometry or "", "_", set.precision, "_", set.target,
    set.lane_bytes ~= USUAL_LANE_BYTES and set.lane_bytes or "",
  })
end

---@param given Request
---@param defaults Request the command line's options
---@return Request
function request.complete(given, defaults)
  check(type(given) == "table", "a request is a table of options")
  check_keys("option", given, types)
  local set = {}
  for key in pairs(types) do
    if given[key] == nil then set[key] = defaults[key] else set[key] = given[key] end
  end
  check(set.order, "the order is missing: give --order N, from 1 to 8")
  check(set.form, "the form is missing: give --form strong-weak, strong or piola")
  set.geometry_order = set.geometry_order or set.order
  for _, key in ipairs({ "order", "geometry_order" }) do
    local value = math.tointeger(set[key])
    check(value and value >= 1 and value <= 8, "%s must be a whole number from 1 to 8, not %s", key, set[key])
    set[key] = value
  end
  set.element = set.element or definition.usual_element(set)
  for _, key in ipairs(sorted_keys(choices)) do
    set[key] = set[key] or choices[key][1]
    local valid = table.concat(choices[key], "|")
    check(not set[key]:find("|") and ("|" .. valid .. "|"):find("|" .. set[key] .. "|", 1, true),
      "%s must be one of %s, not '%s'", key, valid, set[key])
  end
  check(not set.under_integrate or set.form == "strong", "only the strong form can be under-integrated")
  set.lane_bytes = math.tointeger(set.lane_bytes or USUAL_LANE_BYTES)
  check(set.lane_bytes == 16 or set.lane_bytes == 32 or set.lane_bytes == 64, "lane_bytes must be 16, 32 or 64")
  check(set.lane_bytes == USUAL_LANE_BYTES or set.target == "c", "only the target c interleaves elements in lanes")
  check(not (set.upwind and set.any_tau), "a set cannot be both upwind only and for any tau")
  set.any_tau = set.form == "piola" and set.any_tau -- the other forms take any tau unless they are told
  -- On a curved element the strong-weak form needs a itself at the faces.
  set.upwind = set.form == "strong-weak" and set.element == "hex" and set.geometry == "planar" and set.upwind
  if set.geometry == "planar" then set.geometry_order = 1 end
  set.quadrature = set.quadrature or {}
  check_rules(set.quadrature)
  set.collocated = set.collocated or set.element == "hex"
  if set.collocated then check_collocation(set) end
  set.prefix = set.prefix or default_name(set)
  check(set.prefix:find("^%a[%w_]*$") and #set.prefix <= 64,
    "the prefix must be a C identifier of at most 64 characters, not '%s'", set.prefix)
  check(not reserved[set.prefix:lower()], "the prefix '%s' would clash with the kernels' own names", set.prefix)
  for language in (set.bindings or ""):gmatch("[^,%s]+") do
    check(language == "python" or language == "fortran", "bindings can be python and fortran, not '%s'", language)
    check(language ~= "fortran" or #set.prefix <= 34,
      "Fortran's names allow a prefix of at most 34 characters, and '%s' is longer", set.prefix)
  end
  return set
end

--- A path's last part, made safe for a comment and a shell.
---@param path string
---@return string
function request.file_name(path) return (path:match("[^/]*$"):gsub("[^%w._-]", "_")) end

--- The command that makes this set.
---@param set Request
---@return string
function request.command(set)
  -- Naming the default must not change the text, by which tunings are remembered.
  local named = type(set.equation) == "string" and set.equation ~= "acoustics" and request.file_name(set.equation)
  local customised = set.equation and type(set.equation) ~= "string" or next(set.quadrature)
  return ("wadggen %s%s--order %d --form %s%s --element %s --geometry %s --geometry-order %d "
    .. "--precision %s --target %s --prefix %s%s%s%s%s"):format(named and "--equation " .. named .. " " or "",
    set.anisotropic and "--anisotropic " or "", set.order, set.form,
    set.under_integrate and " --under-integrate"
      or set.any_tau and " --any-tau" or set.upwind and " --upwind" or "",
    set.element .. (asks_for_collocation(set) and " --collocated" or ""), set.geometry,
    set.geometry_order, set.precision, set.target, set.prefix,
    set.lane_bytes ~= USUAL_LANE_BYTES and " --lane-bytes " .. set.lane_bytes or "",
    set.bindings and " --bindings " .. set.bindings:gsub("%s+", ",") or "",
    set.templates and " --templates DIR" or "", customised and set.script and " " .. set.script or "")
end

return request
