-- Another equation on the same templates: epsilon dE/dt = curl H and mu dH/dt = -curl E.
--   wadggen --order 3 --form strong-weak maxwell.lua
wadg.generate({
  prefix = "maxwell",
  equation = function()
    return {
      name = "Maxwell's equations",
      a = { "E_x", "E_y", "E_z" },
      b = { "H_x", "H_y", "H_z" },
      B = { -- B_i H = e_i x H
        { { 0, 0, 0 }, { 0, 0, -1 }, { 0, 1, 0 } },
        { { 0, 0, 1 }, { 0, 0, 0 }, { -1, 0, 0 } },
        { { 0, -1, 0 }, { 1, 0, 0 }, { 0, 0, 0 } },
      },
      materials = { "epsilon", "mu" },
      inverse_weights = { a = "1 / epsilon", b = "1 / mu" },
    }
  end,
})
