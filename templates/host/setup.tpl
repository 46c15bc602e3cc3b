/* ---- Set-up of one element ---- */
% if has_curved and not piola then

int ${prefix}_curved_geometry(int element, const double *nodes, real *metric, real *normals, double *jacobian) {
  double modes[TANGENT_MODES_SIZE], tangents[${math.max(Nq, Nq_volume, faces * Nfq)}][SQUARE], here[SQUARE];
  differentiate_mapping(nodes, modes);
  tangents_on(geometry_Vq, NQ, modes, tangents);
  const double sign = cofactors(tangents[0], here) < 0 ? -1 : 1;
  int valid = 1;
  for (int q = 0; q < NQ; q++) {
    jacobian[q] = sign * cofactors(tangents[q], here);
    valid &= jacobian[q] > 0;
  }
%   if not collocated and host_tables.has_own_volume_rule(plan) then
  tangents_on(geometry_volume_V, NQ_VOLUME, modes, tangents);
%   end
  for (int q = 0; q < NQ_VOLUME; q++) {
    valid &= sign * cofactors(tangents[q], here) > 0;
    for (int i = 0; i < SQUARE; i++)
      metric[place(element, i * NQ_VOLUME + q, CURVED_METRIC_SIZE)] =
          (real)(sign * ${collocated and "" or "volume_weights[q] * "}here[i]);
  }
  tangents_on(geometry_Vf, FACES * NFQ, modes, tangents);
  for (int q = 0; q < FACES * NFQ; q++) {
    valid &= sign * cofactors(tangents[q], here) > 0;
    for (int d = 0; d < DIMENSION; d++)
      normals[place(element, d * FACES * NFQ + q, CURVED_NORMALS_SIZE)] = (real)(sign * normal_of(here, q / NFQ, d));
  }
  return valid ? 0 : -1;
}
% end
% if has_planar and not piola then

int ${prefix}_planar_geometry(int element, const double *vertices, real *metric, real *normals, double *jacobian) {
  double tangents[SQUARE], constant[SQUARE];
  affine_tangents(vertices, tangents);
  const double J = cofactors(tangents, constant), sign = J < 0 ? -1 : 1;
  for (int q = 0; q < NQ; q++) jacobian[q] = sign * J;
  for (int i = 0; i < SQUARE; i++) metric[place(element, i, PLANAR_METRIC_SIZE)] = (real)(sign * constant[i]);
  for (int i = 0; i < PLANAR_NORMALS_SIZE; i++)
    normals[place(element, i, PLANAR_NORMALS_SIZE)] = (real)(sign * normal_of(constant, i % FACES, i / FACES));
  return sign * J > 0 ? 0 : -1;
}
% end
% local geometry, constant_geometry = "const double *jacobian", "double jacobian"
% local function store(point, q, inverse)
%   if piola then return ("store_mapped(element, %s, mapping, %s, %s, weights)"):format(point, q, inverse) end
%   return ("store_inverse(element, %s, %s, jacobian%s, weights)"):format(point, inverse, q == "q" and "[q]" or "")
% end
% if piola then
%   geometry, constant_geometry = "const double *mapping", "const double *mapping"

/* With the pull-back T at point q, a mapped block's inverse weight is T W^-1 T^T over J. */
static inline void store_mapped(int element, int point, const double *mapping, int q, const field_matrix *physical,
    real *weights) {
  const double *pull_back = mapping + PULL_BACKS + q * SQUARE;
  field_matrix mapped = *physical;
%   for _, block in ipairs(piola.blocks) do
  for (int i = 0, first = ${block.first}; i < DIMENSION; i++) {
    const double *row = pull_back + i * DIMENSION;
    const double half[DIMENSION] = {${emit.each(dimension, "dot(row, physical->at[first + %d] + first)", ",\n    ")}};
    ${emit.each(dimension, "mapped.at[first + i][first + %d] = dot(half, pull_back + %d * DIMENSION);", "\n")}
  }
%   end
  store_inverse(element, point, &mapped, mapping[JACOBIANS + q], weights);
}
% end

void ${prefix}_weights(int element, ${geometry},
    ${emit.names(equation.parameters, "const double *given_$", ", ")}real *weights) {
  for (int q = 0; q < NQ; q++) {
    const field_matrix inverse = invert_material(${emit.names(equation.parameters, "given_$[q]")});
    ${store("q", "q", "&inverse")};
  }
}

void ${prefix}_constant_weights(int element, ${constant_geometry},
    ${emit.names(equation.parameters, "double given_$", ", ")}real *weights) {
  const field_matrix inverse = invert_material(${emit.names(equation.parameters, "given_$")});
  ${store("-1", "0", "&inverse")};
}

