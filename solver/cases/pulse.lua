-- An off-centre Gaussian in the unit ball, through shells of varying speed and density.
local function radius(x, y, z)
  return math.sqrt(x * x + y * y + (dimension == 3 and z * z or 0))
end

return {
  domain = "ball", size = 0.12, end_time = 0.45,
  materials = {
    default = {
      c = function(x, y, z) return math.sqrt(1 + 0.5 * math.cos(4 * math.pi * radius(x, y, z))) end,
      rho = function(x, y, z) return 1.25 - 0.25 * radius(x, y, z) ^ 2 end,
    },
  },
  initial = { p = function(x, y, z) return math.exp(-(radius(x - 0.25, y - 0.15, z) / 0.1) ^ 2) end },
}
