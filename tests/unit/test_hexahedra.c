/* Solutions on hexahedra: their rates of convergence, their independence of the numbering, and
   their energy. */

#include "hexahedra.h"
#include "schemes.h"
#include "state/solver_state.h"

/* ---- Convergence ---- */

static void check_rate(const scheme *of, const wadg_quantities *medium, int order, double warp) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *coarse = NULL;
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *fine = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_HEX, 4, order, warp, &coarse, &test_error));
  EXPECT_OK(wadg_mesh_box(WADG_HEX, 8, order, warp, &fine, &test_error));
  assert_int_equal(fine->curved_count, warp > 0 ? fine->element_count : 0);
  test_rate(of, medium, order, coarse, fine);
}

TEST(sample_rate_on_warped_hexahedra) { check_rate(&schemes[ACOUSTIC_PIOLA], NULL, 2, 0.08); }

TEST(rates_of_each_equation_and_form_on_warped_hexahedra_at_length) {
  for (int s = 0; s < SCHEMES; s++) check_rate(&schemes[s], NULL, 2, 0.08);
}

TEST(rates_of_each_equation_and_form_on_cubes_at_length) {
  for (int s = 0; s < SCHEMES; s++) check_rate(&schemes[s], NULL, 2, 0);
}

TEST(every_rates_at_higher_orders) {
  for (int s = 0; s < SCHEMES; s++)
    for (int order = 3; order <= 4; order++) check_rate(&schemes[s], NULL, order, 0.08);
}

/* With rho c = 1, a wave along x is a function of the travel time, here log(1 + x). */
OF_POSITION(rising_speed, 1 + x[0])
OF_POSITION(falling_density, 1 / (1 + x[0]))
OF_POSITION(stretched_pressure, cos(M_PI *log2(1 + x[0])) * cos(M_PI * t / M_LN2))
OF_POSITION(stretched_flow, sin(M_PI *log2(1 + x[0])) * sin(M_PI * t / M_LN2))

TEST(rates_in_a_varying_material_at_length) {
  const wadg_field rho = test_field(falling_density), c = test_field(rising_speed);
  const wadg_quantities medium = {2, (wadg_quantity[]){{"rho", 1, &rho}, {"c", 1, &c}}};
  for (int trial = 0; trial < 4; trial++) {
    const scheme layered = {"acoustics", schemes[trial % 2].form, "rigid",
                            .exact = {{"p", stretched_pressure}, {"ux", stretched_flow}}};
    check_rate(&layered, &medium, 2, trial / 2 ? 0.08 : 0);
  }
}

/* ---- Numbering and energy, on a mesh with every kind of element ---- */

OF_POSITION(varying_above, 1 + pow(fmax(x[2] - 0.5, 0), 2) * (3 + sin(5 * x[0] + 2 * x[1])))
OF_POSITION(patch, exp(-9 * (pow(x[0] - 0.4, 2) + pow(x[1] - 0.5, 2) + pow(x[2] - 0.6, 2))))
OF_POSITION(pulse, exp(-pow(12 * t - 2, 2)))

enum { SOURCES = 3, RECEIVERS = 5 };
typedef struct {
  wadg_field material, start;
  wadg_quantity initial;
  wadg_wall wall;
  wadg_source sources[SOURCES];
  wadg_load loads[SOURCES];
  wadg_physics physics;
  wadg_problem problem;
} bent_model;

/* One source is at a vertex, which cubes and sheared elements share. */
static wadg_solver *solve_on(const wadg_mesh *mesh, const scheme *of, double tau,
                             bent_model *self) {
  static const double receivers[RECEIVERS][3] = {
      {0.1, 0.2, 0.3}, {0.2, 0.6, 0.9}, {0.4, 0.9, 0.1}, {0.3, 0.4, 0.7}, {0.9, 0.8, 0.6}};
  const wadg_field signal = test_field(pulse);
  *self = (bent_model){
      test_field(varying_above),
      test_field(patch),
      {of->exact[1].name, 1, &self->start},
      {of->wall, 0},
      {{{0.25, 0.5, 0.25}, .signal = signal},
       {{0.8, 0.6, 0.7}, .signal = signal},
       {.profile = test_field(patch), .signal = signal}},
      {of->load, of->load, of->load},
      {0, 1, NULL, &self->wall, NULL, {1, &self->initial}, self->loads, &self->material},
      {mesh, .source_count = SOURCES, RECEIVERS, self->sources, receivers, NULL, &self->physics}};
  wadg_method method = test_method_of(of, 2);
  method.tau = tau, method.most_levels = 1;
  return test_solver(&self->problem, method);
}

