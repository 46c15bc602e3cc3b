#include "hexahedra.h"

#include <mesh_internal.h>

static void bent_nodes(const void *cubes, int element, double *nodes) {
  wadg_lattice_points(WADG_HEX, 2, nodes);
  for (double *x = nodes; x < nodes + 3 * wadg_space_size(WADG_HEX, 2); x += 3) {
    wadg_mesh_map(cubes, element, (double[]){x[0], x[1], x[2]}, x);
    const double sheared = fmax(x[0] - 0.25, 0), bent = fmax(x[0] - 0.5, 0), y = x[1], z = x[2];
    x[0] += 0.3 * bent * y * z;
    x[1] += 0.2 * sheared + 0.4 * bent * (bent + z);
    x[2] += 0.3 * bent * y * y;
  }
}

wadg_mesh *test_bent_hexahedra(void) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *cubes = NULL;
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_HEX, 4, 1, 0, &cubes, &test_error));
  EXPECT_OK(
      wadg_mesh_create(&(wadg_mesh_source){WADG_HEX, 2, cubes->element_count, cubes->vertex_count,
                                           cubes->vertices, NULL, bent_nodes, cubes},
                       &mesh, &test_error));
  return mesh;
}

typedef struct {
  const wadg_mesh *mesh;
  int first;
} turning;

/* A reference point of the copy, in the original's coordinates. */
static void turn_point(const turning *self, int element, const double *point, double *original) {
  const int numbering = (self->first + 7 * element) % NUMBERINGS, turn = numbering / 8;
  for (int axis = 0; axis < 3; axis++)
    original[(turn + (turn < 3 ? axis : 3 - axis)) % 3] =
        numbering >> axis & 1 ? -point[axis] : point[axis];
}

static void turned_nodes(const void *user, int element, double *nodes) {
  const turning *self = user;
  wadg_lattice_points(WADG_HEX, self->mesh->order, nodes);
  for (double *x = nodes; x < nodes + 3 * wadg_space_size(WADG_HEX, self->mesh->order); x += 3) {
    double point[3];
    turn_point(self, element, x, point);
    wadg_mesh_map(self->mesh, element, point, x);
  }
}

wadg_mesh *test_turned_hexahedra(const wadg_mesh *mesh, int first, bool renumbers) {
  const double(*corners)[3] = wadg_topology_of(WADG_HEX)->vertex;
  const turning self = {mesh, first};
  WADG_SCOPED int *vertices = wadg_allocate(mesh->element_count, 8 * sizeof *vertices);
  for (int i = 0; i < 8 * mesh->element_count; i++) {
    double point[3];
    turn_point(&self, i / 8, corners[i % 8], point);
    for (int v = 0; v < 8; v++)
      if (wadg_distance(3, point, corners[v]) == 0) vertices[i] = mesh->vertices[i / 8 * 8 + v];
  }
  const wadg_mesh_source source = {WADG_HEX, mesh->order, mesh->element_count, mesh->vertex_count,
                                   vertices, NULL,        turned_nodes,        &self};
  wadg_mesh *copy = NULL;
  EXPECT_OK(
      (renumbers ? wadg_mesh_create : wadg_mesh_create_as_numbered)(&source, &copy, &test_error));
  return copy;
}
