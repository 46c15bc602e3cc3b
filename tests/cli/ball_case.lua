-- A small case with everything in it, for the tests of restarts and of ranks.
local h = require("harness")

return function(folder)
  return h.write(folder .. "case.lua", ([[return {
    mesh = %q, order = 2, precision = "f64", end_time = 1,
    materials = { default = { rho = 1.5, c = function(x) return x > 0 and 1 + x * x or 1 end } },
    walls = { default = { impedance = 4 } },
    initial = { p = function(x, y, z) return math.exp(-4 * (x * x + (y - 0.2) ^ 2 + z * z)) end },
    sources = { { position = { 0.2, 0.1, -0.3 }, ricker = { frequency = 2 } }, { position = { -0.5, 0.5, 0.5 },
      signal = math.sin } },
    receivers = { { position = { 0.1, 0.7, 0.7 } }, { position = { -0.6, -0.2, 0 } },
      { position = { 0.3, -0.4, -0.5 } } },
    output = { vtk = false },
  }]]):format(h.meshes .. "ball-p2.msh"))
end
