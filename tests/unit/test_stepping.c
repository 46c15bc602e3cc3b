/* Fast stepping's accuracy: its methods, its order on several levels, and records between steps. */
#include "graded.h"

#include <complex.h>

enum { STAGES = 8 };

static const double *load_method(const char *name, wadg_host **host) {
  WADG_CLEANUP(wadg_set_destroy)
  wadg_set *set = test_set((wadg_request){.order = 1, .element = "tri", .geometry = "planar"});
  WADG_CLEANUP(wadg_device_destroy) wadg_device *device = test_device((wadg_device_options){0});
  EXPECT_OK(wadg_host_create(device, set, host, &test_error));
  return wadg_host_table(*host, name);
}

/* One step of 1 from zero, of a system whose unknowns are the elementary weights of Butcher's
   trees. Each must come to the inverse of its tree's density. */
static void check_order_four(const double *rk, int stages) {
  static const double densities[] = {1, 2, 3, 6, 4, 8, 12, 24};
  double y[8] = {0}, residual[8] = {0};
  for (const double *stage = rk; stage < rk + 3 * stages; stage += 3) {
    const double t = y[0], rates[] = {1, t, t * t, y[1], t * t * t, t * y[1], y[2], y[3]};
    EXPECT_NEAR(stage[2], t, 1e-14);
    for (int i = 0; i < 8; i++) {
      residual[i] = stage[0] * residual[i] + rates[i];
      y[i] += stage[1] * residual[i];
    }
  }
  for (int i = 0; i < 8; i++) EXPECT_NEAR(y[i], 1 / densities[i], 1e-14);
}

/* How far a ray from the origin stays stable. */
static double reach(const double *rk, int stages, double angle) {
  for (int i = 1;; i++) {
    double complex y = 1, residual = 0;
    for (const double *stage = rk; stage < rk + 3 * stages; stage += 3) {
      residual = stage[0] * residual + 0.01 * i * cexp(I * angle) * y;
      y += stage[1] * residual;
    }
    if (cabs(y) > 1 + 1e-13) return 0.01 * (i - 1);
  }
}

TEST(methods_have_order_four_and_the_reach_that_the_header_states) {
  static const struct {
    const char *name;
    int stages;
    double anywhere, angle, at_angle;
  } methods[] = {{"rk_classic", 5, 3.1, M_PI, 4.6},
                 {"rk_upwind", STAGES, 4.4, M_PI, 10},
                 {"rk_central", STAGES, 4.8, M_PI_2, 6}};
  for (int m = 0; m < WADG_COUNT(methods); m++) {
    WADG_CLEANUP(wadg_host_destroy) wadg_host *host = NULL;
    const double *rk = load_method(methods[m].name, &host);
    check_order_four(rk, methods[m].stages);
    for (int degrees = 90; degrees <= 180; degrees++)
      EXPECT_BETWEEN(reach(rk, methods[m].stages, degrees * M_PI / 180), methods[m].anywhere, 12);
    EXPECT_BETWEEN(reach(rk, methods[m].stages, methods[m].angle), methods[m].at_angle, 12);
  }
}

static double pulse(const double *x, double t) {
  (void)x;
  return exp(-pow((t - 0.5) / 0.1, 2)) * sin(9 * t);
}

static double patch(const double *x, double t) {
  (void)t;
  return exp(-6 * (x[0] * x[0] + pow(x[1] - 0.4, 2)));
}

enum { SAMPLES = 97, RECEIVERS = 3, RECORD = SAMPLES * RECEIVERS * 3 };

/* To t = 1, listening at times that no step ends on. Returns the fields. */
static double *run(wadg_solver *solver, const wadg_mesh *mesh, int steps, double *record,
                   size_t *length) {
  double *modes = test_read(solver, mesh, length);
  memset(modes, 0, *length * sizeof *modes);
  test_write(solver, modes);
  free(modes);
  double times[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) times[i] = (i + 1.0) / SAMPLES;
  for (int step = 0, heard = 0; step < steps; step++) {
    const int count = (step + 1) * SAMPLES / steps - heard;
    EXPECT_OK(wadg_solver_step_and_listen(solver, (double)step / steps, 1.0 / steps, count,
                                          times + heard, record + (size_t)heard * RECEIVERS * 3,
                                          &test_error));
    heard += count;
  }
  return test_read(solver, mesh, length);
}

