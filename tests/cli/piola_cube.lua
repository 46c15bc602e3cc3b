-- Builds tests/sets/piola_cube.c on a set, and judges all that it prints but the energy.
local assert = require("luassert")
local h = require("harness")

---@param folder string
---@param options table for wadggen
---@param any_tau? boolean
---@return fun(tau: number): number energy_rate
return function(folder, options, any_tau)
  local set = folder .. (any_tau and "any" or "upwind")
  h.ok({ h.wadggen, "--form", "piola", "--order", 6, "--geometry", "curved", "--precision", "f64", "--target", "c",
    "--prefix", "piola", "--out", set, options, any_tau and "--any-tau" or {} })
  h.ok({ "cc", "-std=c99", "-O1", "-Wall", "-Wextra", "-Werror", "-I.", any_tau and "-DANY_TAU" or {},
    "-DPIOLA_KERNELS=PIOLA_ONLY_TRACE_CURVED+PIOLA_ONLY_VOLUME_CURVED+PIOLA_ONLY_SURFACE_CURVED"
      .. "+PIOLA_ONLY_INVERSE_MASS", "piola.c", "piola_host.c", h.source .. "/tests/sets/piola_cube.c", "-lm",
    cwd = set })
  if not any_tau then h.fails({ set .. "/a.out", 0.5 }, 2) end
  return function(tau)
    local result = h.decode(h.ok({ set .. "/a.out", tau }).out)
    print(("# tau = %g: the rates are within %.1e, and the energy's is %.1e"):format(tau, result.rate_error,
      result.energy_rate))
    assert.near(0.5, result.mirrored, 0.3)
    assert.is_true(result.round_trip < 1e-13 and result.duality < 1e-10)
    assert.near(0, result.rule_error, 1e-4) -- the set's mapping only interpolates the cube's
    assert.near(0, result.rate_error, 0.005)
    return result.energy_rate
  end
end
