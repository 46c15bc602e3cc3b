-- The case of checkpoint-v3-hex.wadg, which stops at step 5. Its hexahedra are in several levels.
return {
  domain = "box", element = "hex", extent = { { 0, 0, 0 }, { 1, 0.25, 0.25 } }, size = 0.125, order = 2,
  precision = "f64", fast = true, dt = 0.01, steps = 10,
  materials = { default = { rho = 2, c = function(x) return 12 ^ (x - 1) * 6 end } },
  walls = { default = "absorbing" },
  initial = { p = function(x, y, z) return x * y + z * z end },
  sources = { { position = { 0.3, 0.1, 0.2 }, ricker = { frequency = 0.3, delay = 0.25 } } },
  receivers = { { name = "near", position = { 0.35, 0.15, 0.1 } }, { name = "far", position = { 0.9, 0.2, 0.05 } } },
  output = { vtk = false, sample = 0.015 },
}
