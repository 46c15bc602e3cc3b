/* Takes a step with its sources and receivers. */
#include "stepping.h"

/* Evaluates the signals for every part of the step first, so a failure leaves the fields
   unchanged. */
static wadg_status start_signals(wadg_engine *engine, int count, const coarse_step *parts,
                                 wadg_error *error) {
  double unused = 0;
  for (int i = 1; i < count; i++)
    WADG_TRY(wadg_evaluate_signals(engine, parts[i].time, parts[i].dt, &unused, error));
  return wadg_load_signals(engine, parts->time, parts->dt, error);
}

wadg_status wadg_take_step(wadg_engine *engine, coarse_step whole, wadg_error *error) {
  WADG_CHECK_INPUT(engine->level_count == 1 || (whole.dt > 0 && isfinite(whole.dt)),
                   "local steps need a positive dt, not %g", whole.dt);
  coarse_step parts[MOST_PARTS];
  const int count = wadg_divide_step(engine, whole, parts);
  const bool has_signals = whole.with_sources && engine->problem.source_count;
  if (has_signals) WADG_ON_ALL(start_signals(engine, count, parts, error));
  for (int l = 0; l < engine->level_count; l++) engine->levels[l].next_time = 0;
  wadg_status status = WADG_OK;
  for (int i = 0; i < count; i++) {
    if (i && has_signals && status == WADG_OK &&
        wadg_load_signals(engine, parts[i].time, parts[i].dt, error) != WADG_OK)
      status = WADG_ERROR_SYSTEM; /* a signal failed only this time; the fields are lost */
    status = wadg_step_levels(engine, &parts[i], status, error);
  }
  return wadg_on_all(engine, status, error);
}

wadg_status wadg_step_and_listen(wadg_engine *engine, double time, double dt, listening listen,
                                 wadg_error *error) {
  const int count = listen.count;
  const double *times = listen.times, slack = 1e-6 * dt + 1e-15 * fabs(time),
               total = (double)count * engine->problem.receiver_count * engine->fields;
  WADG_CHECK_INPUT(total >= 0 && total <= INT32_MAX, "one step cannot give %.0f samples", total);
  for (int i = 0; i < count; i++)
    WADG_CHECK_INPUT(times[i] >= (i ? times[i - 1] : time - slack) && times[i] <= time + dt + slack,
                     "the times to listen at must ascend within the step from %g to %g, and %g "
                     "does not",
                     time, time + dt, times[i]);
  if (total > 0) memset(listen.values, 0, (size_t)total * sizeof *listen.values);
  WADG_TRY(wadg_take_step(engine, (coarse_step){time, dt, true, true, listen}, error));
  if (total > 0) wadg_add_up(engine, listen.values, (int)total);
  return WADG_OK;
}
