#include "schemes.h"

#define SIN(d) sin(M_PI *x[d])
#define COS(d) cos(M_PI *x[d])
#define SWING(speed_squared) (M_PI * sqrt(3 * (speed_squared)) * t)

/* Modes of the unit cube, in materials whose every value is 1. */
OF_POSITION(pressure, SIN(0) * SIN(1) * SIN(2) * cos(SWING(1)))
OF_POSITION(flow, -COS(0) * SIN(1) * SIN(2) * sin(SWING(1)) / sqrt(3))
OF_POSITION(electric_x, COS(0) * SIN(1) * SIN(2) * cos(SWING(1)))
OF_POSITION(electric_y, 2 * SIN(0) * COS(1) * SIN(2) * cos(SWING(1)))
OF_POSITION(electric_z, -3 * SIN(0) * SIN(1) * COS(2) * cos(SWING(1)))
OF_POSITION(magnetic_x, 5 * SIN(0) * COS(1) * COS(2) * sin(SWING(1)) / sqrt(3))
/* A P wave and an S wave between slipping walls. */
OF_POSITION(velocity_x, SIN(0) * COS(1) * COS(2) * (cos(SWING(3)) + cos(SWING(1))))
OF_POSITION(velocity_y, COS(0) * SIN(1) * COS(2) * (cos(SWING(3)) + 2 * cos(SWING(1))))
OF_POSITION(velocity_z, COS(0) * COS(1) * SIN(2) * (cos(SWING(3)) - 3 * cos(SWING(1))))
OF_POSITION(shear_xy, -SIN(0) * SIN(1) * COS(2) * (2 * sin(SWING(3)) / 3 + sqrt(3) * sin(SWING(1))))

/* And of the unit square. */
#define PLANE_SWING(speed_squared) (M_PI * sqrt(2 * (speed_squared)) * t)
OF_POSITION(plane_pressure, SIN(0) * SIN(1) * cos(PLANE_SWING(1)))
OF_POSITION(plane_flow, -COS(0) * SIN(1) * sin(PLANE_SWING(1)) / sqrt(2))
OF_POSITION(plane_magnetic, -SIN(0) * COS(1) * sin(PLANE_SWING(1)) / sqrt(2))
OF_POSITION(plane_velocity_x, SIN(0) * COS(1) * (cos(PLANE_SWING(3)) + cos(PLANE_SWING(1))))
OF_POSITION(plane_velocity_y, COS(0) * SIN(1) * (cos(PLANE_SWING(3)) - cos(PLANE_SWING(1))))
OF_POSITION(plane_shear, -SIN(0) * SIN(1) * 2 * sin(PLANE_SWING(3)) / sqrt(6))

static const double direction[] = {0.3, -1, 0.5};
/* clang-format off */
#define SOUND {{"p", pressure}, {"ux", flow}}
#define LIGHT {{"Ex", electric_x}, {"Ey", electric_y}, {"Ez", electric_z}, {"Hx", magnetic_x}}
#define QUAKE {{"vx", velocity_x}, {"vy", velocity_y}, {"vz", velocity_z}, {"sxy", shear_xy}}
const scheme schemes[SCHEMES] = {
    {"acoustics", "strong-weak", "pressure-release", SOUND, {NULL, 0, NULL}},
    {"acoustics", "piola", "pressure-release", SOUND, {NULL, 0, NULL}},
    {"maxwell", "strong-weak", "pec", LIGHT, {"current", 3, direction}},
    {"maxwell", "piola", "pec", LIGHT, {"current", 3, direction}},
    {"elastic", "strong-weak", "slip", QUAKE, {"force", 3, direction}}};
const scheme flow_first = {WADG_TESTS_FOLDER "/sets/flow_first.lua", "piola", "free", SOUND, {"p", 1, direction}};
const scheme plane_schemes[PLANE_SCHEMES] = {
    {"acoustics", "strong-weak", "pressure-release", {{"p", plane_pressure}, {"ux", plane_flow}}, {NULL, 0, NULL}},
    {"maxwell-tm", "strong-weak", "pec", {{"Ez", plane_pressure}, {"Hx", plane_magnetic}}, {NULL, 0, NULL}},
    {"elastic", "strong-weak", "slip", {{"vx", plane_velocity_x}, {"vy", plane_velocity_y}, {"sxy", plane_shear}},
     {"force", 2, direction}}};
/* clang-format on */

wadg_method test_method_of(const scheme *of, int order) {
  wadg_method method = test_fast_method(order, of->form);
  method.request.equation = of->equation;
  return method;
}

static double error_of(wadg_solver *solver, named_function exact, double time) {
  const wadg_solver_info *info = wadg_solver_describe(solver);
  const wadg_field function = test_field(exact.value);
  int field = 0;
  while (strcmp(info->field_names[field], exact.name) != 0) field++;
  double norm = 0;
  EXPECT_OK(wadg_solver_field_error(solver, field, &function, time, &norm, &test_error));
  return norm;
}

/* Fills the error of each exact field, and returns how many there are. */
static int find_errors(const scheme *of, const wadg_quantities *medium, int order,
                       const wadg_mesh *mesh, double errors[4]) {
  static const double end_time = 0.4;
  wadg_field functions[4];
  wadg_quantity initial[4];
  int count = 0;
  for (; count < 4 && of->exact[count].name; count++) {
    functions[count] = test_field(of->exact[count].value);
    initial[count] = (wadg_quantity){of->exact[count].name, 1, &functions[count]};
  }
  const wadg_physics physics = {medium != NULL, 1, medium, &(wadg_wall){of->wall, 0},
                                .initial = {count, initial}};
  WADG_CLEANUP(wadg_solver_destroy)
  wadg_solver *solver =
      test_solver(&(wadg_problem){mesh, .physics = &physics}, test_method_of(of, order));
  test_advance(solver, end_time, 1);
  for (int i = 0; i < count; i++) errors[i] = error_of(solver, of->exact[i], end_time);
  return count;
}

void test_rate(const scheme *of, const wadg_quantities *medium, int order,
               const wadg_mesh *coarse_mesh, const wadg_mesh *fine_mesh) {
  double coarse[4] = {0}, fine[4] = {0};
  const int count = find_errors(of, medium, order, coarse_mesh, coarse);
  find_errors(of, medium, order, fine_mesh, fine);
  for (int i = 0; i < count; i++) {
    const double rate = log2(coarse[i] / fine[i]);
    print_message("%s, %s, N = %d, %s: %.2e, rate %.2f\n", of->equation, of->form, order,
                  of->exact[i].name, fine[i], rate);
    EXPECT_BETWEEN(rate, order + 0.5, order + 2);
  }
}
