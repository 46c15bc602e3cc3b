/* Nothing grows at fast stepping's automatic step. */
#include "graded.h"
#include "jointed.h"

void dgeev_(const char *left, const char *right, const int *size, double *matrix, const int *stride,
            double *real, double *imaginary, double *left_vectors, const int *left_stride,
            double *right_vectors, const int *right_stride, double *work, const int *work_size,
            int *info);

static wadg_status take_numbers(void *user, size_t count, double *numbers, wadg_error *error) {
  (void)error;
  *(double **)user = mempcpy(*(double **)user, numbers, count * sizeof *numbers);
  return WADG_OK;
}

static wadg_status give_numbers(void *user, size_t count, double *numbers, wadg_error *error) {
  (void)error;
  memcpy(numbers, *(double **)user, count * sizeof *numbers);
  *(double **)user += count;
  return WADG_OK;
}

/* A step maps the fields and what the levels remember. That starts with the last two dt. */
static double *one_step_matrix(wadg_solver *solver, const wadg_mesh *mesh, double dt, int *size) {
  size_t fields = 0;
  free(test_read(solver, mesh, &fields));
  const size_t memory = wadg_solver_describe(solver)->memory_size, rings = memory ? memory - 2 : 0,
               length = fields + rings;
  double *matrix = wadg_allocate(length * length, sizeof *matrix);
  WADG_SCOPED double *state = wadg_allocate(length + 2, sizeof *state);
  for (size_t column = 0; column < length; column++) {
    memset(state, 0, (length + 2) * sizeof *state);
    state[fields] = state[fields + 1] = dt;
    state[column < fields ? column : column + 2] = 1;
    test_write(solver, state);
    EXPECT_OK(
        wadg_solver_write_memory(solver, give_numbers, &(double *){state + fields}, &test_error));
    EXPECT_OK(wadg_solver_step(solver, 0, dt, &test_error));
    EXPECT_OK(wadg_solver_read_memory(solver, take_numbers, &(double *){state}, &test_error));
    WADG_SCOPED double *modes = test_read(solver, mesh, &fields);
    memcpy(mempcpy(matrix + column * length, modes, fields * sizeof *modes), state + 2,
           rings * sizeof *state);
  }
  *size = (int)length;
  return matrix;
}

static double largest_eigenvalue(wadg_solver *solver, const wadg_mesh *mesh, double dt) {
  int size = 0, info = 0;
  WADG_SCOPED double *matrix = one_step_matrix(solver, mesh, dt, &size);
  WADG_SCOPED double *real = wadg_allocate((size_t)size * 130, sizeof *real);
  double *imaginary = real + size, largest = 0;
  dgeev_("N", "N", &size, matrix, &size, real, imaginary, NULL, &(int){1}, NULL, &(int){1},
         imaginary + size, &(int){128 * size}, &info);
  assert_int_equal(info, 0);
  for (int i = 0; i < size; i++) largest = fmax(largest, hypot(real[i], imaginary[i]));
  print_message("%d levels, %d unknowns: 1 %+.1e\n", wadg_solver_describe(solver)->levels, size,
                largest - 1);
  return largest;
}

typedef struct {
  wadg_shape shape;
  int cells;
  double grading, warp;
  double rho, c; /* of the first few elements; the rest have 1 */
  int order;
  const char *form;
  double tau;
  int levels; /* at least */
} model;

static void check_eigenvalues_on(wadg_mesh *given, model of, bool tries_longer) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = given;
  const wadg_material materials[] = {{{.constant = 1}, {.constant = 1}},
                                     {{.constant = of.rho}, {.constant = of.c}}};
  WADG_SCOPED int *material_of = wadg_allocate(mesh->element_count, sizeof *material_of);
  material_of[0] = material_of[1] = 1;
  WADG_SCOPED double *walls = test_rigid_walls(mesh);
  const wadg_problem problem = {mesh, materials, material_of, walls, .physics = NULL};
  wadg_method method = test_fast_method(of.order, of.form);
  method.tau = of.tau;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  assert_in_range(wadg_solver_describe(solver)->levels, of.levels, WADG_MAX_LEVELS);
  const double dt = wadg_solver_stable_step(solver);
  EXPECT_NEAR(largest_eigenvalue(solver, mesh, dt), 1, 1e-10);
  if (tries_longer) EXPECT_BETWEEN(largest_eigenvalue(solver, mesh, 1.2 * dt), 1.01, INFINITY);
}

