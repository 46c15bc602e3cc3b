-- The case of checkpoint-v2-elastic.wadg, which is from its first 5 steps.
return {
  equation = "elastic", domain = "box", element = "tri", size = 0.5, order = 2, precision = "f64", dt = 0.004, steps = 10,
  materials = { default = { rho = 2, vp = 2, vs = function(x) return 1 - 0.3 * x end } },
  walls = { default = "slip" },
  initial = { vx = function(x, y) return math.sin(3 * x) * y end },
  sources = { { position = { 0.3, 0.6 }, force = { 1, 2 }, ricker = { frequency = 1, delay = 0 } } },
  receivers = { { name = "here", position = { 0.4, 0.7 } } },
}
