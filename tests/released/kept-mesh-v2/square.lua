-- The case of this folder's mesh.wadg and checkpoint.wadg, on square.geo.
local function p(x, y, _, t)
  return math.sin(math.pi * x) * math.sin(math.pi * y) * math.cos(math.sqrt(2) * math.pi * t)
end
return { order = 3, end_time = 0.1, initial = { p = p }, exact = p, output = { vtk = false } }
