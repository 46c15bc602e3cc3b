-- Plans the tables of a GPU set, in packs of 16 bytes. An operator's is written once, as a macro that takes a
-- factor for each class. The factored variant expands it once, and the dense one for each member of an orbit.
local gpu_tables = {}

local PACK_BYTES, LINE_BYTES = 16, 128

---@class GpuTable
---@field name string
---@field op table the factored operator that it comes from
---@field kind "V"|"P"
---@field modes integer[] from 1: the terms of a V, or the columns of a P with 0 in the gaps
---@field size integer packs
---@field class_terms integer[] in a V, each class's first term

---@class DerivativeTable
---@field NAME string
---@field entries number[] one axis after another
---@field axis_size integer packs of each axis

local function pack_length(plan) return PACK_BYTES // plan.real_bytes end

local function is_same(A, B)
  if #A ~= #B then return false end
  for i, row in ipairs(A) do
    for k, value in ipairs(row) do
      if value ~= B[i][k] then return false end
    end
  end
  return true
end

--- The macros' name for a class's factor.
---@param class integer from 1
---@return string
function gpu_tables.factor(class) return string.char(96 + class) end

-- A row of modes, with zeros in the gaps between its classes.
local function spaced(plan, row)
  local columns, result = plan.layout.columns, {}
  for i = 1, columns[#columns] do result[i] = 0 end
  for c, class in ipairs(plan.derivatives.classes) do
    table.move(row, class.first + 1, class.first + class.size, columns[c] + 1, result)
  end
  return result
end

-- Appends terms[term][column] to `items` as [pack][column][term of the pack]: a thread loads several terms of
-- its sum at once, and neighbouring threads load neighbouring packs. Zeros fill the last pack and cache line.
local function append_packs(plan, terms, items)
  local pack = pack_length(plan)
  for first = 1, #terms, pack do
    for column = 1, #terms[1] do
      for term = first, first + pack - 1 do items[#items + 1] = terms[term] and terms[term][column] or 0 end
    end
  end
  while #items * plan.real_bytes % LINE_BYTES ~= 0 do items[#items + 1] = 0 end
  return items
end

-- V's terms are modes and its columns are orbits. P's are the other way round.
---@return GpuTable
local function build(plan, op, kind, low_only)
  local class_of, modes, class_terms = plan.operators.classes, {}, { 0 }
  for c, class in ipairs(plan.derivatives.classes) do
    class_terms[c + 1] = class_terms[c] + (low_only and class.low or class.size)
  end
  table.remove(class_terms)
  for k = 1, plan.Np do
    local class = low_only and plan.derivatives.classes[class_of[k] + 1]
    if not class or k <= class.first + class.low then modes[#modes + 1] = k end
  end
  local terms, columns, pack, line = #modes, op.orbits, pack_length(plan), LINE_BYTES // PACK_BYTES
  if kind == "P" then
    modes = spaced(plan, modes)
    terms, columns = op.orbits, #modes
  end
  return { name = op.name .. "_" .. kind, op = op, kind = kind, modes = modes, class_terms = class_terms,
    size = ((terms + pack - 1) // pack * columns + line - 1) // line * line }
end

-- A derivative's terms are its steps, and its columns are modes.
---@return DerivativeTable
local function build_derivative(plan, stencil)
  local items = {}
  for _, steps in ipairs(stencil.entries) do
    local terms = {}
    for step, row in ipairs(steps) do terms[step] = spaced(plan, row) end
    append_packs(plan, terms, items)
  end
  return { NAME = stencil.name:upper() .. "_D", axis_size = #items // pack_length(plan) // plan.dimension,
    entries = items }
end

--- The calls of a table's macro that make up a variant's table.
---@param plan Plan
---@param each GpuTable
---@param variant table
---@return string[]
function gpu_tables.expansions(plan, each, variant)
  local calls, is_factored = {}, variant[each.op.name] == each.op
  for g = 1, is_factored and 1 or each.op.orbit_size do
    local factors = {}
    for c, factor in ipairs(each.op.mix[g]) do factors[c] = plan.literal(is_factored and 1 or factor) end
    calls[g] = ("%s_ENTRIES(%s)"):format(each.name:upper(), table.concat(factors, ", "))
  end
  return calls
end

---@class GpuTables: {[integer]: GpuTable, [string]: GpuTable} the operators' tables in order; and by the name of
--- each use, such as `volume_V`, the one that serves it
---@field derivatives table<string, DerivativeTable> by stencil
---@field vector string the type of a pack, in CUDA and OpenCL alike
---@field components string[] its members

---@param plan Plan
---@return GpuTables
function gpu_tables.plan(plan)
  local variant, pack = plan.variants[#plan.variants], pack_length(plan)
  local tables = { derivatives = {}, vector = plan.real .. pack,
    components = table.move({ "x", "y", "z", "w" }, 1, pack, 1, {}) }
  local function add(name, kind, low_only)
    table.insert(tables, build(plan, variant[name], kind, low_only))
    tables[name .. "_" .. kind] = tables[#tables]
  end
  add("update", "V")
  add("update", "P")
  add("trace", "V")
  add("lift", "P")
  if variant.volume and is_same(variant.volume.table, variant.update.table) then
    tables.volume_V, tables.volume_P = tables.update_V, tables.update_P
  elseif variant.volume then
    add("volume", "V", not plan.weak)
    add("volume", "P")
  end
  for _, stencil in ipairs(plan.derivatives.stencils) do
    tables.derivatives[stencil.name] = build_derivative(plan, stencil)
  end
  return tables
end

return gpu_tables
