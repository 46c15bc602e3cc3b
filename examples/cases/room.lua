-- A clap in a room with a carpet and one open side:  wadg run room.lua --mesh room.geo
return {
  mesh = "room.msh", -- or make it once: wadg mesh room.geo --element mixed --order 4 --save room.msh
  element = "mixed",
  order = 4,
  fast = true,
  end_time = 0.03,
  materials = { air = { rho = 1.2, c = 343 } },
  walls = { carpet = { impedance = 2500 }, opening = "absorbing", default = "rigid" },
  sources = { { position = { 1.4, 1.5, 1.5 }, ricker = { frequency = 170, amplitude = 0.01 } } },
  receivers = {
    { name = "near", position = { 2.5, 1, 1.2 } },
    { name = "behind the pillar", position = { 4.6, 2.7, 1.2 } },
  },
  output = { every = 0.002, slice = { z = 1.5 } },
}
