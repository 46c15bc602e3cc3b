-- Pressure waves from a deep source ring in a basin:  wadg run basin.lua --mesh basin.geo
local east, north = 452000, 5411000
local stations = {}
for i = -2, 2 do
  stations[#stations + 1] = { name = ("x%+d km"):format(i), position = { east + 1000 * i, north, -50 } }
end

return {
  mesh = "basin.msh",
  order = 4,
  end_time = 3,
  materials = {
    rock = { rho = 2600, c = 4000 },
    sediment = { rho = 1900, c = function(_, _, z) return 1600 - 0.6 * z end },
  },
  walls = { ground = "pressure-release", default = "absorbing" },
  sources = { { position = { east - 1200, north, -2000 }, ricker = { frequency = 1.5, amplitude = 1e3 } } },
  receivers = stations,
  output = { every = 0.2, slice = { y = north } },
}
