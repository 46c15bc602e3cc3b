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
OF_POSITION(manufactured_ux, -M_PI *cos(M_PI *x[0]) * sin(M_PI * x[1]) * sin(t) / density(x, 0))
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
  for (int trial = 0; trial < 5; trial++) {
    double errors[2], velocity_errors[2];
    for (int level = 0; level < 2; level++) {
      WADG_CLEANUP(wadg_mesh_destroy)
      wadg_mesh *mesh =
          box_of(trial == 2 ? WADG_QUAD : WADG_TRI, 8 << level, ORDER, trial % 3 ? 0.08 : 0);
      const wadg_problem problem = {.mesh = mesh,
                                    .materials = &medium,
                                    .initial = {test_field(manufactured)},
                                    .source_count = 1,
                                    .sources = &source};
      WADG_CLEANUP(wadg_solver_destroy)
      wadg_solver *solver =
          test_solver(&problem, trial < 3 ? test_method(ORDER) : test_piola_method(ORDER));
      test_advance(solver, 0.5, 1);
      const wadg_field ux = test_field(manufactured_ux);
      EXPECT_OK(wadg_solver_field_error(solver, 1, &ux, 0.5, &velocity_errors[level], &test_error));
      errors[level] = error_at(solver, manufactured, 0.5);
    }
    const double velocity_rate = log2(velocity_errors[0] / velocity_errors[1]);
    print_message("rates %.2f and %.2f\n", log2(errors[0] / errors[1]), velocity_rate);
    EXPECT_BETWEEN(velocity_rate, ORDER + 0.5, ORDER + 1.3);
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
                          test_function *exact, double tau) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_QUAD, 24, 1, 0);
  WADG_SCOPED double *walls = wadg_allocate(4 * (size_t)mesh->element_count, sizeof *walls);
  for (int face = 0; face < 4 * mesh->element_count; face++)
    walls[face] = face % 4 == 1 ? right_wall : WADG_RIGID;
  const wadg_problem problem = {.mesh = mesh,
                                .materials = material,
                                .walls = walls,
                                .initial = {test_field(incident), test_field(incident)}};
  wadg_method method = test_method(7);
  method.tau = tau;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  test_advance(solver, end_time, 0.5);
  return error_at(solver, exact, end_time);
}

/* The pulse's norm is 0.25, so an error of 2e-5 fixes the coefficients to four digits. */
TEST(a_material_jump_reflects_and_transmits_by_its_impedances) {
  reflection = (4.0 - 1) / (4.0 + 1);
  EXPECT_BETWEEN(pulse_error(&(wadg_material){test_field(jump_density), test_field(jump_speed)},
                             WADG_RIGID, 0.5, at_jump, 1),
                 0, 2e-5);
}

TEST(walls_reflect_by_their_impedances_at_length) {
  const double walls[][2] = {
      {WADG_PRESSURE_RELEASE, -1}, {WADG_RIGID, 1}, {WADG_ABSORBING, 0}, {3, 0.5}};
  for (int i = 0; i < WADG_COUNT(walls); i++) {
    reflection = walls[i][1];
    EXPECT_BETWEEN(pulse_error(NULL, walls[i][0], 1, at_wall, 1), 0, 2e-5);
  }
}

TEST(a_wall_absorbs_by_its_impedance_whatever_tau_is) {
  reflection = 0;
  EXPECT_BETWEEN(pulse_error(NULL, WADG_ABSORBING, 1, at_wall, 0.25), 0, 2e-5);
  reflection = 0.5;
  EXPECT_BETWEEN(pulse_error(NULL, 3, 1, at_wall, 0.25), 0, 2e-5);
}

