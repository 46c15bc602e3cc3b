-- The case of checkpoint-v3-mixed.wadg, which stops at step 5. Its levels meet at joints, and some elements are curved.
return {
  mesh = "checkpoint-v3-mixed.msh", order = 2, precision = "f64", fast = true, dt = 0.02, steps = 10,
  materials = { fast = { rho = 1, c = 4 }, slow = { rho = 2, c = 1 } },
  walls = { top = "absorbing", default = "rigid" },
  initial = { p = function(x, y) return math.cos(x + 2 * y) end },
  sources = { { position = { 0.7, 2 }, ricker = { frequency = 0.2, delay = 0.25 } } },
  receivers = { { name = "squares", position = { 0.3, 0.45 } }, { name = "triangles", position = { 0.2, 2.1 } } },
  output = { vtk = false, sample = 0.015 },
}
