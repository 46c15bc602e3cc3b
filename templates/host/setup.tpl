/* ---- Set-up of one element ---- */
% local names = table.concat(equation.materials, ", ")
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
    ${names:gsub("([%w_]+)", "const double *given_%1")}, real *weights) {
  for (int q = 0; q < NQ; q++) {
    const field_matrix inverse = invert_material(${names:gsub("([%w_]+)", "given_%1[q]")});
    store_inverse(element, q, &inverse, jacobian[q], weights);
  }
}

void ${prefix}_constant_weights(int element, double jacobian,
    ${names:gsub("([%w_]+)", "double given_%1")}, real *weights) {
  const field_matrix inverse = invert_material(${names:gsub("([%w_]+)", "given_%1")});
  store_inverse(element, -1, &inverse, jacobian, weights);
}

void ${prefix}_face_coefficients(int element, int face, double own, double other, double tau,
    real *coefficients) {
  double values[FLUX_SIZE];
  riemann_coefficients(own, other, tau, values);
  store_coefficients(element, face, values, coefficients);
}

void ${prefix}_from_nodal(int element, const double *nodal, real *fields) {
  nodes_to_modes(element, nodal, 0, fields);
}

void ${prefix}_from_nodal_moments(int element, const double *moments, real *rhs) {
  nodes_to_modes(element, moments, 1, rhs);
}

void ${prefix}_to_nodal(int element, const real *fields, double *nodal) {
  modes_to_nodes(element, fields, nodal);
}
