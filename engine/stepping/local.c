/* Local time stepping: every level runs the same Runge-Kutta method at its own step, and their
   stages take turns in the order of their times. So a level's neighbours have always just passed
   it, and its ghosts never extrapolate. One level alone is global stepping. */
#include "stepping.h"

/* Ring buffers that are empty, or that come from a very different dt, give ghosts of a low order at
   first. Dividing the step into short parts keeps that error small. */
int wadg_divide_step(wadg_engine *engine, coarse_step whole, coarse_step parts[MOST_PARTS]) {
  double *earlier = engine->earlier_dt;
  parts[0] = whole;
  if (engine->level_count == 1 || (whole.dt <= 2.1 * earlier[0] && whole.dt >= earlier[0] / 2.1))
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

/* As a fraction of the coarse step: 1 when the level has finished it. */
static double time_of_next_stage(const wadg_engine *engine, int level) {
  const div_t taken = div(engine->levels[level].stages_taken, engine->stages);
  return (taken.quot + engine->rk[3 * taken.rem + 2]) / wadg_steps_of(engine, level);
}

/* Of levels at the same time the coarsest goes first. Returns -1 when all have finished. */
static int next_level(const wadg_engine *engine) {
  int next = -1;
  double earliest = 1;
  for (int level = engine->level_count - 1; level >= 0; level--) {
    const double time = time_of_next_stage(engine, level);
    if (time < earliest) earliest = time, next = level;
  }
  return next;
}

wadg_status wadg_step_levels(wadg_engine *engine, const coarse_step *step, wadg_status status,
                             wadg_error *error) {
  for (int level = 0; level < engine->level_count; level++) engine->levels[level].stages_taken = 0;
  if (engine->device.begin_step) engine->device.begin_step(engine->device.user);
  for (int level = next_level(engine); level >= 0; level = next_level(engine))
    status = wadg_run_stage(engine, level, step, status, error);
  engine->earlier_dt[1] = engine->earlier_dt[0];
  engine->earlier_dt[0] = step->dt;
  if (!engine->device.end_step) return status;
  const wadg_status submitted =
      engine->device.end_step(engine->device.user, status == WADG_OK ? error : NULL);
  return status == WADG_OK ? submitted : status;
}
