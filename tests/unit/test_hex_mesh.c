/* Meshes of hexahedra that are made in memory. */
#include "testing.h"

#include <mesh_internal.h>

enum { NUMBERINGS = 48, MOST_CELLS = 64 };
typedef void deformation(double x[3]);

/* Unit cubes at whole positions, each in a numbering of its own. */
typedef struct {
  int order, count;
  deformation *deform;
  struct {
    int at[3], numbering;
    int part;     /* cells of different parts share no vertex */
    double shift; /* along each axis */
  } cells[MOST_CELLS];
} blocks;

/* Where a cell's reference point lies before it is shifted and deformed. */
static void place(const blocks *self, int cell, const double point[3], double x[3]) {
  const int numbering = self->cells[cell].numbering, turn = numbering / 8;
  for (int axis = 0; axis < 3; axis++) {
    const int d = (turn + (turn < 3 ? axis : 3 - axis)) % 3;
    x[d] = self->cells[cell].at[d] + (1 + (numbering >> axis & 1 ? -1 : 1) * point[axis]) / 2;
  }
}

static void block_nodes(const void *user, int cell, double *nodes) {
  const blocks *self = user;
  wadg_lattice_points(WADG_HEX, self->order, nodes);
  for (double *x = nodes; x < nodes + 3 * wadg_space_size(WADG_HEX, self->order); x += 3) {
    place(self, cell, (double[]){x[0], x[1], x[2]}, x);
    for (int d = 0; d < 3; d++) x[d] += self->cells[cell].shift;
    if (self->deform) self->deform(x);
  }
}

static wadg_mesh_source source_of(const blocks *self, int *vertices) {
  for (int i = 0; i < 8 * self->count; i++) {
    double x[3];
    place(self, i / 8, wadg_topology_of(WADG_HEX)->vertex[i % 8], x);
    vertices[i] = (int)(x[0] + 5 * x[1] + 25 * x[2]) + 125 * self->cells[i / 8].part;
  }
  return (wadg_mesh_source){WADG_HEX, self->order, self->count, 250,
                            vertices, NULL,        block_nodes, self};
}

static wadg_status create(const blocks *self, bool renumbers, wadg_mesh **mesh) {
  int vertices[8 * MOST_CELLS];
  const wadg_mesh_source source = source_of(self, vertices);
  return (renumbers ? wadg_mesh_create : wadg_mesh_create_as_numbered)(&source, mesh, &test_error);
}

/* A cube of side^3 cells, whose numberings advance by `stride` from each to the next. */
static blocks cube(int side, int order, int stride, deformation *deform) {
  blocks self = {.order = order, .count = side * side * side, .deform = deform};
  for (int c = 0; c < self.count; c++) {
    for (int d = 0, rest = c; d < 3; d++, rest /= side) self.cells[c].at[d] = rest % side;
    self.cells[c].numbering = c * stride % NUMBERINGS;
  }
  return self;
}

/* Two shears in a row, which keep volumes. The result is quadratic along each axis. */
static void bend(double x[3]) {
  x[0] += 0.04 * x[1] * x[1] * x[2];
  x[2] += 0.05 * x[1] * x[1];
}

/* Trilinear, with faces that are not flat. */
static void warp(double x[3]) { x[2] += 0.2 * x[0] * x[1]; }

static void turn_by_45_degrees(double x[3]) {
  const double sum = x[0] + x[1];
  x[0] = (x[0] - x[1]) / sqrt(2), x[1] = sum / sqrt(2);
}

/* Returns a bit for each orientation in which faces meet. */
static int expect_watertight(const wadg_mesh *mesh) {
  const double shares[4] = {0.13, 0.21, 0.29, 0.37};
  int met = 0;
  for (int face = 0; face < mesh->element_count * 6; face++) {
    const int link = mesh->neighbors[face], orientation = link % WADG_LINK_STRIDE;
    if (link == WADG_WALL) continue;
    double own[3], other[3], seen[4];
    for (int i = 0; i < 4; i++)
      seen[wadg_topology_of(WADG_HEX)->orientation[orientation][i]] = shares[i];
    wadg_face_position(mesh, face, shares, own);
    wadg_face_position(mesh, link / WADG_LINK_STRIDE, seen, other);
    EXPECT_NEAR(wadg_distance(3, own, other), 0, 1e-12);
    met |= 1 << orientation;
  }
  return met;
}

