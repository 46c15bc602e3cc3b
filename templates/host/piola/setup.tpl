/* ---- Set-up of one element, through the Piola mapping  b = F b_ref / J ---- */

/* A mapping holds its tangents' modes, the metric and |J| at each quadrature point, and the mean of
   each face's area. */
enum {
  METRICS = TANGENT_MODES_SIZE, JACOBIANS = METRICS + NQ * SQUARE, AREAS = JACOBIANS + NQ,
  MAPPING_SIZE_MATCHES = 1 / (AREAS + FACES == ${PREFIX}_MAPPING_SIZE)
};

static double area_of(const double *metric, int face) {
  double squared = 0;
  for (int d = 0; d < DIMENSION; d++) squared += normal_of(metric, face, d) * normal_of(metric, face, d);
  return sqrt(squared);
}
% if has_curved then

int ${prefix}_curved_geometry(const double *nodes, double *mapping, double *jacobian) {
  double here[SQUARE];
  differentiate_mapping(nodes, mapping);
  const double sign = metric_at(mapping, geometry_Vq[0], here) < 0 ? -1 : 1;
  int valid = 1;
  for (int q = 0; q < NQ; q++) {
    jacobian[q] = mapping[JACOBIANS + q] = sign * metric_at(mapping, geometry_Vq[q], mapping + METRICS + q * SQUARE);
    valid &= jacobian[q] > 0;
  }
  for (int face = 0; face < FACES; face++) {
    mapping[AREAS + face] = 0;
    for (int q = 0; q < AREA_POINTS; q++) {
      valid &= sign * metric_at(mapping, geometry_area_V[face * AREA_POINTS + q], here) > 0;
      mapping[AREAS + face] += area_weights[q] * area_of(here, face);
    }
  }
  return valid ? 0 : -1;
}
% end
% if has_planar then

int ${prefix}_planar_geometry(const double *vertices, double *mapping, double *jacobian) {
  double tangents[SQUARE], constant[SQUARE];
  affine_tangents(vertices, tangents);
  memset(mapping, 0, sizeof(double) * TANGENT_MODES_SIZE);
  for (int i = 0; i < SQUARE; i++) mapping[i] = tangents[i] / geometry_Vq[0][0]; /* mode 0 is constant */
  const double J = fabs(cofactors(tangents, constant));
  for (int q = 0; q < NQ; q++) {
    memcpy(mapping + METRICS + q * SQUARE, constant, sizeof constant);
    jacobian[q] = mapping[JACOBIANS + q] = J;
  }
  for (int face = 0; face < FACES; face++) mapping[AREAS + face] = area_of(constant, face);
  return J > 0 ? 0 : -1;
}
% end

static double dot(const double *u, const double *v) { return ${emit.each(dimension, "u[%d] * v[%d]", " + ")}; }

/* J F^-1 W_b^-1 F^-T is metric W_b^-1 metric^T over J. The division is left to store_inverse. */
static inline field_matrix map_inverse(const double *metric, const field_matrix physical) {
  field_matrix mapped = physical;
  for (int i = 0; i < DIMENSION; i++) {
    const double *row = metric + i * DIMENSION;
    const double half[DIMENSION] = {${emit.each(dimension, "dot(row, physical.at[NA + %d] + NA)", ", ")}};
    ${emit.each(dimension, "mapped.at[NA + i][NA + %d] = dot(half, metric + %d * DIMENSION);", "\n")}
  }
  return mapped;
}

void ${prefix}_weights(int element, const double *mapping,
    ${emit.names(equation.parameters, "const double *given_$", ", ")}real *weights) {
  for (int q = 0; q < NQ; q++) {
    const field_matrix inverse =
        map_inverse(mapping + METRICS + q * SQUARE, invert_material(${emit.names(equation.parameters, "given_$[q]")}));
    store_inverse(element, q, &inverse, mapping[JACOBIANS + q], weights);
  }
}

void ${prefix}_constant_weights(int element, const double *mapping,
    ${emit.names(equation.parameters, "double given_$", ", ")}real *weights) {
  const field_matrix inverse =
      map_inverse(mapping + METRICS, invert_material(${emit.names(equation.parameters, "given_$")}));
  store_inverse(element, -1, &inverse, mapping[JACOBIANS], weights);
}

void ${prefix}_matrix_weights(int element, const double *mapping, int count, const double *inverses,
    size_t stride, real *weights) {
  for (int q = 0; q < count; q++) {
    const field_matrix inverse =
        map_inverse(mapping + METRICS + q * SQUARE, *(const field_matrix *)(inverses + q * stride));
    store_inverse(element, count > 1 ? q : -1, &inverse, mapping[JACOBIANS + q], weights);
  }
}

void ${prefix}_face_coefficients(int element, const double *mapping, int face, double own, double other,
    ${any_tau and "double tau, " or ""}real *coefficients) {
  const double area = mapping[AREAS + face];
  double values[FLUX_SIZE];
  riemann_coefficients(own, other, ${any_tau and "tau" or 1}, values);
  values[A_PENALTY] *= area;
% if any_tau then
  values[B_PENALTY] /= area;
% else
  values[IMPEDANCE] = own / area;
% end
  store_coefficients(element, face, 0, values, coefficients);
}

/* Multiplies b at each node by F / J, or by its inverse or its transpose. */
typedef enum { PUSH_FORWARD, PULL_BACK, TEST_AGAINST } direction;
static void map_nodal(const double *mapping, direction way, const double *in, double *out) {
  for (int node = 0; node < NP; node++) {
    double tangents[SQUARE], metric[SQUARE], b[DIMENSION];
    tangents_at(mapping, geometry_at_nodes[node], tangents);
    const double J = cofactors(tangents, metric);
    for (int i = 0; i < DIMENSION; i++) {
      b[i] = 0;
      for (int j = 0; j < DIMENSION; j++)
        b[i] += in[(NA + j) * NP + node] * (way == PULL_BACK ? metric[i * DIMENSION + j] * (J < 0 ? -1 : 1)
            : tangents[way == PUSH_FORWARD ? j * DIMENSION + i : i * DIMENSION + j] / fabs(J));
    }
    out[node] = in[node];
    for (int i = 0; i < DIMENSION; i++) out[(NA + i) * NP + node] = b[i];
  }
}

void ${prefix}_from_nodal(int element, const double *mapping, const double *nodal, real *fields) {
  double mapped[FIELDS * NP];
  map_nodal(mapping, PULL_BACK, nodal, mapped);
  nodes_to_modes(element, mapped, 0, fields);
}

void ${prefix}_from_nodal_moments(int element, const double *mapping, const double *moments, real *rhs) {
  double mapped[FIELDS * NP];
  map_nodal(mapping, TEST_AGAINST, moments, mapped);
  nodes_to_modes(element, mapped, 1, rhs);
}

void ${prefix}_to_nodal(int element, const double *mapping, const real *fields, double *nodal) {
  modes_to_nodes(element, fields, nodal);
  map_nodal(mapping, PUSH_FORWARD, nodal, nodal);
}
