-- The Piola form: holds block b in reference components, which leaves geometry in the weights alone.
local crossing = require("wadggen.crossing")
local matrix = require("wadggen.matrix")

local piola = {}

local function refuse(reason, ...)
  error("usage: the Piola form does not apply: " .. reason:format(...), 0)
end

---@class Piola
---@field scale number B_i is this times the i-th unit row
---@field face_coupling Matrix B_n on each reference face

--- Checks that the form suits the plan's equation and element.
---@param plan Plan
---@return Piola
function piola.plan(plan)
  local equation = plan.equation
  if plan.element == "quad" then
    refuse("it is for tetrahedra and triangles. On quadrilaterals its accuracy depends on their shape; "
      .. "use the strong-weak form")
  end
  if plan.quadrature.volume then refuse("its volume terms are exact, so it takes no volume rule") end
  if not equation.mapping.b then
    refuse("the equation '%s' does not declare mapping = { b = \"contravariant\" }", equation.name)
  end
  local scale = crossing.divergence_scale(equation, plan.dimension)
  if not scale then
    refuse("the contravariant mapping takes the geometry out of a divergence only, and B of '%s' is not one",
      equation.name)
  end
  local normals = plan.operators.face_normals
  return { scale = scale,
    face_coupling = matrix.build(#normals, plan.dimension, function(face, d) return scale * normals[face][d] end) }
end

return piola
