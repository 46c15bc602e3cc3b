-- Plans differentiation in the basis for a GPU. Along an axis, a mode's partners are either the modes
-- of one other class, which all rows of a thread share, or its own place in the other classes.
local fold = require("wadggen.fold")
local matrix = require("wadggen.matrix")

local stencils = {}

---@class Class: Part
---@field low integer how many of its first modes a derivative can have; at least one

---@param plan Plan
---@param low_modes integer[]
---@return Class[]
function stencils.classes(plan, low_modes)
  local class_of = plan.operators.classes
  local classes = fold.parts(class_of, math.tointeger(class_of[plan.Np]) + 1)
  for _, class in ipairs(classes) do class.low = 1 end
  for _, mode in ipairs(low_modes) do
    local class = classes[class_of[mode + 1] + 1]
    class.low = mode - class.first + 1
  end
  return classes
end

-- Each class's partner, from 0; or nil if some class has several.
local function partner_classes(plan, classes, entry)
  local class_of, partners = plan.operators.classes, {}
  for mode = 1, plan.Np do
    for other = 1, plan.Np do
      local own, theirs = math.tointeger(class_of[mode]) + 1, math.tointeger(class_of[other])
      if entry(mode, other) ~= 0 then
        if (partners[own] or theirs) ~= theirs then return nil end
        partners[own] = theirs
      end
    end
  end
  for c = 1, #classes do partners[c] = partners[c] or 0 end
  return partners
end

---@class Stencil
---@field name string
---@field entries Matrix[] [axis][step][mode]
---@field partners (integer[]|false)[] by axis: each class's partner, or false if the steps go through the classes

---@return Stencil
local function plan_stencil(plan, classes, name, size_key, entry_of)
  local stencil, steps = { name = name, entries = {}, partners = {} }, plan.element == "quad" and #classes or 1
  for _, class in ipairs(classes) do steps = math.max(steps, class[size_key]) end
  for axis = 1, plan.dimension do
    local function entry(mode, other) return entry_of(plan.operators["D" .. axis], mode, other) end
    local partners = partner_classes(plan, classes, entry)
    stencil.partners[axis] = partners or false
    stencil.entries[axis] = matrix.build(steps, plan.Np, function(step, mode)
      local own = math.tointeger(plan.operators.classes[mode]) + 1
      local class = classes[partners and partners[own] + 1 or step]
      local index = partners and step or mode - classes[own].first
      return index <= class[size_key] and entry(mode, class.first + index) or 0
    end)
  end
  return stencil
end

--- The derivative D, and the weak one -D^T, as far as the form needs them.
---@param plan Plan
---@param classes Class[]
---@return Stencil[]
function stencils.plan(plan, classes)
  local list, scale = {}, plan.piola and plan.piola.scale or 1
  if not plan.piola then
    list[1] = plan_stencil(plan, classes, "strong", "size", function(D, mode, other) return D[mode][other] end)
  end
  if plan.piola or plan.weak then
    list[#list + 1] = plan_stencil(plan, classes, "weak", "low", function(D, mode, other)
      return -scale * D[other][mode]
    end)
  end
  return list
end

return stencils
