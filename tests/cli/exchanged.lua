-- Writes the file of a built-in equation with its blocks exchanged, which is the same physics.
local h = require("harness")

---@param folder string
---@param name string as --equation takes it
---@return string path
return function(folder, name)
  local file, variant = name:match("^(%a+)%-?(.*)")
  return h.write(("%s%s-exchanged.lua"):format(folder, name), ([[
    local given = (function() %s end)()
    return function(dimension, options)
      local e = given(dimension, { anisotropic = options.anisotropic, variant = %s })
      for d, rows in ipairs(e.B) do
        e.B[d] = {}
        for j = 1, #e.b do
          e.B[d][j] = {}
          for i, row in ipairs(rows) do e.B[d][j][i] = row[j] end
        end
      end
      for _, pair in ipairs({ e, e.inverse_weights, e.mapping }) do pair.a, pair.b = pair.b, pair.a end
      e.walls = { e.walls[1], e.walls[2], e.walls[3] }
      for _, wall in ipairs(e.walls) do wall.holds = ({ a = "b", b = "a" })[wall.holds] end
      return e
    end]]):format(h.read(("%s/generator/equations/%s.lua"):format(h.source, file)),
    variant == "" and "nil" or ("%q"):format(variant)))
end
