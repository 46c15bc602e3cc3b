#include "sampler.h"

#ifdef __cplusplus
#define UNSHARED
#else
#define UNSHARED restrict
#endif

/* Most of the set-up time is spent in these two. A kernel set is compiled for its own CPU anyway.
 */
#if defined(WADG_FOR_ANY_CPU) && defined(__x86_64__) && defined(__GLIBC__)
#define FOR_WIDE_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_WIDE_VECTORS
#endif

static inline double four_terms(const double *c, const double *column, int length) {
  return (c[0] * column[0] + c[1] * column[length]) +
         (c[2] * column[2 * length] + c[3] * column[3 * length]);
}

FOR_WIDE_VECTORS static void combine(int rows, int length, const double *UNSHARED matrix,
                                     const double *UNSHARED c, double *UNSHARED out) {
  memset(out, 0, length * sizeof *out);
  int r = 0;
  for (; r + 4 <= rows; r += 4, matrix += 4 * length)
    for (int i = 0; i < length; i++) out[i] += four_terms(c + r, matrix + i, length);
  for (; r < rows; r++, matrix += length)
    for (int i = 0; i < length; i++) out[i] += c[r] * matrix[i];
}

/* The same for three coordinates, which reads the matrix once. */
FOR_WIDE_VECTORS static void combine_xyz(int rows, int length, const double *UNSHARED matrix,
                                         const double *UNSHARED c, double *UNSHARED x,
                                         double *UNSHARED y, double *UNSHARED z) {
  for (int i = 0; i < length; i++) x[i] = y[i] = z[i] = 0;
  int r = 0;
  for (; r + 4 <= rows; r += 4, matrix += 4 * length)
    for (int i = 0; i < length; i++) {
      x[i] += four_terms(c + r, matrix + i, length);
      y[i] += four_terms(c + rows + r, matrix + i, length);
      z[i] += four_terms(c + 2 * rows + r, matrix + i, length);
    }
  for (; r < rows; r++, matrix += length)
    for (int i = 0; i < length; i++) {
      x[i] += c[r] * matrix[i];
      y[i] += c[rows + r] * matrix[i];
      z[i] += c[2 * rows + r] * matrix[i];
    }
}

void wadg_combine(int rows, int length, const double *matrix, const double *coefficients,
                  double *out) {
  combine(rows, length, matrix, coefficients, out);
}

