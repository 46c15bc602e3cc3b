#include "graded.h"

typedef struct {
  const wadg_mesh *box;
  double grading;
} stretch;

static void stretched_nodes(const void *user, int element, double *nodes) {
  const stretch *self = user;
  const wadg_mesh *box = self->box;
  const int dimension = wadg_topology_of(box->shape)->dimension;
  double points[3 * WADG_MESH_MAX_NODES];
  wadg_lattice_points(box->shape, box->order, points);
  for (int node = 0; node < wadg_space_size(box->shape, box->order); node++) {
    double x[3];
    wadg_mesh_map(box, element, points + node * dimension, x);
    if (self->grading > 0) x[0] = expm1(self->grading * x[0]) / expm1(self->grading);
    memcpy(nodes + node * dimension, x, dimension * sizeof *x);
  }
}

wadg_mesh *test_graded_mesh(wadg_shape shape, int cells, double grading, double warp) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *box = NULL;
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(shape, cells, warp > 0 ? 2 : 1, warp, &box, &test_error));
  EXPECT_OK(wadg_mesh_create(&(wadg_mesh_source){shape, box->order, box->element_count,
                                                 box->vertex_count, box->vertices, NULL,
                                                 stretched_nodes, &(stretch){box, grading}},
                             &mesh, &test_error));
  return mesh;
}

wadg_method test_fast_method(int order, const char *form) {
  wadg_method method = test_method(order);
  method.request.form = form;
  method.stepping = "fast";
  return method;
}

double *test_rigid_walls(const wadg_mesh *mesh) {
  const int faces = mesh->element_count * wadg_topology_of(mesh->shape)->faces;
  double *walls = wadg_allocate(faces, sizeof *walls);
  for (int face = 0; face < faces; face++) walls[face] = WADG_RIGID;
  return walls;
}
