/* ---- Metric terms ---- */

/* From tangents[axis][d] = dx_d/dxi_axis to metric[axis][d] = J dxi_axis/dx_d. Returns J. */
static double cofactors(const double *t, double *metric) {
% if dimension == 2 then
  metric[0] = t[3], metric[1] = -t[2], metric[2] = -t[1], metric[3] = t[0];
  return t[0] * t[3] - t[1] * t[2];
% else
  for (int axis = 0; axis < 3; axis++) {
    const double *u = t + (axis + 1) % 3 * 3, *v = t + (axis + 2) % 3 * 3;
    for (int d = 0; d < 3; d++)
      metric[axis * 3 + d] = u[(d + 1) % 3] * v[(d + 2) % 3] - u[(d + 2) % 3] * v[(d + 1) % 3];
  }
  return t[0] * metric[0] + t[1] * metric[1] + t[2] * metric[2];
% end
}

static double normal_of(const double *metric, int face, int d) {
  double sum = 0;
  for (int axis = 0; axis < DIMENSION; axis++) sum += face_normals[face][axis] * metric[axis * DIMENSION + d];
  return sum;
}

/* Relative to the first node, so that an element far from the origin loses no digits. */
static void mapping_modes(const double *nodes, double modes[NG][DIMENSION]) {
  for (int k = 0; k < NG; k++) {
    double sum[DIMENSION] = {0};
    for (int node = 0; node < NG; node++)
      for (int d = 0; d < DIMENSION; d++) sum[d] += geometry_Vinv[k][node] * (nodes[node * DIMENSION + d] - nodes[d]);
    memcpy(modes[k], sum, sizeof sum);
  }
}

void ${prefix}_quadrature_positions(const double *nodes, double *positions) {
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  for (int q = 0; q < NQ; q++) {
    double sum[DIMENSION] = {0};
    for (int k = 0; k < NG; k++)
      for (int d = 0; d < DIMENSION; d++) sum[d] += geometry_Vq[q][k] * modes[k][d];
    for (int d = 0; d < DIMENSION; d++) positions[q * DIMENSION + d] = nodes[d] + sum[d];
  }
}
% if has_curved then

/* The modes of the tangents, without those that a derivative leaves empty. Rows are padded to
   whole vectors. */
enum { PADDED = (SQUARE + 3) / 4 * 4 };
typedef struct {
  int count, mode[NG];
  double values[NG][PADDED];
} tangent_modes;

static void differentiate_mapping(const double *nodes, tangent_modes *tangents) {
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  memset(tangents, 0, sizeof *tangents);
  for (int k = 0; k < NG; k++) {
    int used = 0;
    for (int axis = 0; axis < DIMENSION; axis++)
      for (int j = 0; j < NG; j++) {
        if (geometry_D[axis][k][j] == 0) continue;
        for (int d = 0; d < DIMENSION; d++)
          tangents->values[tangents->count][axis * DIMENSION + d] += geometry_D[axis][k][j] * modes[j][d];
        used = 1;
      }
    if (used) tangents->mode[tangents->count++] = k;
  }
}

static double metric_at(const tangent_modes *tangents, const double *basis, double *metric) {
  double sum[PADDED] = {0};
  for (int k = 0; k < tangents->count; k++) {
    const double value = basis[tangents->mode[k]], *row = tangents->values[k];
% for i = 0, (dimension * dimension + 3) // 4 * 4 - 1, 4 do
    sum[${i}] += value * row[${i}], sum[${i + 1}] += value * row[${i + 1}], sum[${i + 2}] += value * row[${i + 2}], sum[${i + 3}] += value * row[${i + 3}];
% end
  }
  return cofactors(sum, metric);
}

int ${prefix}_curved_geometry(int element, const double *nodes, real *metric, real *normals, double *jacobian) {
  tangent_modes tangents;
  double here[SQUARE];
  differentiate_mapping(nodes, &tangents);
  const double sign = metric_at(&tangents, geometry_Vq[0], here) < 0 ? -1 : 1;
  int valid = 1;
  for (int q = 0; q < NQ; q++) {
    jacobian[q] = sign * metric_at(&tangents, geometry_Vq[q], here);
    valid &= jacobian[q] > 0;
  }
  for (int q = 0; q < NQ_VOLUME; q++) {
    valid &= sign * metric_at(&tangents, geometry_volume_V[q], here) > 0;
    for (int i = 0; i < SQUARE; i++)
      metric[place(element, i * NQ_VOLUME + q, CURVED_METRIC_SIZE)] = (real)(sign * volume_weights[q] * here[i]);
  }
  for (int q = 0; q < FACES * NFQ; q++) {
    valid &= sign * metric_at(&tangents, geometry_Vf[q], here) > 0;
    for (int d = 0; d < DIMENSION; d++)
      normals[place(element, d * FACES * NFQ + q, CURVED_NORMALS_SIZE)] = (real)(sign * normal_of(here, q / NFQ, d));
  }
  return valid ? 0 : -1;
}
% end
% if has_planar then

int ${prefix}_planar_geometry(int element, const double *vertices, real *metric, real *normals, double *jacobian) {
  static const int edge_end[DIMENSION] = {${element == "quad" and "1, 3" or element == "tri" and "1, 2" or "1, 2, 3"}};
  double tangents[SQUARE] = {0}, constant[SQUARE];
  for (int i = 0; i < SQUARE; i++)
    for (int j = 0, d = i % DIMENSION; j < DIMENSION; j++)
      tangents[i] += axes[i / DIMENSION][j] * (vertices[edge_end[j] * DIMENSION + d] - vertices[d]) / 2;
  const double J = cofactors(tangents, constant), sign = J < 0 ? -1 : 1;
  for (int q = 0; q < NQ; q++) jacobian[q] = sign * J;
  for (int i = 0; i < SQUARE; i++) metric[place(element, i, PLANAR_METRIC_SIZE)] = (real)(sign * constant[i]);
  for (int i = 0; i < PLANAR_NORMALS_SIZE; i++)
    normals[place(element, i, PLANAR_NORMALS_SIZE)] = (real)(sign * normal_of(constant, i % FACES, i / FACES));
  return sign * J > 0 ? 0 : -1;
}
% end
