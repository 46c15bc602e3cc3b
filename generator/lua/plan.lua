-- Gathers everything that the templates know about one kernel set.
local emit = require("wadggen.emit")
local kernels = require("wadggen.kernels")
local matrix = require("wadggen.matrix")
local native = require("wadggen.native")
local operators = require("wadggen.operators")
local physics = require("wadggen.physics")
local request = require("wadggen.request")
local tuning = require("wadggen.tuning")
local variants = require("wadggen.variants")

-- A derivative has a lower degree, so only the "low" modes can hold it. `derivative` lists, for
-- each low mode and axis, the terms {coefficient, mode}.
local function plan_derivatives(plan)
  plan.all_modes, plan.low_modes, plan.derivative, plan.derivative_entries = {}, {}, {}, 0
  for mode = 1, plan.Np do
    local rows, entries = {}, 0
    for axis = 1, plan.dimension do
      rows[axis] = {}
      for column, value in ipairs(plan.operators["D" .. axis][mode]) do
        if value ~= 0 then table.insert(rows[axis], { value, column - 1 }) end
      end
      entries = entries + #rows[axis]
    end
    plan.all_modes[mode] = mode - 1
    if entries > 0 then
      table.insert(plan.low_modes, mode - 1)
      table.move(rows, 1, #rows, #plan.derivative + 1, plan.derivative)
      plan.derivative_entries = plan.derivative_entries + entries
    end
  end
end

-- Derivatives for one thread per mode: columns[axis][n][mode] is the mode's n-th partner, and
-- of_a and of_b are the entries that act on each block. The weak form takes -D^T for b.
local function plan_stencil(plan)
  local partners, width = {}, 1
  local function entries(axis, mode, column)
    local D = plan.operators["D" .. axis]
    return D[mode][column], plan.weak and -D[column][mode] or D[mode][column]
  end
  for axis = 1, plan.dimension do
    partners[axis] = {}
    for mode = 1, plan.Np do
      local list = {}
      for column = 1, plan.Np do
        local of_a, of_b = entries(axis, mode, column)
        if of_a ~= 0 or of_b ~= 0 then list[#list + 1] = column end
      end
      partners[axis][mode], width = list, math.max(width, #list)
    end
  end
  local stencil = { columns = {}, of_a = {}, of_b = {} }
  for axis, lists in ipairs(partners) do
    stencil.columns[axis] = matrix.build(width, plan.Np, function(n, mode) return (lists[mode][n] or 1) - 1 end)
    for i, key in ipairs({ "of_a", "of_b" }) do
      stencil[key][axis] = matrix.build(width, plan.Np, function(n, mode)
        return lists[mode][n] and (select(i, entries(axis, mode, lists[mode][n]))) or 0
      end)
    end
  end
  return stencil
end

---@param set Request a completed request
---@return table plan
return function(set)
  local plan = setmetatable({ operators = operators.compute(set) }, { __index = set })
  local matrices = plan.operators
  plan.topology = native.topology(set.element)
  plan.dimension, plan.faces = #matrices.axes, #plan.topology.faces
  plan.equation = (set.equation or require("wadggen.acoustics"))(plan.dimension)
  plan.literal = emit.literals[set.precision]
  plan.physics = physics.plan(plan.equation, plan.dimension, plan.literal)
  plan.PREFIX, plan.command, plan.version = set.prefix:upper(), request.command(set), native.version
  plan.real = set.precision == "f32" and "float" or "double"
  plan.real_bytes = set.precision == "f32" and 4 or 8
  plan.is_gpu, plan.weak = set.target ~= "c", set.form == "strong-weak"
  plan.lanes = plan.is_gpu and 1 or 64 // plan.real_bytes
  plan.has_curved, plan.has_planar = set.geometry ~= "planar", set.geometry ~= "curved"
  plan.geometries = set.geometry == "both" and { "curved", "planar" } or { set.geometry }

  plan.Np, plan.Ng = #matrices.nodes, #matrices.geometry_nodes
  plan.Nq, plan.Nq_volume, plan.Nfq = #matrices.Vq, #matrices.volume_V, #matrices.Vf // plan.faces
  plan.Na, plan.Nb = #plan.equation.a, #plan.equation.b
  plan.fields = plan.Na + plan.Nb
  plan.differentiated = plan.weak and plan.Na or plan.fields
  plan.volume_inputs = plan.dimension * plan.differentiated + (plan.weak and plan.Nb or 0)
  plan.volume_outputs = plan.weak and plan.volume_inputs or plan.fields
  plan.sizes, plan.size = kernels.sizes(plan), {}
  for _, size in ipairs(plan.sizes) do plan.size[size[1]] = size[2] end

  plan_derivatives(plan)
  plan.stencil = plan.is_gpu and plan_stencil(plan)
  plan.variants = variants.plan(plan)
  plan.kernels, plan.kernel = kernels.plan(plan), {}
  for _, kernel in ipairs(plan.kernels) do plan.kernel[kernel.name] = kernel end
  plan.parameters = tuning.parameters(plan)
  return plan
end
