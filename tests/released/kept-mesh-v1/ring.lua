-- The case of this folder's mesh.wadg and checkpoint.wadg, on ring.geo.
return { order = 3, geometry_order = 4, end_time = 0.002, materials = { air = { rho = 1, c = 1 } },
  walls = { rims = "rigid" }, initial = { p = function(x) return x end },
  receivers = { { name = "mic", position = { 0.975, 0.01 } } }, output = { vtk = false } }
