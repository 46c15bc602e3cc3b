/* Solutions across joints: their rates of convergence, their energy, what a joint reflects, and
   points on one. */
#include "jointed.h"
#include "mesh_internal.h"
#include "schemes.h"
#include "state/solver_state.h"

#define MESH(name, ...)                                                                            \
  WADG_CLEANUP(wadg_mesh_destroy)                                                                  \
  wadg_mesh *name = test_jointed_mesh((jointed_request){__VA_ARGS__})

/* ---- Convergence ---- */

static void check_rate(const scheme *of, int order, int dimension, joint_layout layout, int blocks,
                       double warp) {
  MESH(coarse, dimension, layout, {blocks, blocks, blocks}, .warp = warp);
  MESH(fine, dimension, layout, {2 * blocks, 2 * blocks, 2 * blocks}, .warp = warp);
  assert_true(fine->facet_count > 0 && (fine->curved_count > 0) == (warp > 0));
  test_rate(of, NULL, order, coarse, fine);
}

TEST(sample_rate_across_curved_edges) { check_rate(plane_schemes, 2, 2, CHECKERED, 8, 0.02); }

TEST(rates_in_the_plane_at_length) {
  for (int s = 0; s < PLANE_SCHEMES; s++) {
    check_rate(&plane_schemes[s], 2, 2, CHECKERED, 8, 0.02);
    check_rate(&plane_schemes[s], 2, 2, EVERY_JOINT, 8, 0);
  }
}

TEST(rates_in_space_at_length) {
  for (int s = 0; s < SCHEMES; s++) check_rate(&schemes[s], 2, 3, EVERY_JOINT, 2, 0);
  check_rate(&flow_first, 2, 3, EVERY_JOINT, 2, 0);
}

TEST(every_rate_on_curved_elements_and_at_higher_orders) {
  for (int s = 0; s < SCHEMES; s++) {
    check_rate(&schemes[s], 2, 3, QUADRANTS, 4, 0.02);
    for (int order = 3; order <= 4; order++) check_rate(&schemes[s], order, 3, CHECKERED, 4, 0);
  }
}

/* ---- Energy ---- */

OF_POSITION(smooth, 1.5 + sin(5 * x[0] + 2 * x[1] + 3 * x[2]))
OF_POSITION(jumping, x[0] + 0.7 * x[1] + 0.2 * x[2] > 0.8 ? 6 : 1)

static void check_energy(const wadg_mesh *mesh, const scheme *of, int order, double tau,
                         test_function *value) {
  const wadg_field material = test_field(value);
  const wadg_physics physics = {0, 1, NULL, &(wadg_wall){of->wall, 0}, .unit_value = &material};
  wadg_method method = test_method_of(of, order);
  method.tau = tau, method.most_levels = 1;
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){mesh, .physics = &physics}, method);
  for (uint64_t seed = 1; seed <= 2; seed++)
    if (tau == 0)
      EXPECT_NEAR(test_energy_rate(solver, mesh, seed), 0, 1e-13);
    else
      EXPECT_BETWEEN(test_energy_rate(solver, mesh, seed), -1, -1e-3);
}

TEST(sample_energy_is_kept_across_every_joint) {
  MESH(mesh, 3, EVERY_JOINT, {2, 2, 1}, .shear = 0.3);
  check_energy(mesh, &schemes[ACOUSTIC_PIOLA], 2, 0, smooth);
}

TEST(energy_is_kept_or_falls_in_each_equation_and_form_at_length) {
  MESH(sheared, 3, EVERY_JOINT, {2, 2, 1}, .shear = 0.3);
  MESH(curved, 3, QUADRANTS, {2, 2, 1}, .warp = 0.02);
  MESH(plane, 2, CHECKERED, {4, 4}, .warp = 0.02, .shear = 0.3);
  for (int tau = 0; tau <= 1; tau++) {
    for (int s = 0; s < SCHEMES; s++)
      check_energy(sheared, &schemes[s], 2, tau, tau ? smooth : jumping);
    check_energy(curved, &schemes[ELASTIC], 2, tau, smooth);
    check_energy(sheared, &flow_first, 2, tau, smooth);
    for (int s = 0; s < PLANE_SCHEMES; s++) check_energy(plane, &plane_schemes[s], 2, tau, smooth);
  }
}

