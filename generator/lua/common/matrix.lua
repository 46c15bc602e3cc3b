-- Matrices as lists of rows.
local matrix = {}

---@alias Matrix number[][]

---@param rows integer
---@param columns integer
---@param entry fun(row: integer, column: integer): number
---@return Matrix
function matrix.build(rows, columns, entry)
  local result = {}
  for i = 1, rows do
    local row = {}
    for j = 1, columns do
      row[j] = entry(i, j)
    end
    result[i] = row
  end
  return result
end

---@param A Matrix
---@return Matrix
function matrix.transpose(A)
  return matrix.build(#A[1], #A, function(i, j) return A[j][i] end)
end

---@param A Matrix
---@return number
function matrix.largest(A)
  local largest = 0
  for _, row in ipairs(A) do
    for j = 1, #row do
      if row[j] > largest then largest = row[j] elseif -row[j] > largest then largest = -row[j] end
    end
  end
  return largest
end

--- Sets to zero, in place, the entries that are rounding noise.
---@param A Matrix
---@param noise number relative to the largest entry
---@return Matrix
function matrix.clean(A, noise)
  local floor = noise * matrix.largest(A)
  for _, row in ipairs(A) do
    for j = 1, #row do
      if row[j] <= floor and row[j] >= -floor then row[j] = 0.0 end
    end
  end
  return A
end

--- The matrix as a NumPy .npy file of doubles. A list of numbers becomes a vector.
---@param A Matrix|number[]
---@return string
function matrix.npy(A)
  local is_vector = type(A[1]) == "number"
  local shape = is_vector and ("(%d,)"):format(#A) or ("(%d, %d)"):format(#A, #A[1])
  local header = ("{'descr': '<f8', 'fortran_order': False, 'shape': %s, }"):format(shape)
  header = header .. (" "):rep(-(#header + 11) % 64) .. "\n"
  local pieces = { "\x93NUMPY\1\0", string.pack("<s2", header) }
  for _, row in ipairs(is_vector and { A } or A) do
    pieces[#pieces + 1] = string.pack("<" .. ("d"):rep(#row), table.unpack(row))
  end
  return table.concat(pieces)
end

return matrix