/* The receivers' values, and then the energy. */
typedef struct {
  double values[RECEIVERS * MAX_FIELDS + 1];
} outcome;

static outcome outcome_on(const wadg_mesh *mesh, const scheme *of, double tau) {
  static const double dt = 0.004;
  bent_model model;
  WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = solve_on(mesh, of, tau, &model);
  EXPECT_BETWEEN(dt, 0, wadg_solver_stable_step(solver));
  for (int step = 0; step < 80; step++)
    EXPECT_OK(wadg_solver_step(solver, step * dt, dt, &test_error));
  outcome found = {{0}};
  EXPECT_OK(wadg_solver_listen(solver, found.values, &test_error));
  found.values[RECEIVERS * MAX_FIELDS] = test_energy(solver);
  return found;
}

static int orientations_in(const wadg_mesh *mesh) {
  int found = 0;
  for (int face = 0; face < 6 * mesh->element_count; face++)
    if (mesh->neighbors[face] != WADG_WALL) found |= 1 << mesh->neighbors[face] % WADG_LINK_STRIDE;
  return found;
}

/* Each copy has all 48 numberings. With 48 of them, every element takes each. */
static void check_numberings(const scheme *of, double tau, int copies) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_bent_hexahedra();
  const outcome expected = outcome_on(mesh, of, tau);
  const int count = WADG_COUNT(expected.values);
  const double size = sqrt(wadg_dot(count - 1, expected.values, expected.values));
  EXPECT_BETWEEN(size, 0.1, 100);
  for (int copy = 0; copy <= copies; copy++) {
    WADG_CLEANUP(wadg_mesh_destroy)
    wadg_mesh *turned = test_turned_hexahedra(mesh, 5 * copy, copy == copies);
    assert_int_equal(orientations_in(turned), copy == copies ? 1 : 0xff);
    const outcome turned_outcome = outcome_on(turned, of, tau);
    for (int i = 0; i < count; i++)
      EXPECT_NEAR(turned_outcome.values[i], expected.values[i], 1e-11 * size);
  }
}

TEST(sample_results_do_not_depend_on_the_numbering) {
  check_numberings(&schemes[ACOUSTIC_PIOLA], 1, 1);
}

TEST(no_equation_or_form_depends_on_the_numbering_at_length) {
  for (int s = 0; s < SCHEMES; s++) check_numberings(&schemes[s], 1, 2);
  check_numberings(&schemes[MAXWELL_PIOLA], 0.5, 1);
}

TEST(every_element_takes_every_numbering) {
  for (int s = 0; s < SCHEMES; s++) check_numberings(&schemes[s], 1, NUMBERINGS);
}

/* Water in patches among rock, on cubes and sheared elements, with every wall. */
static outcome outcome_with_water(double tau) {
  static const double receivers[][3] = {
      {0.1, 0.2, 0.3}, {0.3, 0.6, 0.9}, {0.9, 0.8, 0.1}, {0.7, 0.4, 0.7}};
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_HEX, 4, 1, 0, &mesh, &test_error));
  for (double *x = mesh->positions; x < mesh->positions + 3 * mesh->vertex_count; x += 3)
    x[1] += 0.3 * fmax(x[0] - 0.5, 0);
  const wadg_field values[] = {{.constant = 0}, {.constant = 1}, {.constant = 2}},
                   start = test_field(patch);
  const wadg_quantities media[] = {
      {3, (wadg_quantity[]){{"rho", 1, values + 2}, {"vp", 1, values + 2}, {"vs", 1, values + 1}}},
      {3, (wadg_quantity[]){{"rho", 1, values + 1}, {"vp", 1, values + 1}, {"vs", 1, values}}}};
  const wadg_wall walls[] = {{"free", 0}, {"rigid", 0}, {"slip", 0}, {"absorbing", 0}};
  int material_of[64], wall_of[6 * 64];
  for (int e = 0; e < 64; e++) material_of[e] = e % 5 < 2;
  for (int face = 0; face < 6 * 64; face++) wall_of[face] = face / 7 % 4;
  const wadg_physics physics = {2,     4,       media,
                                walls, wall_of, .initial = {1, &(wadg_quantity){"vy", 1, &start}}};
  wadg_method method = test_method_of(&schemes[ELASTIC], 2);
  method.tau = tau, method.most_levels = 1;
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){mesh, .material_of = material_of,
                                                    .receiver_count = WADG_COUNT(receivers),
                                                    .receivers = receivers, .physics = &physics},
                                    method);
  assert_int_equal(solver->engine.spaces->face_size, 9 * (tau == 1 ? 3 : 6));
  for (int step = 0; step < 80; step++)
    EXPECT_OK(wadg_solver_step(solver, step * 0.004, 0.004, &test_error));
  outcome found = {{0}};
  EXPECT_OK(wadg_solver_listen(solver, found.values, &test_error));
  return found;
}

