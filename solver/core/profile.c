/* Runs and weighs single kernels. */
#include "stepping/stepping.h"

wadg_solver_parts wadg_solver_show_parts(wadg_solver *solver) {
  return (wadg_solver_parts){solver->device, solver->program, solver->real_bytes,
                             solver->local_count, solver->stepper.levels->halo.sent_count};
}

static wadg_status launch_all(wadg_solver *solver, wadg_phase which, wadg_error *error) {
  WADG_CHECK_INPUT(which < WADG_PHASES, "there is no phase %d", (int)which);
  const stage_values keeping_fields = {.rk_b = 0, .dt = solver->stepper.stable_step};
  FOR_EACH_BATCH (part, solver)
    WADG_TRY(
        wadg_launch(solver, part, wadg_kernel_for(solver, part, which), keeping_fields, error));
  return WADG_OK;
}

wadg_status wadg_solver_run_phase(wadg_solver *solver, wadg_phase which, wadg_error *error) {
  return wadg_agree(launch_all(solver, which, error), error);
}

void wadg_solver_phase_work(wadg_solver *solver, wadg_phase which, double *flops, double *bytes) {
  const bool in_parts = which == WADG_STAGE && solver->method.split;
  *flops = *bytes = 0;
  FOR_EACH_BATCH (part, solver) {
    for (wadg_phase each = in_parts ? WADG_VOLUME : which;
         each <= (in_parts ? WADG_TRACE : which) && each < WADG_PHASES; each++) {
      wadg_cost cost = {0};
      wadg_program_cost(solver->program, wadg_kernel_for(solver, part, each), &cost, NULL);
      /* Where both blocks share one stored matrix, it is read once. */
      if (each == WADG_UPDATE && !part->sizes[INVERSE_B])
        cost.bytes -= part->sizes[INVERSE_A] * solver->real_bytes;
      *flops += (double)cost.flops * part->count;
      *bytes += (double)cost.bytes * part->count;
    }
  }
  wadg_sum_over_ranks(flops, 1);
  wadg_sum_over_ranks(bytes, 1);
}

wadg_status wadg_solver_exchange(wadg_solver *solver, wadg_error *error) {
  return wadg_agree(wadg_exchange_alone(solver, error), error);
}
