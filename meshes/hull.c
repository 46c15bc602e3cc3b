#include "hull.h"

static void load_corners(const wadg_mesh *mesh, int element, double corners[4][3]) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  memset(corners, 0, 4 * sizeof corners[0]);
  for (int v = 0; v < topology->vertices; v++)
    memcpy(corners[v], wadg_vertex_position(mesh, mesh->vertices[element * topology->vertices + v]),
           topology->dimension * sizeof(double));
}

double wadg_hull_depth(const hull *self, int face, const double position[3]) {
  double depth = 0;
  for (int d = 0; d < 3; d++)
    depth += self->inward[face][d] * (position[d] - self->corner[face][d]);
  return depth;
}

hull wadg_hull_of(const wadg_mesh *mesh, int element) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  double corners[4][3];
  load_corners(mesh, element, corners);
  hull self = {.faces = topology->faces};
  for (int a = 0; a < topology->vertices; a++)
    for (int b = 0; b < a; b++)
      self.size = fmax(self.size, wadg_distance(3, corners[a], corners[b]));
  for (int f = 0; f < self.faces; f++) {
    const int *face = topology->face[f];
    double u[3], v[3] = {0, 0, 1}, *normal = self.inward[f];
    memcpy(self.corner[f], corners[face[0]], sizeof self.corner[f]);
    for (int d = 0; d < 3; d++) {
      u[d] = corners[face[1]][d] - corners[face[0]][d];
      if (mesh->shape == WADG_TET) v[d] = corners[face[2]][d] - corners[face[0]][d];
    }
    for (int d = 0; d < 3; d++)
      normal[d] = u[(d + 1) % 3] * v[(d + 2) % 3] - u[(d + 2) % 3] * v[(d + 1) % 3];
    double farthest = 0;
    for (int k = 0; k < topology->vertices; k++) {
      const double depth = wadg_hull_depth(&self, f, corners[k]);
      if (fabs(depth) > fabs(farthest)) farthest = depth;
    }
    if (farthest == 0) continue;
    const double scale = copysign(1 / wadg_distance(3, normal, (double[3]){0}), farthest);
    for (int d = 0; d < 3; d++) normal[d] *= scale;
    self.height[f] = farthest * scale;
  }
  return self;
}

void wadg_straight_position(const wadg_mesh *mesh, int element, const double shares[4],
                            double position[3]) {
  double corners[4][3];
  load_corners(mesh, element, corners);
  for (int d = 0; d < 3; d++) {
    position[d] = corners[0][d];
    for (int v = 1; v < 4; v++) position[d] += shares[v] * (corners[v][d] - corners[0][d]);
  }
}

double wadg_bulge_of(const wadg_mesh *mesh, int element) {
  if (mesh->curved[element] < 0) return 0;
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  double nodes[MAX_NODES * 3], lattice[MAX_NODES * 3], bulge = 0;
  wadg_lattice_points(mesh->shape, wadg_mesh_nodes(mesh, element, nodes), lattice);
  for (int node = 0; node < wadg_space_size(mesh->shape, mesh->order); node++) {
    double shares[4], straight[3];
    wadg_vertex_weights(mesh->shape, lattice + node * dimension, shares);
    wadg_straight_position(mesh, element, shares, straight);
    bulge = fmax(bulge, wadg_distance(dimension, straight, nodes + node * dimension));
  }
  return bulge;
}
