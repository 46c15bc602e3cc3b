-- A short antenna rings a loaded microwave cavity, in SI units:  wadg run cavity.lua --mesh cavity.geo
local epsilon, mu = 8.8541878128e-12, 1.25663706212e-6

return {
  equation = "maxwell",
  mesh = "cavity.msh",
  order = 4,
  end_time = 1.5e-9,
  materials = { air = { epsilon = epsilon, mu = mu }, ceramic = { epsilon = 6 * epsilon, mu = mu } },
  walls = { default = "pec" },
  sources = { { position = { -0.025, 0.005, 0 }, current = { 0, 0, 1e-3 }, ricker = { frequency = 3.5e9 } } },
  receivers = { { name = "ball", position = { 0.015, 0, 0.005 } }, { name = "wall", position = { 0, 0.045, 0 } } },
  output = { every = 1e-10, slice = { z = 0.01 }, field = "Ez" },
}
