-- Writes the case of a conducting ball's lowest mode, about an axis that is none of the mesh's.
local h = require("harness")

---@param folder string
---@return string path
return function(folder)
  return h.write(folder .. "conducting.lua", [[local k, d = 2.7437072699922, { 0.36, -0.48, 0.8 }
    -- With s = k r: j1(s) / s, j2(s) / s^2 and s^2.
    local function radial(x, y, z)
      local square, one, two, term = k * k * (x * x + y * y + z * z), 0, 0, 1 / 3
      for n = 1, 14 do
        one, two, term = one + term, two + term / (2 * n + 3), -term * square / (2 * n * (2 * n + 3))
      end
      return one, two, square
    end
    local exact = {}
    for i, axis in ipairs({ "x", "y", "z" }) do
      local j, l = i % 3 + 1, (i + 1) % 3 + 1
      exact["H" .. axis] = function(x, y, z, t)
        return k * radial(x, y, z) * (d[j] * select(l, x, y, z) - d[l] * select(j, x, y, z)) * math.cos(k * t + 0.7)
      end
      exact["E" .. axis] = function(x, y, z, t)
        local one, two, square = radial(x, y, z)
        local along = k * k * (d[1] * x + d[2] * y + d[3] * z)
        return ((2 * one - square * two) * d[i] + two * along * select(i, x, y, z)) * math.sin(k * t + 0.7)
      end
    end
    return { equation = "maxwell", domain = "ball", precision = "f64", end_time = 0.5, initial = exact, exact = exact,
      receivers = { { position = { 0.65, -0.3, 0.5 } } }, output = { vtk = false } }]])
end