static void check_eigenvalues(model of, bool tries_longer) {
  check_eigenvalues_on(test_graded_mesh(of.shape, of.cells, of.grading, of.warp), of, tries_longer);
}

/* With a high speed in the first cubes, they take the shortest steps, and otherwise the simplices
 * do. */
static void check_jointed(jointed_request mesh, double c, int order, const char *form, double tau) {
  check_eigenvalues_on(test_jointed_mesh(mesh),
                       (model){.rho = 3, c, order, form, tau, tau > 0 ? 2 : 1}, false);
}

TEST(sample_eigenvalues_with_joints) {
  check_jointed((jointed_request){2, QUADRANTS, {2, 2}, .warp = 0.02}, 6, 2, "strong-weak", 1);
  check_jointed((jointed_request){2, EVERY_JOINT, {2, 2}, .shear = 0.3}, 1, 2, "strong-weak", 0);
  check_jointed((jointed_request){2, LAST_CUT, {9, 8}, .shear = 0.2}, 1, 2, "strong-weak", 1);
  check_jointed((jointed_request){3, LAST_CUT, {12, 1, 1}, .length = 12}, 9, 1, "piola", 1);
}

TEST(every_eigenvalues_with_joints_in_space) {
  check_jointed((jointed_request){3, HALVES, {3, 1, 1}, .length = 3}, 9, 1, "piola", 1);
  check_jointed((jointed_request){3, LAST_CUT, {12, 2, 1}, .length = 6}, 1, 1, "strong-weak", 0.5);
}

TEST(sample_eigenvalues_on_graded_curved_and_contrasting_meshes) {
  check_eigenvalues((model){WADG_TRI, 4, 4, 0, 1, 1, 2, "piola", 1, 3}, true);
  check_eigenvalues((model){WADG_TRI, 4, 3, 0.05, 1, 1, 2, "piola", 1, 3}, false);
  check_eigenvalues((model){WADG_TRI, 4, 0, 0.05, 800, 4.3, 2, "strong-weak", 1, 2}, false);
  check_eigenvalues((model){WADG_TRI, 4, 3, 0.05, 1, 1, 2, "strong-weak", 0, 1}, true);
}

TEST(sample_eigenvalues_on_graded_hexahedra) {
  check_eigenvalues((model){WADG_HEX, 2, 4, 0.02, 1, 1, 1, "piola", 1, 2}, true);
}

TEST(every_eigenvalues_at_other_shapes_orders_and_penalties) {
  check_eigenvalues((model){WADG_TET, 2, 3, 0.02, 1, 1, 1, "piola", 1, 2}, true);
  check_eigenvalues((model){WADG_TET, 2, 0, 0.05, 1e-3, 6, 2, "piola", 1, 2}, false);
  check_eigenvalues((model){WADG_HEX, 2, 0, 0, 1e-3, 6, 2, "strong-weak", 1, 2}, true);
  check_eigenvalues((model){WADG_QUAD, 4, 4, 0.02, 1, 1, 2, "strong", 1, 3}, false);
  check_eigenvalues((model){WADG_TRI, 4, 4, 0.02, 1, 1, 5, "piola", 1, 3}, false);
  check_eigenvalues((model){WADG_TRI, 4, 4, 0.02, 1, 1, 2, "piola", 0.5, 3}, false);
  check_eigenvalues((model){WADG_TRI, 4, 4, 0.02, 3, 2, 2, "strong-weak", 4, 3}, false);
}

static double standing_wave(const double *x, double t) {
  (void)t;
  return 1 + cos(M_PI * x[0]) * cos(M_PI * x[1]);
}