TEST(the_peak_is_the_largest_coefficient_and_its_element) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_TRI, 4, 1, 0);
  const wadg_problem problem = {.mesh = mesh};
  for (int form = 0; form < 2; form++) {
    WADG_CLEANUP(wadg_solver_destroy)
    wadg_solver *solver = test_solver(&problem, form ? test_piola_method(3) : test_method(3));
    size_t length = 0;
    WADG_SCOPED double *modes = test_randomise(solver, mesh, 1, &length);
    const size_t per_element = length / mesh->element_count;
    /* In the pressure, in the last velocity, and not a number. */
    const double sizes[] = {3, -7, NAN};
    for (int trial = 0; trial < WADG_COUNT(sizes); trial++) {
      const int chosen = 5 + 9 * trial;
      modes[chosen * per_element + (trial == 1 ? per_element - 1 : 2)] = sizes[trial];
      test_write(solver, modes);
      double peak = 0;
      int element = -1;
      EXPECT_OK(wadg_solver_peak(solver, &peak, &element, &test_error));
      assert_int_equal(element, chosen);
      if (isnan(sizes[trial]))
        assert_true(isinf(peak));
      else
        EXPECT_NEAR(peak, fabs(sizes[trial]), 1e-11);
    }
  }
}

OF_POSITION(smooth_start, cos(M_PI *x[0]) + cos(M_PI * x[1]) * cos(2 * M_PI * x[0]))

/* How far the integral of p / (rho c^2) drifts in a closed box. */
static double drift(int cells, wadg_method method, bool conserve) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_TRI, cells, 3, 0.08);
  WADG_SCOPED double *walls = wadg_allocate(3 * (size_t)mesh->element_count, sizeof *walls);
  for (int face = 0; face < 3 * mesh->element_count; face++) walls[face] = WADG_RIGID;
  const wadg_material medium = {test_field(density), test_field(speed)};
  const wadg_problem problem = {
      .mesh = mesh, .materials = &medium, .walls = walls, .initial = {test_field(smooth_start)}};
  method.conserve = conserve;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
  double before = 0, after = 0;
  EXPECT_OK(wadg_solver_mass(solver, &before, &test_error));
  test_advance(solver, 0.3, 1);
  EXPECT_OK(wadg_solver_mass(solver, &after, &test_error));
  return fabs(after - before);
}

TEST(conservation_error_falls_at_rate_2n_plus_2_or_vanishes_at_length) {
  for (int order = 1; order <= 2; order++) {
    const double coarse = drift(12 * order, test_method(order), false),
                 fine = drift(24 * order, test_method(order), false),
                 repaired = drift(3, test_method(order), true);
    print_message("N = %d: %.2e, %.2e, rate %.2f; with projected weights %.1e\n", order, coarse,
                  fine, log2(coarse / fine), repaired);
    EXPECT_NEAR(log2(coarse / fine), 2 * order + 2, 0.3);
    EXPECT_BETWEEN(drift(3, test_method(order), false), 1e-9, 1);
    EXPECT_BETWEEN(repaired, 0, 1e-14);
  }
  EXPECT_BETWEEN(drift(3, test_piola_method(2), false), 1e-9, 1);
  EXPECT_BETWEEN(drift(3, test_piola_method(2), true), 0, 1e-14);
}

OF_POSITION(swirl, sin(2 * x[1] - x[2]) + x[0])

TEST(on_planar_elements_the_piola_form_is_the_strong_weak_one_at_length) {
  const wadg_material medium = {test_field(density), test_field(speed)};
  const wadg_source source = {{0.4, 0.3, 0.6}, .signal = test_field(forcing_in_time)};
  const double receivers[][3] = {{0.2, 0.7, 0.1}};
  for (int trial = 0; trial < 4; trial++) {
    WADG_CLEANUP(wadg_mesh_destroy)
    wadg_mesh *mesh = box_of(trial / 2 ? WADG_TET : WADG_TRI, 2, 1, 0);
    WADG_SCOPED double *walls = wadg_allocate(4 * (size_t)mesh->element_count, sizeof *walls);
    for (int face = 0; face < 4 * mesh->element_count; face++)
      walls[face] = (double[]){WADG_PRESSURE_RELEASE, WADG_RIGID, WADG_ABSORBING, 3, 0.1}[face % 5];
    const wadg_problem problem = {
        .mesh = mesh,
        .materials = trial % 3 ? &medium : NULL,
        .walls = walls,
        .initial = {test_field(smooth_start), {.constant = 0.5}, test_field(swirl)},
        .source_count = 1,
        .sources = &source,
        .receiver_count = 1,
        .receivers = receivers};
    double *modes[2], heard[2][4] = {{0}}, energy[2], step[2];
    size_t length = 0;
    for (int piola = 0; piola < 2; piola++) {
      wadg_method method = piola ? test_piola_method(3) : test_method(3);
      method.tau = trial % 2 ? 0.4 : 1;
      WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
      test_advance(solver, 0.2, 1);
      modes[piola] = test_read(solver, mesh, &length);
      energy[piola] = test_energy(solver);
      step[piola] = wadg_solver_stable_step(solver);
      EXPECT_OK(wadg_solver_listen(solver, heard[piola], &test_error));
    }
    EXPECT_NEAR(step[1], step[0], 0);
    EXPECT_NEAR(energy[1], energy[0], 1e-12 * energy[0]);
    for (int field = 0; field < 4; field++) EXPECT_NEAR(heard[1][field], heard[0][field], 1e-12);
    for (size_t i = 0; i < length; i++) EXPECT_NEAR(modes[1][i], modes[0][i], 1e-12);
    free(modes[0]);
    free(modes[1]);
  }
}

