-- The case of checkpoint-v3-quad.wadg, which stops at step 5. Its elements are in several levels.
return {
  domain = "box", element = "quad", size = 0.125, order = 2, precision = "f64", fast = true, dt = 0.02, steps = 10,
  materials = { default = { rho = 2, c = function(x) return 12 ^ (x - 1) * 6 end } },
  walls = { default = "absorbing" },
  initial = { p = function(x, y) return x * y end },
  sources = { { position = { 0.3, 0.4 }, ricker = { frequency = 0.3, delay = 0.25 } } },
  receivers = { { name = "near", position = { 0.35, 0.45 } }, { name = "far", position = { 0.9, 0.8 } } },
  output = { vtk = false, sample = 0.015 },
}