/* The mean pressure never decays, so rounding would show if it added up. */
static void check_long_run(wadg_mesh *given, int order, const char *form, int fewest_levels) {
  enum { FINEST_STEPS = 200000, LOOKS = 50 };
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = given;
  WADG_SCOPED double *walls = test_rigid_walls(mesh);
  const wadg_problem problem = {mesh, .walls = walls, .initial = {test_field(standing_wave)}};
  wadg_method method = test_fast_method(order, form);
  method.request.precision = "f32";
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  const int levels = wadg_solver_describe(solver)->levels;
  assert_in_range(levels, fewest_levels, WADG_MAX_LEVELS);
  const double start = test_energy(solver);
  double energy = start;
  for (int look = 0; look < LOOKS; look++) {
    for (int taken = 0; taken < FINEST_STEPS / LOOKS; taken += 1 << (levels - 1))
      EXPECT_OK(wadg_solver_step(solver, 0, wadg_solver_stable_step(solver), &test_error));
    const double before = energy;
    energy = test_energy(solver);
    EXPECT_BETWEEN(energy, 0.75 * start, before);
  }
  print_message("%d levels: the energy ends at %.6f of its start\n", levels, energy / start);
}

TEST(sample_long_run_in_f32_between_rigid_walls) {
  check_long_run(test_graded_mesh(WADG_TRI, 4, 4, 0.02), 4, "piola", 3);
}

TEST(sample_long_run_in_f32_with_joints) {
  check_long_run(test_jointed_mesh((jointed_request){3, LAST_CUT, {6, 5, 5}, .warp = 0}), 2,
                 "piola", 2);
}

/* Of random fields. */
static double growth_in(wadg_solver *solver, const wadg_mesh *mesh, double dt) {
  double energies[2];
  free(test_randomise(solver, mesh, 1, &(size_t){0}));
  for (int half = 0; half < 2; half++) {
    for (int step = 0; step < 40; step++) EXPECT_OK(wadg_solver_step(solver, 0, dt, &test_error));
    energies[half] = test_energy(solver);
  }
  return energies[1] / energies[0];
}

static void check_cubes(int order) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_graded_mesh(WADG_HEX, 4, 0, 0);
  WADG_SCOPED double *walls = test_rigid_walls(mesh);
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver =
      test_solver(&(wadg_problem){mesh, .walls = walls}, test_fast_method(order, "piola"));
  const double dt = wadg_solver_stable_step(solver);
  EXPECT_BETWEEN(growth_in(solver, mesh, dt), 0, 1);
  EXPECT_BETWEEN(growth_in(solver, mesh, 1.12 * dt), 1e3, INFINITY);
}

TEST(sample_step_on_cubes_is_near_the_limit) { check_cubes(4); }

TEST(every_step_on_cubes_is_near_the_limit) {
  for (int order = 1; order <= WADG_MAX_ORDER; order++) check_cubes(order);
}

static double between(uint64_t *seed, double low, double high) {
  return low + (high - low) * wadg_random(seed);
}

