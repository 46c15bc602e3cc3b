/* The mesh library's functions and the measures of a mesh, where it has joints. */
#include "jointed.h"
#include "mesh_internal.h"

static void expect_same_joints(const wadg_mesh *saved, const wadg_mesh *read) {
  assert_int_equal(read->element_count, saved->element_count);
  assert_int_equal(read->facet_count, saved->facet_count);
  assert_int_equal(read->curved_count, saved->curved_count);
  assert_int_equal(read->contact_count + read->group_count, 0);
  for (int e = 0; e < saved->element_count; e++) {
    const double point[3] = {-0.7, -0.5, -0.3};
    double was[3] = {0}, is[3] = {0};
    wadg_mesh_map(saved, e, point, was);
    wadg_mesh_map(read, e, point, is);
    EXPECT_NEAR(wadg_distance(3, was, is), 0, 1e-14);
    int balance = 0;
    FOR_EACH_FACE_OF (face, saved, e) balance += wadg_element_across(saved, face);
    FOR_EACH_FACE_OF (face, read, e) balance -= wadg_element_across(read, face);
    assert_int_equal(balance, 0);
  }
}

TEST(every_kind_of_joint_is_saved_and_read) {
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace workspace = {{0}};
  char path[WADG_PATH_SIZE];
  EXPECT_OK(wadg_workspace_create(&workspace, &test_error));
  EXPECT_OK(wadg_join_path(path, workspace.path, "saved.msh", &test_error));
  const jointed_request requests[] = {{2, EVERY_JOINT, {4, 4}, .warp = 0.02},
                                      {3, EVERY_JOINT, {2, 2, 1}, .shear = 0.3},
                                      {3, QUADRANTS, {2, 2, 2}, .warp = 0.02},
                                      {3, CUBES, {2, 1, 1}, .length = 3}};
  for (int i = 0; i < WADG_COUNT(requests); i++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *saved = test_jointed_mesh(requests[i]);
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *read = NULL;
    EXPECT_OK(wadg_mesh_save(saved, path, &test_error));
    EXPECT_OK(wadg_mesh_read(path, &read, &test_error));
    expect_same_joints(saved, read);
  }
}

/* A unit square, and a triangle whose left edge is at x = user[0]. */
static void square_and_triangle(const void *user, int element, double *nodes) {
  const double x = *(const double *)user;
  memcpy(nodes, element ? (double[8]){x, 0, 2, 0, x, 1} : (double[8]){0, 0, 1, 0, 0, 1, 1, 1},
         8 * sizeof *nodes);
}

TEST(created_shapes_are_joined_or_touch_or_overlap) {
  const wadg_shape shapes[] = {WADG_QUAD, WADG_TRI};
  double x = 1;
  wadg_mesh_source source = {WADG_QUAD,           1, 2, 7, (int[]){0, 1, 2, 3, 1, 4, 2, 0}, NULL,
                             square_and_triangle, &x};
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_create_mixed(&source, shapes, &mesh, &test_error));
  assert_true(mesh->facet_count == 1 && mesh->contact_count == 0);
  wadg_mesh_destroy(&mesh);
  source.vertices = (int[]){0, 1, 2, 3, 5, 4, 6, 0};
  EXPECT_OK(wadg_mesh_create_mixed(&source, shapes, &mesh, &test_error));
  assert_true(mesh->facet_count == 0 && mesh->contact_count == 2);
  wadg_mesh_destroy(&mesh);
  x = 0.8;
  EXPECT_FAILURE(wadg_mesh_create_mixed(&source, shapes, &mesh, &test_error), WADG_ERROR_INPUT,
                 "overlap");
}

static double cubic(const double *x, double t) { return pow(x[0], 3) + 0 * t; }
static double cubic_beyond_half(const double *x, double t) { return x[0] > 0.5 ? cubic(x, t) : 0; }

static double squared_error(const wadg_mesh *mesh, test_function *function) {
  const wadg_field field = test_field(function);
  double norm = 0;
  EXPECT_OK(wadg_projection_error(mesh, 2, 6, WADG_WEIGHT_ADJUSTED, &field, &norm, &test_error));
  return norm * norm;
}

TEST(projections_take_each_shape_in_its_own_space) {
  WADG_CLEANUP(wadg_mesh_destroy)
  wadg_mesh *mixed = test_jointed_mesh((jointed_request){3, HALVES, {2, 1, 1}, .warp = 0});
  WADG_CLEANUP(wadg_mesh_destroy)
  wadg_mesh *plain = test_jointed_mesh((jointed_request){3, SIMPLICES, {2, 1, 1}, .warp = 0});
  /* In the cube, of width h = 1/2, x^3 leaves (h/2)^3 (2/5) P_3. */
  const double of_cube = pow(0.25, 6) * 4 / 25 / 7 / 2;
  EXPECT_NEAR(squared_error(mixed, cubic), of_cube + squared_error(plain, cubic_beyond_half),
              1e-9 * of_cube);
}

static double kappa_beyond_half(joint_layout layout) {
  WADG_CLEANUP(wadg_mesh_destroy)
  wadg_mesh *mesh = test_jointed_mesh((jointed_request){2, layout, {2, 2}, .warp = 0.02});
  WADG_SCOPED double *each = wadg_allocate(mesh->element_count, sizeof *each);
  double overall = 0, sum = 0, low[3], high[3];
  EXPECT_OK(wadg_mesh_kappa(mesh, 2, each, &overall, &test_error));
  for (int e = 0; e < mesh->element_count; e++) {
    EXPECT_BETWEEN(each[e], 1.01, overall);
    wadg_mesh_bounds(mesh, e, low, high);
    if (low[0] + high[0] > 1) sum += each[e];
  }
  return sum;
}

TEST(kappa_of_simplices_does_not_depend_on_the_other_shape) {
  EXPECT_NEAR(kappa_beyond_half(HALVES) / kappa_beyond_half(SIMPLICES), 1, 1e-10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kind_of_joint_is_saved_and_read),
      cmocka_unit_test(created_shapes_are_joined_or_touch_or_overlap),
      cmocka_unit_test(projections_take_each_shape_in_its_own_space),
      cmocka_unit_test(kappa_of_simplices_does_not_depend_on_the_other_shape)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