/* Four partial sums hide the latency of the additions. */
double wadg_dot(int count, const double *a, const double *b) {
  double sums[4] = {0};
  int i = 0;
  for (; i + 4 <= count; i += 4)
    for (int k = 0; k < 4; k++) sums[k] += a[i + k] * b[i + k];
  for (; i < count; i++) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static wadg_status tabulate_lattice(const wadg_sampler *sampler, int order, const double *points,
                                    double **table, wadg_error *error) {
  const size_t nodes = wadg_space_size(sampler->mesh->shape, order), count = sampler->count;
  WADG_ALLOCATE(*table, (sampler->dimension + 1) * nodes * count);
  for (int k = 0; k <= sampler->dimension; k++)
    for (size_t q = 0; q < count; q++) {
      double row[MAX_MODES];
      wadg_lattice_basis(sampler->mesh->shape, order, points + q * sampler->dimension, k - 1, row);
      for (size_t node = 0; node < nodes; node++)
        (*table)[(k * nodes + node) * count + q] = row[node];
    }
  return WADG_OK;
}

wadg_status wadg_sampler_create(const wadg_mesh *mesh, int modes, int count, const double *points,
                                const double *weights, wadg_sampler *sampler, wadg_error *error) {
  *sampler = (wadg_sampler){.mesh = mesh,
                            .count = count,
                            .modes = modes,
                            .dimension = wadg_topology_of(mesh->shape)->dimension};
  WADG_ALLOCATE(sampler->weights, (size_t)count * (1 + 3 + 9 + 1 + SCRATCH_ROWS + 2 * modes));
  sampler->position = sampler->weights + count;
  sampler->tangent = sampler->position + 3 * count;
  sampler->jacobian = sampler->tangent + 9 * count;
  sampler->values = sampler->jacobian + count;
  sampler->to_points = sampler->values + SCRATCH_ROWS * count;
  sampler->to_modes = sampler->to_points + modes * count;
  if (weights) memcpy(sampler->weights, weights, count * sizeof *weights);

  WADG_TRY(tabulate_lattice(sampler, 1, points, &sampler->lattice[0], error));
  return tabulate_lattice(sampler, mesh->order, points, &sampler->lattice[1], error);
}

void wadg_sampler_transpose(wadg_sampler *sampler) {
  const int modes = sampler->modes;
  for (int i = 0; i < sampler->count * modes; i++)
    sampler->to_points[i % modes * sampler->count + i / modes] = sampler->to_modes[i];
}

wadg_status wadg_landmarks_create(const wadg_mesh *mesh, double reach, wadg_sampler *points,
                                  wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  double places[(WADG_MAX_VERTICES + 1) * 3];
  for (int p = 0; p <= topology->vertices; p++) {
    double shares[WADG_MAX_VERTICES];
    for (int v = 0; v < topology->vertices; v++)
      shares[v] = p == 0 ? 1.0 / topology->vertices
                         : (1 - reach) / topology->vertices + (p == v + 1 ? reach : 0);
    wadg_blend_vertices(mesh->shape, topology->vertices, NULL, shares,
                        places + p * topology->dimension);
  }
  return wadg_sampler_create(mesh, 0, topology->vertices + 1, places, NULL, points, error);
}

void wadg_sampler_destroy(wadg_sampler *sampler) {
  free(sampler->weights);
  free(sampler->lattice[0]);
  free(sampler->lattice[1]);
  memset(sampler, 0, sizeof *sampler);
}

void wadg_sampler_place(wadg_sampler *sampler, int element, bool with_metric) {
  const int dimension = sampler->dimension, n = sampler->count;
  double nodes[MAX_MODES * 3], relative[MAX_MODES * 3];
  const int order = wadg_mesh_nodes(sampler->mesh, element, nodes),
            count = wadg_space_size(sampler->mesh->shape, order);
  const double *table = sampler->lattice[order > 1];
  for (int d = 0; d < 3; d++)
    for (int node = 0; node < count; node++)
      relative[d * count + node] = d < dimension ? nodes[node * dimension + d] - nodes[d] : 0;
  for (int k = 0; k <= (with_metric ? dimension : 0); k++) {
    double *out = k ? sampler->tangent + (k - 1) * 3 * n : sampler->position;
    combine_xyz(count, n, table + (size_t)k * count * n, relative, out, out + n, out + 2 * n);
  }
  for (int d = 0; d < dimension; d++)
    for (int q = 0; q < n; q++) sampler->position[d * n + q] += nodes[d];
  for (int q = 0; with_metric && q < n; q++) {
    const double *t = sampler->tangent + q;
    const double planar = t[0] * t[4 * n] - t[n] * t[3 * n];
    sampler->jacobian[q] = fabs(
        dimension == 2 ? planar
                       : planar * t[8 * n] + (t[n] * t[5 * n] - t[2 * n] * t[4 * n]) * t[6 * n] +
                             (t[2 * n] * t[3 * n] - t[0] * t[5 * n]) * t[7 * n]);
  }
}

void wadg_sampler_position(const wadg_sampler *sampler, int point, double position[3]) {
  position[2] = sampler->mesh->plane;
  for (int d = 0; d < sampler->dimension; d++)
    position[d] = sampler->position[d * sampler->count + point];
}

void wadg_apply_weights(const wadg_sampler *sampler, const double *weights, const double *in,
                        double *out) {
  double *values = sampler->values + (SCRATCH_ROWS - 1) * sampler->count;
  wadg_to_points(sampler, in, values);
  for (int q = 0; q < sampler->count; q++) values[q] *= weights[q];
  wadg_to_modes(sampler, values, out);
}
