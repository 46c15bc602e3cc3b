-- Factors an operator from modes to points as  A[g, o][k] = mix[g][class(k)] * table[o][k],
-- where point (g, o) is member g of orbit o. The mix is a Hadamard matrix on a simplex, a
-- one-dimensional Vandermonde matrix on a quadrilateral, and [1] for the dense variant.
local matrix = require("wadggen.matrix")

local fold = {}

---@class Part a class's consecutive modes
---@field first integer from 0
---@field size integer

---@class Factored
---@field orbits integer
---@field orbit_size integer
---@field parts Part[]
---@field mix Matrix orbit_size x parts
---@field table Matrix orbits x modes

---@param classes integer[] of each mode, ascending from 0
---@param count integer
---@return Part[]
function fold.parts(classes, count)
  local parts, first = {}, 0
  for c = 1, count do
    local size = 0
    while classes[first + size + 1] == c - 1 do size = size + 1 end
    parts[c] = { first = first, size = size }
    first = first + size
  end
  return parts
end

-- The largest entry of a class, taken from the first member unless another's is clearly larger.
local function find_pivot(A, orbits, part)
  local best, member, row, column = 0, 1, nil, nil
  for i = 1, #A do
    local g = (i - 1) // orbits + 1
    for k = part.first + 1, part.first + part.size do
      local size = math.abs(A[i][k])
      if size > best * (g == member and 1 or 1.5) then best, member, row, column = size, g, i, k end
    end
  end
  return best, member, row and (row - 1) % orbits + 1, column
end

local function snap(value)
  local whole = math.floor(value + 0.5)
  return math.abs(value - whole) < 1e-12 and whole or value
end

---@param A Matrix points x modes, with point g * orbits + o
---@param orbit_size integer
---@param parts Part[]
---@return Factored? factored nil if the operator has no such structure
function fold.factor(A, orbit_size, parts)
  local orbits, noise = #A // orbit_size, 1e-11 * matrix.largest(A)
  local mix = matrix.build(orbit_size, #parts, function() return 0 end)
  local folded = matrix.build(orbits, #A[1], function() return 0.0 end)
  for c, part in ipairs(parts) do
    local size, member, orbit, column = find_pivot(A, orbits, part)
    if size > noise then
      local base = (member - 1) * orbits
      for o = 1, orbits do
        table.move(A[base + o], part.first + 1, part.first + part.size, part.first + 1, folded[o])
      end
      for g = 1, orbit_size do
        local scale = snap(A[(g - 1) * orbits + orbit][column] / A[base + orbit][column])
        mix[g][c] = scale
        for o = 1, orbits do
          local row, expected = A[(g - 1) * orbits + o], folded[o]
          for k = part.first + 1, part.first + part.size do
            if math.abs(row[k] - scale * expected[k]) > noise then return nil end
          end
        end
      end
    end
  end
  return { orbits = orbits, orbit_size = orbit_size, parts = parts, mix = mix,
    table = matrix.clean(folded, 1e-16) }
end

return fold
