/* Runs single kernels, and counts their flops and bytes. */
#include "ghosts/ghosts.h"
#include "ghosts/halo.h"
#include "state/solver_state.h"

wadg_solver_parts wadg_solver_show_parts(wadg_solver *solver) {
  const wadg_engine *engine = &solver->engine;
  const level_halo *finest = wadg_ghosts_of(engine, &wadg_halo_ghosts);
  int sent_faces = 0;
  FOR_EACH_SPACE (s, engine) sent_faces += finest ? finest[s].sent_count : 0;
  return (wadg_solver_parts){solver->device, solver->spaces->program, engine->real_bytes,
                             engine->local_count, sent_faces};
}

wadg_program *wadg_solver_show_program(wadg_solver *solver, wadg_shape shape) {
  FOR_EACH_SPACE (s, &solver->engine)
    if (solver->engine.spaces[s].shape == shape) return solver->spaces[s].program;
  return NULL;
}

static wadg_status launch_all(wadg_engine *engine, wadg_phase which, wadg_error *error) {
  WADG_CHECK_INPUT(which < WADG_PHASES, "there is no phase %d", (int)which);
  const stage_values keeping_fields = {.rk_b = 0, .dt = engine->stable_step};
  FOR_EACH_BATCH (part, engine) {
    const char *kernel = part->kind->row->kernels[which];
    WADG_CHECK_INPUT(kernel, "boxes have no kernel for phase %d; make the method split",
                     (int)which);
    WADG_TRY(wadg_launch(engine, part, kernel, keeping_fields, error));
  }
  return WADG_OK;
}

wadg_status wadg_solver_run_phase(wadg_solver *solver, wadg_phase which, wadg_error *error) {
  return wadg_agree(launch_all(&solver->engine, which, error), error);
}

void wadg_solver_phase_work(wadg_solver *solver, wadg_phase which, double *flops, double *bytes) {
  const bool in_parts = which == WADG_STAGE && solver->method.split;
  *flops = *bytes = 0;
  FOR_EACH_BATCH (part, &solver->engine) {
    const batch_kind *kind = part->kind;
    for (wadg_phase each = in_parts ? WADG_VOLUME : which;
         each <= (in_parts ? WADG_TRACE : which) && each < WADG_PHASES; each++) {
      wadg_cost cost = {0};
      if (kind->row->kernels[each])
        wadg_program_cost(solver->spaces[kind->space - solver->engine.spaces].program,
                          kind->row->kernels[each], &cost, NULL);
      /* Where both blocks share one stored matrix, it is read once. */
      if (each == WADG_UPDATE && !kind->sizes[INVERSE_B])
        cost.bytes -= kind->sizes[INVERSE_A] * solver->engine.real_bytes;
      *flops += (double)cost.flops * part->count;
      *bytes += (double)cost.bytes * part->count;
    }
  }
  wadg_sum_over_ranks(flops, 1);
  wadg_sum_over_ranks(bytes, 1);
}

/* It exchanges the array that the next stage will write, and so leaves the current traces alone. */
wadg_status wadg_solver_exchange(wadg_solver *solver, wadg_error *error) {
  wadg_engine *engine = &solver->engine;
  void *halos = wadg_ghosts_of(engine, &wadg_halo_ghosts);
  if (!halos) return WADG_OK;
  wadg_status status = wadg_halo_ghosts.after_borders(engine, halos, 0, WADG_OK, error);
  engine->levels->parity ^= 1;
  status = wadg_halo_ghosts.after_traces(engine, halos, 0, status, error);
  engine->levels->parity ^= 1;
  return wadg_agree(status, error);
}
