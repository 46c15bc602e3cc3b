-- An earthquake in three layers under a hill, with no mesher:  python3 hill.py && wadg run hill.lua
local east, north = 452000, 5411000

local function model(name)
  return { file = "hill-" .. name .. ".npy", origin = { east, north, -3000 }, spacing = { 100, 100, 50 } }
end

local stations = {}
for _, km in ipairs({ 0.8, 1.8, 2.8, 3.8, 4.8 }) do
  stations[#stations + 1] = { name = km .. " km", position = { east + 1000 * km, north + 3000, depth = 0 } }
end

return {
  equation = "elastic",
  domain = "box",
  element = "hex",
  extent = { { east, north, -3000 }, { east + 6000, north + 6000, 0 } },
  size = 400,
  topography = { file = "hill-ground.npy", origin = { east, north }, spacing = 100 },
  order = 5,
  fast = true,
  end_time = 4,
  materials = { default = { rho = model("rho"), vp = model("vp"), vs = model("vs") } },
  walls = { zmax = "free", default = "absorbing" },
  sources = {
    { position = { east + 2200, north + 3000, -1700 }, moment = { -1e14, 0, 1e14, 0, 5e13, 0 },
      ricker = { frequency = 1.8 } },
  },
  receivers = stations,
  output = { every = 0.25, vtk = false, slice = { y = north + 3000 }, field = "vz" },
}
