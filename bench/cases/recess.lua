-- A pulse of pressure reaches a recessed door.
local function pulse(x, y, z) return math.exp(-((x - 3) ^ 2 + (y - 2) ^ 2 + (z - 1.5) ^ 2) / 0.3) end

return {
  order = 4,
  end_time = 0.01,
  materials = { default = { rho = 1.2, c = 343 } },
  walls = { default = "rigid" },
  initial = { p = pulse },
  receivers = { { name = "door", position = { 4.8, 1.4, 1 } } },
  output = { vtk = false },
}
