/* ---- Set-up of one element ---- */
% if has_curved then

int ${prefix}_curved_geometry(int element, const double *nodes, real *metric, real *normals, double *jacobian) {
  double modes[TANGENT_MODES_SIZE], here[SQUARE];
  differentiate_mapping(nodes, modes);
  const double sign = metric_at(modes, geometry_Vq[0], here) < 0 ? -1 : 1;
  int valid = 1;
  for (int q = 0; q < NQ; q++) {
    jacobian[q] = sign * metric_at(modes, geometry_Vq[q], here);
    valid &= jacobian[q] > 0;
  }
  for (int q = 0; q < NQ_VOLUME; q++) {
    valid &= sign * metric_at(modes, geometry_volume_V[q], here) > 0;
    for (int i = 0; i < SQUARE; i++)
      metric[place(element, i * NQ_VOLUME + q, CURVED_METRIC_SIZE)] = (real)(sign * volume_weights[q] * here[i]);
  }
  for (int q = 0; q < FACES * NFQ; q++) {
    valid &= sign * metric_at(modes, geometry_Vf[q], here) > 0;
    for (int d = 0; d < DIMENSION; d++)
      normals[place(element, d * FACES * NFQ + q, CURVED_NORMALS_SIZE)] = (real)(sign * normal_of(here, q / NFQ, d));
  }
  return valid ? 0 : -1;
}
% end
% if has_planar then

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

void ${prefix}_weights(int element, const double *jacobian,
    ${emit.names(equation.parameters, "const double *given_$", ", ")}real *weights) {
  for (int q = 0; q < NQ; q++) {
    const field_matrix inverse = invert_material(${emit.names(equation.parameters, "given_$[q]")});
    store_inverse(element, q, &inverse, jacobian[q], weights);
  }
}

void ${prefix}_constant_weights(int element, double jacobian,
    ${emit.names(equation.parameters, "double given_$", ", ")}real *weights) {
  const field_matrix inverse = invert_material(${emit.names(equation.parameters, "given_$")});
  store_inverse(element, -1, &inverse, jacobian, weights);
}

void ${prefix}_matrix_weights(int element, const double *jacobian, int count, const double *inverses,
    size_t stride, real *weights) {
  for (int q = 0; q < count; q++)
    store_inverse(element, count > 1 ? q : -1, (const field_matrix *)(inverses + q * stride), jacobian[q], weights);
}

void ${prefix}_family_coefficients(int element, int face, int family, double own, double other, double tau,
    real *coefficients) {
  double values[FAMILY_SIZE];
  riemann_coefficients(own, other, tau, values);
% if physics.penalty_scale ~= 1 then
  values[A_PENALTY] /= ${emit.literals.f64(physics.penalty_scale)}; /* what the kernels' B_n B_n^T adds */
% end
  store_coefficients(element, face, family, values, coefficients);
}
% if #equation.families == 1 then

void ${prefix}_face_coefficients(int element, int face, double own, double other, double tau,
    real *coefficients) {
  double values[FAMILY_SIZE];
  riemann_coefficients(own, other, tau, values);
  store_coefficients(element, face, 0, values, coefficients);
}
% end

void ${prefix}_from_nodal(int element, const double *nodal, real *fields) {
  nodes_to_modes(element, nodal, 0, fields);
}

void ${prefix}_from_nodal_moments(int element, const double *moments, real *rhs) {
  nodes_to_modes(element, moments, 1, rhs);
}

void ${prefix}_to_nodal(int element, const real *fields, double *nodal) {
  modes_to_nodes(element, fields, nodal);
}
