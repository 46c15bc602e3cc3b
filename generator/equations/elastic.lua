-- Elasticity, or plane strain:   rho dv/dt = div s + f        ds/dt = C (strain rate of v) - moment rate
-- The stresses are physical, in Voigt's order. B^T then gives engineering strains, and the inverse
-- weight is the stiffness as it is tabulated. A fluid's is singular, which the update allows.
local voigt = { "xx", "yy", "zz", "yz", "xz", "xy" }
local held = { [2] = { 1, 2, 6 }, [3] = { 1, 2, 3, 4, 5, 6 } }
-- Plane strain's own stiffness would stay positive down to vp / vs = 1. The conditions allow for rounding.
local RATIO = "vp/vs must be at least 1.155, for a bulk modulus from 0 and a positive semi-definite stiffness"

local function divergence(v, s)
  local B = {}
  for d, along in ipairs(v) do
    B[d] = {}
    for i, velocity in ipairs(v) do
      local one, other = along:sub(2), velocity:sub(2)
      B[d][i] = {}
      for j, stress in ipairs(s) do
        B[d][i][j] = (stress == "s" .. one .. other or stress == "s" .. other .. one) and 1 or 0
      end
    end
  end
  return B
end

local function isotropic(i, j, lambda, mu)
  if i <= 3 and j <= 3 then return i == j and lambda .. " + 2 * " .. mu or lambda end
  return i == j and mu or 0
end

local function by_name(i, j) return ("c%d%d"):format(math.min(i, j), math.max(i, j)) end

local function stiffness(rows, entry)
  local C = {}
  for r, i in ipairs(rows) do
    C[r] = {}
    for c, j in ipairs(rows) do C[r][c] = entry(i, j, "lambda", "mu") end
  end
  return C
end

-- Visits the upper triangle row by row, with each entry's place in it.
local function for_each_entry(rows, visit)
  local place = 0
  for r, i in ipairs(rows) do
    for c = r, #rows do
      place = place + 1
      visit(i, rows[c], place)
    end
  end
end

local function tabulated(dimension, rows)
  local medium = { takes = { rho = "positive", stiffness = #rows * (#rows + 1) // 2 }, gives = {}, zero = {} }
  local in_plane, across = { true, true, [6] = true }, { [4] = true, [5] = true }
  for_each_entry(rows, function(i, j, place)
    local given = ("stiffness[%d]"):format(place)
    if dimension == 3 or in_plane[i] and in_plane[j] then
      medium.gives[by_name(i, j)] = given
    elseif in_plane[i] and across[j] or across[i] and in_plane[j] then
      table.insert(medium.zero, given) -- it would drive motion out of the plane
    end
  end)
  return medium
end

local function make_anisotropic(equation, dimension)
  local rows = held[dimension]
  equation.materials, equation.inverse_weights.b = { "rho" }, stiffness(rows, by_name)
  for_each_entry(rows, function(i, j) table.insert(equation.materials, by_name(i, j)) end)
  for _, medium in ipairs(equation.media) do
    local moduli = medium.gives or { lambda = "lambda", mu = "mu" }
    medium.gives = {}
    for_each_entry(rows, function(i, j) medium.gives[by_name(i, j)] = isotropic(i, j, moduli.lambda, moduli.mu) end)
  end
  table.insert(equation.media, tabulated(dimension, held[3]))
  if dimension == 2 then table.insert(equation.media, tabulated(dimension, rows)) end
  return equation
end

---@param dimension integer
---@param options EquationOptions
---@return Equation
return function(dimension, options)
  local v, s = { table.unpack({ "vx", "vy", "vz" }, 1, dimension) }, {}
  for i, place in ipairs(held[dimension]) do s[i] = "s" .. voigt[place] end
  local is_plane = dimension == 2
  local equation = {
    name = "elastic",
    a = v,
    b = s,
    vectors = { v = v },
    B = divergence(v, s),
    materials = { "rho", "lambda", "mu" },
    media = {
      { takes = { rho = "positive", lambda = "any", mu = "not-negative" },
        needs = { { "3 * lambda + 2.000000000001 * mu >= 0", "lambda must be -2 mu / 3 or more: " .. RATIO } } },
      { takes = { rho = "positive", vp = "positive", vs = "not-negative" },
        needs = { { "3.000000000001 * vp * vp >= 4 * vs * vs", RATIO } },
        gives = { lambda = "rho * (vp * vp - 2 * vs * vs)", mu = "rho * vs * vs" } },
    },
    inverse_weights = { a = "1 / rho", b = stiffness(held[dimension], isotropic) },
    families = { P = "normal", S = "tangential" },
    walls = {
      { name = "free", holds = "b" },
      { name = "rigid", holds = "a" },
      { name = "slip", holds = { P = "a", S = "b" } },
      { name = "absorbing", impedance = "own" },
    },
    sources = {
      force = { drives = { v, is_plane and { "vx", "vy", 0 } or nil } },
      moment = { drives = { s, is_plane and { "sxx", "syy", false, 0, 0, "sxy" } or nil }, scale = -1, is_rate = true },
    },
  }
  return options.anisotropic and make_anisotropic(equation, dimension) or equation
end
