-- Acoustics with an anisotropic density, whose matrix has zeros and repeats.
wadg.generate({
  equation = function(dimension)
    local equation = require("wadggen.acoustics")(dimension)
    equation.materials = { "q", "m", "n" }
    equation.inverse_weights = { a = "q", b = { { "m", "n", 0 }, { "n", "m", "0" }, { 0, 0, "q * m" } } }
    return equation
  end,
})
