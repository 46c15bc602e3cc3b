-- What crosses a face with the unit normal n: the eigenvalues of B_n B_n^T, where B_n = sum_d n_d B_d.
local crossing = {}

-- Enough directions to fix a quadratic form, by dimension. The axes come first.
local DIRECTIONS = {
  [2] = { { 1, 0 }, { 0, 1 }, { 0.6, 0.8 } },
  [3] = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 0.6, 0.8, 0 }, { 0, 0.6, 0.8 }, { 0.6, 0.64, 0.48 } },
}

-- The sums of the eigenvalues, of their squares and of their cubes.
local function power_sums(B, n)
  local B_n, gram, sums = {}, {}, { 0, 0, 0 }
  for i, row in ipairs(B[1]) do
    B_n[i], gram[i] = {}, {}
    for j = 1, #row do B_n[i][j] = n[1] * row[j] + n[2] * B[2][i][j] + (B[3] and n[3] * B[3][i][j] or 0) end
    for k = 1, i do
      local sum = 0
      for j, value in ipairs(B_n[i]) do sum = sum + value * B_n[k][j] end
      gram[i][k], gram[k][i] = sum, sum
    end
  end
  for i, row in ipairs(gram) do
    sums[1] = sums[1] + row[i]
    for k, value in ipairs(row) do
      sums[2] = sums[2] + value * value
      for m = 1, #row do sums[3] = sums[3] + value * gram[k][m] * row[m] end
    end
  end
  return sums
end

---@class Crossing
---@field scale number the mean of the eigenvalues that are not zero, over the axes
---@field has_one_scale boolean whether each is that or zero in every direction, as one family's penalty needs
---@field is_identity boolean whether all are 1, as in acoustics

---@param B number[][][]
---@return Crossing
function crossing.describe(B)
  local sums, trace, squares = {}, 0, 0
  for d, n in ipairs(DIRECTIONS[#B]) do
    sums[d] = power_sums(B, n)
    if d <= #B then trace, squares = trace + sums[d][1], squares + sums[d][2] end
  end
  local found = { scale = squares / trace, has_one_scale = true, is_identity = true }
  for _, of_powers in ipairs(sums) do
    for power, sum in ipairs(of_powers) do
      if math.abs(sum - #B[1]) > 1e-14 * sum then found.is_identity = false end
      if power > 1 and math.abs(sum - found.scale * of_powers[power - 1]) > 1e-9 * sum then
        found.has_one_scale = false
      end
    end
  end
  return found
end

return crossing
