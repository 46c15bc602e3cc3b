-- Acoustics with the flow in block a, whose trace is then a flux.
return {
  name = "flow first",
  a = { "ux", "uy", "uz" },
  b = { "p" },
  vectors = { u = { "ux", "uy", "uz" } },
  B = { { { -1 }, { 0 }, { 0 } }, { { 0 }, { -1 }, { 0 } }, { { 0 }, { 0 }, { -1 } } },
  materials = { "rho", "c" },
  inverse_weights = { a = "1 / rho", b = "rho * c^2" },
  mapping = { a = "contravariant" },
}
