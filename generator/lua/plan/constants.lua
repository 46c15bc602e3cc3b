-- The one list of a set's constants, which its header, manifest and bindings all take.

---@class Constant
---@field name string
---@field value integer
---@field remark? string

---@param plan Plan
---@return Constant[]
return function(plan)
  local list, families = {}, plan.equation.families
  local function add(name, value, remark)
    list[#list + 1] = value and { name = name, value = value, remark = remark } or nil
  end
  add("ORDER", plan.order)
  add("GEOMETRY_ORDER", plan.geometry_order)
  add("DIMENSION", plan.dimension)
  add("VERTICES", #plan.topology.vertices)
  add("FACES", plan.faces)
  add("FACE_VERTICES", #plan.topology.faces[1])
  add("ORIENTATIONS", #plan.topology.orientations, "in which two faces can meet")
  add("FIELDS", plan.fields)
  add("BLOCK_A", plan.Na, "of those fields")
  add("FAMILIES", #families, "of waves" .. (#families > 1 and ": " .. table.concat(families, ", then ") or ""))
  add("NP", plan.Np, "modes, and nodes")
  add("NG", plan.Ng, "geometry nodes")
  add("NQ", plan.Nq, "points at which materials are given")
  add("NQ_VOLUME", plan.Nq_volume)
  add("NFQ", plan.Nfq, "points on a face")
  add("MAPPING_SIZE", plan.mapping_size)
  add("UPWIND_ONLY", plan.is_upwind and 1, plan.piola and "made without --any-tau" or "made with --upwind")
  add("COLLOCATED", plan.collocated and 1, "its modes belong to the Gauss points")
  add("DAMPED", plan.equation.damping and 1, "so dt must be in the unit of the equation's rates")
  add("LANES", plan.lanes, "elements interleaved in memory")
  add("REAL_BYTES", plan.real_bytes)
  add("CLASSIC_STAGES", #plan.runge_kutta.classic)
  add("FAST_STAGES", #plan.runge_kutta.upwind)
  add("MAX_ELEMENTS", (1 << 28) // plan.faces)
  for _, size in ipairs(plan.sizes) do add(size[1], size[2]) end
  add("GMSH_NUMBERING", 0, "of a Lagrange element's nodes")
  add("VTK_NUMBERING", 1)
  add("CURVED", 0, "the kinds of batch")
  add("PLANAR_WEIGHTED", 1)
  add("PLANAR", 2)
  add("BOX_WEIGHTED", plan.size.BOX_WEIGHTS_SIZE and 3)
  add("BOX", plan.size.BOX_WEIGHTS_SIZE and 4)
  add("CENTRAL", -1, "a mesh's tau for the flux that keeps the energy")
  add("CLASSIC", 0, "a mesh's stepping")
  add("FAST", 1)
  return list
end
