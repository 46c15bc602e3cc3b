-- The case of checkpoint-v3-maxwell.wadg, which stops at step 10. It was written when `fast` meant the strong-weak
-- form for this equation. Its elements are in several levels, and some are curved.
return {
  equation = "maxwell-te", mesh = "../meshes/disk-p3.msh", order = 3, precision = "f64", fast = true,
  dt = 0.025, steps = 30,
  materials = { default = { epsilon = function(x) return 8 ^ -x end, mu = 1 } },
  walls = { default = "absorbing" },
  initial = { Hz = function(x, y) return math.cos(x + 2 * y) end },
  sources = { { profile = function(x, y) return 1 + x * y end, current = { 1, 2 }, signal = math.sin } },
  receivers = { { name = "middle", position = { 0.15, 0.25 } }, { name = "rim", position = { 0.8, -0.55 } } },
  output = { vtk = false, sample = 0.05 },
}
