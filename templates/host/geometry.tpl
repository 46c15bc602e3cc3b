/* ---- The mapping and its metric terms ---- */
% local tangents = derivatives.tangents

enum { TANGENT_MODES = ${#tangents.modes}, PADDED = ${tangents.padded}, TANGENT_MODES_SIZE = TANGENT_MODES * PADDED };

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

/* The tangents are held as modes[TANGENT_MODES][PADDED], in rows of whole vectors. */
static void differentiate_mapping(const double *nodes, double *tangent_modes) {
  static const struct {
    short row, axis, mode;
    double value;
  } entries[] = ${emit.array(tangents.entries, emit.literals.f64)};
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  memset(tangent_modes, 0, sizeof(double) * TANGENT_MODES_SIZE);
  for (size_t i = 0; i < sizeof entries / sizeof *entries; i++)
    for (int d = 0; d < DIMENSION; d++)
      tangent_modes[entries[i].row * PADDED + entries[i].axis * DIMENSION + d] += entries[i].value * modes[entries[i].mode][d];
}
% end
% if has_curved or piola then

/* `basis` holds the geometry's modes at the point. */
static void tangents_at(const double *tangent_modes, const double *basis, double *tangents) {
  static const short mode[TANGENT_MODES] = ${emit.array(tangents.modes, emit.literals.int)};
  double sum[PADDED] = {0};
  for (int k = 0; k < TANGENT_MODES; k++) {
    const double value = basis[mode[k]], *row = tangent_modes + k * PADDED;
%   for i = 0, tangents.padded - 1, 4 do
    sum[${i}] += value * row[${i}], sum[${i + 1}] += value * row[${i + 1}], sum[${i + 2}] += value * row[${i + 2}], sum[${i + 3}] += value * row[${i + 3}];
%   end
  }
  memcpy(tangents, sum, sizeof(double) * SQUARE);
}
% end
% if has_curved then

static double metric_at(const double *tangent_modes, const double *basis, double *metric) {
  double tangents[SQUARE];
  tangents_at(tangent_modes, basis, tangents);
  return cofactors(tangents, metric);
}
% end
% if has_planar then

static void affine_tangents(const double *vertices, double *tangents) {
  static const int edge_end[DIMENSION] = {${element == "quad" and "1, 3" or element == "tri" and "1, 2" or "1, 2, 3"}};
  memset(tangents, 0, sizeof(double) * SQUARE);
  for (int i = 0; i < SQUARE; i++)
    for (int j = 0, d = i % DIMENSION; j < DIMENSION; j++)
      tangents[i] += ${prefix}_axes[i / DIMENSION][j] * (vertices[edge_end[j] * DIMENSION + d] - vertices[d]) / 2;
}
% end
