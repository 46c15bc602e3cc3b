/* Cubes that are placed in models keep what the scripts say. */
#include "placed.h"

#include "mesh/mesh_parts.h"
#include "numerics/sampler.h"

#define OCC                                                                                        \
  "SetFactory(\"OpenCASCADE\");\nMesh.MeshSizeMax = 1;\nMesh.MeshSizeFromCurvature = 10;\n"
#define PLACED(pair, script, least_share)                                                          \
  WADG_CLEANUP(test_release_pair) mesh_pair pair = {0};                                            \
  place(script, least_share, &(pair))

static void place(const char *script, double least_share, mesh_pair *pair) {
  EXPECT_OK(test_mesh_both_ways(script, 2, pair, &test_error));
  print_message("%s", pair->mixed->remarks);
  test_expect_same_model(pair, 1e-6);
  EXPECT_BETWEEN(test_share_of_cubes(pair->mixed), least_share - 1e-9, 1 + 1e-9);
}

static int element_at(const wadg_mesh *mesh, double x, double y, double z) {
  const int element = wadg_mesh_locate(mesh, (double[]){x, y, z}, (double[3]){0});
  assert_true(element >= 0);
  return element;
}

/* The longest side of the box around an element. */
static double width_at(const wadg_mesh *mesh, double x, double y, double z) {
  return wadg_mesh_bounds(mesh, element_at(mesh, x, y, z), (double[3]){0}, (double[3]){0});
}

static void expect_cube_at(const wadg_mesh *mesh, double x, double y, double z, double size) {
  const double edge = size * wadg_cube_edge(wadg_topology_of(mesh->shape)->dimension, 4);
  assert_true(wadg_is_tensor(wadg_element_shape(mesh, element_at(mesh, x, y, z))));
  assert_int_equal(mesh->curved[element_at(mesh, x, y, z)], -1);
  EXPECT_BETWEEN(width_at(mesh, x, y, z), 0.65 * edge, 1.05 * edge);
}

TEST(cubes_fill_a_model_whose_walls_lie_along_the_axes) {
  PLACED(pair,
         OCC "Box(1) = {0.1, 0.2, 0.3, 7.3, 5.1, 4.2}; Box(2) = {4.4, 3.1, 0.3, 9, 9, 2.9};\n"
             "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n" GROUPS_IN_SPACE,
         1);
  assert_null(pair.mixed->shapes);
  assert_int_equal(pair.mixed->curved_count + pair.mixed->facet_count, 0);
  expect_cube_at(pair.mixed, 1, 1, 1, 1);
}

TEST(a_thin_layer_gets_thin_cubes) {
  PLACED(plate, OCC "Box(1) = {0, 0, 0, 9, 9, 0.3};\n", 1);
  PLACED(layers,
         OCC "Box(1) = {0, 0, 0, 7, 6, 3}; Box(2) = {0, 0, 3, 7, 6, 0.05};\n"
             "Box(3) = {0, 0, 3.05, 7, 6, 3}; Coherence;\n" GROUPS_IN_SPACE,
         1);
}

TEST(the_built_in_kernel_gets_cubes_too) {
  PLACED(pair,
         "Mesh.MeshSizeMax = 1; Point(1) = {0, 0, 0}; Point(2) = {9, 0, 0}; Point(3) = {9, 5, 0};\n"
         "Point(4) = {6, 8, 0}; Point(5) = {0, 8, 0}; Point(6) = {6, 5, 0};\n"
         "Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 6, 4}; Line(4) = {4, 5};\n"
         "Line(5) = {5, 1}; Curve Loop(1) = {1 : 5}; Plane Surface(1) = {1};\n"
         "Extrude{0, 0, 4}{Surface{1};}\n" GROUPS_IN_SPACE,
         0.75);
  expect_cube_at(pair.mixed, 0.01, 0.01, 3.99, 1);
}

TEST(each_material_gets_cubes_of_its_own_size) {
  PLACED(pair,
         OCC "Box(1) = {0, 0, 0, 15, 15, 3.7}; Box(2) = {0, 0, 3.7, 15, 15, 1.5}; Coherence;\n"
             "MeshSize{:} = 1; MeshSize{PointsOf{Volume{2};}} = 0.6;\n" GROUPS_IN_SPACE,
         1);
  expect_cube_at(pair.mixed, 4.1, 4.1, 3.6, 1);
  expect_cube_at(pair.mixed, 4.1, 4.1, 3.8, 0.6);
  assert_true(pair.mixed->facet_count > 0);
}

TEST(a_body_may_cross_the_interface_of_two_sizes) {
  PLACED(pair,
         OCC
         "Box(1) = {0, 0, 0, 9, 8, 5.3}; Box(2) = {0, 0, 5.3, 9, 8, 2.6};\n"
         "Sphere(3) = {3.1, 4.2, 4.6, 1.3}; BooleanDifference{Volume{1, 2}; Delete;}{Volume{3}; "
         "Delete;}\n"
         "Coherence; MeshSize{:} = 1; MeshSize{PointsOf{Volume{2};}} = 2 / 3;\n" GROUPS_IN_SPACE,
         0.75);
  expect_cube_at(pair.mixed, 8.5, 4.1, 5.4, 2.0 / 3);
}

