/* Time stepping. The functions that do not take a `status` are collective, unless they say so. */
#ifndef WADG_STEPPING_H
#define WADG_STEPPING_H

#include "points/points.h"

/* Below this penalty tau, a flux damps too little for local time stepping. */
static const double WADG_LEAST_DAMPING = 0.5;

/* Times within a step at which to sample the receivers, as values[time][receiver][field]. */
typedef struct {
  int count;
  const double *times;
  double *values;
} listening;

/* One step of the coarsest level. */
typedef struct {
  double time, dt;
  bool with_sources;
  bool is_last; /* of the parts that a step is taken in */
  listening listen;
} coarse_step;

/* ---- methods.c ---- */
/* Takes the method's coefficients from the kernel set. It is not collective. */
wadg_status wadg_choose_method(wadg_engine *engine, wadg_error *error);
/* Both set engine->stable_step. The first overwrites the fields, and the second works on temporary
   arrays. */
wadg_status wadg_find_stable_step(wadg_engine *engine, wadg_error *error);
wadg_status wadg_find_stable_step_aside(wadg_engine *engine, wadg_error *error);

/* ---- fast.c ---- */
const char *wadg_fast_table(const wadg_engine *engine);
wadg_status wadg_limit_fast(wadg_engine *engine, double *dt, wadg_error *error);

/* ---- radius.c: they replace the fields ---- */
wadg_status wadg_randomise_fields(wadg_engine *engine, wadg_error *error);
/* The spectral radius of the operator that wadg_differentiate applies by level. */
wadg_status wadg_estimate_radius(wadg_engine *engine, double *radius, wadg_error *error);
double wadg_keep_three_digits(double step);

/* ---- step.c ---- */
wadg_status wadg_take_step(wadg_engine *engine, coarse_step whole, wadg_error *error);
/* Takes a step with the sources, and samples the receivers. If a signal fails, the status is
   WADG_ERROR_INPUT and the fields are as they were. */
wadg_status wadg_step_and_listen(wadg_engine *engine, double time, double dt, listening listen,
                                 wadg_error *error);

/* ---- levels.c: after the survey ---- */
wadg_status wadg_assign_levels(wadg_engine *engine, wadg_error *error);

/* ---- local.c. `status` is that of earlier work: a failed rank still exchanges its halo. ---- */
/* wadg_divide_step fills the parts that a step must be taken in, and returns how many. */
enum { MOST_PARTS = 3 };
int wadg_divide_step(wadg_engine *engine, coarse_step whole, coarse_step parts[MOST_PARTS]);
wadg_status wadg_step_levels(wadg_engine *engine, const coarse_step *step, wadg_status status,
                             wadg_error *error);

/* ---- passes.c ---- */
/* A level's next stage within a step. */
wadg_status wadg_run_stage(wadg_engine *engine, int level, const coarse_step *step,
                           wadg_status status, wadg_error *error);
/* One Runge-Kutta stage with the caller's coefficients, without sources. It needs one level. */
wadg_status wadg_run_own_stage(wadg_engine *engine, double rk_a, double rk_b, double dt,
                               wadg_error *error);
/* Recomputes the traces, after the fields have been changed. */
wadg_status wadg_refresh_traces(wadg_engine *engine, wadg_error *error);
/* wadg_fill_fields, and then wadg_refresh_traces. */
wadg_status wadg_set_fields(wadg_engine *engine, element_function *function, void *user,
                            wadg_error *error);
/* Replaces the fields by `scale` times their time derivative without sources. With `by_level`, each
   level's are also scaled by the ratio of its step to the coarse step. */
wadg_status wadg_differentiate(wadg_engine *engine, double scale, bool by_level, wadg_error *error);

/* ---- listening.c: not collective ---- */
wadg_status wadg_listen_before_stage(wadg_engine *engine, int level, const coarse_step *step,
                                     wadg_error *error);
wadg_status wadg_listen_after_step(wadg_engine *engine, int level, const coarse_step *step,
                                   wadg_error *error);

#endif
