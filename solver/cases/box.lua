-- The lowest mode of the unit cube or square, with p = 0 on its walls.
local pi, sin = math.pi, math.sin

local function pressure(x, y, z, t)
  return sin(pi * x) * sin(pi * y) * (dimension == 3 and sin(pi * z) or 1) * math.cos(pi * math.sqrt(dimension) * t)
end

return { domain = "box", size = 0.25, end_time = 0.5, initial = { p = pressure }, exact = pressure }
