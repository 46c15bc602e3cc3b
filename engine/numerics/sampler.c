/* A sampler's points, and the geometry at them. */
#include "sampler.h"

static int index_on(const double *line, int length, double x) {
  int i = 0;
  while (i < length && line[i] != x) i++;
  return i;
}

/* Finds whether the points are a grid: the product of one line's points along every axis. */
static wadg_status find_grid(wadg_sampler *sampler, const double *points, wadg_error *error) {
  const int dimension = sampler->dimension, count = sampler->count;
  point_grid *grid = &sampler->grid;
  int side = 0;
  for (int i = 0; i < count * dimension; i++) {
    if (index_on(grid->line, side, points[i]) < side) continue;
    if (side == MOST_ALONG) return WADG_OK;
    grid->line[side++] = points[i];
  }
  if (wadg_space_size(sampler->shape, side - 1) != count) return WADG_OK;
  const int longest = WADG_MAX(side, WADG_MESH_MAX_ORDER + 1);
  WADG_ALLOCATE(grid->scratch, count + 2 * longest * longest * longest);
  WADG_ALLOCATE(grid->place, count);
  grid->side = side, grid->is_in_order = true;
  for (int q = 0; q < count; q++) {
    for (int d = dimension - 1; d >= 0; d--)
      grid->place[q] =
          grid->place[q] * side + index_on(grid->line, side, points[q * dimension + d]);
    grid->is_in_order = grid->is_in_order && grid->place[q] == q;
  }
  return WADG_OK;
}

void wadg_onto_grid(const wadg_sampler *sampler, int from, const double *const matrices[3],
                    const double *in, double *values) {
  const point_grid *grid = &sampler->grid;
  wadg_along_axes(from, grid->side, matrices, in, grid->is_in_order ? values : grid->scratch,
                  grid->scratch + sampler->count);
  for (int q = 0; !grid->is_in_order && q < sampler->count; q++)
    values[q] = grid->scratch[grid->place[q]];
}

/* A line's polynomials are those of a quadrilateral along its first edge. */
static wadg_status tabulate_line(const point_grid *grid, int order, double **table,
                                 wadg_error *error) {
  WADG_ALLOCATE(*table, 2 * (order + 1) * grid->side);
  for (int k = 0; k < 2; k++)
    for (int q = 0; q < grid->side; q++) {
      const double point[3] = {grid->line[q], -1, 0};
      double row[MAX_MODES];
      wadg_lattice_basis(WADG_QUAD, order, point, k - 1, row);
      for (int node = 0; node <= order; node++)
        (*table)[(k * (order + 1) + node) * grid->side + q] = row[node];
    }
  return WADG_OK;
}

static wadg_status tabulate_lattice(const wadg_sampler *sampler, int order, const double *points,
                                    double **table, wadg_error *error) {
  if (wadg_works_by_axes(sampler)) return tabulate_line(&sampler->grid, order, table, error);
  const size_t nodes = wadg_space_size(sampler->shape, order), count = sampler->count;
  WADG_ALLOCATE(*table, (sampler->dimension + 1) * nodes * count);
  for (int k = 0; k <= sampler->dimension; k++)
    for (size_t q = 0; q < count; q++) {
      double row[MAX_MODES];
      wadg_lattice_basis(sampler->shape, order, points + q * sampler->dimension, k - 1, row);
      for (size_t node = 0; node < nodes; node++)
        (*table)[(k * nodes + node) * count + q] = row[node];
    }
  return WADG_OK;
}

wadg_status wadg_sampler_create(const wadg_mesh *mesh, wadg_shape shape, int count,
                                const double *points, const double *weights, wadg_sampler *sampler,
                                wadg_error *error) {
  *sampler = (wadg_sampler){.mesh = mesh,
                            .shape = shape,
                            .count = count,
                            .dimension = wadg_topology_of(shape)->dimension};
  WADG_ALLOCATE(sampler->weights, (size_t)count * (1 + 3 + 9 + 1 + SCRATCH_ROWS));
  sampler->position = sampler->weights + count;
  sampler->tangent = sampler->position + 3 * count;
  sampler->jacobian = sampler->tangent + 9 * count;
  sampler->values = sampler->jacobian + count;
  if (weights) memcpy(sampler->weights, weights, count * sizeof *weights);
  if (wadg_is_tensor(shape)) WADG_TRY(find_grid(sampler, points, error));
  WADG_TRY(tabulate_lattice(sampler, 1, points, &sampler->lattice[0], error));
  return tabulate_lattice(sampler, mesh->order, points, &sampler->lattice[1], error);
}

wadg_status wadg_landmarks_create(const wadg_mesh *mesh, wadg_shape shape, double reach,
                                  wadg_sampler *points, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(shape);
  double places[(WADG_MAX_VERTICES + 1) * 3] = {0};
  for (int p = 0; p <= topology->vertices; p++) {
    double shares[WADG_MAX_VERTICES];
    for (int v = 0; v < topology->vertices; v++)
      shares[v] = p == 0 ? 1.0 / topology->vertices
                         : (1 - reach) / topology->vertices + (p == v + 1 ? reach : 0);
    wadg_blend_vertices(shape, topology->vertices, NULL, shares, places + p * topology->dimension);
  }
  return wadg_sampler_create(mesh, shape, topology->vertices + 1, places, NULL, points, error);
}

void wadg_sampler_destroy(wadg_sampler *sampler) {
  free(sampler->weights);
  free(sampler->to_points);
  free(sampler->grid.place);
  free(sampler->grid.scratch);
  free(sampler->lattice[0]);
  free(sampler->lattice[1]);
  memset(sampler, 0, sizeof *sampler);
}

/* From nodes[d][node] to out[d][point]: the position for k = 0, and otherwise its derivative along
   axis k - 1. */
static void interpolate_nodes(const wadg_sampler *sampler, int order, const double *nodes, int k,
                              double *out) {
  const int count = wadg_space_size(sampler->shape, order), n = sampler->count;
  const double *table = sampler->lattice[order > 1];
  if (!wadg_works_by_axes(sampler)) {
    wadg_combine_xyz(count, n, table + (size_t)k * count * n, nodes, out);
    return;
  }
  const double *matrices[3] = {table, table, table};
  if (k) matrices[k - 1] += (order + 1) * sampler->grid.side;
  for (int d = 0; d < 3; d++)
    wadg_onto_grid(sampler, order + 1, matrices, nodes + d * count, out + d * n);
}

void wadg_sampler_place(wadg_sampler *sampler, int element, bool with_metric) {
  const int dimension = sampler->dimension, n = sampler->count;
  double nodes[MAX_MODES * 3], relative[MAX_MODES * 3];
  const int order = wadg_mesh_nodes(sampler->mesh, element, nodes),
            count = wadg_space_size(sampler->shape, order);
  for (int d = 0; d < 3; d++)
    for (int node = 0; node < count; node++)
      relative[d * count + node] = d < dimension ? nodes[node * dimension + d] - nodes[d] : 0;
  for (int k = 0; k <= (with_metric ? dimension : 0); k++)
    interpolate_nodes(sampler, order, relative, k,
                      k ? sampler->tangent + (k - 1) * 3 * n : sampler->position);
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
