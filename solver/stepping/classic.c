/* Classic stepping: Carpenter and Kennedy's five stages, with one step for all elements. */
#include "stepping.h"

/* The method is stable for dt * radius up to 3.1 in every direction, and up to 4.6 on the real
   axis, where the penalty puts the largest eigenvalue. The estimate approaches from below. */
wadg_status wadg_limit_classic(wadg_solver *solver, double *dt, wadg_error *error) {
  double radius = 0;
  WADG_TRY(wadg_estimate_radius(solver, &radius, error));
  *dt = wadg_keep_three_digits((2.6 + 0.4 * fmin(solver->method.tau, 1)) / radius);
  return WADG_OK;
}