TEST(every_order_keeps_the_energy) {
  MESH(solid, 3, EVERY_JOINT, {2, 2, 1}, .shear = 0.3);
  MESH(plane, 2, CHECKERED, {4, 4}, .warp = 0.02);
  for (int order = 1; order <= WADG_MAX_ORDER; order++) {
    check_energy(solid, &schemes[ACOUSTIC_PIOLA], order, 0, smooth);
    check_energy(plane, plane_schemes, order, 0, smooth);
  }
}

/* ---- Reflection ---- */

enum { DUCT = 12 };
OF_POSITION(rightward, exp(-pow(1.2 * (x[0] - 3 - t), 2)))
OF_POSITION(leftward, exp(-pow(1.2 * (x[0] - 9 + t), 2)))
OF_POSITION(leftward_flow, -leftward(x, t))

typedef struct {
  double reflected,
      missed; /* the largest pressure behind the pulse, and its largest error beyond the joint */
} passage;

/* A plane pulse in a rigid duct, which changes its elements half way along. */
static passage send_pulse(joint_layout layout, const scheme *of, int order, bool is_leftward) {
  MESH(mesh, 3, layout, {DUCT, 1, 1}, .length = DUCT);
  test_function *exact = is_leftward ? leftward : rightward;
  const wadg_field start[] = {test_field(exact),
                              test_field(is_leftward ? leftward_flow : rightward)};
  const wadg_physics physics = {
      0, 1, NULL, &(wadg_wall){"rigid", 0},
      .initial = {2, (wadg_quantity[]){{"p", 1, start}, {"ux", 1, start + 1}}}};
  const double receivers[2][3] = {{is_leftward ? 8.7 : 3.3, 0.3, 0.6},
                                  {is_leftward ? 3.3 : 8.7, 0.3, 0.6}};
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(
      &(wadg_problem){mesh, .receiver_count = 2, .receivers = receivers, .physics = &physics},
      test_method_of(of, order));
  const double dt = wadg_solver_stable_step(solver);
  passage found = {0, 0};
  for (int step = 1; step * dt < 7.5; step++) {
    double values[2][4];
    EXPECT_OK(wadg_solver_step(solver, (step - 1) * dt, dt, &test_error));
    EXPECT_OK(wadg_solver_listen(solver, *values, &test_error));
    if (step * dt > 4) found.reflected = fmax(found.reflected, fabs(values[0][0]));
    found.missed = fmax(found.missed, fabs(values[1][0] - exact(receivers[1], step * dt)));
  }
  return found;
}

static void check_reflection(const scheme *of, int order) {
  const double own_error = send_pulse(SIMPLICES, of, order, false).missed;
  for (int trial = 0; trial < 4; trial++) {
    const passage seen = send_pulse(trial / 2 ? CUBES : HALVES, of, order, trial % 2);
    print_message("N = %d: %.1e is reflected, and the error is %.1e; on simplices alone, %.1e\n",
                  order, seen.reflected, seen.missed, own_error);
    EXPECT_BETWEEN(seen.reflected, 0, own_error);
    EXPECT_BETWEEN(seen.missed, 0, 0.05);
  }
}

TEST(a_pulse_crosses_a_joint_at_length) { check_reflection(&schemes[ACOUSTIC_PIOLA], 3); }

TEST(every_pulse_crosses_a_joint) {
  for (int order = 4; order <= 6; order++) check_reflection(&schemes[order % 2], order);
}

/* ---- Points and walls ---- */

OF_POSITION(steady, 1)

