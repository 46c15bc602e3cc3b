local h = require("harness")
local piola_cube = require("piola_cube")
local waves = require("waves")

describe("the Piola form", function()
  local folder = h.scratch()
  local piola = { "--form", "piola" }

  it("gives Maxwell's rates of change on mirrored elements, in every orientation", function()
    assert.is_true(piola_cube(folder, { "--equation", "maxwell" })(1) < -0.1)
  end)

  for order = 2, 5 do
    it(("is what --fast takes for Maxwell's equations, and converges on a conducting ball's mode at N = %d")
      :format(order) .. h.unless(order == 2), function()
      local case = require("conducting_ball")(folder)
      assert.equal("piola", h.solve({ case, "--fast", "--order", order, "--size", 1, "--steps", 0 }).form)
      local rate = waves.rate(case, { "--fast", "--order", order, order > 3 and { "--dt", 0.01 } or {} }, 0.5, 0.25, 3)
      print(("# rate %.2f"):format(rate))
      assert.is_true(rate >= order + 0.5)
    end)
  end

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
    h.fails({ generate, "--element", "quad" }, 2, "hexahedra and triangles")
    h.fails({ generate, maxwell }, 1, "Maxwell's equations", "does not declare mapping")
    h.fails({ generate, h.write(folder .. "claims.lua",
      (h.read(maxwell):gsub("materials =", "mapping = { b = 'contravariant' }, %0"))) }, 1, "must be one scalar")
    h.fails({ generate, "--equation", h.write(folder .. "skew.lua", (h.read(h.source
      .. "/examples/cases/shallow-water.lua"):gsub("{ 0, %-1 }", "{ 0, -2 }"))) }, 2, "a divergence only")
    local function refused(statements, ...)
      h.fails({ generate, "--equation", h.write(folder .. "own.lua", ([[local given = (function() %s end)()
        local e = given(3, {}) %s return e]]):format(h.read(h.source .. "/generator/equations/maxwell.lua"),
        statements)) }, ...)
    end
    refused("e.B[3][1][2] = -e.B[3][1][2]", 2, "a curl only, and B of 'maxwell' is not one")
    refused("e.B[1][1][1] = 1", 2, "a curl only")
    refused("e.mapping.a = 'contravariant'", 2, 'a = "contravariant", b = "covariant"', "no operator in 3 dimensions")
    refused("e.mapping.a = nil", 2, "block a of 'maxwell' must be one scalar, but it has 3 fields")
    refused("e.families = { P = 'normal', S = 'tangential' }", 2, "one family")
    refused("e.mapping.a = 'curl'", 1, "mapping.a must be one of contravariant, covariant")
    refused("e.mapping = {}", 1, "mapping must map")
    assert.is_false(h.exists(folder .. "never"))
    h.fails({ h.wadg, "run", h.plainly, "box", piola, "--element", "quad" }, 2, "hexahedra and triangles")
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