/* A standing wave in the unit cube. */
static double standing(const double *x, double t, int field) {
  double value = field ? -sin(M_PI * sqrt(3) * t) / sqrt(3) : cos(M_PI * sqrt(3) * t);
  for (int d = 0; d < 3; d++) value *= field == 1 + d ? cos(M_PI * x[d]) : sin(M_PI * x[d]);
  return value;
}
OF_POSITION(standing_p, standing(x, t + 0.2, 0))
OF_POSITION(standing_ux, standing(x, t + 0.2, 1))
OF_POSITION(standing_uy, standing(x, t + 0.2, 2))
OF_POSITION(standing_uz, standing(x, t + 0.2, 3))

TEST(every_piola_field_converges_on_curved_tetrahedra_at_length) {
  enum { ORDER = 3 };
  const double receivers[][3] = {{0.31, 0.62, 0.18}};
  wadg_problem problem = {.initial = {test_field(standing_p), test_field(standing_ux),
                                      test_field(standing_uy), test_field(standing_uz)},
                          .receiver_count = 1,
                          .receivers = receivers};
  double errors[2][4], heard[4];
  for (int level = 0; level < 2; level++) {
    WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = box_of(WADG_TET, 4 << level, ORDER, 0.08);
    problem.mesh = mesh;
    WADG_CLEANUP(wadg_solver_destroy)
    wadg_solver *solver = test_solver(&problem, test_piola_method(ORDER));
    test_advance(solver, 0.3, 1);
    EXPECT_OK(wadg_solver_listen(solver, heard, &test_error));
    for (int field = 0; field < 4; field++)
      EXPECT_OK(wadg_solver_field_error(solver, field, &problem.initial[field], 0.3,
                                        &errors[level][field], &test_error));
  }
  for (int field = 0; field < 4; field++) {
    print_message("field %d: %.2e, rate %.2f\n", field, errors[1][field],
                  log2(errors[0][field] / errors[1][field]));
    EXPECT_BETWEEN(log2(errors[0][field] / errors[1][field]), ORDER + 0.5, ORDER + 1.3);
    EXPECT_NEAR(heard[field], standing(receivers[0], 0.5, field), 2e-4);
  }
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_manufactured_solution_converges_in_a_smooth_medium),
      cmocka_unit_test(a_material_jump_reflects_and_transmits_by_its_impedances),
      cmocka_unit_test(walls_reflect_by_their_impedances_at_length),
      cmocka_unit_test(a_wall_absorbs_by_its_impedance_whatever_tau_is),
      cmocka_unit_test(the_peak_is_the_largest_coefficient_and_its_element),
      cmocka_unit_test(conservation_error_falls_at_rate_2n_plus_2_or_vanishes_at_length),
      cmocka_unit_test(on_planar_elements_the_piola_form_is_the_strong_weak_one_at_length),
      cmocka_unit_test(every_piola_field_converges_on_curved_tetrahedra_at_length)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
