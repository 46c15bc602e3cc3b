/* Fast stepping: an eight-stage Runge-Kutta method fitted to the operator's spectrum, at a step
   found by trial. The stability limit depends on the whole boundary of the spectrum and on how the
   levels meet, so the trials take the same steps as the run. */
#include "stepping.h"

/* A run takes this fraction of the step that passed the trials. The margin covers growth that was
   too slow to show in them. */
static const double MARGIN = 0.95;

static bool is_upwind(const wadg_engine *engine) {
  return engine->method.tau >= WADG_LEAST_DAMPING;
}

const char *wadg_fast_table(const wadg_engine *engine) {
  return is_upwind(engine) ? "rk_upwind" : "rk_central";
}

static wadg_status measure(wadg_engine *engine, double *norm, wadg_error *error) {
  WADG_TRY(wadg_estimate_energy(engine, norm, NULL, error));
  *norm = sqrt(*norm);
  return WADG_OK;
}

/* Starts from the second time derivative of random fields, which lacks the slow modes that would
   hide a growing one. */
static wadg_status start_afresh(wadg_engine *engine, double radius, double *norm,
                                wadg_error *error) {
  WADG_TRY(wadg_randomise_fields(engine, error));
  for (int i = 0; i < 2; i++) WADG_TRY(wadg_differentiate(engine, 1 / radius, true, error));
  return measure(engine, norm, error);
}

/* The trial step starts at the method's largest possible limit, and shrinks whenever the norm
   doubles. The fields are kept from one trial to the next, so the mode that sets the limit is
   already large. A mode at a face between levels may still grow slowly at a shorter step, so a
   trial lasts while the norm's growth accelerates. The norm itself need not fall: the mode leaves a
   static field. */
wadg_status wadg_limit_fast(wadg_engine *engine, double *dt, wadg_error *error) {
  enum { QUIET_STEPS = 16, MOST_TRIALS = 80 };
  double radius = 0, start = 0;
  WADG_TRY(wadg_estimate_radius(engine, &radius, error));
  WADG_TRY(start_afresh(engine, radius, &start, error));
  double trial = wadg_keep_three_digits((is_upwind(engine) ? 10.3 : 6.2) / radius), least = start,
         norm = start, rise = 0;
  bool is_gaining = false;
  for (int quiet = 0, trials = 1; quiet < QUIET_STEPS || is_gaining; quiet++) {
    const double before = norm;
    const coarse_step step = {0, trial, false, true, {0, NULL, NULL}};
    WADG_TRY(wadg_take_step(engine, step, error));
    WADG_TRY(measure(engine, &norm, error));
    is_gaining = !(norm - before <= fmax(rise, 1e-3 * before));
    rise = norm - before, least = fmin(least, norm);
    const bool has_doubled = !(norm <= 2 * least), is_one_mode = !(norm < 10 * start);
    if (!has_doubled && !is_one_mode) continue;
    WADG_REQUIRE(trials++ < MOST_TRIALS, WADG_ERROR_NUMERICS,
                 "no fast step is stable: the fields grow even at dt = %g; try classic stepping",
                 trial);
    if (has_doubled || is_gaining) trial *= norm < 30 * least ? 0.98 : 0.94;
    /* A mode that has grown far would hide the next unstable one, or overflow. */
    if ((is_one_mode && !is_gaining) || !(norm < 1e6 * start)) {
      WADG_TRY(start_afresh(engine, radius, &norm, error));
      rise = 0;
    }
    least = norm, quiet = -1;
  }
  *dt = wadg_keep_three_digits(MARGIN * trial);
  return WADG_OK;
}
