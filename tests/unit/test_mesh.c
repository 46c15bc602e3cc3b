/* Validation, curving, location and partitioning of meshes made in memory. */
#include "testing.h"

typedef struct {
  wadg_shape shape;
  double lowest; /* of dx/dr */
} folding;

/* dx/dr = (r + 0.4)^2 + lowest: a fold too thin for any node or quadrature point to fall in. */
static void folded_nodes(const void *user, int element, double *nodes) {
  (void)element;
  const folding *fold = user;
  const int dimension = wadg_topology_of(fold->shape)->dimension;
  wadg_lattice_points(fold->shape, 3, nodes);
  for (double *x = nodes; x < nodes + wadg_space_size(fold->shape, 3) * dimension; x += dimension)
    x[0] = pow(x[0] + 0.4, 3) / 3 + fold->lowest * x[0];
}

TEST(a_thin_fold_is_refused_and_a_near_one_is_not) {
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape++) {
    folding fold = {shape, -1e-4};
    const wadg_mesh_source source = {
        shape, 3, 1, 4, (int[]){0, 1, 2, 3}, (int64_t[]){4711}, folded_nodes, &fold};
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    EXPECT_FAILURE(wadg_mesh_create(&source, &mesh, &test_error), WADG_ERROR_INPUT,
                   "changes sign in 1 element: 4711");
    fold.lowest = 0.01;
    EXPECT_OK(wadg_mesh_create(&source, &mesh, &test_error));
  }
}

TEST(a_warped_box_keeps_its_measure) {
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape++)
    for (int order = 2; order <= WADG_MESH_MAX_ORDER; order += 3) {
      WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
      double measure = 0;
      EXPECT_OK(wadg_mesh_box(shape, 2, order, 0.1, &mesh, &test_error));
      EXPECT_OK(wadg_mesh_measure(mesh, &measure, &test_error));
      assert_int_equal(mesh->curved_count, mesh->element_count);
      EXPECT_NEAR(measure, 1, 1e-12);
    }
}

static void face_position(const wadg_mesh *mesh, int face, const double *shares, double *position) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  double point[3];
  wadg_blend_vertices(mesh->shape, mesh->shape == WADG_TET ? 3 : 2,
                      topology->face[face % topology->faces], shares, point);
  wadg_mesh_map(mesh, face / topology->faces, point, position);
}

TEST(blending_is_watertight_and_reaches_the_sphere) {
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape++) {
    const wadg_topology *topology = wadg_topology_of(shape);
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    EXPECT_OK(wadg_mesh_ball(shape, 6, 0.35, &mesh, &test_error));
    if (shape != WADG_QUAD) assert_in_range(mesh->curved_count, 1, mesh->element_count - 1);
    for (int face = 0; face < mesh->element_count * topology->faces; face++) {
      const double shares[3] = {0.23, shape == WADG_TET ? 0.31 : 0.77, 0.46};
      const int link = mesh->neighbors[face];
      double own[3] = {0}, other[3] = {0}, seen[3] = {0};
      face_position(mesh, face, shares, own);
      if (link == WADG_WALL) {
        EXPECT_NEAR(sqrt(own[0] * own[0] + own[1] * own[1] + own[2] * own[2]), 1, 2e-6);
        continue;
      }
      for (int i = 0; i < topology->face_vertices; i++)
        seen[topology->orientation[link % WADG_LINK_STRIDE][i]] = shares[i];
      face_position(mesh, link / WADG_LINK_STRIDE, seen, other);
      for (int d = 0; d < 3; d++) EXPECT_NEAR(own[d], other[d], 1e-13);
    }
  }
}

TEST(points_are_found_in_curved_elements) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_reference_mesh("ball-p4");
  uint64_t seed = 3;
  for (int trial = 0; trial < 200; trial++) {
    double x[3], point[3], back[3], length = 0;
    for (int d = 0; d < 3; d++) x[d] = wadg_random(&seed) - 0.5;
    for (int d = 0; d < 3; d++) length += x[d] * x[d];
    /* Between the straight faces and the sphere, or on the sphere itself. */
    for (int d = 0; d < 3; d++) x[d] *= (trial % 2 ? 0.995 : 1) / sqrt(length);
    const int element = wadg_mesh_locate(mesh, x, point);
    assert_true(element >= 0);
    wadg_mesh_map(mesh, element, point, back);
    for (int d = 0; d < 3; d++) EXPECT_NEAR(back[d], x[d], 1e-12);
    for (int d = 0; d < 3; d++) x[d] *= 1.05;
    assert_int_equal(wadg_mesh_locate(mesh, x, point), -1);
  }
}

TEST(the_locality_order_visits_neighbouring_cells) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_QUAD, 16, 1, 0, &mesh, &test_error));
  int order[256];
  EXPECT_OK(wadg_mesh_locality_order(mesh, order, &test_error));
  for (int i = 1; i < 256; i++)
    assert_int_equal(
        abs(order[i] % 16 - order[i - 1] % 16) + abs(order[i] / 16 - order[i - 1] / 16), 1);
}

TEST(parts_are_balanced_by_cost) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_ball(WADG_TET, 2, 0.15, &mesh, &test_error));
  WADG_SCOPED int *owners = wadg_allocate(mesh->element_count, sizeof *owners);
  if (wadg_mesh_partition(mesh, 12, owners, NULL) == WADG_ERROR_UNAVAILABLE) skip();
  double costs[12] = {0}, total = 0;
  for (int e = 0; e < mesh->element_count; e++) costs[owners[e]] += mesh->curved[e] < 0 ? 1 : 2.5;
  for (int part = 0; part < 12; part++) total += costs[part];
  for (int part = 0; part < 12; part++) EXPECT_BETWEEN(12 * costs[part] / total, 0.85, 1.04);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_thin_fold_is_refused_and_a_near_one_is_not),
      cmocka_unit_test(a_warped_box_keeps_its_measure),
      cmocka_unit_test(blending_is_watertight_and_reaches_the_sphere),
      cmocka_unit_test(points_are_found_in_curved_elements),
      cmocka_unit_test(the_locality_order_visits_neighbouring_cells),
      cmocka_unit_test(parts_are_balanced_by_cost)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
