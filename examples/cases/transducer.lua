-- A burst of 1 MHz comes to a focus in water:  wadg run transducer.lua --mesh transducer.geo
local mm, frequency = 1e-3, 1e6

local function along_the_face(x, y)
  local depth = 15 * mm - math.sqrt((x - 15 * mm) ^ 2 + y ^ 2)
  return x < 6 * mm and math.exp(-(depth / (0.3 * mm)) ^ 2 - (y / (7.5 * mm)) ^ 8) or 0
end

local function burst(t)
  return 100 * math.sin(2 * math.pi * frequency * t) * math.exp(-((t - 2.5e-6) / 0.8e-6) ^ 2)
end

return {
  mesh = "transducer.msh",
  element = "mixed",
  order = 5,
  fast = true,
  end_time = 16e-6,
  materials = { water = { rho = 998, c = 1481 } },
  walls = { face = "rigid", tank = "absorbing" },
  sources = { { profile = along_the_face, signal = burst } },
  receivers = { { name = "focus", position = { 15 * mm, 0 } }, { name = "aside", position = { 15 * mm, 4 * mm } } },
  output = { every = 1e-6, png = true },
}
