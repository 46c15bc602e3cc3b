/* Takes a step with its sources and receivers. */
#include "stepping.h"

/* A signal that fails does so before the fields have changed. */
static wadg_status start_signals(wadg_solver *solver, int count, const stride *parts,
                                 wadg_error *error) {
  for (int i = 1; i < count; i++)
    WADG_TRY(wadg_evaluate_signals(solver, &parts[i], &(double){0}, error));
  return wadg_load_signals(solver, parts, error);
}

wadg_status wadg_take_step(wadg_solver *solver, stride whole, wadg_error *error) {
  WADG_CHECK_INPUT(solver->info.levels == 1 || (whole.dt > 0 && isfinite(whole.dt)),
                   "local steps need a positive dt, not %g", whole.dt);
  stride parts[MOST_PARTS];
  const int count = wadg_divide_step(solver, whole, parts);
  const bool has_signals = whole.with_sources && solver->problem.source_count;
  if (has_signals) WADG_TOGETHER(start_signals(solver, count, parts, error));
  for (int l = 0; l < solver->info.levels; l++) solver->stepper.levels[l].next_time = 0;
  wadg_status status = WADG_OK;
  for (int i = 0; i < count; i++) {
    if (i && has_signals && status == WADG_OK &&
        wadg_load_signals(solver, &parts[i], error) != WADG_OK)
      status = WADG_ERROR_SYSTEM; /* it has changed its answer, and the fields are lost */
    status = wadg_step_levels(solver, &parts[i], status, error);
  }
  return wadg_agree(status, error);
}

wadg_status wadg_solver_step(wadg_solver *solver, double time, double dt, wadg_error *error) {
  return wadg_solver_step_and_listen(solver, time, dt, 0, NULL, NULL, error);
}

wadg_status wadg_solver_step_and_listen(wadg_solver *solver, double time, double dt, int count,
                                        const double *times, double *values, wadg_error *error) {
  const double slack = 1e-6 * dt + 1e-15 * fabs(time),
               total = (double)count * solver->problem.receiver_count * solver->info.fields;
  WADG_CHECK_INPUT(total >= 0 && total <= INT32_MAX, "one step cannot give %.0f samples", total);
  for (int i = 0; i < count; i++)
    WADG_CHECK_INPUT(times[i] >= (i ? times[i - 1] : time - slack) && times[i] <= time + dt + slack,
                     "the times to listen at must ascend within the step from %g to %g, and %g "
                     "does not",
                     time, time + dt, times[i]);
  if (total > 0) memset(values, 0, (size_t)total * sizeof *values);
  WADG_TRY(wadg_take_step(solver, (stride){time, dt, true, true, {count, times, values}}, error));
  if (total > 0) wadg_sum_over_ranks(values, (int)total);
  return WADG_OK;
}

wadg_status wadg_solver_wait(wadg_solver *solver, wadg_error *error) {
  return wadg_agree(wadg_device_synchronize(solver->device, error), error);
}

void wadg_stepper_destroy(stepper *self) {
  for (level *own = self->levels; own < self->levels + WADG_MAX_LEVELS; own++) {
    wadg_halo_destroy(&own->halo);
    free(own->sources);
    free(own->heard);
  }
  for (crossing *each = self->crossings; each < self->crossings + self->crossing_count; each++) {
    wadg_buffer **buffers[] = {&each->originals, &each->ghosts, &each->history, &each->shares};
    for (int i = 0; i < WADG_COUNT(buffers); i++) wadg_buffer_destroy(buffers[i]);
    free(each->faces);
  }
  wadg_buffer_destroy(&self->amplitudes);
  free(self->level_of);
  free(self->signals);
  free(self->levels_driven);
}
