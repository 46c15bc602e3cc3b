-- The shuffles that transpose vectors, whole or in packs of 16 bytes, for each vector width.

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
return function(real_bytes)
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
