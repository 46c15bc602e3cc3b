/* Launches stages, and exchanges traces with other ranks while the interior computes. */
#include "state.h"

const char *wadg_kernel_for(const wadg_solver *solver, const batch *part, phase which) {
  static const char *const names[KINDS][PHASES] = {
      {"volume_curved", "surface_curved", "update_weighted", "trace_curved", "stage_curved"},
      {"volume_planar", "surface_planar", "update_weighted", "trace_planar",
       "stage_planar_weighted"},
      {"volume_planar", "surface_planar", "update_constant", "trace_planar", "stage_planar"}};
  return which == UPDATE && solver->method.exact_mass && part->kind != PLANAR
             ? "update_exact"
             : names[part->kind][which];
}

wadg_status wadg_launch(wadg_solver *solver, const batch *part, const char *kernel,
                        stage_values values, wadg_error *error) {
  wadg_buffer *const *arrays = part->arrays;
  const point_table points = values.points ? *values.points : (point_table){0};
  const wadg_argument arguments[] = {
      {"count", NULL, part->count},
      {"first", NULL, part->first},
      {"rk_a", NULL, values.rk_a},
      {"rk_b", NULL, values.rk_b},
      {"dt", NULL, values.dt / solver->unit_length},
      {"offset", NULL, (double)values.stage * solver->problem.source_count},
      {"amplitudes", solver->amplitudes, 0},
      {"ranges", points.ranges, 0},
      {"shapes", points.shapes, 0},
      {"drives", points.drives, 0},
      {"values", points.values, 0},
      {"metric", arrays[METRIC], 0},
      {"normals", arrays[NORMALS], 0},
      {"coefficients", arrays[COEFFICIENTS], 0},
      {"neighbors", arrays[NEIGHBORS], 0},
      {"weights", arrays[WEIGHTS], 0},
      {"inverse_a", arrays[INVERSE_A], 0},
      {"inverse_b", arrays[arrays[INVERSE_B] ? INVERSE_B : INVERSE_A], 0},
      {"fields", arrays[FIELDS], 0},
      {"residual", arrays[RESIDUAL], 0},
      {"rhs", arrays[RHS], 0},
      {"traces", solver->traces, 0},
      {"new_traces", solver->new_traces, 0}};
  return wadg_program_launch(solver->program, kernel, WADG_COUNT(arguments), arguments, error);
}

/* What a pass does to each batch: the phases from `first` to `last`, after any sources. */
typedef struct {
  phase first, last;
  stage_values values;
  bool with_sources;
} pass;

static wadg_status run_batch(wadg_solver *solver, const batch *part, pass work, wadg_error *error) {
  if (work.with_sources && part->sources.count) {
    work.values.points = &part->sources;
    WADG_TRY(wadg_launch(solver, part, "add_points", work.values, error));
    work.values.rk_a = 1;
  }
  for (phase which = work.first; which <= work.last; which++)
    WADG_TRY(wadg_launch(solver, part, wadg_kernel_for(solver, part, which), work.values, error));
  return WADG_OK;
}

static wadg_status run_batches(wadg_solver *solver, bool interior, pass work, wadg_error *error) {
  FOR_EACH_BATCH (part, solver) {
    if (wadg_is_border(part->role) != interior) WADG_TRY(run_batch(solver, part, work, error));
  }
  return WADG_OK;
}

/* Sends the new traces, runs `interior` if there is one, and takes in the other ranks' traces.
   `status` is that of the work before. A rank that has failed still exchanges, so that the others
   reach the point where they all hear of it. */
