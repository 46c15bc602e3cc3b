-- Plans the tables of a GPU set. Each is written once, as a macro that takes a factor for each class.
-- The factored variant expands it once, and the dense one for each member of an orbit.
local emit = require("wadggen.emit")
local matrix = require("wadggen.matrix")

local gpu_tables = {}

---@class GpuTable
---@field name string
---@field op table the factored operator that it comes from
---@field text string the macro's body
---@field size integer entries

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

--- A row of modes, with zeros in the gaps between its classes.
---@param plan table
---@param row any[]
---@return any[]
function gpu_tables.spaced(plan, row)
  local columns, spaced = plan.layout.columns, {}
  for i = 1, columns[#columns] do spaced[i] = 0 end
  for c, class in ipairs(plan.derivatives.classes) do
    table.move(row, class.first + 1, class.first + class.size, columns[c] + 1, spaced)
  end
  return spaced
end

-- V has a row for each mode and P one for each orbit, so that neighbouring threads read neighbouring entries.
local function build(plan, op, kind, low_only)
  local class_of, items = plan.operators.classes, {}
  local entries = matrix.build(op.orbits, plan.Np, function(o, k)
    local entry = plan.literal(op.table[o][k])
    return entry == "0" and entry or gpu_tables.factor(#op.parts > 1 and class_of[k] + 1 or 1) .. "*" .. entry
  end)
  for k, row in ipairs(kind == "V" and matrix.transpose(entries) or entries) do
    local class = low_only and plan.derivatives.classes[class_of[k] + 1]
    if kind == "P" then row = gpu_tables.spaced(plan, row) end
    if not class or k <= class.first + class.low then table.move(row, 1, #row, #items + 1, items) end
  end
  while kind == "V" and #items % 8 ~= 0 do items[#items + 1] = 0 end -- the next table starts on a sector
  return { name = op.name .. "_" .. kind, op = op, size = #items, low_only = low_only,
    text = emit.array(items, tostring):sub(2, -2):gsub("\n ", " \\\n") }
end

--- The calls of a table's macro that make up a variant's table.
---@param plan table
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

--- The tables in order; and by the name of each use, such as `volume_V`, the one that serves it.
---@param plan table
---@return GpuTable[]
function gpu_tables.plan(plan)
  local variant, tables = plan.variants[#plan.variants], {}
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
  return tables
end

return gpu_tables
