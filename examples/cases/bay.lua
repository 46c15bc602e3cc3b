-- A long wave runs up a sloping bed, by an equation that is not built in:  wadg run bay.lua --mesh bay.geo
local function depth(x) return 30 - 0.008 * x end
local function height(x) return math.exp(-((x + 4500) / 400) ^ 2) end

return {
  equation = "shallow-water.lua",
  mesh = "bay.msh",
  element = "mixed",
  order = 4,
  end_time = 600,
  materials = { water = { depth = depth } },
  walls = { sea = "open", default = "shore" },
  initial = { h = height, qx = function(x) return math.sqrt(9.81 * depth(x)) * height(x) end },
  receivers = { { name = "lee", position = { 200, 600 } }, { name = "beach", position = { 2900, 0 } } },
  output = { every = 30, png = true },
}
