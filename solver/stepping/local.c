/* Local time stepping: every level runs the same Runge-Kutta method at its own step, and their
   stages take turns in the order of their times. So a level's neighbours have always just passed
   it, and its ghosts never extrapolate. One level alone is global stepping. */
#include "stepping.h"

/* Rings that are empty, or that come from very different steps, give ghosts of a low order at
   first. Short steps keep that error small. */
int wadg_divide_step(wadg_solver *solver, stride whole, stride parts[MOST_PARTS]) {
  double *earlier = solver->stepper.earlier_dt;
  parts[0] = whole;
  if (solver->info.levels == 1 || (whole.dt <= 2.1 * earlier[0] && whole.dt >= earlier[0] / 2.1))
    return 1;
  earlier[0] = earlier[1] = 0;
  static const double bounds[MOST_PARTS + 1] = {0, 0.25, 0.5, 1};
  for (int i = 0; i < MOST_PARTS; i++) {
    parts[i] = whole;
    parts[i].time = whole.time + bounds[i] * whole.dt;
    parts[i].dt = (bounds[i + 1] - bounds[i]) * whole.dt;
    parts[i].is_last = i + 1 == MOST_PARTS;
  }
  return MOST_PARTS;
}

/* As a share of the stride: 1 when the level is through. */
static double time_of_next_stage(const wadg_solver *solver, int level) {
  const div_t taken = div(solver->stepper.levels[level].stages_taken, solver->info.stages);
  return (taken.quot + solver->stepper.rk[3 * taken.rem + 2]) / wadg_steps_of(solver, level);
}

/* Of levels at the same time the coarsest goes first. Returns -1 when all are through. */
static int next_level(const wadg_solver *solver) {
  int next = -1;
  double earliest = 1;
  for (int level = solver->info.levels - 1; level >= 0; level--) {
    const double time = time_of_next_stage(solver, level);
    if (time < earliest) earliest = time, next = level;
  }
  return next;
}

wadg_status wadg_step_levels(wadg_solver *solver, const stride *step, wadg_status status,
                             wadg_error *error) {
  stepper *self = &solver->stepper;
  for (int level = 0; level < solver->info.levels; level++) self->levels[level].stages_taken = 0;
  wadg_sequence_begin(solver->device);
  for (int level = next_level(solver); level >= 0; level = next_level(solver))
    status = wadg_run_stage(solver, level, step, status, error);
  self->earlier_dt[1] = self->earlier_dt[0];
  self->earlier_dt[0] = step->dt;
  const wadg_status submitted = wadg_sequence_end(solver->device, status == WADG_OK ? error : NULL);
  return status == WADG_OK ? submitted : status;
}
