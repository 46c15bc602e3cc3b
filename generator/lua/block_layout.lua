-- A GPU block's threads and shared memory. Each size is one expression, which the kernels' source
-- takes as a macro and the manifest evaluates.
local block_layout = {}

--- A thread for each mode, in whole warps.
block_layout.threads = "((block) * NP + 31) / 32 * 32"

--- Strides between elements and between classes are odd, which keeps the packs that a warp reads
--- at once in different banks.
---@type {name: string, parameters: string, body: string}[]
block_layout.macros = {
  { name = "THREADS", parameters = "block", body = block_layout.threads },
  { name = "PACKS", parameters = "values", body = "((values) + PACK - 1) / PACK" },
  { name = "ODD", parameters = "stride", body = "(stride) | 1" },
  { name = "MODES_PACKS", parameters = "block", body = "PACKS(FIELDS) * (block) * ODD(NP)" },
  { name = "CLASS_STRIDE", parameters = "block, chunk", body = "ODD((block) * (chunk))" },
  { name = "POINTS_PACKS", parameters = "block, values, chunk",
    body = "PACKS(values) * PARTS * CLASS_STRIDE(block, chunk)" },
}

--- The packs of 16 bytes in which a kernel shares its modes, and its sums at points.
---@param plan table
---@param kernel table
---@param block string|integer its elements per block
---@return string modes
---@return string points
function block_layout.shared_packs(plan, kernel, block)
  local points = "0"
  local function hold(values, operator)
    local packs = ("POINTS_PACKS(%s, %d, %s_CHUNK)"):format(block, values, operator)
    points = points == "0" and packs or ("LARGER(%s,\n    %s)"):format(packs, points)
  end
  if kernel.has.volume and kernel.geometry == "curved" and plan.has_volume_rule then
    hold(plan.volume_outputs, "VOLUME")
  end
  if kernel.has.surface then hold(plan.fields, "LIFT") end
  if kernel.weighting == "weighted" then hold(plan.fields, "UPDATE") end
  local shares_modes = kernel.has.volume or kernel.has.trace or kernel.has.read
    or kernel.has.weigh and kernel.weighting ~= "constant"
  return shares_modes and ("MODES_PACKS(%s)"):format(block) or "0", points
end

-- C's arithmetic on positive integers is Lua's, but for the sign of division.
local function evaluate(expression, scope)
  return assert(load("return " .. expression:gsub("/", "//"), "=block_layout", "t", scope))()
end

local function scope_of(plan, variant)
  local scope = { NP = plan.Np, FIELDS = plan.fields, PACK = 16 // plan.real_bytes, PARTS = #variant.parts,
    LARGER = math.max }
  for _, op in ipairs(variant.operators) do scope[op.NAME .. "_CHUNK"] = op.chunk end
  for _, macro in ipairs(block_layout.macros) do
    scope[macro.name] = evaluate(("function(%s) return %s end"):format(macro.parameters, macro.body), scope)
  end
  return scope
end

---@param plan table
---@param variant table
---@param kernel table
---@param block integer elements per block
---@return integer threads
---@return integer shared_bytes
function block_layout.measure(plan, variant, kernel, block)
  variant.layout_scope = variant.layout_scope or scope_of(plan, variant)
  local modes, points = block_layout.shared_packs(plan, kernel, block)
  return variant.layout_scope.THREADS(block), 16 * evaluate(modes .. " + " .. points, variant.layout_scope)
end

return block_layout
