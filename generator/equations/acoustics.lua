-- Acoustics:   dp/dt / (rho c^2) = -div u + s        rho du/dt = -grad p

---@param dimension integer
---@return Equation
return function(dimension)
  local B, u = {}, { table.unpack({ "ux", "uy", "uz" }, 1, dimension) }
  for i = 1, dimension do
    B[i] = { {} }
    for j = 1, dimension do
      B[i][1][j] = i == j and -1 or 0
    end
  end
  return {
    name = "acoustics",
    a = { "p" },
    b = u,
    vectors = { u = u },
    B = B,
    materials = { "rho", "c" },
    media = { { takes = { rho = "positive", c = "positive" } } },
    inverse_weights = { a = "rho * c * c", b = "1 / rho" },
    mapping = { b = "contravariant" },
    walls = {
      { name = "pressure-release", holds = "a" },
      { name = "rigid", holds = "b" },
      { name = "absorbing", impedance = "own" },
      { name = "impedance", takes = "positive", impedance = "value" },
      { name = "absorption", takes = "fraction", impedance = "own * (1 + sqrt(1 - value)) / (1 - sqrt(1 - value))" },
    },
    sources = { injection = { drives = { "p" } } },
  }
end
