/* A mesh's arrays. */
#include "mesh_parts.h"

#include <float.h>

wadg_status wadg_mesh_allocate(wadg_mesh *mesh, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t count = mesh->element_count;
  WADG_ALLOCATE(mesh->positions, (size_t)mesh->vertex_count * topology->dimension);
  WADG_ALLOCATE(mesh->vertices, count * topology->vertices);
  WADG_ALLOCATE(mesh->tags, count);
  WADG_ALLOCATE(mesh->neighbors, count * topology->faces);
  WADG_ALLOCATE(mesh->curved, count);
  /* The pages that affine elements leave untouched cost nothing. */
  WADG_ALLOCATE(mesh->nodes,
                count * wadg_space_size(mesh->shape, mesh->order) * topology->dimension);
  return WADG_OK;
}

void wadg_mesh_keep_if_curved(wadg_mesh *mesh, int element, const double *nodes) {
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const int dimension = wadg_topology_of(shape)->dimension;
  int steps[MAX_NODES][3];
  const int count = wadg_lattice_steps(shape, mesh->order, steps);
  double edges[3][3] = {{0}}, size = 0, distance = 0, deviation = 0;
  for (int axis = 0; axis < dimension; axis++) {
    int end[3] = {0};
    end[axis] = mesh->order;
    const double *corner = nodes + wadg_lattice_index(shape, mesh->order, end) * dimension;
    for (int d = 0; d < dimension; d++) {
      edges[axis][d] = (corner[d] - nodes[d]) / mesh->order;
      size = fmax(size, fabs(corner[d] - nodes[d]));
      distance = fmax(distance, fabs(nodes[d]));
    }
  }
  for (int node = 0; node < count; node++)
    for (int d = 0; d < dimension; d++) {
      double offset = nodes[node * dimension + d] - nodes[d];
      for (int axis = 0; axis < dimension; axis++) offset -= steps[node][axis] * edges[axis][d];
      deviation = fmax(deviation, fabs(offset));
    }
  /* Meshers place the nodes of straight edges to about nine digits, and files round positions. */
  const bool affine = deviation <= 1e-8 * size + 32 * DBL_EPSILON * distance;
  mesh->curved[element] = affine ? -1 : mesh->curved_count++;
  if (!affine) memcpy(wadg_stored_nodes(mesh, element), nodes, sizeof(double) * count * dimension);
}

void wadg_mesh_destroy(wadg_mesh **handle) {
  wadg_mesh *mesh = *handle;
  if (!mesh) return;
  for (int g = 0; mesh->groups && g < mesh->group_count; g++) free(mesh->groups[g].members);
  void *const parts[] = {mesh->positions, mesh->vertices, mesh->tags,   mesh->neighbors,
                         mesh->curved,    mesh->nodes,    mesh->groups, mesh->contacts,
                         mesh->shapes,    mesh->facets,   mesh};
  for (int i = 0; i < WADG_COUNT(parts); i++) free(parts[i]);
  *handle = NULL;
}
