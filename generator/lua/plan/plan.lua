-- Gathers everything that the templates know about one kernel set.
local block_layout = require("wadggen.block_layout")
local constants = require("wadggen.constants")
local definition = require("wadggen.definition")
local derivatives = require("wadggen.derivatives")
local emit = require("wadggen.emit")
local face_units = require("wadggen.face_units")
local gpu_tables = require("wadggen.gpu_tables")
local kernels = require("wadggen.kernels")
local line_layout = require("wadggen.line_layout")
local lines = require("wadggen.lines")
local native = require("wadggen.native")
local operators = require("wadggen.operators")
local physics = require("wadggen.physics")
local piola = require("wadggen.piola")
local request = require("wadggen.request")
local runge_kutta = require("wadggen.runge_kutta")
local serialise = require("wadggen.serialise")
local shuffles = require("wadggen.shuffles")
local tuning = require("wadggen.tuning")
local variants = require("wadggen.variants")
local weights = require("wadggen.weights")

--- Each member is planned from those above it.
---@class Plan: Request
---@field operators table the matrices, rules and nodes of the reference element
---@field topology {vertices: number[][], faces: integer[][]}
---@field dimension integer
---@field faces integer of an element
---@field equation table a checked one
---@field Na integer fields in block a
---@field Nb integer fields in block b
---@field fields integer
---@field literal Literal prints a number in the set's precision
---@field physics table the equation's products with B, as code
---@field piola Piola|false
---@field weights Weights
---@field equation_digest string a hash of B, the weights and any damping, which checkpoints record
---@field PREFIX string the prefix in capitals
---@field command string that makes the set again
---@field version string of wadggen
---@field identity string a hash of all that the set is made from, but for its templates
---@field real "float"|"double"
---@field real_bytes 4|8
---@field is_gpu boolean
---@field weak boolean whether the form is the strong-weak one
---@field lanes integer elements whose entries are interleaved
---@field has_curved boolean
---@field has_planar boolean
---@field has_volume_rule boolean whether any kernel takes its volume terms by quadrature
---@field geometries ("curved"|"planar")[]
---@field term_geometries ("curved"|"planar"|"reference")[] the kinds of element on which terms are formed
---@field Np integer modes of a field
---@field Ng integer nodes of the geometry
---@field Nq integer points of the update's rule
---@field Nq_volume integer points of the volume's rule
---@field Nfq integer points of a face
---@field face_scales number[]
---@field face_units number[]
---@field differentiated integer fields whose derivatives the volume terms take
---@field volume_inputs integer values at a point, before the volume terms
---@field volume_outputs integer and after them
---@field is_upwind boolean whether a trace is only the wave that leaves, which needs the upwind flux
---@field trace_width integer values in a trace at one point
---@field penalty_size integer values in each of a face's two penalties, which are symmetric matrices
---@field runge_kutta table<string, number[][]> each method's stages
---@field lines Lines|false if the set is collocated. It then has no derivatives, face orders or tables.
---@field sizes {[1]: string, [2]: integer}[] the arrays' entries per element, in the header's order
---@field size table<string, integer> the same by name
---@field derivatives Derivatives
---@field tangent_modes integer of the geometry, that its tangents have
---@field mapping_size? integer doubles in an element's mapping, in the Piola form
---@field constants Constant[]
---@field shuffles table that transpose a CPU's vectors
---@field face_orders? integer[][][] what puts a neighbour's face in our order, in vectors of 64 bytes
---@field face_end? integer values loaded from each end of that face
---@field variants table[] the operators, dense and factored
---@field layout BlockLayout|LineLayout|false on a GPU
---@field tables GpuTables|false on a GPU
---@field kernels Entry[]
---@field kernel table<string, Entry> the same by name
---@field parameters Parameter[]