/* A source's shares sum to 1, so between rigid walls it adds its whole strength to the mass. */
TEST(sample_sources_on_a_joint_act_on_both_sides) {
  static const double places[][3] = {
      {0.5, 0.1, 0.2}, {0.5, 0.25, 0.5}, {0.5, 0.5, 0.5}, {0.2, 0.5, 0.5}};
  static const int touched[] = {2, 9, 7, 2};
  MESH(mesh, 3, QUADRANTS, {2, 2, 1}, .warp = 0);
  for (int i = 0; i < WADG_COUNT(places); i++) {
    wadg_source source = {{places[i][0], places[i][1], places[i][2]}, .signal = test_field(steady)};
    const wadg_physics physics = {0, 1, NULL, &(wadg_wall){"rigid", 0}, .loads = NULL};
    wadg_method method = test_method_of(&schemes[ACOUSTIC_PIOLA], 2);
    method.tau = 0;
    WADG_CLEANUP(wadg_solver_destroy)
    wadg_solver *solver = test_solver(
        &(wadg_problem){mesh, .source_count = 1, .sources = &source, .physics = &physics}, method);
    const probe_list *shares = &solver->engine.placed_sources;
    double on_left = 0, mass = 0;
    for (const probe *at = shares->items; at < shares->items + shares->count; at++) {
      double centre[3];
      wadg_mesh_map(mesh, at->element, (double[]){-0.5, -0.5, -0.5}, centre);
      on_left += centre[places[i][0] == 0.5 ? 0 : 1] < 0.5 ? at->share : 0;
    }
    assert_in_range(shares->count, touched[i], 40);
    EXPECT_NEAR(on_left, 0.5, 1e-12);
    assert_int_equal(wadg_solver_describe(solver)->two_sided_count, 0);
    test_advance(solver, 0.2, 1);
    EXPECT_OK(wadg_solver_mass(solver, &mass, &test_error));
    EXPECT_NEAR(mass, 0.2, 1e-12);
  }
}

OF_POSITION(on_the_left, x[0] < 0.5)

/* A group that names one side of the joints makes walls of both. */
TEST(sample_a_joint_becomes_a_thin_wall) {
  MESH(mesh, 3, QUADRANTS, {2, 2, 1}, .warp = 0);
  int members[100];
  wadg_mesh_group middle = {"middle", 1, 2, 0, members};
  for (int e = 0; e < mesh->element_count; e++) {
    double low[3], high[3];
    wadg_mesh_bounds(mesh, e, low, high);
    if (fabs(high[0] - 0.5) < 1e-9) members[middle.count++] = wadg_first_face(mesh, e) + 1;
  }
  assert_int_equal(wadg_mesh_separate(mesh, &middle), 8 + 16);
  const wadg_field start = test_field(on_the_left);
  const wadg_physics physics = {0, 1, NULL, &(wadg_wall){"rigid", 0},
                                .initial = {1, &(wadg_quantity){"p", 1, &start}}};
  wadg_method method = test_method_of(&schemes[ACOUSTIC_PIOLA], 2);
  method.tau = 0;
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver = test_solver(&(wadg_problem){mesh, .physics = &physics}, method);
  double change = 1;
  test_advance(solver, 0.3, 1);
  EXPECT_OK(wadg_solver_error(solver, &start, 0, &change, &test_error));
  EXPECT_BETWEEN(change, 0, 1e-12);
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sample_rate_across_curved_edges),
      cmocka_unit_test(rates_in_the_plane_at_length),
      cmocka_unit_test(rates_in_space_at_length),
      cmocka_unit_test(every_rate_on_curved_elements_and_at_higher_orders),
      cmocka_unit_test(sample_energy_is_kept_across_every_joint),
      cmocka_unit_test(energy_is_kept_or_falls_in_each_equation_and_form_at_length),
      cmocka_unit_test(every_order_keeps_the_energy),
      cmocka_unit_test(a_pulse_crosses_a_joint_at_length),
      cmocka_unit_test(every_pulse_crosses_a_joint),
      cmocka_unit_test(sample_sources_on_a_joint_act_on_both_sides),
      cmocka_unit_test(sample_a_joint_becomes_a_thin_wall)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
