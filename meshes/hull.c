#include "hull.h"

static void load_corners(const wadg_mesh *mesh, int element, double corners[WADG_MAX_VERTICES][3]) {
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  memset(corners, 0, topology->vertices * sizeof corners[0]);
  for (int v = 0; v < topology->vertices; v++)
    memcpy(corners[v], wadg_vertex_position(mesh, wadg_element_vertices(mesh, element)[v]),
           topology->dimension * sizeof(double));
}

double wadg_hull_depth(const hull *self, int face, const double position[3]) {
  double depth = 0;
  for (int d = 0; d < 3; d++)
    depth += self->inward[face][d] * (position[d] - self->corner[face][d]);
  return depth;
}

/* A point of a face's plane, and a normal. The mean plane of four vertices is parallel to both
   diagonals. */
static void find_plane(int count, const int *face, double corners[][3], double point[3],
                       double normal[3]) {
  double u[3], v[3] = {0, 0, 1};
  for (int d = 0; d < 3; d++) {
    const double first = point[d] = corners[face[0]][d];
    u[d] = corners[face[count == 4 ? 2 : 1]][d] - first;
    if (count == 3) v[d] = corners[face[2]][d] - first;
    if (count < 4) continue;
    v[d] = corners[face[3]][d] - corners[face[1]][d];
    for (int i = 1; i < count; i++) point[d] += (corners[face[i]][d] - first) / count;
  }
  for (int d = 0; d < 3; d++)
    normal[d] = u[(d + 1) % 3] * v[(d + 2) % 3] - u[(d + 2) % 3] * v[(d + 1) % 3];
}

hull wadg_hull_of(const wadg_mesh *mesh, int element) {
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  double corners[WADG_MAX_VERTICES][3];
  load_corners(mesh, element, corners);
  hull self = {.faces = topology->faces};
  for (int a = 0; a < topology->vertices; a++)
    for (int b = 0; b < a; b++)
      self.size = fmax(self.size, wadg_distance(3, corners[a], corners[b]));
  for (int f = 0; f < self.faces; f++) {
    const int *face = topology->face[f];
    double *normal = self.inward[f];
    find_plane(topology->face_vertices, face, corners, self.corner[f], normal);
    double farthest = 0;
    for (int k = 0; k < topology->vertices; k++) {
      const double depth = wadg_hull_depth(&self, f, corners[k]);
      if (fabs(depth) > fabs(farthest)) farthest = depth;
    }
    if (farthest == 0) continue;
    const double scale = copysign(1 / wadg_distance(3, normal, (double[3]){0}), farthest);
    for (int d = 0; d < 3; d++) normal[d] *= scale;
    self.height[f] = farthest * scale;
    self.warp = fmax(self.warp, fabs(wadg_hull_depth(&self, f, corners[face[0]])));
  }
  return self;
}

void wadg_straight_position(const wadg_mesh *mesh, int element, const double *shares,
                            double position[3]) {
  double corners[WADG_MAX_VERTICES][3];
  load_corners(mesh, element, corners);
  for (int d = 0; d < 3; d++) {
    position[d] = corners[0][d];
    for (int v = 1; v < wadg_element_topology(mesh, element)->vertices; v++)
      position[d] += shares[v] * (corners[v][d] - corners[0][d]);
  }
}

double wadg_bulge_of(const wadg_mesh *mesh, int element) {
  if (mesh->curved[element] < 0) return 0;
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const int dimension = wadg_topology_of(shape)->dimension;
  double nodes[MAX_NODES * 3], lattice[MAX_NODES * 3], bulge = 0;
  wadg_lattice_points(shape, wadg_mesh_nodes(mesh, element, nodes), lattice);
  for (int node = 0; node < wadg_space_size(shape, mesh->order); node++) {
    double shares[WADG_MAX_VERTICES], straight[3];
    wadg_vertex_shares(shape, lattice + node * dimension, shares);
    wadg_straight_position(mesh, element, shares, straight);
    bulge = fmax(bulge, wadg_distance(dimension, straight, nodes + node * dimension));
  }
  return shape == WADG_HEX ? bulge + wadg_hull_of(mesh, element).warp : bulge;
}
