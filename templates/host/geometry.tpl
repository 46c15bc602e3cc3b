/* ---- The mapping and its metric terms ---- */

enum { TANGENT_MODES_SIZE = TANGENT_MODES * SQUARE };

/* From tangents[axis][d] = dx_d/dxi_axis to metric[axis][d] = J dxi_axis/dx_d. Returns J. */
static double cofactors(const double *t, double *metric) {
% if dimension == 2 then
  metric[0] = t[3], metric[1] = -t[2], metric[2] = -t[1], metric[3] = t[0];
  return t[0] * t[3] - t[1] * t[2];
% else
%   for i = 0, 8 do
%     local u, v, d1, d2 = (i // 3 + 1) % 3 * 3, (i // 3 + 2) % 3 * 3, (i + 1) % 3, (i + 2) % 3
  metric[${i}] = t[${u + d1}] * t[${v + d2}] - t[${u + d2}] * t[${v + d1}];
%   end
  return t[0] * metric[0] + t[1] * metric[1] + t[2] * metric[2];
% end
}

static double normal_of(const double *metric, int face, int d) {
  double sum = 0;
  for (int axis = 0; axis < DIMENSION; axis++) sum += face_normals[face][axis] * metric[axis * DIMENSION + d];
  return sum;
}

% for _, width in ipairs({dimension, (has_curved or piola) and dimension * dimension or nil}) do
/* The sum of rows of ${width}, row k times factors[k] or factors[index[k]]. Named sums stay in
   registers, and with two sets of them a term need not wait for the one before. */
static inline void weighted_sum_${width}(int count, const double *factors, const short *index, const double *rows,
    double *sum) {
  double ${emit.each(width, "even%d = 0, odd%d = 0", ",\n     ")};
  for (int k = 0; k < count; k += 2) {
    const int next = k + 1 < count ? k + 1 : k;
    const double first = factors[index ? index[k] : k], second = next > k ? factors[index ? index[next] : next] : 0;
    const double *one = rows + k * ${width}, *two = rows + next * ${width};
    ${emit.each(width, "even%d += first * one[%d], odd%d += second * two[%d];", "\n")}
  }
  ${emit.each(width, "sum[%d] = even%d + odd%d;", "\n")}
}

% end
/* Relative to the first node, so that an element far from the origin loses no digits. */
static void mapping_modes(const double *nodes, double modes[NG][DIMENSION]) {
  need_matrices();
  double relative[NG * DIMENSION];
  for (int i = 0; i < NG * DIMENSION; i++) relative[i] = nodes[i] - nodes[i % DIMENSION];
  for (int k = 0; k < NG; k++) weighted_sum_${dimension}(NG, geometry_Vinv[k], NULL, relative, modes[k]);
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

/* The tangents are held as modes[TANGENT_MODES][SQUARE]. */
static void differentiate_mapping(const double *nodes, double *tangent_modes) {
  const tangent_entry *entries = tangent_entries;
  double modes[NG][DIMENSION];
  mapping_modes(nodes, modes);
  memset(tangent_modes, 0, sizeof(double) * TANGENT_MODES_SIZE);
  for (int i = 0; i < TANGENT_ENTRIES; i++) {
    double *tangent = tangent_modes + entries[i].row * SQUARE + entries[i].axis * DIMENSION;
    const double value = entries[i].value, *mode = modes[entries[i].mode];
    ${emit.each(dimension, "tangent[%d] += value * mode[%d]", ", ")};
  }
}
% end
% if has_curved or piola then

/* `basis` holds the geometry's modes at the point. */
static void tangents_at(const double *tangent_modes, const double *basis, double *tangents) {
% if piola then
  need_matrices(); /* the caller may have kept a mapping from another run */
% end
  weighted_sum_${dimension * dimension}(TANGENT_MODES, basis, tangent_mode, tangent_modes, tangents);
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
% if piola then
  need_matrices(); /* a mapping holds them as modes */
% end
  memset(tangents, 0, sizeof(double) * SQUARE);
  for (int i = 0; i < SQUARE; i++)
    for (int j = 0, d = i % DIMENSION; j < DIMENSION; j++)
      tangents[i] += ${prefix}_axes[i / DIMENSION][j] * (vertices[edge_end[j] * DIMENSION + d] - vertices[d]) / 2;
}
% end
% if piola then

${include("host/mapping")}
% end
