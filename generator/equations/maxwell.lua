-- Maxwell's equations:   epsilon dE/dt = curl H - J        mu dH/dt = -curl E
-- In two dimensions the block with one field is a, which halves the traces.
local variants = {
  [""] = { dimension = 3, a = { "Ex", "Ey", "Ez" }, b = { "Hx", "Hy", "Hz" }, current = { "Ex", "Ey", "Ez" } },
  tm = { dimension = 2, a = { "Ez" }, b = { "Hx", "Hy" }, current = { 0, 0, "Ez" }, in_plane = { "Ez" } },
  te = { dimension = 2, a = { "Hz" }, b = { "Ex", "Ey" }, current = { "Ex", "Ey", 0 }, in_plane = { "Ex", "Ey" } },
}
local axes, material_of = { x = 1, y = 2, z = 3 }, { E = "epsilon", H = "mu" }
local components = { "xx", "yy", "zz", "yz", "xz", "xy" }

local function axis_of(field) return axes[field:sub(2)] end

local function curl(fields)
  local B, sign = {}, fields.a[1]:find("E") and 1 or -1
  for d = 1, fields.dimension do
    B[d] = {}
    for row, driven in ipairs(fields.a) do
      B[d][row] = {}
      for column, driving in ipairs(fields.b) do
        local i, k = axis_of(driven), axis_of(driving)
        B[d][row][column] = sign * (i - d) * (d - k) * (k - i) // 2
      end
    end
  end
  return B
end

-- A block's part of the tensor's inverse, by cofactors.
local function inverse_of(block)
  local material, size = material_of[block[1]:sub(1, 1)], #block
  local function entry(i, j)
    local pair = { block[(i - 1) % size + 1]:sub(2), block[(j - 1) % size + 1]:sub(2) }
    table.sort(pair)
    return material .. "_" .. table.concat(pair)
  end
  if size == 1 then return "1 / " .. entry(1, 1) end
  local function cofactor(i, j)
    i, j = math.min(i, j), math.max(i, j)
    if size == 2 then return (i == j and "" or "-") .. entry(i + 1, j + 1) end
    return ("(%s * %s - %s * %s)"):format(entry(i + 1, j + 1), entry(i + 2, j + 2), entry(i + 1, j + 2),
      entry(i + 2, j + 1))
  end
  local terms, rows = {}, {}
  for j = 1, size do terms[j] = entry(1, j) .. " * " .. cofactor(1, j) end
  for i = 1, size do
    rows[i] = {}
    for j = 1, size do rows[i][j] = ("%s / (%s)"):format(cofactor(i, j), table.concat(terms, " + ")) end
  end
  return rows
end

-- Each of epsilon and mu is a number or a tensor. In two dimensions z must be a principal axis.
local function tensor_medium(dimension, kinds)
  local medium = { takes = kinds, gives = {}, zero = {} }
  for _, material in ipairs({ "epsilon", "mu" }) do
    for i, component in ipairs(components) do
      local given = kinds[material] == "tensor" and ("%s[%d]"):format(material, i)
      medium.gives[material .. "_" .. component] = given or i <= 3 and material or 0
      if given and dimension == 2 and (i == 4 or i == 5) then table.insert(medium.zero, given) end
    end
  end
  return medium
end

local function make_anisotropic(equation, dimension)
  equation.materials, equation.media = {}, {}
  for _, material in ipairs({ "epsilon", "mu" }) do
    for _, component in ipairs(components) do table.insert(equation.materials, material .. "_" .. component) end
  end
  for _, epsilon in ipairs({ "positive", "tensor" }) do
    for _, mu in ipairs({ "positive", "tensor" }) do
      table.insert(equation.media, tensor_medium(dimension, { epsilon = epsilon, mu = mu }))
    end
  end
  equation.inverse_weights = { a = inverse_of(equation.a), b = inverse_of(equation.b) }
  return equation
end

---@param dimension integer
---@param options EquationOptions
---@return Equation
return function(dimension, options)
  local fields, name = variants[options.variant or ""], options.variant and "maxwell-" .. options.variant or "maxwell"
  if fields.dimension ~= dimension then
    error(("%s is not for %d dimensions; use %s"):format(name, dimension,
      dimension == 3 and "maxwell" or "maxwell-tm or maxwell-te"), 0)
  end
  local of_a, of_b = fields.a[1]:sub(1, 1), fields.b[1]:sub(1, 1)
  local block_of = { [of_a] = "a", [of_b] = "b" }
  local equation = {
    name = name,
    a = fields.a,
    b = fields.b,
    vectors = { [of_a] = #fields.a > 1 and fields.a or nil, [of_b] = fields.b },
    B = curl(fields),
    materials = { "epsilon", "mu" },
    media = { { takes = { epsilon = "positive", mu = "positive" } } },
    inverse_weights = { a = "1 / " .. material_of[of_a], b = "1 / " .. material_of[of_b] },
    mapping = { a = #fields.a > 1 and "covariant" or nil, b = "covariant" },
    walls = {
      { name = "pec", holds = block_of.E },
      { name = "pmc", holds = block_of.H },
      { name = "absorbing", impedance = "own" },
    },
    sources = { current = { drives = { fields.current, fields.in_plane }, scale = -1 } },
  }
  return options.anisotropic and make_anisotropic(equation, dimension) or equation
end
