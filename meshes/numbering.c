/* Numbers an element's vertices by their positions, so that results do not depend on how a file
   numbers them. J ends up positive. Quadrilaterals keep the numbering that they come with. */
#include "mesh_internal.h"

/* Tabulated rules have only some of a simplex's symmetries. */
static void order_simplex(int dimension, double corners[][3], int *order) {
  for (int v = 1; v <= dimension; v++)
    for (int i = v; i > 0 && wadg_generic_height(dimension, corners[order[i]]) <
                                 wadg_generic_height(dimension, corners[order[i - 1]]);
         i--) {
      order[i] = order[i - 1];
      order[i - 1] = v;
    }
  double edges[3][3] = {{0}};
  for (int axis = 0; axis < dimension; axis++)
    for (int d = 0; d < dimension; d++)
      edges[axis][d] = corners[order[axis + 1]][d] - corners[order[0]][d];
  if (wadg_determinant(dimension, edges) >= 0) return;
  const int last = order[dimension];
  order[dimension] = order[dimension - 1];
  order[dimension - 1] = last;
}

/* The mean direction of a hexahedron's four edges along each of its axes. */
static void find_axes(double corners[][3], double axes[3][3]) {
  const wadg_topology *topology = wadg_topology_of(WADG_HEX);
  for (int axis = 0; axis < 3; axis++) {
    double sum[3] = {0};
    for (int v = 0; v < topology->vertices; v++)
      for (int d = 0; d < 3; d++)
        sum[d] += topology->vertex[v][axis] * (corners[v][d] - corners[0][d]);
    const double length = wadg_distance(3, sum, (double[3]){0});
    for (int d = 0; d < 3; d++) axes[axis][d] = length > 0 ? sum[d] / length : 0;
  }
}

static int vertex_at(const double point[3]) {
  return 4 * (point[2] > 0) + (point[1] > 0 ? 3 - (point[0] > 0) : point[0] > 0);
}

/* Of the right-handed numberings, takes the one whose axes lie nearest to +x, +y and +z. A box then
   suits the quickest kernels, and neighbours in a smooth mesh meet in orientation 0. */
static void order_hexahedron(double corners[][3], int *order) {
  /* The targets lean a little, so that rounding settles no tie at 45 degrees. */
  static const double targets[3][3] = {
      {1, 0.0131, 0.0047}, {-0.0073, 1, 0.0109}, {-0.0029, -0.0167, 1}};
  static const int permutations[6][3] = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1},
                                         {0, 2, 1}, {2, 1, 0}, {1, 0, 2}};
  const wadg_topology *topology = wadg_topology_of(WADG_HEX);
  double axes[3][3], alike[3][3] = {{0}}, best = -INFINITY;
  find_axes(corners, axes);
  for (int axis = 0; axis < 3; axis++)
    for (int old = 0; old < 3; old++)
      for (int d = 0; d < 3; d++) alike[axis][old] += targets[axis][d] * axes[old][d];
  const bool is_mirrored = wadg_determinant(3, axes) < 0;
  const int *from = permutations[0];
  const double *signs = topology->vertex[6];
  for (int p = 0; p < 6; p++)
    for (int v = 0; v < topology->vertices; v++) {
      const double *sign = topology->vertex[v];
      const bool mirrors = (p >= 3) != (sign[0] * sign[1] * sign[2] < 0);
      double score = 0;
      for (int axis = 0; axis < 3; axis++) score += sign[axis] * alike[axis][permutations[p][axis]];
      if (mirrors == is_mirrored && score > best)
        best = score, from = permutations[p], signs = sign;
    }
  for (int v = 0; v < topology->vertices; v++) {
    double old[3] = {0};
    for (int axis = 0; axis < 3; axis++) old[from[axis]] = signs[axis] * topology->vertex[v][axis];
    order[v] = vertex_at(old);
  }
}

void wadg_choose_vertex_order(wadg_shape shape, double corners[][3], int *order) {
  if (shape == WADG_HEX) order_hexahedron(corners, order);
  if (!wadg_is_tensor(shape)) order_simplex(wadg_topology_of(shape)->dimension, corners, order);
}

void wadg_renumber_nodes(wadg_shape shape, int order, const int *vertex_order, const double *given,
                         double *nodes) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const int dimension = topology->dimension;
  const double *origin = topology->vertex[vertex_order[0]];
  int start[3], stride[3][3] = {{0}}, steps[MAX_NODES][3];
  for (int d = 0; d < 3; d++) {
    start[d] = (origin[d] > 0) * order;
    for (int axis = 0; axis < dimension; axis++)
      stride[axis][d] =
          (topology->vertex[vertex_order[wadg_axis_vertex(shape, axis)]][d] > 0) - (origin[d] > 0);
  }
  const int count = wadg_lattice_steps(shape, order, steps);
  for (int node = 0; node < count; node++) {
    const int *step = steps[node];
    int old[3];
    for (int d = 0; d < 3; d++)
      old[d] = start[d] + step[0] * stride[0][d] + step[1] * stride[1][d] + step[2] * stride[2][d];
    memcpy(nodes + node * dimension, given + wadg_lattice_index(shape, order, old) * dimension,
           dimension * sizeof(double));
  }
}
