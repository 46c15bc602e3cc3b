-- The shipped cases.
local h = require("harness")

describe("the example", function()
  local folder, cases = h.scratch(), h.source .. "/examples/cases/"

  for name, columns in pairs({ room = 2 * 4, transducer = 2 * 3, basin = 5 * 4, earthquake = 5 * 9, cavity = 2 * 6,
    bay = 2 * 3 }) do
    it(name .. " starts" .. h.unless(name == "room" or name == "bay"), function()
      local geo, out = h.read(cases .. name .. ".lua"):match("%-%-mesh (%S+)"), folder .. name
      local result = h.solve({ cases .. name .. ".lua", "--mesh", cases .. geo, "--steps", 12, "--order", 2, "--out",
        out })
      assert.is_true(result.curved_elements > 0 and result.energy_end > 0)
      assert.equal(1 + columns, #h.csv(out .. "/receivers.csv")[13])
      assert.is_true(h.exists(out .. "/fields.pvd") and h.exists(out .. "/fields_0001.png"))
    end)
  end

  it("hill starts on the grids of its script #python", function()
    h.ok({ "cp", cases .. "hill.lua", cases .. "hill.py", folder })
    h.ok({ h.python, folder .. "hill.py" })
    local result = h.solve({ folder .. "hill.lua", "--steps", 12, "--order", 2 })
    assert.is_true(result.curved_elements > 0 and result.curved_elements < result.shapes.hex / 4)
    assert.is_true(result.energy_end > 0 and h.exists(folder .. "hill-out/fields_0001.png"))
    assert.equal(1 + 5 * 9, #h.csv(folder .. "hill-out/receivers.csv")[2])
  end)
end)
