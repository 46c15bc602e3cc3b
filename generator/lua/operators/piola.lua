-- The Piola form: holds the mapped blocks in reference components, which leaves geometry in the weights alone.
-- On each reference face it factors B_n as P^T Q. The rows of P give the parts of a that cross the face, and
-- those of Q the parts of B_n b that pair with them.
local emit = require("wadggen.emit")
local face_units = require("wadggen.face_units")
local mapping = require("wadggen.mapping")
local matrix = require("wadggen.matrix")

local piola = {}

local function refuse(reason)
  error("usage: the Piola form does not apply: " .. reason, 0)
end

local function dot(u, v)
  local sum = 0
  for i, value in ipairs(u) do sum = sum + value * v[i] end
  return sum
end

local function product(A, B)
  local columns = matrix.transpose(B)
  return matrix.clean(matrix.build(#A, #columns, function(i, j) return dot(A[i], columns[j]) end), 1e-12)
end

-- Of a matrix of one or two rows.
local function inverse(A)
  if #A == 1 then return { { 1 / A[1][1] } } end
  local determinant = A[1][1] * A[2][2] - A[1][2] * A[2][1]
  return matrix.build(2, 2, function(i, j) return (i == j and A[3 - i][3 - j] or -A[i][j]) / determinant end)
end

-- A face's edges from its first vertex to its second and last, along the axes. Those join the middles of a
-- tetrahedron's edges, so in the right unit each component is 1, 0 or -1.
local function edges_of(plan, face)
  local edges = { face_units.edge(plan, face, 2), face_units.edge(plan, face, #plan.topology.faces[face]) }
  local unit = matrix.largest(edges)
  return matrix.build(2, 3, function(k, axis) return math.floor(edges[k][axis] / unit + 0.5) end)
end

-- What the mapping keeps the same on both sides of a face: a scalar, a flux through it, or components along it.
local function parts_of_a(plan, face)
  local kind, n = plan.equation.mapping.a, plan.operators.face_normals[face]
  if not kind then return { { 1 } } end
  if kind == "contravariant" then return { n } end
  return plan.dimension == 2 and { { -n[2], n[1] } } or edges_of(plan, face)
end

local function coupling_on(plan, face)
  local B, n = plan.equation.B, plan.operators.face_normals[face]
  return matrix.build(plan.Na, plan.Nb, function(i, j)
    local sum = 0
    for d = 1, plan.dimension do sum = sum + n[d] * B[d][i][j] end
    return sum
  end)
end

-- For each orientation, the rows that give each value of a neighbour's trace along our edges. Our edge k joins
-- their vertex o[1] to o[2] or the last. The parts of B_n b pair with those of a, so they take the inverse transpose.
local function plan_turns(plan)
  local turns = {}
  local steps = #plan.topology.faces[1] == 4 and { { 1, 0 }, { 1, 1 }, { 0, 1 } } or { { 1, 0 }, { 0, 1 } }
  steps[0] = { 0, 0 } -- to each vertex, along the edges
  for i, o in ipairs(plan.topology.orientations) do
    local of_a = matrix.build(2, 2, function(k, edge) return steps[o[k == 1 and 2 or #o]][edge] - steps[o[1]][edge] end)
    local of_flow = matrix.transpose(inverse(of_a))
    turns[i] = { of_a[1][1], of_a[1][2], of_a[2][1], of_a[2][2] }
    for k = 1, plan.any_tau and 2 or 0 do table.move(of_flow[k], 1, 2, #turns[i] + 1, turns[i]) end
  end
  return turns
end

-- One entry of the faces' table times a value, as a term of a sum. One that all faces share is a literal.
local function term_of(parts, k, field, value)
  for _, of_face in ipairs(parts) do
    if of_face[k][field] ~= parts[1][k][field] then
      return { 1, ("face_parts[face][%d][%d] * %s"):format(k - 1, field - 1, value) }, 1
    end
  end
  return { parts[1][k][field], value }, 0
end

-- `rows` are {target, {k, field, value}...}.
---@return Code
local function as_code(plan, parts, rows)
  local lines, flops = {}, 0
  for i, row in ipairs(rows) do
    local terms = {}
    for j = 2, #row do
      local term, products = term_of(parts, table.unpack(row[j]))
      terms[j - 1], flops = term, flops + products
    end
    local sum, additions = emit.sum(terms, plan.literal)
    lines[i], flops = ("%s = %s;"):format(row[1], sum), flops + additions
  end
  return { text = table.concat(lines, "\n"), flops = flops }
end

local function plan_face_code(plan, parts)
  local to_face, from_face = {}, {}
  for field = 1, plan.fields do from_face[field] = { ("terms[%d]"):format(field - 1) } end
  for k = 1, #parts[1] do
    local a, flow = { ("a[%d]"):format(k - 1) }, { ("flow[%d]"):format(k - 1) }
    for field = 1, plan.fields do
      local own, paired = table.unpack(field <= plan.Na and { a, flow } or { flow, a })
      table.insert(own, { k, field, ("fields[%d]"):format(field - 1) })
      table.insert(from_face[field], { k, field, paired[1] })
    end
    table.move({ a, flow }, 1, 2, #to_face + 1, to_face)
  end
  return as_code(plan, parts, to_face), as_code(plan, parts, from_face)
end

-- B's entries along each axis, over its scale, in both blocks' equations.
local function plan_couplings(plan, scale)
  local couplings = {}
  for axis, rows in ipairs(plan.equation.B) do
    couplings[axis] = {}
    for i, row in ipairs(rows) do
      for j, entry in ipairs(row) do
        if entry ~= 0 then
          table.insert(couplings[axis], { a = i - 1, b = plan.Na + j - 1, sign = entry == scale and "+" or "-" })
        end
      end
    end
  end
  return couplings
end

---@class MappedBlock
---@field first integer its first field, from 0
---@field is_signed boolean whether it takes the sign of det F

---@class Piola
---@field scale number B's entries are this, its negative or zero
---@field couplings {a: integer, b: integer, sign: "+"|"-"}[][] those entries, by axis
---@field kind "contravariant"|"covariant" the mapping, which mapped blocks share
---@field blocks MappedBlock[]
---@field parts integer of a that cross a face
---@field face_parts Matrix[] each face's P and Q, side by side
---@field face_duals Matrix[] each face's left inverse of P^T
---@field turns? Matrix by orientation, if a has parts along a face's edges
---@field to_face Code
---@field from_face Code

--- Checks that the form suits the plan's equation and element.
---@param plan Plan
---@return Piola
function piola.plan(plan)
  if plan.element == "quad" then
    refuse("it is for tetrahedra, hexahedra and triangles. On quadrilaterals its accuracy depends on their shape; "
      .. "use the strong-weak form")
  end
  if plan.quadrature.volume then refuse("its volume terms are exact, so it takes no volume rule") end
  local scale, reason = mapping.scale(plan.equation)
  if not scale then refuse(reason) end
  local given = plan.equation.mapping
  local result = { scale = scale, couplings = plan_couplings(plan, scale), kind = given.a or given.b, blocks = {},
    face_parts = {}, face_duals = {} }
  if given.a then table.insert(result.blocks, { first = 0 }) end
  if given.b then table.insert(result.blocks, { first = plan.Na }) end
  -- A curl changes sign in a mirror. One block takes that sign, so that mirrored elements have the same B.
  result.blocks[#result.blocks].is_signed = result.kind == "covariant"
  for face = 1, plan.faces do
    local P = parts_of_a(plan, face)
    local duals = product(inverse(product(P, matrix.transpose(P))), P)
    local Q = product(duals, coupling_on(plan, face))
    result.face_duals[face], result.face_parts[face] = duals, matrix.build(#P, plan.fields, function(k, field)
      return P[k][field] or Q[k][field - plan.Na]
    end)
  end
  result.parts = #result.face_parts[1]
  result.turns = result.parts > 1 and plan_turns(plan) or nil
  result.to_face, result.from_face = plan_face_code(plan, result.face_parts)
  return result
end

return piola
