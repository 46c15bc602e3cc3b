-- A thrust fault shakes the basin, with P, S and surface waves:  wadg run earthquake.lua --mesh basin.geo
local east, north = 452000, 5411000
local stations = {}
for i = -2, 2 do
  stations[#stations + 1] = { name = ("x%+d km"):format(i), position = { east + 1000 * i, north, 0 } }
end

return {
  equation = "elastic",
  mesh = "basin.msh",
  order = 4,
  end_time = 6,
  materials = {
    rock = { rho = 2600, vp = 4000, vs = 2300 },
    sediment = {
      rho = 1900,
      vp = function(_, _, z) return 1800 - 0.6 * z end,
      vs = function(_, _, z) return 800 - 0.4 * z end,
    },
  },
  walls = { ground = "free", default = "absorbing" },
  sources = {
    { position = { east - 1200, north, -2000 }, moment = { -1e14, 0, 1e14, 0, 5e13, 0 }, ricker = { frequency = 0.8 } },
  },
  receivers = stations,
  output = { every = 0.4, slice = { y = north }, field = "vx" },
}
