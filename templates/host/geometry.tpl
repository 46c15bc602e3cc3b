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

% for _, width in ipairs({dimension, (has_curved and not collocated or piola) and dimension * dimension or nil}) do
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
${include(collocated and "host/grid_maps" or "host/dense_maps")}
% if has_planar then

static void affine_tangents(const double *vertices, double *tangents) {
% local edge_ends = {tri = "1, 2", quad = "1, 3", tet = "1, 2, 3", hex = "1, 3, 4"}
  static const int edge_end[DIMENSION] = {${edge_ends[element]}};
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