static double measure_of(const wadg_mesh *mesh) {
  double measure = 0;
  EXPECT_OK(wadg_mesh_measure(mesh, &measure, &test_error));
  return measure;
}

TEST(every_numbering_links_in_every_orientation) {
  for (int order = 1; order <= 3; order++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    const blocks given = cube(4, order, 7, order == 1 ? warp : bend);
    EXPECT_OK(create(&given, false, &mesh));
    assert_int_equal(expect_watertight(mesh), 0xff);
    assert_int_equal(mesh->curved_count, 64);
    assert_int_equal(mesh->contact_count, 0);
    EXPECT_NEAR(measure_of(mesh), 64, 1e-11);
  }
}

TEST(boxes_are_renumbered_along_the_axes) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  const blocks given = cube(4, 2, 1, NULL);
  EXPECT_OK(create(&given, true, &mesh));
  assert_int_equal(mesh->curved_count, 0);
  assert_int_equal(expect_watertight(mesh), 1);
  for (int e = 0; e < mesh->element_count; e++) {
    double tangents[3][3];
    wadg_mesh_tangents(mesh, e, (double[3]){0}, tangents);
    for (int i = 0; i < 9; i++) EXPECT_NEAR(tangents[i / 3][i % 3], i % 4 ? 0 : 0.5, 1e-15);
  }
}

TEST(a_mesh_does_not_depend_on_the_given_numbering) {
  deformation *const deformations[] = {bend, turn_by_45_degrees};
  for (int i = 0; i < WADG_COUNT(deformations); i++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *plain = NULL;
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mixed = NULL;
    const blocks alike = cube(4, 3, 0, deformations[i]), unlike = cube(4, 3, 1, deformations[i]);
    EXPECT_OK(create(&alike, true, &plain));
    EXPECT_OK(create(&unlike, true, &mixed));
    assert_int_equal(expect_watertight(mixed), 1);
    assert_memory_equal(plain->vertices, mixed->vertices, sizeof(int) * 8 * 64);
    for (int k = 0; k < plain->curved_count * 64 * 3; k++)
      EXPECT_NEAR(mixed->nodes[k], plain->nodes[k], 1e-13);
  }
}

TEST(every_order_has_its_measure_and_finds_its_points) {
  uint64_t seed = 5;
  for (int order = 1; order <= WADG_MESH_MAX_ORDER; order++)
    for (int is_curved = 0; is_curved < 2; is_curved++) {
      WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
      const blocks given = cube(2, order, 7,
                                !is_curved   ? turn_by_45_degrees
                                : order == 1 ? warp
                                             : bend);
      EXPECT_OK(create(&given, false, &mesh));
      EXPECT_NEAR(measure_of(mesh), 8, 1e-11);
      for (int cell = 0; cell < given.count; cell++) {
        double point[3], x[3], back[3];
        for (int d = 0; d < 3; d++) point[d] = 2 * wadg_random(&seed) - 1;
        place(&given, cell, point, x);
        given.deform(x);
        assert_int_equal(wadg_mesh_locate(mesh, x, back), cell);
        EXPECT_NEAR(wadg_distance(3, back, point), 0, 1e-11);
      }
      /* Each of these meshes has a flat wall through the origin. */
      double outside[3] = {0.7, -0.3, 1.2}, unused[3];
      if (!is_curved) turn_by_45_degrees(outside);
      assert_int_equal(wadg_mesh_locate(mesh, outside, unused), -1);
      EXPECT_NEAR(wadg_mesh_distance(mesh, outside), 0.3, 1e-8);
    }
}

/* dy/ds = (s - 0.3)^2 - 1e-4: a fold too thin for any node to fall in. */
static void fold(double x[3]) { x[1] = pow(x[1] - 0.3, 3) / 3 - 1e-4 * x[1]; }
static void nearly_fold(double x[3]) { x[1] = pow(x[1] - 0.3, 3) / 3 + 1e-3 * x[1]; }