void ${prefix}_matrix_weights(int element, ${geometry}, int count, const double *inverses,
    size_t stride, real *weights) {
  for (int q = 0; q < count; q++)
    ${store("count > 1 ? q : -1", "q", "(const field_matrix *)(inverses + q * stride)")};
}
% if size.BOX_WEIGHTS_SIZE then

void ${prefix}_box_weights(int element, ${geometry}, int count, const double *inverses,
    size_t stride, real *weights) {
%   if piola then
  for (int q = 0; q < NQ; q++) {
    const field_matrix *inverse = (const field_matrix *)(inverses + (count > 1 ? q : 0) * stride);
    weights[place(element, WEIGHT(0, q), BOX_WEIGHTS_SIZE)] = (real)(inverse->at[0][0] / mapping[JACOBIANS]);
    weights[place(element, WEIGHT(1, q), BOX_WEIGHTS_SIZE)] = (real)(inverse->at[NA][NA] / mapping[JACOBIANS]);
  }
  real *stretches = weights + place(element, WEIGHT(2, 0), BOX_WEIGHTS_SIZE);
  for (int field = 0; field < FIELDS; field++) stretches[field * LANES] = 1;
  for (int axis = 0; axis < DIMENSION; axis++) {
    const double *row = mapping + PULL_BACKS + axis * DIMENSION;
%     for _, block in ipairs(piola.blocks) do
    stretches[(${block.first} + axis) * LANES] = (real)dot(row, row);
%     end
  }
%   else
  ${prefix}_matrix_weights(element, jacobian, NQ, inverses, count > 1 ? stride : 0, weights);
%   end
}
% end
% if piola then

int ${prefix}_mapped_coefficients(int element, const double *mapping, int face, double own, double other, double tau,
    real *coefficients) {
%   if not any_tau then
  if (tau != 1) return -1;
%   end
  const double *measure = mapping + MEASURES + face * PENALTY_SIZE;
  double values[FAMILY_SIZE], inverse[PENALTY_SIZE];
  riemann_coefficients(own, other, tau, values);
  invert_measure(measure, inverse);
  const double on_a = values[A_PENALTY], on_b = ${any_tau and "values[B_PENALTY]" or "own"};
  for (int i = 0; i < PENALTY_SIZE; i++)
    values[A_PENALTY + i] = on_a * measure[i], values[B_PENALTY + i] = on_b * inverse[i];
  store_coefficients(element, face, 0, values, coefficients);
  return 0;
}

void ${prefix}_face_coefficients(int element, const double *mapping, int face, double own, double other,
    ${any_tau and "double tau, " or ""}real *coefficients) {
  ${prefix}_mapped_coefficients(element, mapping, face, own, other, ${any_tau and "tau" or 1}, coefficients);
}
% else

void ${prefix}_family_coefficients(int element, int face, int family, double own, double other, double tau,
    real *coefficients) {
  double values[FAMILY_SIZE];
  riemann_coefficients(own, other, tau, values);
%   if physics.penalty_scale ~= 1 then
  values[A_PENALTY] /= ${emit.literals.f64(physics.penalty_scale)}; /* what the kernels' B_n B_n^T adds */
%   end
%   if is_upwind then
  values[IMPEDANCE] = own < INFINITY ? own : 0; /* a wave that is not carried has no flow */
%   end
  store_coefficients(element, face, family, values, coefficients);
}
%   if #equation.families == 1 then

void ${prefix}_face_coefficients(int element, int face, double own, double other, double tau,
    real *coefficients) {
%     if is_upwind then
  ${prefix}_family_coefficients(element, face, 0, own, other, tau, coefficients);
%     else
  double values[FAMILY_SIZE];
  riemann_coefficients(own, other, tau, values);
  store_coefficients(element, face, 0, values, coefficients);
%     end
}
%   end
% end
% local mapping = piola and "const double *mapping, " or ""
% for _, names in ipairs({{"from_nodal", "nodal", "fields"}, {"from_nodal_moments", "moments", "rhs"}}) do
%   local name, given, result = table.unpack(names)

void ${prefix}_${name}(int element, ${mapping}const double *${given}, real *${result}) {
%   if piola then
  double mapped[FIELDS * NP];
  memcpy(mapped, ${given}, sizeof mapped);
  map_nodal(mapping, ${given == "moments" and "TEST_AGAINST" or "PULL_BACK"}, mapped);
%   end
  nodes_to_modes(element, ${piola and "mapped" or given}, ${given == "moments" and 1 or 0}, ${result});
}
% end

void ${prefix}_to_nodal(int element, ${mapping}const real *fields, double *nodal) {
  modes_to_nodes(element, fields, nodal);
% if piola then
  map_nodal(mapping, PUSH_FORWARD, nodal);
% end
}
