-- The lowest radial mode of the unit ball, with p = 0 on its wall.
local function pressure(x, y, z, t)
  local phase = math.pi * math.sqrt(x * x + y * y + z * z)
  return (phase == 0 and 1 or math.sin(phase) / phase) * math.cos(math.pi * t)
end

return { domain = "ball", dimension = 3, size = 0.3, end_time = 0.25, initial = { p = pressure }, exact = pressure }