TEST(a_thin_fold_is_refused_and_a_near_one_is_not) {
  for (int numbering = 0; numbering < NUMBERINGS; numbering += 9) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    blocks given = {numbering ? 3 : WADG_MESH_MAX_ORDER, 1, fold, {{.numbering = numbering}}};
    EXPECT_FAILURE(create(&given, false, &mesh), WADG_ERROR_INPUT, "changes sign in 1 element: 1");
    given.deform = nearly_fold;
    EXPECT_OK(create(&given, false, &mesh));
  }
}

static void double_back(double x[3]) { x[0] = fmin(x[0], 1.5 - 0.5 * x[0]); }

TEST(neighbours_on_one_side_of_their_face_are_refused) {
  for (int i = 0; i < NUMBERINGS * NUMBERINGS; i += 5) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    const blocks given = {
        1,
        2,
        double_back,
        {{.numbering = i % NUMBERINGS}, {.at = {1}, .numbering = i / NUMBERINGS}}};
    EXPECT_FAILURE(create(&given, false, &mesh), WADG_ERROR_INPUT,
                   "elements 1 and 2 lie on the same side");
  }
}

TEST(a_twisted_face_is_refused) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  const blocks given = {1, 2, NULL, {{.at = {0}}, {.at = {0, 0, 1}}}};
  int vertices[16];
  const wadg_mesh_source source = source_of(&given, vertices);
  vertices[8] = vertices[5], vertices[9] = vertices[4];
  EXPECT_FAILURE(wadg_mesh_create(&source, &mesh, &test_error), WADG_ERROR_INPUT,
                 "elements 1 and 2 share a twisted face");
}

TEST(parts_that_touch_are_told_from_parts_that_overlap) {
  deformation *const deformations[] = {NULL, warp, bend};
  for (int i = 0; i < WADG_COUNT(deformations); i++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    blocks given = cube(2, i == 2 ? 2 : 1, 7, deformations[i]);
    for (int c = 4; c < 8; c++) given.cells[c].part = 1;
    EXPECT_OK(create(&given, false, &mesh));
    assert_int_equal(mesh->contact_count, 8);
    assert_non_null(strstr(mesh->warning, "4 pairs of faces coincide"));
    wadg_mesh_destroy(&mesh);
    for (int c = 4; c < 8; c++) given.cells[c].shift = 0.1;
    EXPECT_OK(create(&given, false, &mesh));
    assert_int_equal(mesh->contact_count, 0);
    for (int c = 4; c < 8; c++) given.cells[c].shift = -0.4;
    EXPECT_FAILURE(create(&given, false, &mesh), WADG_ERROR_INPUT, "parts of the mesh overlap");
  }
}

static void expect_walls_on_the_sphere(const wadg_mesh *mesh, double tolerance) {
  for (int face = 0; face < 6 * mesh->element_count; face++) {
    double x[3];
    wadg_face_position(mesh, face, (double[]){0.13, 0.21, 0.29, 0.37}, x);
    if (mesh->neighbors[face] == WADG_WALL)
      EXPECT_NEAR(wadg_distance(3, x, (double[3]){0}), 1, tolerance);
  }
}

TEST(the_ball_is_round_and_its_edges_keep_to_the_size) {
  const double sizes[] = {2, 0.6, 0.4, 0.32, 0.27, 0.18};
  for (int i = 0; i < WADG_COUNT(sizes); i++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
    const int order = i < 2 ? 8 : 4;
    EXPECT_OK(wadg_mesh_ball(WADG_HEX, order, sizes[i], &mesh, &test_error));
    expect_watertight(mesh);
    expect_walls_on_the_sphere(mesh, i < 2 ? 1e-7 : 1e-6);
    EXPECT_NEAR(measure_of(mesh), 4 * M_PI / 3, 1e-6);
    assert_int_equal(mesh->contact_count, 0);
    for (int face = 0; face < 6 * mesh->element_count; face++) {
      int ends[4];
      wadg_face_vertices(mesh, face, ends);
      for (int k = 0; k < 4; k++)
        EXPECT_BETWEEN(wadg_distance(3, wadg_vertex_position(mesh, ends[k]),
                                     wadg_vertex_position(mesh, ends[(k + 1) % 4])),
                       0.2 * fmin(sizes[i], M_PI / 4), sizes[i]);
    }
  }
}

