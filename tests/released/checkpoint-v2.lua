-- The case of checkpoint-v2-FORM.wadg, which stop at step 20.
return {
  domain = "box", element = "tri", size = 0.5, order = 3, precision = "f64", dt = 0.01, steps = 40,
  materials = { default = { rho = 2, c = function(x) return 1 - x / 4 end } },
  walls = { default = "absorbing" },
  initial = { p = function(x, y) return x * y end },
  sources = { { position = { 0.3, 0.4 }, ricker = { frequency = 0.5, delay = 0.25 } } },
  receivers = { { name = "near", position = { 0.35, 0.45 } }, { name = "far", position = { 0.9, 0.8 } } },
  output = { vtk = false },
}
