-- A mode of the unit cube or square with rigid walls.
local pi, cos = math.pi, math.cos

local function pressure(x, y, z, t)
  return cos(pi * x) * cos(pi * y) * (dimension == 3 and cos(pi * z) or 1) * cos(pi * math.sqrt(dimension) * t)
end

return {
  domain = "box", size = 0.25, end_time = 0.5, walls = { default = "rigid" },
  initial = { p = pressure }, exact = pressure,
}
