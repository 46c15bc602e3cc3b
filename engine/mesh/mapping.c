/* Between reference points and positions. */
#include "mesh_parts.h"

int wadg_mesh_nodes(const wadg_mesh *mesh, int element, double *nodes) {
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const size_t dimension = wadg_topology_of(shape)->dimension;
  if (mesh->curved[element] >= 0) {
    memcpy(nodes, wadg_stored_nodes(mesh, element),
           wadg_space_size(shape, mesh->order) * dimension * sizeof(double));
    return mesh->order;
  }
  for (int v = 0; v < wadg_topology_of(shape)->vertices; v++)
    memcpy(nodes + wadg_lattice_corner(shape, 1, v) * dimension,
           wadg_vertex_position(mesh, wadg_element_vertices(mesh, element)[v]),
           dimension * sizeof(double));
  return 1;
}

double wadg_mesh_map(const wadg_mesh *mesh, int element, const double *point, double *position) {
  double nodes[MAX_NODES * 3];
  const int order = wadg_mesh_nodes(mesh, element, nodes);
  return wadg_lattice_map(wadg_element_shape(mesh, element), order, nodes, point, position, NULL);
}

void wadg_mesh_tangents(const wadg_mesh *mesh, int element, const double *point,
                        double tangents[3][3]) {
  double nodes[MAX_NODES * 3];
  const int order = wadg_mesh_nodes(mesh, element, nodes);
  wadg_lattice_map(wadg_element_shape(mesh, element), order, nodes, point, NULL, tangents);
}

double wadg_mesh_bounds(const wadg_mesh *mesh, int element, double low[3], double high[3]) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  double nodes[MAX_NODES * 3], longest = 0;
  const int count =
      wadg_space_size(wadg_element_shape(mesh, element), wadg_mesh_nodes(mesh, element, nodes));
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

void wadg_face_position(const wadg_mesh *mesh, int face, const double *shares, double *position) {
  const int element = wadg_element_of_face(mesh, face);
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  double point[3] = {0};
  wadg_blend_vertices(wadg_element_shape(mesh, element), topology->face_vertices,
                      topology->face[wadg_face_in_element(mesh, face)], shares, point);
  wadg_mesh_map(mesh, element, point, position);
}

static double distance_outside(wadg_shape shape, const double *point) {
  double lowest = 0;
  for (int f = 0; f < wadg_topology_of(shape)->faces; f++) {
    const double depth = wadg_face_depth(shape, point, f);
    lowest = WADG_MIN(lowest, depth);
  }
  return -2 * lowest;
}

static double invert_affine(const wadg_mesh *mesh, int element, const double *position,
                            double *point) {
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const int dimension = wadg_topology_of(shape)->dimension,
            *vertices = wadg_element_vertices(mesh, element);
  const double *origin = wadg_vertex_position(mesh, vertices[0]);
  double edges[3][3] = {{0}}, offset[3] = {0};
  for (int axis = 0; axis < dimension; axis++) {
    const double *end = wadg_vertex_position(mesh, vertices[wadg_axis_vertex(shape, axis)]);
    for (int d = 0; d < dimension; d++) edges[axis][d] = end[d] - origin[d];
    offset[axis] = position[axis] - origin[axis];
  }
  wadg_decompose(dimension, edges, offset, point);
  for (int d = 0; d < dimension; d++) point[d] = 2 * point[d] - 1;
  const double outside = distance_outside(shape, point);
  return outside <= 1.5 && isfinite(point[0]) ? outside : INFINITY;
}

double wadg_mesh_invert(const wadg_mesh *mesh, int element, const double *position, double *point) {
  enum { MOST_STEPS = 40 };
  if (mesh->curved[element] < 0) return invert_affine(mesh, element, position, point);
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const int dimension = wadg_topology_of(shape)->dimension;
  double nodes[MAX_NODES * 3];
  const int order = mesh->order, size = wadg_space_size(shape, order) * dimension;
  const double *own = wadg_stored_nodes(mesh, element);
  /* Newton's method, on nodes relative to the position. */
  for (int i = 0; i < size; i += dimension)
    for (int d = 0; d < dimension; d++) nodes[i + d] = own[i + d] - position[d];
  for (int d = 0; d < dimension; d++)
    point[d] = wadg_is_tensor(shape) ? 0 : -1 + 2.0 / (dimension + 1);
  for (int step = 0; step < MOST_STEPS; step++) {
    double miss[3], tangents[3][3], change[3], length = 0;
    wadg_lattice_map(shape, order, nodes, point, miss, tangents);
    wadg_decompose(dimension, tangents, miss, change);
    for (int d = 0; d < dimension; d++) length += fabs(change[d]);
    for (int d = 0; d < dimension; d++) point[d] -= change[d] / fmax(length, 1);
    /* The next step would be about the square of this one. */
    if (length < 1e-7) return distance_outside(shape, point);
    if (!isfinite(length) || distance_outside(shape, point) > 1.5) break;
  }
  return INFINITY;
}
