-- Long waves on water of varying depth:   dh/dt = -div q        dq/dt = -g depth grad h
-- h is the surface's height and q the flow across a line, per unit of its length.
return {
  name = "shallow water",
  a = { "h" },
  b = { "qx", "qy" },
  vectors = { q = { "qx", "qy" } },
  B = { { { -1, 0 } }, { { 0, -1 } } },
  materials = { "depth" },
  media = { { takes = { depth = "positive" } } },
  inverse_weights = { a = 1, b = "9.81 * depth" },
  mapping = { b = "contravariant" },
  walls = {
    { name = "shore", holds = "b" },
    { name = "open", impedance = "own" },
  },
  sources = { inflow = { drives = { "h" } } },
}