TEST(blending_is_watertight_and_reaches_the_sphere) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_ball(WADG_HEX, 1, 0.4, &mesh, &test_error));
  EXPECT_OK(wadg_mesh_curve(mesh, 6, NULL, wadg_project_on_sphere, &(wadg_sphere){3, {0}, 1},
                            &test_error));
  expect_watertight(mesh);
  expect_walls_on_the_sphere(mesh, 1e-6);
  EXPECT_NEAR(measure_of(mesh), 4 * M_PI / 3, 1e-6);
}

/* A groove in the top of two elements, deeper than they are high. */
static void groove(double x[3]) {
  if (x[0] < 1 && x[2] > 1) x[2] -= 5 * x[0] * (1 - x[0]) * (x[2] - 1);
}

TEST(relaxing_mends_a_groove_and_leaves_no_gap) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  const blocks given = cube(2, 3, 7, groove);
  int vertices[8 * MOST_CELLS];
  const wadg_mesh_source source = source_of(&given, vertices);
  EXPECT_OK(wadg_mesh_assemble(&source, NULL, false, &mesh, &test_error));
  EXPECT_FAILURE(wadg_mesh_validate(mesh, "", &test_error), WADG_ERROR_INPUT,
                 "in 2 elements: 5, 7");
  double moved = 0;
  EXPECT_OK(wadg_mesh_relax(mesh, &moved, &test_error));
  EXPECT_BETWEEN(moved, 0.25, 0.5);
  assert_int_equal(mesh->curved_count, 2);
  expect_watertight(mesh);
}

TEST(a_packed_mesh_is_partitioned_evenly) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *made = NULL;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  const blocks given = cube(4, 2, 7, bend);
  EXPECT_OK(create(&given, false, &made));
  EXPECT_OK(wadg_mesh_pack(made, &bytes, &size, &test_error));
  EXPECT_OK(wadg_mesh_unpack(bytes, size, &mesh, &test_error));
  assert_int_equal(expect_watertight(mesh), 0xff);
  int owners[MOST_CELLS], sizes[4] = {0};
  if (wadg_mesh_partition(mesh, 4, owners, NULL) == WADG_ERROR_UNAVAILABLE) skip();
  for (int e = 0; e < mesh->element_count; e++) sizes[owners[e]]++;
  for (int part = 0; part < 4; part++) assert_in_range(sizes[part], 15, 17);
}

TEST(too_many_for_the_links_are_refused) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  const wadg_mesh_source source = {
      .shape = WADG_HEX, .order = 1, .element_count = 44739243, .vertex_count = 8};
  EXPECT_FAILURE(wadg_mesh_create(&source, &mesh, &test_error), WADG_ERROR_INPUT,
                 "1 to 44739242 elements");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_numbering_links_in_every_orientation),
      cmocka_unit_test(boxes_are_renumbered_along_the_axes),
      cmocka_unit_test(a_mesh_does_not_depend_on_the_given_numbering),
      cmocka_unit_test(every_order_has_its_measure_and_finds_its_points),
      cmocka_unit_test(a_thin_fold_is_refused_and_a_near_one_is_not),
      cmocka_unit_test(neighbours_on_one_side_of_their_face_are_refused),
      cmocka_unit_test(a_twisted_face_is_refused),
      cmocka_unit_test(parts_that_touch_are_told_from_parts_that_overlap),
      cmocka_unit_test(the_ball_is_round_and_its_edges_keep_to_the_size),
      cmocka_unit_test(blending_is_watertight_and_reaches_the_sphere),
      cmocka_unit_test(relaxing_mends_a_groove_and_leaves_no_gap),
      cmocka_unit_test(a_packed_mesh_is_partitioned_evenly),
      cmocka_unit_test(too_many_for_the_links_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