static double distance(size_t length, const double *found, const double *expected) {
  double difference = 0, norm = 0;
  for (size_t i = 0; i < length; i++)
    difference += pow(found[i] - expected[i], 2), norm += pow(expected[i], 2);
  return sqrt(difference / norm);
}

static void check_order(wadg_shape shape, wadg_method method) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_graded_mesh(shape, 6, 4, 0.02);
  const wadg_source sources[] = {{.profile = test_field(patch), .signal = test_field(pulse)},
                                 {.position = {0.05, 0.6}, .signal = test_field(pulse)}};
  const double receivers[RECEIVERS][3] = {{0.01, 0.3}, {0.15, 0.8}, {0.7, 0.45}};
  WADG_SCOPED double *walls = test_rigid_walls(mesh);
  const wadg_problem problem = {mesh,      .walls = walls, .source_count = 2,
                                RECEIVERS, sources,        receivers};
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *local = test_solver(&problem, method);
  assert_in_range(wadg_solver_describe(local)->levels, 3, WADG_MAX_LEVELS);
  method.stepping = "classic";
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *classic = test_solver(&problem, method);
  size_t length = 0;
  double exact_record[RECORD], record[RECORD], errors[3][2];
  /* These steps end on every sample, so the reference does not interpolate. */
  WADG_SCOPED double *exact = run(classic, mesh, 100 * SAMPLES, exact_record, &length);
  for (int i = 0; i < 3; i++) {
    const int steps = (int)ceil(1 / wadg_solver_stable_step(local)) << i;
    WADG_SCOPED double *fields = run(local, mesh, steps, record, &length);
    errors[i][0] = distance(length, fields, exact);
    errors[i][1] = distance(RECORD, record, exact_record);
  }
  for (int which = 0; which < 2; which++) {
    const double order = log2(errors[0][which] / errors[2][which]) / 2;
    print_message("%d levels, %s: errors of %.2e, %.2e and %.2e, order %.2f\n",
                  wadg_solver_describe(local)->levels, which ? "records" : "fields",
                  errors[0][which], errors[1][which], errors[2][which], order);
    EXPECT_BETWEEN(order, 3.5, 5.5);
  }
  EXPECT_BETWEEN(errors[0][1], 0, 5e-3);
}

TEST(fields_and_records_are_of_fourth_order_on_several_levels) {
  check_order(WADG_TRI, test_fast_method(2, "piola"));
  wadg_method method = test_fast_method(2, "strong-weak");
  method.split = true;
  check_order(WADG_QUAD, method);
  method.exact_mass = true;
  check_order(WADG_TRI, method);
}

static int levels_of(const wadg_problem *problem, wadg_method method) {
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(problem, method);
  return wadg_solver_describe(solver)->levels;
}

TEST(levels_follow_size_and_material_where_they_pay) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *even = test_graded_mesh(WADG_TRI, 8, 0, 0.02);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *graded = test_graded_mesh(WADG_TRI, 8, 4, 0.02);
  wadg_method method = test_fast_method(2, "piola");
  assert_int_equal(levels_of(&(wadg_problem){.mesh = even}, method), 1);
  const wadg_material slow_and_quick[] = {{{.constant = 1}, {.constant = 1}},
                                          {{.constant = 1}, {.constant = 9}}};
  const int material_of[128] = {[60] = 1, [61] = 1};
  const wadg_problem inclusion = {even, slow_and_quick, material_of, .walls = NULL};
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&inclusion, method);
  const wadg_solver_info *info = wadg_solver_describe(solver);
  assert_int_equal(info->levels, 4);
  assert_int_equal(info->level_of[60], 0);
  assert_int_equal(info->level_of[0], 3);
  EXPECT_FAILURE(wadg_solver_step(solver, 0, -1, &test_error), WADG_ERROR_INPUT, "positive dt");
  EXPECT_FAILURE(
      wadg_solver_step_and_listen(solver, 0, 1e-3, 1, &(double){2e-3}, NULL, &test_error),
      WADG_ERROR_INPUT, "within the step");
  method.most_levels = 2;
  assert_int_equal(levels_of(&(wadg_problem){.mesh = graded}, method), 2);
  method.tau = 0.2;
  assert_int_equal(levels_of(&(wadg_problem){.mesh = graded}, method), 1);
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(methods_have_order_four_and_the_reach_that_the_header_states),
      cmocka_unit_test(fields_and_records_are_of_fourth_order_on_several_levels),
      cmocka_unit_test(levels_follow_size_and_material_where_they_pay)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
