-- The second radial mode of the unit disk, with p = 0 on its wall.
local lambda = 5.52007811028631

local function pressure(x, y, _, t)
  return math.j0(lambda * math.sqrt(x * x + y * y)) * math.cos(lambda * t)
end

return { domain = "ball", dimension = 2, size = 0.15, end_time = 1, initial = { p = pressure }, exact = pressure }
