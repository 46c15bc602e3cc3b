-- Errors from an independent, over-integrated double-precision solver with the upwind flux.
-- The last, if there is one, is that of the Piola form.
local h = require("harness")

local rows = {
  { "ball-p2", "sphere", 0.25, 2, 4.76541e-3, 4.83209e-3 },
  { "ball-p2", "sphere", 0.25, 4, 3.73096e-4 },
  { "ball-p3", "sphere", 0.25, 3, 2.86391e-4, 3.03739e-4 },
  { "ball-p4", "sphere", 0.25, 4, 8.61923e-5, 9.31974e-5 },
  { "ball-p4", "sphere", 0.25, 5, 9.72154e-6, 1.00051e-5 },
  { "cube", "box", 0.5, 2, 8.56536e-3, 8.56536e-3 },
  { "cube", "box", 0.5, 4, 1.65421e-4, 1.65421e-4 },
  { "cube", "box-rigid", 0.5, 4, 5.73417e-5, 5.73417e-5 },
  { "disk-p3", "disk", 1, 3, 1.42098e-4, 1.41770e-4 },
}

describe("the reference table", function()
  local backend = os.getenv("WADG_BACKEND")
  for _, row in ipairs(rows) do
    local mesh, case, end_time, order = table.unpack(row)
    for _, form in ipairs({ "strong-weak", "strong", row[6] and "piola" }) do
      local expected = row[form == "piola" and 6 or 5]
      local is_sampled = mesh == "ball-p2" and order == 2
      it(("%s on %s, N = %d, %s"):format(case, mesh, order, form) .. h.unless(is_sampled), function()
        local result = h.json({ h.wadg, "run", case, "--mesh", h.meshes .. mesh .. ".msh", "--order", order, "--form",
          form,
          "--precision", "f64", "--end-time", end_time, "--backend", backend, "--no-tune" })
        print(("# %.5e, %+.2f%%"):format(result.l2_error, 100 * (result.l2_error / expected - 1)))
        assert.equal(backend, result.backend)
        h.close(result.l2_error, expected, 0.02)
        assert.is_true(result.energy_end <= result.energy_start)
      end)
    end
  end
end)
