/* Accuracy in heterogeneous media, at walls, and of conservation. */
#include "testing.h"

#define OF_POSITION(name, value)                                                                   \
  static double name(const double *x, double t) {                                                  \
    (void)x, (void)t;                                                                              \
    return value;                                                                                  \
  }

/* With f = sin(pi x) sin(pi y), the fields p = f cos t and u = -grad f sin t / rho need the source
   s = -(f / (rho c^2) + div(grad f / rho)) sin t. Here 1 / rho = 1 + x / 2. */
OF_POSITION(density, 1 / (1 + x[0] / 2))
OF_POSITION(speed, 1 + 0.3 * sin(2 * x[0] + 3 * x[1]))
OF_POSITION(manufactured, sin(M_PI *x[0]) * sin(M_PI * x[1]) * cos(t))
OF_POSITION(forcing_in_time, -sin(t))
OF_POSITION(forcing_in_space,
            manufactured(x, 0) * (pow(speed(x, 0), -2) - 2 * M_PI * M_PI) / density(x, 0) +
                M_PI / 2 * cos(M_PI * x[0]) * sin(M_PI * x[1]))

static wadg_mesh *box_of(wadg_shape shape, int cells, int order, double warp) {
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(shape, cells, order, warp, &mesh, &test_error));
  return mesh;
}

static double error_at(wadg_solver *solver, test_function *exact, double time) {
  const wadg_field field = test_field(exact);
  double norm = 0;
  EXPECT_OK(wadg_solver_error(solver, &field, time, &norm, &test_error));
  return norm;
}

TEST(a_manufactured_solution_converges_in_a_smooth_medium) {
  enum { ORDER = 3 };
  const wadg_material medium = {test_field(density), test_field(speed)};
  const wadg_source source = {.profile = test_field(forcing_in_space),
                              .signal = test_field(forcing_in_time)};
  for (int trial = 0; trial < 3; trial++) {
    double errors[2];
    for (int level = 0; level < 2; level++) {
      WADG_CLEANUP(wadg_mesh_destroy)
      wadg_mesh *mesh =
          box_of(trial == 2 ? WADG_QUAD : WADG_TRI, 8 << level, ORDER, trial ? 0.08 : 0);
      const wadg_problem problem = {.mesh = mesh,
                                    .materials = &medium,
                                    .initial = {test_field(manufactured)},
                                    .source_count = 1,
                                    .sources = &source};
      WADG_CLEANUP(wadg_solver_destroy)
      wadg_solver *solver = test_solver(&problem, test_method(ORDER));
      test_advance(solver, 0.5, 1);
      errors[level] = error_at(solver, manufactured, 0.5);
    }
    print_message("rate %.2f\n", log2(errors[0] / errors[1]));
    EXPECT_BETWEEN(log2(errors[0] / errors[1]), ORDER + 0.8, ORDER + 1.3);
  }
}

/* A pulse runs right through impedance 1 and meets impedance 4, or a wall, at x = 1/2 or x = 1. */
static double pulse(double x) { return exp(-pow((x - 0.25) / 0.05, 2)); }
static double reflection;
OF_POSITION(incident, pulse(x[0]))
OF_POSITION(jump_density, x[0] < 0.5 ? 1 : 8)
OF_POSITION(jump_speed, x[0] < 0.5 ? 1 : 0.5)
OF_POSITION(at_jump, x[0] < 0.5 ? pulse(x[0] - t) + reflection * pulse(1 - x[0] - t)
                                : (1 + reflection) * pulse(0.5 + 2 * (x[0] - 0.5) - t))
OF_POSITION(at_wall, pulse(x[0] - t) + reflection * pulse(2 - x[0] - t))

static double pulse_error(const wadg_material *material, double right_wall, double end_time,
                          test_function *exact) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_QUAD, 24, 1, 0);
  WADG_SCOPED double *walls = wadg_allocate(4 * (size_t)mesh->element_count, sizeof *walls);
  for (int face = 0; face < 4 * mesh->element_count; face++)
    walls[face] = face % 4 == 1 ? right_wall : WADG_RIGID;
  const wadg_problem problem = {.mesh = mesh,
                                .materials = material,
                                .walls = walls,
                                .initial = {test_field(incident), test_field(incident)}};
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, test_method(7));
  test_advance(solver, end_time, 0.5);
  return error_at(solver, exact, end_time);
}

/* The pulse's norm is 0.25, so an error of 2e-5 fixes the coefficients to four digits. */
TEST(a_material_jump_reflects_and_transmits_by_its_impedances) {
  reflection = (4.0 - 1) / (4.0 + 1);
  EXPECT_BETWEEN(pulse_error(&(wadg_material){test_field(jump_density), test_field(jump_speed)},
                             WADG_RIGID, 0.5, at_jump),
                 0, 2e-5);
}

TEST(walls_reflect_by_their_impedances) {
  const double walls[][2] = {
      {WADG_PRESSURE_RELEASE, -1}, {WADG_RIGID, 1}, {WADG_ABSORBING, 0}, {3, 0.5}};
  for (int i = 0; i < WADG_COUNT(walls); i++) {
    reflection = walls[i][1];
    EXPECT_BETWEEN(pulse_error(NULL, walls[i][0], 1, at_wall), 0, 2e-5);
  }
}

OF_POSITION(smooth_start, cos(M_PI *x[0]) + cos(M_PI * x[1]) * cos(2 * M_PI * x[0]))

/* How far the integral of p / (rho c^2) drifts in a closed box. */
static double drift(int cells, int order, bool conserve) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_TRI, cells, 3, 0.08);
  WADG_SCOPED double *walls = wadg_allocate(3 * (size_t)mesh->element_count, sizeof *walls);
  for (int face = 0; face < 3 * mesh->element_count; face++) walls[face] = WADG_RIGID;
  const wadg_material medium = {test_field(density), test_field(speed)};
  const wadg_problem problem = {
      .mesh = mesh, .materials = &medium, .walls = walls, .initial = {test_field(smooth_start)}};
  wadg_method method = test_method(order);
  method.conserve = conserve;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  double before = 0, after = 0;
  EXPECT_OK(wadg_solver_mass(solver, &before, &test_error));
  test_advance(solver, 0.3, 1);
  EXPECT_OK(wadg_solver_mass(solver, &after, &test_error));
  return fabs(after - before);
}

TEST(conservation_error_falls_at_rate_2n_plus_2_or_vanishes) {
  for (int order = 1; order <= 2; order++) {
    const double coarse = drift(12 * order, order, false), fine = drift(24 * order, order, false),
                 repaired = drift(3, order, true);
    print_message("N = %d: %.2e, %.2e, rate %.2f; with projected weights %.1e\n", order, coarse,
                  fine, log2(coarse / fine), repaired);
    EXPECT_NEAR(log2(coarse / fine), 2 * order + 2, 0.3);
    EXPECT_BETWEEN(drift(3, order, false), 1e-9, 1);
    EXPECT_BETWEEN(repaired, 0, 1e-14);
  }
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_manufactured_solution_converges_in_a_smooth_medium),
      cmocka_unit_test(a_material_jump_reflects_and_transmits_by_its_impedances),
      cmocka_unit_test(walls_reflect_by_their_impedances),
      cmocka_unit_test(conservation_error_falls_at_rate_2n_plus_2_or_vanishes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