TEST(the_outgoing_wave_alone_gives_the_same_flux_at_length) {
  const outcome of_waves = outcome_with_water(1), of_both = outcome_with_water(1 - 1e-14);
  EXPECT_BETWEEN(wadg_dot(WADG_COUNT(of_both.values), of_both.values, of_both.values), 0.01, 10);
  for (int i = 0; i < WADG_COUNT(of_both.values); i++)
    EXPECT_NEAR(of_waves.values[i], of_both.values[i], 1e-12);
}

static int kinds_in(wadg_solver *solver) {
  int kinds = 0;
  FOR_EACH_BATCH (part, &solver->engine) kinds |= 1 << (part->kind - solver->engine.kinds);
  return __builtin_popcount(kinds);
}

static void check_energy(const scheme *of, double tau) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *upright = test_bent_hexahedra();
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *turned = test_turned_hexahedra(upright, 0, false);
  for (int trial = 0; trial < 2; trial++) {
    const wadg_mesh *mesh = trial ? turned : upright;
    bent_model model;
    WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = solve_on(mesh, of, tau, &model);
    if (mesh == upright) assert_int_equal(kinds_in(solver), 5);
    for (uint64_t seed = 1; seed <= 2; seed++)
      if (tau == 0)
        EXPECT_NEAR(test_energy_rate(solver, mesh, seed), 0, 1e-13);
      else
        EXPECT_BETWEEN(test_energy_rate(solver, mesh, seed), -1, -1e-3);
  }
}

TEST(sample_energy_never_grows) { check_energy(&schemes[ACOUSTIC_PIOLA], 1); }

TEST(energy_is_kept_or_falls_in_each_equation_and_form_at_length) {
  for (int s = 0; s < SCHEMES; s++)
    for (int tau = 0; tau <= 1; tau++) check_energy(&schemes[s], tau);
}

/* How far the integral of p / (rho c^2) drifts between rigid walls. */
static double drift_of(const wadg_mesh *mesh, wadg_method method, bool conserve) {
  const wadg_field varying = test_field(varying_above), start = test_field(patch);
  const wadg_physics physics = {0,
                                1,
                                NULL,
                                &(wadg_wall){"rigid", 0},
                                .initial = {1, &(wadg_quantity){"p", 1, &start}},
                                .unit_value = &varying};
  method.conserve = conserve;
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){mesh, .physics = &physics}, method);
  double before = 0, after = 0;
  EXPECT_OK(wadg_solver_mass(solver, &before, &test_error));
  test_advance(solver, 0.3, 1);
  EXPECT_OK(wadg_solver_mass(solver, &after, &test_error));
  return fabs(after - before);
}

TEST(projected_weights_conserve_at_length) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = test_bent_hexahedra();
  for (int s = ACOUSTIC; s <= ACOUSTIC_PIOLA; s++) {
    wadg_method method = test_method_of(&schemes[s], 2);
    method.most_levels = 1;
    EXPECT_BETWEEN(drift_of(mesh, method, false), 1e-10, 1e-3);
    EXPECT_BETWEEN(drift_of(mesh, method, true), 0, 1e-14);
  }
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sample_rate_on_warped_hexahedra),
      cmocka_unit_test(rates_of_each_equation_and_form_on_warped_hexahedra_at_length),
      cmocka_unit_test(rates_of_each_equation_and_form_on_cubes_at_length),
      cmocka_unit_test(the_outgoing_wave_alone_gives_the_same_flux_at_length),
      cmocka_unit_test(every_rates_at_higher_orders),
      cmocka_unit_test(rates_in_a_varying_material_at_length),
      cmocka_unit_test(sample_results_do_not_depend_on_the_numbering),
      cmocka_unit_test(no_equation_or_form_depends_on_the_numbering_at_length),
      cmocka_unit_test(every_element_takes_every_numbering),
      cmocka_unit_test(sample_energy_never_grows),
      cmocka_unit_test(energy_is_kept_or_falls_in_each_equation_and_form_at_length),
      cmocka_unit_test(projected_weights_conserve_at_length)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
