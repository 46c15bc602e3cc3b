-- Plans how a GPU applies a variant's operators: which entry of a table meets which field.
local matrix = require("wadggen.matrix")

local gpu_products = {}

---@class Term
---@field component string selects the entry from a table's value: "" or ".x" to ".w"
---@field field integer from 0
---@field mix string the operator whose mix spreads or gathers it
---@field sign string

local function add_fields(terms, first, last, component, mix, sign)
  for field = first, last do
    terms[#terms + 1] = { component = component, field = field - 1, mix = mix, sign = sign or "+" }
  end
  return terms
end

local function slope_terms(plan, sign)
  local terms = {}
  for axis = 1, plan.dimension do
    add_fields(terms, 1, plan.differentiated, "." .. ("yzw"):sub(axis, axis), "slope" .. axis, sign)
  end
  return plan.weak and add_fields(terms, plan.Na + 1, plan.fields, ".x", "volume") or terms
end

---@class Product
---@field type "real"|"real4" of the table's values
---@field table string[][] orbits x modes, as C
---@field count string the name of the number of terms
---@field terms Term[]

---@return Product
local function plain(plan, op, count)
  return { type = "real", count = count, terms = add_fields({}, 1, plan.fields, "", op.name),
    table = matrix.build(op.orbits, plan.Np, function(o, k) return plan.literal(op.table[o][k]) end) }
end

-- One load brings the value and all derivatives of a mode at a point.
local function pack_slopes(plan, variant)
  return matrix.build(variant.volume.orbits, plan.Np, function(o, k)
    local values = { plan.literal(variant.volume.table[o][k]), 0, 0, 0 }
    for axis = 1, plan.dimension do values[axis + 1] = plan.literal(variant["slope" .. axis].table[o][k]) end
    return ("REAL4(%s)"):format(table.concat(values, ", "))
  end)
end

--- Gives the variant its `class_of` each mode, and its operators an `interpolation` and a `projection`.
---@param plan table
---@param variant table
function gpu_products.plan(plan, variant)
  variant.class_of = {}
  for c, part in ipairs(variant.parts) do
    for _ = 1, part.size do table.insert(variant.class_of, c - 1) end
  end
  variant.update.interpolation = plain(plan, variant.update, "FIELDS")
  variant.update.projection = variant.update.interpolation
  variant.trace.interpolation = plain(plan, variant.trace, "FIELDS")
  variant.lift.projection = plain(plan, variant.lift, "FIELDS")
  local volume = variant.volume
  if not volume then return end
  local packed = pack_slopes(plan, variant)
  volume.interpolation = { type = "real4", table = packed, count = "VOLUME_INPUTS", terms = slope_terms(plan) }
  volume.projection = not plan.weak and plain(plan, volume, "VOLUME_OUTPUTS")
    or { type = "real4", table = packed, count = "VOLUME_OUTPUTS", terms = slope_terms(plan, "-") }
end

return gpu_products
