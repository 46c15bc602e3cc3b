-- The equation, in two-block form:
--   W_a da/dt = sum_i B_i db/dx_i        W_b db/dt = sum_i B_i^T da/dx_i

---@alias Weight string|(string|number)[][] in C, from the materials: a scalar, or a symmetric matrix

---@class Equation
---@field name string
---@field a string[] names of the first block's fields
---@field b string[] names of the second block's fields
---@field B number[][][] B[i][row in a][column in b]
---@field materials string[] what the user supplies at quadrature points
---@field inverse_weights {a: Weight, b: Weight} the inverses of W_a and W_b
---@field mapping? {b: "contravariant"} b is a flux, which the Piola form may hold in reference components

---@param dimension integer
---@return Equation
return function(dimension)
  local B = {}
  for i = 1, dimension do
    B[i] = { {} }
    for j = 1, dimension do
      B[i][1][j] = i == j and -1 or 0
    end
  end
  return {
    name = "acoustics",
    a = { "p" },
    b = { table.unpack({ "u_x", "u_y", "u_z" }, 1, dimension) },
    B = B,
    materials = { "rho", "c" },
    inverse_weights = { a = "rho * c * c", b = "1 / rho" },
    mapping = { b = "contravariant" },
  }
end
