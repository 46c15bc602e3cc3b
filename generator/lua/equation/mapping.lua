-- Whether an equation's `mapping` takes the geometry out of its derivatives. Only the operators of the de Rham
-- complex commute with a change of coordinates, so B must be a multiple of the one that the mapping suits.
local mapping = {}

local function delta(i, j) return i == j and 1 or 0 end

-- By the mappings of a and of b. `entry` gives B[d][i][j].
local OPERATORS = {
  ["none contravariant"] = { name = "a divergence", entry = function(d, _, j) return delta(d, j) end },
  ["contravariant none"] = { name = "a gradient", entry = function(d, i) return delta(d, i) end },
  ["none covariant"] = { name = "a curl", dimension = 2, entry = function(d, _, j) return j - d end },
  ["covariant none"] = { name = "a curl", dimension = 2, entry = function(d, i) return d - i end },
  ["covariant covariant"] = { name = "a curl", dimension = 3,
    entry = function(d, i, j) return (i - d) * (d - j) * (j - i) // 2 end },
}

local function multiple_of(B, entry)
  local scale
  for d, rows in ipairs(B) do
    for i, row in ipairs(rows) do
      for j, value in ipairs(row) do
        local unit = entry(d, i, j)
        scale = scale or unit ~= 0 and value * unit or nil
        if value ~= (scale or 0) * unit then return nil end
      end
    end
  end
  return scale
end

local function describe(given)
  local parts = {}
  for _, block in ipairs({ "a", "b" }) do
    parts[#parts + 1] = given[block] and ('%s = "%s"'):format(block, given[block])
  end
  return ("mapping = { %s }"):format(table.concat(parts, ", "))
end

--- The multiple that B is of the operator that the mapping suits; or nil, and why there is no Piola form.
---@param equation table a checked one
---@return number? scale
---@return string? reason
function mapping.scale(equation)
  local given, name, dimension = equation.mapping, equation.name, equation.dimension
  if not next(given) then return nil, ("the equation '%s' does not declare mapping"):format(name) end
  for _, block in ipairs({ "a", "b" }) do
    local size, wanted = #equation[block], given[block] and dimension or 1
    if size ~= wanted then
      return nil, ("with %s, block %s of '%s' must be %s, but it has %d field%s"):format(describe(given), block, name,
        given[block] and ("a vector of %d fields"):format(dimension) or "one scalar", size, size == 1 and "" or "s")
    end
  end
  local operator = OPERATORS[(given.a or "none") .. " " .. (given.b or "none")]
  if not operator or (operator.dimension or dimension) ~= dimension then
    return nil, ("%s of '%s' takes the geometry out of no operator in %d dimensions"):format(describe(given), name,
      dimension)
  end
  local scale = multiple_of(equation.B, operator.entry)
  if not scale then
    return nil, ("%s takes the geometry out of %s only, and B of '%s' is not one"):format(describe(given),
      operator.name, name)
  end
  if #equation.families > 1 then return nil, ("it has one family of waves, and '%s' declares two"):format(name) end
  return scale
end

return mapping