TEST(thin_walls_and_patches_of_walls_are_kept) {
  PLACED(pair,
         OCC "Box(1) = {0, 0, 0, 12, 8, 6}; Rectangle(11) = {1.7, 1.3, 2.9, 4, 5};\n"
             "Disk(12) = {9, 4, 0, 1.2}; Rectangle(13) = {8, 3, 3.5, 2, 2};\n"
             "Rotate{{0, 1, 0}, {9, 4, 3.5}, 0.5}{Surface{13};}\n"
             "BooleanFragments{Volume{1}; Delete;}{Surface{11, 12, 13}; Delete;}\n" GROUPS_IN_SPACE,
         0.6);
  expect_cube_at(pair.mixed, 3, 3, 2.89, 1);
  int separated = 0;
  for (int g = 0; g < pair.plain->group_count; g++) {
    separated += wadg_mesh_separate(pair.plain, &pair.plain->groups[g]) > 0;
    wadg_mesh_separate(pair.mixed, &pair.mixed->groups[g]);
  }
  assert_int_equal(separated, 2);
  test_expect_same_model(&pair, 1e-6);
}

/* The sphere is so near one wall that the shell reaches it, and so must reach its image. */
TEST(periodic_walls_are_kept_in_space) {
  PLACED(pair,
         OCC "Box(1) = {0, 0, 0, 9, 8, 7}; Periodic Surface{2} = {1} Translate{9, 0, 0};\n"
             "Periodic Surface{4} = {3} Translate{0, 8, 0}; Sphere(2) = {1.6, 1.7, 3.3, 1.1};\n"
             "Delete{Volume{1, 2};} Surface Loop(11) = {1 : 6}; Surface Loop(12) = {7};\n"
             "Volume(3) = {11, 12};\n" GROUPS_IN_SPACE,
         0.6);
  assert_true(pair.mixed->periodic_faces > 0);
  expect_cube_at(pair.mixed, 8.99, 6, 0.5, 1);
  assert_int_equal(wadg_element_shape(pair.mixed, element_at(pair.mixed, 8.99, 1.7, 3.3)),
                   WADG_TET);
}

TEST(periodic_walls_are_kept_in_a_plane) {
  PLACED(pair,
         OCC "Rectangle(1) = {0, 0, 2, 21, 17}; Disk(2) = {1.8, 6.2, 2, 1.5};\n"
             "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n"
             "left() = Curve In BoundingBox{-0.1, -1, 1, 0.1, 18, 3};\n"
             "right() = Curve In BoundingBox{20.9, -1, 1, 21.1, 18, 3};\n"
             "Periodic Curve{right(0)} = {left(0)} Translate{21, 0, 0};\n" GROUPS_IN_PLANE,
         0.85);
  assert_true(pair.mixed->periodic_faces > 0);
  expect_cube_at(pair.mixed, 20.99, 15, 0, 1);
}

TEST(a_rotated_period_keeps_its_simplices) {
  PLACED(
      pair,
      "Mesh.MeshSizeMax = 1; Point(1) = {0, 0, 0}; Point(2) = {25, 0, 0}; Point(3) = {0, 25, 0};\n"
      "Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {1, 3}; Curve Loop(1) = {1, 2, -3};\n"
      "Plane Surface(1) = {1}; Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / "
      "2};\n" GROUPS_IN_PLANE,
      0.7);
  assert_int_equal(pair.mixed->periodic_faces, pair.plain->periodic_faces);
}

/* The elements whose middles are near a position. A cube counts as the simplices that it replaces.
 */
static double count_near(const wadg_mesh *mesh, const double position[3], double radius) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  const double per_cube =
      (dimension == 3 ? 4.6 : 2.3) * pow(wadg_cube_edge(dimension, 4), dimension);
  double count = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    double low[3], high[3];
    wadg_mesh_bounds(mesh, e, low, high);
    for (int d = 0; d < 3; d++) low[d] = (low[d] + high[d]) / 2;
    if (wadg_distance(3, low, position) < radius)
      count += wadg_is_tensor(wadg_element_shape(mesh, e)) ? per_cube : 1;
  }
  return count;
}

static void expect_refined_at(const mesh_pair *pair, double x, double y, double z) {
  const double position[3] = {x, y, z};
  EXPECT_BETWEEN(count_near(pair->mixed, position, 1) / count_near(pair->plain, position, 1), 0.75,
                 8);
}

TEST(a_field_refines_the_middle_of_a_volume) {
  PLACED(pair,
         OCC "Box(1) = {0, 0, 0, 10, 10, 8}; Field[1] = Ball; Field[1].Radius = 1.2;\n"
             "Field[1].XCenter = 3; Field[1].YCenter = 4; Field[1].ZCenter = 4;\n"
             "Field[1].VIn = 0.3; Field[1].VOut = 1; Background Field = 1;\n" GROUPS_IN_SPACE,
         0.8);
  expect_refined_at(&pair, 3, 4, 4);
  expect_cube_at(pair.mixed, 9, 9, 1, 1);
}

