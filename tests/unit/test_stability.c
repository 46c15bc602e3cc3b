/* The energy identity, the automatic time step, and independence of the thread count. */
#include "testing.h"

/* Constant in part of the domain, so that all three kinds of element occur. */
static double varying_density(const double *x, double t) {
  (void)t;
  return x[0] > 0.1 ? 1 + 3 * pow(x[0] - 0.1, 2) + 0.3 * sin(4 * x[1]) : 0.7;
}

static double varying_speed(const double *x, double t) {
  (void)t;
  return x[0] > 0.1 ? 2 + cos(3 * x[1] + x[2]) : 1.3;
}

static void check_energy(const wadg_mesh *mesh, wadg_method method) {
  const wadg_material material = {test_field(varying_density), test_field(varying_speed)};
  const int faces = mesh->element_count * wadg_topology_of(mesh->shape)->faces;
  WADG_SCOPED double *walls = wadg_allocate(faces, sizeof *walls);
  for (int face = 0; face < faces; face += 3) walls[face] = WADG_RIGID;
  for (int trial = 0; trial < 4; trial++) {
    const wadg_problem problem = {
        .mesh = mesh, .materials = trial / 2 ? &material : NULL, .walls = walls};
    method.tau = trial % 2;
    WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
    for (uint64_t seed = 1; seed <= 2; seed++)
      if (method.tau == 0)
        EXPECT_NEAR(test_energy_rate(solver, mesh, seed), 0, 1e-13);
      else
        EXPECT_BETWEEN(test_energy_rate(solver, mesh, seed), -1, -1e-3);
  }
}

static wadg_mesh *warped_box(wadg_shape shape, int order) {
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(shape, shape == WADG_TET ? 2 : 3, order, 0.1, &mesh, &test_error));
  return mesh;
}

TEST(energy_on_a_mixed_mesh) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_reference_mesh("ball-p3");
  assert_in_range(mesh->curved_count, 1, mesh->element_count - 1);
  check_energy(mesh, test_method(3));
  check_energy(mesh, test_piola_method(3));
}

TEST(energy_in_each_form_and_shape_at_length) {
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape++)
    for (int strong = 0; strong < 2; strong++) {
      /* The strong form's rules must follow a geometry of higher order than the fields. */
      WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = warped_box(shape, 4);
      wadg_method method = test_method(2);
      method.request.form = strong ? "strong" : "strong-weak";
      check_energy(mesh, method);
      if (strong && shape != WADG_QUAD) check_energy(mesh, test_piola_method(2));
    }
}

TEST(energy_with_each_mass_matrix_at_length) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_reference_mesh("disk-p3");
  wadg_method method = test_method(3);
  method.split = true;
  check_energy(mesh, method);
  method.exact_mass = true;
  check_energy(mesh, method);
  method = test_piola_method(3);
  method.split = true;
  check_energy(mesh, method);
}

TEST(energy_check_sees_under_integration) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = warped_box(WADG_TET, 4);
  wadg_method method = test_method(2);
  method.tau = 0;
  method.request.form = "strong";
  method.request.under_integrate = true;
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){.mesh = mesh}, method);
  EXPECT_BETWEEN(fabs(test_energy_rate(solver, mesh, 1)), 1e-10, 1);
}

static double growth(wadg_solver *solver, const wadg_mesh *mesh, double dt, int steps) {
  size_t length = 0;
  free(test_randomise(solver, mesh, 7, &length));
  const double before = test_energy(solver);
  for (int step = 0; step < steps; step++) EXPECT_OK(wadg_solver_step(solver, 0, dt, &test_error));
  return test_energy(solver) / before;
}

static void check_step(const wadg_problem *problem, wadg_method method) {
  static const double penalties[] = {0, 0.3, 1, 5};
  for (int i = 0; i < WADG_COUNT(penalties); i++) {
    method.tau = penalties[i];
    WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(problem, method);
    const double dt = wadg_solver_stable_step(solver);
    EXPECT_BETWEEN(growth(solver, problem->mesh, dt, 300), 0, 1);
    EXPECT_BETWEEN(growth(solver, problem->mesh, 2 * dt, 100), 1e3, INFINITY);
  }
}

/* A box with one vertex pushed almost onto a neighbour's plane. */
static void sliver_nodes(const void *user, int element, double *nodes) {
  wadg_mesh_nodes(user, element, nodes);
  for (double *x = nodes; x < nodes + 12; x += 3)
    if (x[0] == 0.5 && x[1] == 0.5 && x[2] == 0.5) x[0] = 0.5 + 0.2497;
}

TEST(step_is_stable_and_at_least_half_the_limit_at_length) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *ball = test_reference_mesh("ball-p3");
  check_step(&(wadg_problem){.mesh = ball}, test_method(3));
  check_step(&(wadg_problem){.mesh = ball}, test_piola_method(3));
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *warped = warped_box(shape, 4);
    check_step(&(wadg_problem){.mesh = warped}, test_method(2));
    if (shape != WADG_QUAD) check_step(&(wadg_problem){.mesh = warped}, test_piola_method(2));
  }
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *box = NULL;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *sliver = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_TET, 4, 1, 0, &box, &test_error));
  EXPECT_OK(wadg_mesh_create(&(wadg_mesh_source){WADG_TET, 1, box->element_count, box->vertex_count,
                                                 box->vertices, NULL, sliver_nodes, box},
                             &sliver, &test_error));
  check_step(&(wadg_problem){.mesh = sliver}, test_method(1));

  const wadg_material air_and_water[] = {{{.constant = 1.2}, {.constant = 343}},
                                         {{.constant = 1000}, {.constant = 1480}}};
  int material_of[6 * 64];
  for (int e = 0; e < box->element_count; e++) material_of[e] = e >= box->element_count / 2;
  check_step(&(wadg_problem){.mesh = box, .materials = air_and_water, .material_of = material_of},
             test_method(1));
}

TEST(results_do_not_depend_on_the_thread_count) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_reference_mesh("ball-p3");
  WADG_SCOPED double *first = NULL;
  for (int threads = 1; threads <= 5; threads += 2) {
    wadg_method method = test_method(3);
    method.device.threads = threads;
    WADG_CLEANUP(wadg_solver_destroy)
    wadg_solver *solver = test_solver(&(wadg_problem){.mesh = mesh}, method);
    growth(solver, mesh, wadg_solver_stable_step(solver), 3);
    size_t length = 0;
    WADG_SCOPED double *found = test_read(solver, mesh, &length);
    if (first)
      assert_memory_equal(found, first, length * sizeof *found);
    else
      WADG_MOVE(first, found);
  }
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(energy_on_a_mixed_mesh),
      cmocka_unit_test(energy_in_each_form_and_shape_at_length),
      cmocka_unit_test(energy_with_each_mass_matrix_at_length),
      cmocka_unit_test(energy_check_sees_under_integration),
      cmocka_unit_test(step_is_stable_and_at_least_half_the_limit_at_length),
      cmocka_unit_test(results_do_not_depend_on_the_thread_count)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
