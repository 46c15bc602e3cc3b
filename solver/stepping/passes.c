/* Runs stages, and exchanges traces with other ranks while the interior computes. */
#include "stepping.h"

/* What a pass does to each batch of a level: the phases from `first` to `last`, after any sources.
 */
typedef struct {
  int level;
  wadg_phase first, last;
  stage_values values;
  bool with_sources;
} pass;

static wadg_status run_batch(wadg_solver *solver, const batch *part, pass work, wadg_error *error) {
  if (work.with_sources && part->sources.count) {
    work.values.points = &part->sources;
    WADG_TRY(wadg_launch(solver, part, "add_points", work.values, error));
    work.values.rk_a = 1;
  }
  for (wadg_phase which = work.first; which <= work.last; which++)
    WADG_TRY(wadg_launch(solver, part, wadg_kernel_for(solver, part, which), work.values, error));
  return WADG_OK;
}

static wadg_status run_batches(wadg_solver *solver, bool interior, pass work, wadg_error *error) {
  FOR_EACH_BATCH_OF (part, solver, work.level) {
    if (wadg_is_border(part->role) != interior) WADG_TRY(run_batch(solver, part, work, error));
  }
  return WADG_OK;
}

/* Sends a level's new traces, runs `interior` if there is one, and takes in the other ranks'. */
static wadg_status exchange(wadg_solver *solver, const level *own, const pass *interior,
                            wadg_status status, wadg_error *error) {
  const halo *halo = &own->halo;
  if (!halo->swap)
    return status == WADG_OK && interior ? run_batches(solver, true, *interior, error) : status;
  wadg_buffer *traces = solver->traces[!own->parity];
  const size_t face_bytes = (size_t)solver->face_size * solver->real_bytes,
               element_bytes = face_bytes * solver->topology->faces,
               incoming_bytes = halo->received_count * face_bytes;
  char *incoming = wadg_staging_memory(halo->staging), *border = incoming + incoming_bytes;
  /* A launch on the CPU returns only when it is done, so there the messages leave first. */
  const bool queues = strcmp(solver->info.device->target, "c") != 0;
  if (status == WADG_OK)
    status = wadg_staging_read(halo->staging, incoming_bytes, traces, own->first * element_bytes,
                               halo->border_elements * element_bytes, error);
  if (status == WADG_OK && interior && queues) status = run_batches(solver, true, *interior, error);
  if (status == WADG_OK) status = wadg_staging_wait(halo->staging, error);
  for (int i = 0; i < halo->sent_count; i++)
    memcpy(halo->outgoing + i * face_bytes, border + halo->sent[i] * face_bytes, face_bytes);
  wadg_swap_begin(halo->swap, face_bytes, halo->sent_to, halo->outgoing, halo->received_from,
                  incoming);
  if (status == WADG_OK && interior && !queues)
    status = run_batches(solver, true, *interior, error);
  wadg_swap_finish(halo->swap);
  if (status != WADG_OK) return status;
  return wadg_staging_write(halo->staging, 0, traces, halo->first_slot * face_bytes, incoming_bytes,
                            error);
}

wadg_status wadg_exchange_alone(wadg_solver *solver, wadg_error *error) {
  return exchange(solver, solver->stepper.levels, NULL, WADG_OK, error);
}

static wadg_status run_pass(wadg_solver *solver, pass work, wadg_status status, wadg_error *error) {
  level *own = &solver->stepper.levels[work.level];
  if (status == WADG_OK) status = run_batches(solver, false, work, error);
  status = exchange(solver, own, &work, status, error);
  own->parity = !own->parity;
  return status;
}

static pass stage_pass(const wadg_solver *solver, int level, stage_values values,
                       bool with_sources) {
  return (pass){level, solver->method.split ? WADG_VOLUME : WADG_STAGE,
                solver->method.split ? WADG_TRACE : WADG_STAGE, values, with_sources};
}

wadg_status wadg_run_stage(wadg_solver *solver, int number, const stride *step, wadg_status status,
                           wadg_error *error) {
  level *own = &solver->stepper.levels[number];
  const int stage = own->stages_taken % solver->info.stages;
  const stage_values values = {.rk_a = solver->stepper.rk[3 * stage],
                               .rk_b = solver->stepper.rk[3 * stage + 1],
                               .dt = step->dt / wadg_steps_of(solver, number),
                               .first_amplitude = own->first_amplitude +
                                                  (size_t)own->stages_taken * own->source_count};
  if (status == WADG_OK) status = wadg_listen_before_stage(solver, number, step, error);
  if (status == WADG_OK) status = wadg_blend_ghosts(solver, number, step->dt, error);
  status = run_pass(solver, stage_pass(solver, number, values, step->with_sources), status, error);
  if (status == WADG_OK) status = wadg_record_faces(solver, number, error);
  if (status == WADG_OK && stage + 1 == solver->info.stages)
    status = wadg_listen_after_step(solver, number, step, error);
  own->stages_taken++;
  return status;
}

static void forget_stages(stepper *self) {
  self->earlier_dt[0] = self->earlier_dt[1] = 0;
  for (int l = 0; l < WADG_MAX_LEVELS; l++) self->levels[l].stages_taken = 0;
}

wadg_status wadg_refresh_traces(wadg_solver *solver, wadg_error *error) {
  wadg_status status = WADG_OK;
  forget_stages(&solver->stepper);
  for (int l = 0; l < solver->info.levels; l++) {
    status = run_pass(solver, (pass){.level = l, .first = WADG_TRACE, .last = WADG_TRACE}, status,
                      error);
    if (status == WADG_OK) status = wadg_record_faces(solver, l, error);
  }
  return wadg_agree(status, error);
}

/* With rk_a = rk_b = 0, a stage leaves the rate in the residual. With no earlier stages, a ghost is
   a copy. */
static wadg_status differentiate(wadg_solver *solver, double scale, bool by_level,
                                 wadg_error *error) {
  wadg_status status = WADG_OK;
  forget_stages(&solver->stepper);
  for (int l = 0; l < solver->info.levels; l++) {
    const stage_values values = {.dt = by_level ? scale / wadg_steps_of(solver, l) : scale};
    if (status == WADG_OK) status = wadg_blend_ghosts(solver, l, 1, error);
    status = run_pass(solver, stage_pass(solver, l, values, false), status, error);
  }
  WADG_TOGETHER(status);
  FOR_EACH_BATCH (part, solver) {
    wadg_buffer *rate = part->arrays[RESIDUAL];
    part->arrays[RESIDUAL] = part->arrays[FIELDS];
    part->arrays[FIELDS] = rate;
  }
  return wadg_refresh_traces(solver, error);
}

wadg_status wadg_solver_differentiate(wadg_solver *solver, double scale, wadg_error *error) {
  return differentiate(solver, scale, false, error);
}

wadg_status wadg_differentiate_by_level(wadg_solver *solver, double scale, wadg_error *error) {
  return differentiate(solver, scale, true, error);
}