/* Three media in random patches, up to 1,000 apart in density and 10 in speed. */
static void check_random_model(uint64_t seed, int most_order, bool any_equation,
                               bool on_hexahedra) {
  static const double penalties[] = {0, 0.2, 0.5, 0.7, 1, 1, 1, 3};
  const uint64_t number = seed;
  const wadg_shape shape =
      on_hexahedra ? WADG_HEX : (wadg_shape)between(&seed, WADG_TRI, WADG_TET + 1);
  const int order = (int)between(&seed, 1, most_order + 1),
            cells = (int)(shape == WADG_TET ? between(&seed, 2, 5)
                          : on_hexahedra    ? between(&seed, 3, 7)
                                            : between(&seed, 3, 12));
  const bool is_piola = shape != WADG_QUAD && wadg_random(&seed) < 0.5,
             is_elastic = any_equation && !is_piola && wadg_random(&seed) < 0.5;
  wadg_method method = test_fast_method(order, is_piola ? "piola" : "strong-weak");
  method.request.equation = is_elastic ? "elastic" : NULL;
  method.tau = penalties[(int)between(&seed, 0, WADG_COUNT(penalties))];
  const double grading = between(&seed, 0, fmin(cells, 5)), warp = between(&seed, 1e-3, 0.03);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_graded_mesh(shape, cells, grading, warp);
  wadg_field values[3][3] = {{{0}}};
  wadg_quantity keys[3][3];
  wadg_quantities media[3];
  for (int m = 0; m < 3; m++) {
    values[m][0].constant = pow(10, between(&seed, 0, 3));
    values[m][1].constant = pow(10, between(&seed, 0, 1));
    values[m][2].constant = values[m][1].constant * fmax(between(&seed, -0.3, 0.65), 0);
    const char *names[] = {"rho", is_elastic ? "vp" : "c", "vs"};
    for (int k = 0; k < 3; k++) keys[m][k] = (wadg_quantity){names[k], 1, &values[m][k]};
    media[m] = (wadg_quantities){2 + is_elastic, keys[m]};
  }
  WADG_SCOPED int *material_of = wadg_allocate(mesh->element_count, sizeof *material_of);
  const double change = pow(10, between(&seed, -2, 0));
  for (int e = 1; e < mesh->element_count; e++)
    material_of[e] = wadg_random(&seed) < change ? (int)between(&seed, 0, 3) : material_of[e - 1];
  const wadg_physics physics = {3, 1, media, &(wadg_wall){"rigid", 0}, .loads = NULL};
  const wadg_problem problem = {mesh, .material_of = material_of, .physics = &physics};
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  const double dt = wadg_solver_stable_step(solver);
  free(test_randomise(solver, mesh, seed, &(size_t){0}));
  EXPECT_OK(wadg_solver_differentiate(solver, dt, &test_error));
  double energy = test_energy(solver);
  for (int look = 0; look < 4; look++) {
    for (int step = 0; step < 60; step++) EXPECT_OK(wadg_solver_step(solver, 0, dt, &test_error));
    const double before = energy;
    energy = test_energy(solver);
    if (!(energy <= before))
      test_fails(__FILE__, __LINE__, "seed %d gains %g of its energy at tau = %g, on %d levels",
                 (int)number, energy / before - 1, method.tau,
                 wadg_solver_describe(solver)->levels);
  }
}

TEST(sample_random_models) {
  for (uint64_t seed = 1; seed <= 6; seed++) check_random_model(seed, 2, false, false);
  for (uint64_t seed = 1; seed <= 2; seed++) check_random_model(seed, 2, false, true);
  /* Its limit is a mode at a face between levels, which grows slowly. */
  check_random_model(260, 5, true, false);
}

TEST(every_random_models) {
  for (uint64_t seed = 7; seed <= 40; seed++) check_random_model(seed, 2, false, false);
  for (uint64_t seed = 41; seed <= 400; seed++) check_random_model(seed, 5, true, false);
}

TEST(every_random_models_of_hexahedra) {
  for (uint64_t seed = 3; seed <= 60; seed++) check_random_model(seed, 4, true, true);
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sample_eigenvalues_on_graded_curved_and_contrasting_meshes),
      cmocka_unit_test(sample_eigenvalues_on_graded_hexahedra),
      cmocka_unit_test(sample_eigenvalues_with_joints),
      cmocka_unit_test(every_eigenvalues_with_joints_in_space),
      cmocka_unit_test(sample_long_run_in_f32_with_joints),
      cmocka_unit_test(every_eigenvalues_at_other_shapes_orders_and_penalties),
      cmocka_unit_test(sample_long_run_in_f32_between_rigid_walls),
      cmocka_unit_test(sample_step_on_cubes_is_near_the_limit),
      cmocka_unit_test(every_step_on_cubes_is_near_the_limit),
      cmocka_unit_test(sample_random_models),
      cmocka_unit_test(every_random_models),
      cmocka_unit_test(every_random_models_of_hexahedra)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
