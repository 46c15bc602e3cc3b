/* The energy identity and the automatic step of the other equations, through the general interface.
 */
#include "testing.h"

static double varying(const double *x, double t) {
  (void)t;
  return 1.5 + 0.4 * sin(3 * x[0] + 2 * x[1] - x[2]);
}

#define CONSTANT(name, value)                                                                      \
  {                                                                                                \
    name, 1, &(wadg_field) { .constant = (value) }                                                 \
  }

/* Elements take the media in turn, and wall faces the walls, so that every pair meets. */
static void check_equation(wadg_shape shape, wadg_method method, wadg_physics physics) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(shape,
                          shape == WADG_TET   ? 2
                          : shape == WADG_HEX ? 3
                                              : 4,
                          3, 0.1, &mesh, &test_error));
  int material_of[48], wall_of[48 * 4];
  for (int i = 0; i < WADG_COUNT(material_of); i++) material_of[i] = i / 3 % physics.medium_count;
  for (int i = 0; i < WADG_COUNT(wall_of); i++) wall_of[i] = i / 5 % physics.wall_count;
  physics.wall_of = wall_of;
  const wadg_problem problem = {.mesh = mesh, .material_of = material_of, .physics = &physics};
  for (int trial = 0; trial < 3; trial++) {
    method.tau = trial / 2.0;
    WADG_CLEANUP(wadg_solver_destroy) wadg_solver *solver = test_solver(&problem, method);
    for (uint64_t seed = 1; seed <= 2; seed++)
      if (method.tau == 0)
        EXPECT_NEAR(test_energy_rate(solver, mesh, seed), 0, 1e-13);
      else
        EXPECT_BETWEEN(test_energy_rate(solver, mesh, seed), -1, -1e-3);
    const double before = test_energy(solver), dt = wadg_solver_stable_step(solver);
    for (int step = 0; step < 200; step++) EXPECT_OK(wadg_solver_step(solver, 0, dt, &test_error));
    EXPECT_BETWEEN(test_energy(solver) / before, 0, 1);
    for (int step = 0; step < 40; step++)
      EXPECT_OK(wadg_solver_step(solver, 0, 2.5 * dt, &test_error));
    EXPECT_BETWEEN(test_energy(solver) / before, 1e3, INFINITY);
  }
}

static wadg_method method_for(const char *equation, const char *form, bool anisotropic) {
  wadg_method method = test_method(2);
  method.request.equation = equation;
  method.request.form = form;
  method.request.anisotropic = anisotropic;
  return method;
}

static void check_elastic(wadg_shape shape, const char *form, bool anisotropic) {
  const int rows = wadg_topology_of(shape)->dimension == 3 ? 6 : 3;
  const wadg_field smooth = test_field(varying);
  wadg_field stiffness[21];
  int count = 0;
  for (int i = 0; i < rows; i++)
    for (int j = i; j < rows; j++)
      stiffness[count++] = i == j   ? (wadg_field){.constant = 9 + i}
                           : j == 2 ? smooth
                                    : (wadg_field){.constant = sin(i + 5 * j)};
  const wadg_quantities media[] = {
      {3, (wadg_quantity[]){{"rho", 1, &smooth}, CONSTANT("vp", 3), {"vs", 1, &smooth}}},
      {3, (wadg_quantity[]){CONSTANT("rho", 1), {"vp", 1, &smooth}, CONSTANT("vs", 0)}},
      /* Poisson's ratio is 0.499. */
      {3, (wadg_quantity[]){CONSTANT("rho", 2), CONSTANT("lambda", 4.99), CONSTANT("mu", 0.01)}},
      {2, (wadg_quantity[]){CONSTANT("rho", 3), {"stiffness", count, stiffness}}}};
  const wadg_wall walls[] = {{"free", 0}, {"rigid", 0}, {"slip", 0}};
  check_equation(shape, method_for("elastic", form, anisotropic),
                 (wadg_physics){3 + anisotropic, 3, media, walls, .loads = NULL});
}

TEST(elastic_energy_with_fluids_rubber_and_crystals) {
  check_elastic(WADG_TET, "strong-weak", true);
  check_elastic(WADG_TET, "strong", false);
  check_elastic(WADG_TRI, "strong", true);
  check_elastic(WADG_QUAD, "strong-weak", false);
}

static void check_maxwell(wadg_shape shape, const char *equation, const char *form) {
  const wadg_field smooth = test_field(varying),
                   tilt = {.constant = wadg_topology_of(shape)->dimension == 3 ? 0.4 : 0};
  const wadg_field tensor[6] = {smooth, {.constant = 9},   {.constant = 2}, tilt,
                                tilt,   {.constant = -0.7}};
  const wadg_quantities media[] = {
      {2, (wadg_quantity[]){{"epsilon", 1, &smooth}, CONSTANT("mu", 0.5)}},
      {2, (wadg_quantity[]){{"epsilon", 6, tensor}, CONSTANT("mu", 3)}},
      {2, (wadg_quantity[]){{"mu", 6, tensor}, CONSTANT("epsilon", 40)}}};
  const wadg_wall walls[] = {{"pec", 0}, {"pmc", 0}};
  check_equation(shape, method_for(equation, form, true),
                 (wadg_physics){3, 2, media, walls, .loads = NULL});
}

TEST(maxwell_energy_with_crystals) {
  check_maxwell(WADG_TET, "maxwell", "strong-weak");
  check_maxwell(WADG_TRI, "maxwell-te", "strong");
  check_maxwell(WADG_QUAD, "maxwell-tm", "strong-weak");
}

TEST(maxwell_energy_in_the_piola_form) { check_maxwell(WADG_TET, "maxwell", "piola"); }

TEST(crystals_and_fluids_on_hexahedra_at_length) {
  check_elastic(WADG_HEX, "strong-weak", true);
  check_maxwell(WADG_HEX, "maxwell", "piola");
}

static void check_refused(wadg_physics physics, const char *complaint) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_box(WADG_QUAD, 2, 3, 0.1, &mesh, &test_error));
  const wadg_method method = method_for("elastic", "strong-weak", false);
  const wadg_source source = {.position = {0.3, 0.4}};
  const wadg_problem problem = {
      .mesh = mesh, .source_count = 1, .sources = &source, .physics = &physics};
  wadg_solver *solver = NULL;
  EXPECT_FAILURE(wadg_solver_create(&problem, &method, &solver, &test_error), WADG_ERROR_INPUT,
                 complaint);
}

TEST(names_that_the_equation_lacks_are_refused) {
  const wadg_quantities air = {2, (wadg_quantity[]){CONSTANT("rho", 1), CONSTANT("c", 1)}};
  const wadg_load force = {"force", 2, (double[]){1, 0}};
  check_refused((wadg_physics){.medium_count = 1, .media = &air},
                "'rho c' is not among the media of elastic");
  check_refused((wadg_physics){.wall_count = 1, .walls = &(wadg_wall){"pec", 0}},
                "'free', 'rigid'");
  check_refused((wadg_physics){0}, "'force[2]'");
  check_refused((wadg_physics){.loads = &force, .initial = {1, air.items}},
                "'rho' is not among the fields");
}

int main(int count, char **words) {
  test_start(count, words);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(elastic_energy_with_fluids_rubber_and_crystals),
      cmocka_unit_test(maxwell_energy_with_crystals),
      cmocka_unit_test(maxwell_energy_in_the_piola_form),
      cmocka_unit_test(crystals_and_fluids_on_hexahedra_at_length),
      cmocka_unit_test(names_that_the_equation_lacks_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
