-- Long waves over a rough bed:   dh/dt = -div q        dq/dt = -g depth grad h - r q
-- The generator fuses the last term into the stage, in the solver and in a kernel set alike:
--   wadg run bay.lua --mesh bay.geo --equation friction.lua
--   wadggen --equation friction.lua --order 4 --form piola
return {
  name = "shallow water with friction",
  a = { "h" },
  b = { "qx", "qy" },
  vectors = { q = { "qx", "qy" } },
  B = { { { -1, 0 } }, { { 0, -1 } } },
  materials = { "depth" },
  inverse_weights = { a = 1, b = "9.81 * depth" },
  damping = { q = 0.002 }, -- r, per second
  mapping = { b = "contravariant" },
  walls = { { name = "shore", holds = "b" }, { name = "open", impedance = "own" } },
}
