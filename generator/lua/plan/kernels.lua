-- The catalogue of kernels: their arguments, and the phases that each is made of.
local kernels = {}

---@class Argument
---@field name string
---@field type "int"|"real"
---@field size? integer entries per element, if it is an array
---@field size_name? string the header's name for that size
---@field plain? "rows"|"list"
---@field written? boolean
---@field read? boolean

---@class Entry
---@field name string with $ for the geometry, if there is a kernel for each
---@field takes string its scalars and the arrays that it only reads, in order
---@field updates? string then the arrays that it reads and writes
---@field writes? string and then those that it only writes
---@field phases string
---@field summary string
---@field geometry? "curved"|"planar"|"box"
---@field term_geometry? "curved"|"planar"|"box"|"reference" where its terms are formed
---@field weighting? "weighted"|"constant"|"exact"

---@type Entry[]
local by_geometry = {
  { name = "volume_$", takes = "count metric fields", writes = "rhs", phases = "volume",
    summary = "Sets rhs to the volume terms" },
  { name = "trace_$", takes = "count first normals fields", writes = "new_traces", phases = "trace",
    summary = "Writes the traces of the fields" },
  { name = "surface_$", takes = "count first normals coefficients neighbors traces", updates = "rhs",
    phases = "surface", summary = "Adds the surface terms to rhs" },
}

local function update(weighting, inverse, summary)
  return { name = "update_" .. weighting, takes = "count rk_a rk_b dt " .. inverse .. " rhs",
    updates = "residual fields", phases = "weigh advance", weighting = weighting, summary = summary }
end

local function stage(name, geometry, weighting, elements)
  return { name = name, takes = "count first rk_a rk_b dt metric normals coefficients neighbors weights traces",
    updates = "residual fields", writes = "new_traces", phases = "volume surface weigh advance trace",
    geometry = geometry, weighting = weighting, summary = "A whole stage on " .. elements }
end

---@type Entry[]
local others = {
  update("weighted", "weights", "Applies the weight-adjusted inverse mass matrix and advances"),
  update("constant", "weights", "Scales by one weight per element and advances"),
  stage("stage_curved", "curved", "weighted", "curved elements"),
  stage("stage_planar", "planar", "constant", "planar elements of constant material"),
  stage("stage_planar_weighted", "planar", "weighted", "planar elements of varying material"),
  { name = "inverse_mass", takes = "count weights rhs", writes = "result", phases = "weigh", weighting = "weighted",
    summary = "Sets result to the weight-adjusted inverse mass matrix times rhs" },
  update("exact", "inverse_a inverse_b", "Applies stored inverse mass matrices and advances: conventional DG"),
  { name = "add_source", takes = "count rk_a amplitude source", updates = "residual", phases = "advance",
    summary = "Sets residual = rk_a residual + amplitude source; follow it by a stage with rk_a = 1" },
  { name = "add_points", takes = "count offset rk_a ranges drives shapes amplitudes", updates = "residual",
    phases = "add", summary = "The same for any number of sparse sources" },
  { name = "read_points", takes = "count ranges shapes fields", writes = "values", phases = "read",
    summary = "Sets values to the fields at sparse points" },
  { name = "record_faces", takes = "count depth newest places faces", updates = "history", phases = "record",
    summary = "Copies faces of the traces into their rings, for local time stepping" },
  { name = "blend_faces", takes = "count depth newest ages offset places shares history", updates = "faces",
    phases = "blend", summary = "Sets ghost faces of the traces to combinations of their rings" },
  { name = "turn_faces", takes = "count originals places turns", updates = "face_pairs", phases = "turn",
    summary = "Sets ghost faces of the traces to other faces times a matrix, for a period that is a rotation" },
  { name = "trace_box", takes = by_geometry[2].takes, writes = "new_traces", phases = "trace", geometry = "box",
    summary = "Writes the traces of the fields on boxes" },
  stage("stage_box", "box", "constant", "boxes of constant material"),
  stage("stage_box_weighted", "box", "weighted", "boxes of varying material"),
  { name = "join_faces", takes = "count their_points joins pieces projections their_faces", updates = "faces",
    phases = "join", summary = "Sets faces of the traces to projections of faces of another shape or size" },
}
-- Arrays that are not interleaved. A list is not indexed by the elements.
local plain = { neighbors = "rows", ranges = "rows", drives = "list", shapes = "list", amplitudes = "list",
  values = "list", places = "rows", faces = "list", history = "list", shares = "list",
  originals = "rows", turns = "rows", face_pairs = "list", joins = "rows", pieces = "list",
  projections = "list", their_faces = "list" }