TEST(points_refine_a_corner_and_the_inside) {
  PLACED(corner,
         OCC "Box(1) = {0, 0, 0, 4, 6, 6}; Box(2) = {4, 0, 0, 14, 6, 6}; Coherence;\n"
             "MeshSize{:} = 1; MeshSize{Point In BoundingBox{-1, -1, -1, 1, 1, 1}} = 0.2;\n",
         0.7);
  expect_refined_at(&corner, 0, 0, 0);
  PLACED(inside,
         OCC "Rectangle(1) = {0, 0, 0, 8, 20}; Rectangle(2) = {8, 0, 0, 40, 20}; Coherence;\n"
             "Point(99) = {4, 12, 0, 0.1}; Point{99} In Surface{1};\n",
         0.7);
  expect_refined_at(&inside, 4, 12, 0);
}

static void expect_reason(const char *script, const char *reason) {
  WADG_CLEANUP(test_release_pair) mesh_pair pair = {0};
  EXPECT_OK(test_mesh_both_ways(script, 1, &pair, &test_error));
  if (!strstr(pair.mixed->remarks, reason)) fail_msg("it says: %s", pair.mixed->remarks);
  assert_int_equal(pair.mixed->element_count, pair.plain->element_count);
  test_expect_same_model(&pair, 1e-12);
}

TEST(a_model_without_cubes_says_why) {
  expect_reason(OCC "Sphere(1) = {0, 0, 0, 1.5};\n", "no cubes were placed: they would not pay");
  expect_reason(OCC "Rectangle(1) = {0, 0, 0, 9, 9}; Recombine Surface{1};\n",
                "no squares were placed: the script chooses its own shapes");
  expect_reason(OCC "Box(1) = {0, 0, 0, 4, 4, 4}; Box(2) = {4, 1, 1, 4, 2, 2};\n",
                "without being joined");
}

TEST(the_ball_and_the_disk_keep_their_measures) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    double measure = 0;
    EXPECT_OK(
        wadg_mesh_ball_mixed(dimension, 3, dimension == 2 ? 0.05 : 0.14, 4, &mesh, &test_error));
    EXPECT_OK(wadg_mesh_measure(mesh, &measure, &test_error));
    EXPECT_NEAR(measure, dimension == 2 ? M_PI : 4 * M_PI / 3, 1e-4);
    EXPECT_BETWEEN(test_share_of_cubes(mesh), 0.45, 1);
  }
  wadg_mesh *none = NULL;
  EXPECT_FAILURE(wadg_mesh_ball_mixed(3, 3, 0.2, 0, &none, &test_error), WADG_ERROR_INPUT,
                 "orders 1 to 8");
}

TEST(the_worst_simplex_is_no_thinner_than_the_plain_mesh_has) {
  PLACED(pair,
         OCC "Box(1) = {0, 0, 0, 12, 11, 10}; Sphere(2) = {5.3, 5.1, 4.8, 2.9};\n"
             "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n",
         0.7);
  double least[2] = {INFINITY, INFINITY};
  for (int i = 0; i < 2; i++) {
    const wadg_mesh *mesh = i ? pair.mixed : pair.plain;
    double *times = test_calloc(mesh->element_count, sizeof *times);
    EXPECT_OK(wadg_travel_times(mesh, NULL, times, &test_error));
    for (int e = 0; e < mesh->element_count; e++) least[i] = fmin(least[i], times[e]);
    test_free(times);
  }
  EXPECT_BETWEEN(least[1] / least[0], 1, INFINITY);
}

int main(int count, char **words) {
  if (count > 1) cmocka_set_test_filter(words[1]);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cubes_fill_a_model_whose_walls_lie_along_the_axes),
      cmocka_unit_test(a_thin_layer_gets_thin_cubes),
      cmocka_unit_test(the_built_in_kernel_gets_cubes_too),
      cmocka_unit_test(each_material_gets_cubes_of_its_own_size),
      cmocka_unit_test(a_body_may_cross_the_interface_of_two_sizes),
      cmocka_unit_test(thin_walls_and_patches_of_walls_are_kept),
      cmocka_unit_test(periodic_walls_are_kept_in_space),
      cmocka_unit_test(periodic_walls_are_kept_in_a_plane),
      cmocka_unit_test(a_rotated_period_keeps_its_simplices),
      cmocka_unit_test(a_field_refines_the_middle_of_a_volume),
      cmocka_unit_test(points_refine_a_corner_and_the_inside),
      cmocka_unit_test(a_model_without_cubes_says_why),
      cmocka_unit_test(the_ball_and_the_disk_keep_their_measures),
      cmocka_unit_test(the_worst_simplex_is_no_thinner_than_the_plain_mesh_has)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
