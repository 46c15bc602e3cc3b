-- The shuffles that transpose vectors, whole or in packs of 16 bytes, for each vector width.
local matrix = require("wadggen.matrix")

local shuffles = {}

local function indices(count, index)
  local list = {}
  for i = 0, count - 1 do list[i + 1] = index(i) end
  return table.concat(list, ", ")
end

-- An expression that joins `count` packs of the array p, from p[first], into one vector.
local function join(first, count, pack)
  if count == 1 then return ("p[%d]"):format(first) end
  local half = count // 2
  return ("SHUFFLE(%s, %s, %s)"):format(join(first, half, pack), join(first + half, half, pack),
    indices(count * pack, function(i) return i end))
end

---@param real_bytes integer
---@return table[] vectors the width and the shuffles of each
function shuffles.transposes(real_bytes)
  local pack, vectors = 16 // real_bytes, {}
  for i, packs in ipairs({ 1, 2, 4 }) do
    local width = packs * pack
    -- Interleaves half of each piece of two vectors.
    local function zip(piece, half)
      return indices(width, function(k) return k // piece * piece + (half * piece + k % piece) // 2 + k % 2 * width end)
    end
    local parts = {}
    for p = 1, packs do
      parts[p] = ("SHUFFLE(v, v, %s)"):format(indices(pack, function(k) return (p - 1) * pack + k end))
    end
    vectors[i] = { width = width, zip_low = zip(pack, 0), zip_high = zip(pack, 1), wide_zip_low = zip(width, 0),
      wide_zip_high = zip(width, 1), join = join(0, packs, pack), split = table.concat(parts, ", ") }
  end
  return vectors
end

--- For vectors of 64 bytes: by orientation, the indices that pick each vector of a neighbour's face from
--- its first and its last `loaded` values. Nil if those cannot hold it.
---@param plan Plan
---@return integer[][][]? orders
---@return integer? loaded
function shuffles.face_orders(plan)
  local width, size, orders = 64 // plan.real_bytes, plan.Nfq * plan.trace_width, {}
  if size < width // 2 or size > 2 * width then return nil end
  local loaded = size < width and width // 2 or width
  for o, matching in ipairs(plan.operators.face_permutations) do
    orders[o] = matrix.build((size + width - 1) // width, width, function(vector, lane)
      local own = math.min((vector - 1) * width + lane, size) - 1
      local theirs = matching[own // plan.trace_width + 1] * plan.trace_width + own % plan.trace_width
      return theirs < loaded and theirs or width + theirs - (size - loaded)
    end)
  end
  return orders, loaded
end

return shuffles