local integers = {}
for name in ([[count first offset neighbors ranges drives depth newest ages places originals their_points joins
  pieces]]):gmatch("%S+") do
  integers[name] = true
end

-- The shortest ring of a face's past traces: a step and a half of stages.
local LEAST_DEPTH = 12

--- Entries per element of each array, under the header's names.
---@param plan Plan
---@return {[1]: string, [2]: integer}[]
function kernels.sizes(plan)
  local square, face = plan.dimension * plan.dimension, plan.Nfq * plan.trace_width
  local sizes = {
    { "FIELDS_SIZE", plan.Np * plan.fields },
    { "TRACES_SIZE", plan.faces * face },
    { "COEFFICIENTS_SIZE", (1 + 2 * plan.penalty_size) * #plan.equation.families * plan.faces },
    { "NEIGHBORS_SIZE", plan.faces },
    { "WEIGHTS_SIZE", #plan.weights.slots * plan.Nq },
    { "CONSTANT_WEIGHTS_SIZE", #plan.weights.slots },
    { "RANGES_SIZE", 2 }, { "DRIVES_SIZE", 2 }, { "SHAPES_SIZE", plan.Np }, { "AMPLITUDES_SIZE", 1 },
    { "VALUES_SIZE", plan.fields },
    { "PLACES_SIZE", 1 }, { "SHARES_SIZE", 1 }, { "FACES_SIZE", face }, { "HISTORY_SIZE", LEAST_DEPTH * face },
    { "ORIGINALS_SIZE", 1 }, { "TURNS_SIZE", plan.trace_width * plan.trace_width }, { "FACE_PAIRS_SIZE", 2 * face },
    { "JOINS_SIZE", 4 }, { "PIECES_SIZE", 2 }, { "PROJECTIONS_SIZE", plan.trace_width * plan.trace_width + plan.Nfq },
    { "THEIR_FACES_SIZE", plan.trace_width },
  }
  if plan.collocated and plan.lines.has_boxes then
    local size = plan.piola and 2 * plan.Nq + plan.fields or #plan.weights.slots * plan.Nq
    sizes[#sizes + 1] = { "BOX_WEIGHTS_SIZE", size }
  end
  if plan.piola then return sizes end
  return table.move({
    { "CURVED_METRIC_SIZE", square * plan.Nq_volume },
    { "PLANAR_METRIC_SIZE", square },
    { "CURVED_NORMALS_SIZE", plan.dimension * plan.faces * plan.Nfq },
    { "PLANAR_NORMALS_SIZE", plan.dimension * plan.faces },
    not plan.collocated and { "INVERSE_SIZE", plan.Np * plan.Np } or nil,
  }, 1, 5, #sizes + 1, sizes)
end

-- The Piola form has no metric or normals, and its traces depend on the faces' coefficients.
local function without_geometry(arguments)
  return (arguments:gsub("metric,? ", ""):gsub("normals,? coefficients", "normals"):gsub("normals", "coefficients"))
end

-- What a kernel passes to each phase of the element's geometry and fluxes, as the start of an argument list.
local PHASE_ARRAYS = { volume = "metric, ", surface = "normals, coefficients, ", trace = "normals, " }
local PIOLA_PHASE_ARRAYS = {}
for phase, arrays in pairs(PHASE_ARRAYS) do PIOLA_PHASE_ARRAYS[phase] = without_geometry(arrays) end

local function size_name(name, kernel)
  if name == "metric" or name == "normals" then name = kernel.geometry:gsub("box", "planar") .. "_" .. name end
  if name == "weights" and kernel.weighting == "constant" then name = "constant_weights" end
  if name == "weights" and kernel.geometry == "box" then name = "box_weights" end
  local shared = { rhs = "fields", residual = "fields", result = "fields", source = "fields",
    new_traces = "traces", inverse_a = "inverse", inverse_b = "inverse" }
  return (shared[name] or name):upper() .. "_SIZE"
end

---@return Argument
local function describe_argument(plan, kernel, name, role)
  local argument = { name = name, type = integers[name] and "int" or "real", plain = plain[name],
    size = plan.size[size_name(name, kernel)] }
  if argument.size then
    argument.size_name = size_name(name, kernel)
    argument.written, argument.read = role ~= "takes", role ~= "writes"
    argument.is_traces = argument.size_name == "TRACES_SIZE"
  end
  return argument
end

-- A collocated stage's blocks are so large that two would not fit the second-level cache. So it requests what it
-- needs late during the same block, and the next block's fields last of all. Its update requests the residual itself.
local LATE = { new_traces = true, weights = true }
local TURN = { residual = 0, new_traces = 1, weights = 2, metric = 4, fields = 5 }

-- The arrays that a CPU prefetches, in their order.
local function plan_streams(plan, kernel)
  local streams, is_large = {}, plan.collocated and kernel.has.volume and kernel.has.advance
  for turn = 1, 5 do
    for _, argument in ipairs(kernel.arguments) do
      if argument.size and argument.plain ~= "list" and (is_large and TURN[argument.name] or 3) == turn then
        streams[#streams + 1], argument.is_late = argument, is_large and LATE[argument.name]
      end
    end
  end
  return streams
end

---@param entry Entry
local function build(plan, entry, geometry, index)
  local kernel = { name = entry.name:gsub("%$", geometry or ""), index = index, summary = entry.summary,
    geometry = geometry, weighting = entry.weighting, arguments = {}, takes = {}, phases = {}, has = {} }
  kernel.NAME, kernel.term_geometry = kernel.name:upper(), geometry and plan.piola and "reference" or geometry
  for phase in entry.phases:gmatch("%S+") do
    table.insert(kernel.phases, phase)
    kernel.has[phase] = true
  end
  for _, role in ipairs({ "takes", "updates", "writes" }) do
    local names = entry[role] or ""
    if plan.is_upwind and not plan.piola then names = names:gsub("normals fields", "normals coefficients fields") end
    for name in (plan.piola and without_geometry(names) or names):gmatch("%S+") do
      table.insert(kernel.arguments, describe_argument(plan, kernel, name, role))
      kernel.takes[name] = true
    end
  end
  kernel.streams = plan_streams(plan, kernel)
  kernel.arrays_of = plan.piola and PIOLA_PHASE_ARRAYS or PHASE_ARRAYS
  return kernel
end

local function applies(plan, entry)
  -- A matrix weight couples the fields, and its stored inverse would be too large to be of use.
  if entry.weighting == "exact" then return plan.weights.are_scalar and not plan.collocated end
  if entry.geometry == "box" then return plan.collocated and plan.lines.has_boxes end
  return not entry.geometry or plan["has_" .. entry.geometry]
end

---@param plan Plan
---@return table[]
function kernels.plan(plan)
  local list = {}
  for _, geometry in ipairs(plan.geometries) do
    for _, entry in ipairs(by_geometry) do list[#list + 1] = build(plan, entry, geometry, #list) end
  end
  for _, entry in ipairs(others) do
    if applies(plan, entry) then list[#list + 1] = build(plan, entry, entry.geometry, #list) end
  end
  return list
end

--- A kernel's parameter list. `array` formats a pointer from its qualifier, type and name.
---@param kernel table
---@param real string the name of the real type
---@param array? string
---@return string
function kernels.parameters(kernel, real, array)
  local lines, line = {}, {}
  for _, argument in ipairs(kernel.arguments) do
    local type = argument.type == "real" and real or "int"
    local text = type .. " " .. argument.name
    if argument.size then
      text = (array or "$const$type *$name"):gsub("%$(%l+)",
        { const = argument.written and "" or "const ", type = type, name = argument.name })
    end
    if #table.concat(line, ", ") + #text > 88 then lines[#lines + 1], line = table.concat(line, ", "), {} end
    line[#line + 1] = text
  end
  lines[#lines + 1] = table.concat(line, ", ")
  return table.concat(lines, ",\n")
end

--- A kernel's arguments, each formatted by `format` from its name and position.
---@param kernel table
---@param format fun(argument: Argument, position: integer): string
---@return string
function kernels.list(kernel, format)
  local items = {}
  for i, argument in ipairs(kernel.arguments) do items[i] = format(argument, i - 1) end
  local line = table.concat(items, ", ")
  return #line <= 90 and line or table.concat(items, ",\n")
end

return kernels