---@param set Request a completed request
---@return Plan
return function(set)
  local plan = setmetatable({ operators = operators.compute(set) }, { __index = set })
  local matrices = plan.operators
  plan.topology = native.topology(set.element)
  plan.dimension, plan.faces = #matrices.axes, #plan.topology.faces
  plan.equation = definition.check(set, plan.dimension)
  plan.Na, plan.Nb = #plan.equation.a, #plan.equation.b
  plan.fields = plan.Na + plan.Nb
  plan.literal = emit.literals[set.precision]
  plan.physics = physics.plan(plan.equation, plan.dimension, plan.literal)
  plan.piola = set.form == "piola" and piola.plan(plan)
  plan.weights = weights.plan(plan.equation, plan.piola and plan.equation.mapping or {}, plan.literal)
  plan.equation_digest = native.hash(emit.array(plan.equation.B, emit.literals.f64)
    .. native.json(plan.weights.entries) .. table.concat(plan.equation.damping or {}, " "))
  plan.PREFIX, plan.command, plan.version = set.prefix:upper(), request.command(set), native.version
  plan.identity = native.hash(plan.version .. plan.command
    .. serialise({ plan.equation, set.quadrature }, { items = math.huge }, 8))
  plan.real = set.precision == "f32" and "float" or "double"
  plan.real_bytes = set.precision == "f32" and 4 or 8
  plan.is_gpu, plan.weak = set.target ~= "c", set.form == "strong-weak"
  plan.lanes = plan.is_gpu and 1 or set.lane_bytes // plan.real_bytes
  plan.has_curved, plan.has_planar = set.geometry ~= "planar", set.geometry ~= "curved"
  plan.has_volume_rule = plan.has_curved and not plan.piola
  plan.geometries = set.geometry == "both" and { "curved", "planar" } or { set.geometry }
  plan.term_geometries = plan.piola and { "reference" } or plan.geometries

  plan.Np, plan.Ng = #matrices.nodes, #matrices.geometry_nodes
  plan.Nq, plan.Nq_volume = #matrices.update_points, #(matrices.volume_points or matrices.update_points)
  plan.Nfq = #matrices.face_points // plan.faces
  plan.face_scales, plan.face_units = face_units.plan(plan)
  plan.differentiated = plan.weak and plan.Na or plan.fields
  plan.volume_inputs = plan.dimension * plan.differentiated + (plan.weak and plan.Nb or 0)
  plan.volume_outputs = plan.weak and plan.volume_inputs or plan.fields
  plan.is_upwind = plan.piola and not set.any_tau or set.upwind and plan.physics.penalty ~= "crosses" or false
  plan.trace_width = (plan.piola and plan.piola.parts or plan.Na) * (plan.is_upwind and 1 or 2)
  plan.penalty_size = plan.piola and 2 * plan.piola.parts - 1 or 1
  plan.runge_kutta = runge_kutta
  plan.lines = set.collocated and lines.plan(plan)
  plan.sizes, plan.size = kernels.sizes(plan), {}
  for _, size in ipairs(plan.sizes) do plan.size[size[1]] = size[2] end

  plan.derivatives = not set.collocated and derivatives.plan(plan)
  plan.tangent_modes = set.collocated and plan.Ng or #plan.derivatives.tangents.modes
  local square = plan.dimension * plan.dimension
  plan.mapping_size = plan.piola
    and (plan.tangent_modes + plan.Nq) * square + plan.Nq + plan.faces * plan.penalty_size or nil
  plan.constants = constants(plan)
  plan.shuffles = shuffles.transposes(plan.real_bytes)
  if set.collocated then
    plan.variants = { { name = "collocated" } }
    plan.layout = plan.is_gpu and line_layout.plan(plan)
  else
    plan.face_orders, plan.face_end = shuffles.face_orders(plan)
    plan.variants = variants.plan(plan)
    plan.layout = plan.is_gpu and block_layout.plan(plan)
    plan.tables = plan.is_gpu and gpu_tables.plan(plan)
  end
  plan.kernels, plan.kernel = kernels.plan(plan), {}
  for _, kernel in ipairs(plan.kernels) do plan.kernel[kernel.name] = kernel end
  plan.parameters = tuning.parameters(plan)
  return plan
end
