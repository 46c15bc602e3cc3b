local h = require("harness")

describe("the Piola form", function()
  local folder = h.scratch()
  local piola = { "--form", "piola" }

  local function drive(options, defines)
    h.ok({ h.wadggen, piola, "--order", 5, "--geometry", "curved", "--precision", "f64", "--target", "c",
      "--prefix", "piola", "--out", folder .. "set", options })
    h.ok({ "cc", "-std=c99", "-O1", "-Wall", "-Wextra", "-Werror", "-I.", defines, "piola.c", "piola_host.c",
      h.source .. "/tests/sets/piola_cube.c", "-lm", cwd = folder .. "set" })
    return function(tau)
      local result = h.decode(h.ok({ folder .. "set/a.out", tau }).out)
      assert.is_true(result.mirrored > 20)
      assert.is_true(result.round_trip < 1e-13 and result.duality < 1e-10)
      print(("# tau = %g: the rates are within %.1e"):format(tau, result.rate_error))
      assert.is_true(result.rate_error < 0.005 * 20) -- of the largest rate
      return result.energy_rate
    end
  end

  it("takes and gives physical fields in a set, and gains no energy on mirrored elements #all", function()
    local upwind, any = drive({}, {})(1), drive({ "--any-tau" }, { "-DANY_TAU" })
    assert.is_true(upwind < -0.1)
    h.close(any(1), upwind, 1e-10)
    assert.near(0, any(0), 1e-14)
  end)

  it("moves at most 32 bytes per DOF at N = 5", function()
    h.ok({ h.wadggen, piola, "--order", 5, "--out", folder .. "five" })
    local manifest, stage = h.decode(h.read(folder .. "five/manifest.json")), nil
    for _, kernel in ipairs(manifest.kernels) do stage = kernel.name == "stage_curved" and kernel or stage end
    assert.equal(21, manifest.constants.NFQ)
    assert.is_true(stage.launches[1].bytes <= 32 * manifest.constants.FIELDS_SIZE)
  end)

  it("is refused, with the reason, where it does not apply", function()
    local generate = { h.wadggen, piola, "--order", 2, "--out", folder .. "never" }
    local maxwell = h.source .. "/examples/scripting/maxwell.lua"
    h.fails({ generate, "--element", "quad" }, 2, "tetrahedra and triangles")
    h.fails({ generate, maxwell }, 1, "Maxwell's equations", "does not declare mapping")
    h.fails({ generate, h.write(folder .. "claims.lua",
      (h.read(maxwell):gsub("materials =", "mapping = { b = 'contravariant' }, %0"))) }, 1, "a divergence only")
    assert.is_false(h.exists(folder .. "never"))
    h.fails({ h.wadg, "run", h.plainly, "box", piola, "--element", "quad" }, 2, "tetrahedra and triangles")
    h.fails({ h.wadg, "run", h.plainly, "box", piola, "--mass", "exact" }, 2, "no exact inverse mass")
  end)

  it("records what the strong-weak form does, and hands a run over to it and back #all", function()
    local case = { require("ball_case")(folder), "--order", 5, "--dt", 0.004 }
    local source_free = h.read(case[1]):gsub("sources = .-math.sin } },", ""):gsub("initial = {",
      "initial = { ux = function(_, y, z) return 0.2 * math.exp(-3 * (y * y + z * z)) end,")
    h.write(case[1], source_free)
    h.solve({ case, "--steps", 90, "--out", folder .. "plain" })
    for leg, form in ipairs({ "piola", "strong-weak", "piola" }) do
      h.solve({ case, "--form", form, "--steps", 30 * leg, "--out", folder .. "relay",
        leg > 1 and { "--restart", folder .. "relay/checkpoint.wadg" } or {} })
    end
    local expected, found, worst = h.csv(folder .. "plain/receivers.csv"), h.csv(folder .. "relay/receivers.csv"), 0
    assert.equal(91, #found)
    for i, row in ipairs(expected) do
      for column, value in ipairs(row) do worst = math.max(worst, math.abs(value - found[i][column])) end
    end
    print(("# the records differ by %.1e"):format(worst))
    assert.is_true(worst < 2e-3) -- the velocities reach 0.2
  end)
end)
