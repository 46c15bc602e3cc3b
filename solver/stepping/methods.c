/* Chooses among the methods. */
#include "stepping.h"

bool wadg_steps_fast(const wadg_solver *solver) {
  return solver->method.stepping && strcmp(solver->method.stepping, "fast") == 0;
}

wadg_status wadg_choose_method(wadg_solver *solver, wadg_error *error) {
  stepper *self = &solver->stepper;
  const bool is_fast = wadg_steps_fast(solver);
  solver->info.stepping = is_fast ? "fast" : "classic";
  solver->info.stages = wadg_set_constant(solver->set, is_fast ? "FAST_STAGES" : "CLASSIC_STAGES");
  self->rk = wadg_host_table(solver->host, is_fast ? wadg_fast_table(solver) : "rk_classic");
  self->stage_shares =
      (__typeof__(self->stage_shares))wadg_host_function(solver->host, "stage_shares");
  WADG_CHECK_INPUT(self->rk && self->stage_shares, "the kernel set lacks its Runge-Kutta methods");
  return WADG_OK;
}

wadg_status wadg_find_stable_step(wadg_solver *solver, wadg_error *error) {
  return (wadg_steps_fast(solver) ? wadg_limit_fast : wadg_limit_classic)(
      solver, &solver->stepper.stable_step, error);
}

double wadg_solver_stable_step(const wadg_solver *solver) { return solver->stepper.stable_step; }
