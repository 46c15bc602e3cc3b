-- Acoustics with an anisotropic density, whose matrix has zeros and repeats.
wadg.generate({
  equation = function(dimension)
    local equation = require("wadggen.acoustics")(dimension)
    equation.materials, equation.media = { "q", "m", "n" }, nil
    equation.inverse_weights = { a = "q", b = { { "m", "n", 0 }, { "n", "m", "0" }, { 0, 0, "q * m" } } }
    return equation
  end,
})
