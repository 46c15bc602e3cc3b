/* Between reference points and positions. */
#include "mesh_internal.h"

int wadg_mesh_nodes(const wadg_mesh *mesh, int element, double *nodes) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t dimension = topology->dimension,
               length = wadg_space_size(mesh->shape, mesh->order) * dimension;
  if (mesh->curved[element] >= 0) {
    memcpy(nodes, mesh->nodes + mesh->curved[element] * length, length * sizeof(double));
    return mesh->order;
  }
  for (int v = 0; v < topology->vertices; v++)
    memcpy(nodes + wadg_lattice_corner(mesh->shape, 1, v) * dimension,
           mesh->positions + mesh->vertices[element * topology->vertices + v] * dimension,
           dimension * sizeof(double));
  return 1;
}

double wadg_mesh_map(const wadg_mesh *mesh, int element, const double *point, double *position) {
  double nodes[MAX_NODES * 3];
  const int order = wadg_mesh_nodes(mesh, element, nodes);
  return wadg_lattice_map(mesh->shape, order, nodes, point, position, NULL);
}

double wadg_mesh_bounds(const wadg_mesh *mesh, int element, double low[3], double high[3]) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  double nodes[MAX_NODES * 3] = {0}, longest = 0;
  const int count = wadg_space_size(mesh->shape, wadg_mesh_nodes(mesh, element, nodes));
  low[2] = high[2] = 0;
  for (int d = 0; d < dimension; d++) {
    low[d] = high[d] = nodes[d];
    for (int node = 1; node < count; node++) {
      low[d] = WADG_MIN(low[d], nodes[node * dimension + d]);
      high[d] = WADG_MAX(high[d], nodes[node * dimension + d]);
    }
    longest = WADG_MAX(longest, high[d] - low[d]);
  }
  return longest;
}

static double distance_outside(wadg_shape shape, const double *point) {
  if (shape == WADG_QUAD) return fmax(fmax(fabs(point[0]), fabs(point[1])) - 1, 0);
  double shares[4], lowest = 0;
  wadg_vertex_weights(shape, point, shares);
  for (int v = 0; v < 4; v++) lowest = fmin(lowest, shares[v]);
  return -2 * lowest;
}

double wadg_mesh_invert(const wadg_mesh *mesh, int element, const double *position, double *point) {
  enum { MOST_STEPS = 40 };
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  double nodes[MAX_NODES * 3] = {0};
  const int order = wadg_mesh_nodes(mesh, element, nodes);
  /* Newton's method, on nodes relative to the position. */
  for (int i = 0; i < wadg_space_size(mesh->shape, order) * dimension; i++)
    nodes[i] -= position[i % dimension];
  point[0] = point[1] = mesh->shape == WADG_QUAD ? 0 : -1 + 2.0 / (dimension + 1);
  if (mesh->shape == WADG_TET) point[2] = point[0];
  for (int step = 0; step < MOST_STEPS; step++) {
    double miss[3], tangents[3][3], change[3], length = 0;
    wadg_lattice_map(mesh->shape, order, nodes, point, miss, tangents);
    wadg_decompose(dimension, tangents, miss, change);
    for (int d = 0; d < dimension; d++) length += fabs(change[d]);
    for (int d = 0; d < dimension; d++) point[d] -= change[d] / fmax(length, 1);
    if (length < 1e-10) return distance_outside(mesh->shape, point);
    if (!isfinite(length) || distance_outside(mesh->shape, point) > 1.5) break;
  }
  return INFINITY;
}

int wadg_mesh_locate(const wadg_mesh *mesh, const double *position, double *point) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  /* A point of the true wall can lie this far outside the polynomial one. */
  double nearest = 0.02;
  int found = -1;
  for (int e = 0; e < mesh->element_count && nearest > 1e-9; e++) {
    double low[3], high[3], candidate[3] = {0};
    const double margin = 0.25 * wadg_mesh_bounds(mesh, e, low, high);
    bool near = true;
    for (int d = 0; d < dimension; d++)
      near = near && position[d] >= low[d] - margin && position[d] <= high[d] + margin;
    const double outside = near ? wadg_mesh_invert(mesh, e, position, candidate) : INFINITY;
    if (outside >= nearest) continue;
    nearest = outside;
    found = e;
    memcpy(point, candidate, dimension * sizeof(double));
  }
  return found;
}