static wadg_status exchange(wadg_solver *solver, const pass *interior, wadg_status status,
                            wadg_error *error) {
  const halo *halo = &solver->halo;
  const size_t element_bytes = (size_t)solver->traces_size * solver->real_bytes,
               face_bytes = element_bytes / solver->topology->faces;
  if (halo->count) {
    if (status == WADG_OK)
      status = wadg_buffer_read(solver->new_traces, 0, halo->border_elements * element_bytes,
                                halo->border, error);
    for (int i = 0; i < halo->count; i++)
      memcpy(halo->outgoing + i * face_bytes, halo->border + halo->sent[i] * face_bytes,
             face_bytes);
    wadg_swap_begin(halo->swap, halo->per_rank, face_bytes, halo->outgoing, halo->incoming);
  }
  if (status == WADG_OK && interior) status = run_batches(solver, true, *interior, error);
  if (!halo->count) return status;
  wadg_swap_finish(halo->swap);
  WADG_TRY(status);
  return wadg_buffer_write(solver->new_traces, solver->local_count * element_bytes,
                           halo->count * face_bytes, halo->incoming, error);
}

wadg_status wadg_exchange_alone(wadg_solver *solver, wadg_error *error) {
  return exchange(solver, NULL, WADG_OK, error);
}

static wadg_status run_pass(wadg_solver *solver, pass work, wadg_status status, wadg_error *error) {
  if (status == WADG_OK) status = run_batches(solver, false, work, error);
  status = exchange(solver, &work, status, error);
  wadg_buffer *old = solver->traces;
  solver->traces = solver->new_traces;
  solver->new_traces = old;
  return status;
}

static pass stage_pass(const wadg_solver *solver, stage_values values, bool with_sources) {
  return (pass){solver->method.split ? VOLUME : STAGE, solver->method.split ? TRACE : STAGE, values,
                with_sources};
}

wadg_status wadg_refresh_traces(wadg_solver *solver, wadg_error *error) {
  return wadg_agree(run_pass(solver, (pass){.first = TRACE, .last = TRACE}, WADG_OK, error), error);
}

wadg_status wadg_solver_step(wadg_solver *solver, double time, double dt, wadg_error *error) {
  /* Carpenter and Kennedy's coefficients: a, b, and the stage's time. */
  static const double tableau[STAGES][3] = {
      {0, 1432997174477.0 / 9575080441755.0, 0},
      {-567301805773.0 / 1357537059087.0, 5161836677717.0 / 13612068292357.0,
       1432997174477.0 / 9575080441755.0},
      {-2404267990393.0 / 2016746695238.0, 1720146321549.0 / 2090206949498.0,
       2526269341429.0 / 6820363962896.0},
      {-3550918686646.0 / 2091501179385.0, 3134564353537.0 / 4481467310338.0,
       2006345519317.0 / 3224310063776.0},
      {-1275806237668.0 / 842570457699.0, 2277821191437.0 / 14882151754819.0,
       2802321613138.0 / 2924317926251.0}};
  double times[STAGES];
  for (int i = 0; i < STAGES; i++) times[i] = time + tableau[i][2] * dt;
  /* A signal that fails does so before the fields have changed. */
  if (solver->problem.source_count) WADG_TOGETHER(wadg_load_signals(solver, times, dt, error));
  wadg_status status = WADG_OK;
  for (int i = 0; i < STAGES; i++) {
    const stage_values values = {
        .rk_a = tableau[i][0], .rk_b = tableau[i][1], .dt = dt, .stage = i};
    status = run_pass(solver, stage_pass(solver, values, true), status, error);
  }
  return wadg_agree(status, error);
}

wadg_status wadg_solver_wait(wadg_solver *solver, wadg_error *error) {
  return wadg_agree(wadg_device_synchronize(solver->device, error), error);
}

wadg_status wadg_solver_differentiate(wadg_solver *solver, double scale, wadg_error *error) {
  /* With rk_a = rk_b = 0, a stage leaves the rate in the residual. */
  WADG_TOGETHER(
      run_pass(solver, stage_pass(solver, (stage_values){.dt = scale}, false), WADG_OK, error));
  FOR_EACH_BATCH (part, solver) {
    wadg_buffer *rate = part->arrays[RESIDUAL];
    part->arrays[RESIDUAL] = part->arrays[FIELDS];
    part->arrays[FIELDS] = rate;
  }
  return wadg_refresh_traces(solver, error);
}
