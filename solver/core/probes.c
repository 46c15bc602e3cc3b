/* Sources and receivers. */
#include "state.h"

static wadg_status find_frame(const wadg_solver *solver, const double *point, probe *probe,
                              wadg_error *error) {
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler here = {0};
  WADG_TRY(wadg_sampler_create(solver->problem.mesh, NULL, 0, 1, point, NULL, &here, error));
  wadg_sampler_place(&here, probe->element, true);
  probe->frame = wadg_frame_at(solver, &here, 0);
  return WADG_OK;
}

wadg_status wadg_locate_probes(wadg_solver *solver, wadg_error *error) {
  const wadg_problem *problem = &solver->problem;
  WADG_ALLOCATE(solver->probes, problem->source_count + problem->receiver_count);
  WADG_ALLOCATE(solver->signals, problem->source_count);
  for (int p = 0; p < problem->source_count + problem->receiver_count; p++) {
    const bool is_source = p < problem->source_count;
    const int number = is_source ? p : p - problem->source_count;
    const double *x = is_source ? problem->sources[p].position : problem->receivers[number];
    probe *probe = &solver->probes[p];
    probe->element = -1;
    if (is_source && problem->sources[p].profile.evaluate) continue;
    double point[3];
    probe->element = wadg_mesh_locate(problem->mesh, x, point);
    WADG_CHECK_INPUT(probe->element >= 0, "%s %d, at (%.10g, %.10g, %.10g), is outside the mesh",
                     is_source ? "source" : "receiver", number + 1, x[0], x[1], x[2]);
    wadg_basis_evaluate(solver->basis, 1, point, WADG_VALUES, probe->basis);
    if (!is_source && solver->piola.axes) WADG_TRY(find_frame(solver, point, probe, error));
  }
  return WADG_OK;
}

/* A source's integrals against the pressure's basis. */
static wadg_status integrate_source(wadg_solver *solver, const element_state *state, void *user,
                                    wadg_error *error) {
  const int source = *(const int *)user;
  const wadg_field *profile = &solver->problem.sources[source].profile;
  if (solver->probes[source].element == state->element)
    memcpy(state->modes, solver->probes[source].basis, solver->info.modes * sizeof(double));
  if (!profile->evaluate) return WADG_OK;
  wadg_sampler *fine = &solver->fine;
  wadg_sampler_place(fine, state->element, true);
  WADG_TRY(wadg_field_on(profile, fine, 0, fine->values, error));
  for (int q = 0; q < fine->count; q++) fine->values[q] *= fine->weights[q] * fine->jacobian[q];
  wadg_to_modes(fine, fine->values, state->modes);
  return WADG_OK;
}

/* An update with rk_a = rk_b = 0 applies the batch's own inverse mass matrix. */
static wadg_status prepare_source(wadg_solver *solver, batch *part, int source, wadg_error *error) {
  const size_t bytes = wadg_span(solver, part, FIELDS, part->count);
  WADG_CLEANUP(wadg_buffer_destroy) wadg_buffer *integrals = NULL;
  WADG_TRY(wadg_buffer_create(solver->device, bytes, &integrals, error));
  WADG_TRY(wadg_buffer_create(solver->device, bytes, &part->sources[source], error));
  WADG_TRY(wadg_fill_modes(solver, part, integrals, integrate_source, &source, error));
  batch redirected = *part;
  redirected.arrays[RHS] = integrals;
  redirected.arrays[RESIDUAL] = part->sources[source];
  return wadg_launch(solver, &redirected, wadg_kernel_for(solver, part, UPDATE),
                     (stage_values){.dt = 1}, error);
}

wadg_status wadg_prepare_sources(wadg_solver *solver, wadg_error *error) {
  FOR_EACH_BATCH (part, solver) {
    WADG_CHECK_MEMORY(part->sources =
                          wadg_allocate(solver->problem.source_count, sizeof(wadg_buffer *)));
    for (int s = 0; s < solver->problem.source_count; s++) {
      const int element = solver->probes[s].element;
      if (element < 0 || (solver->local_of[element] >= 0 &&
                          wadg_batch_of(solver, solver->local_of[element]) == part))
        WADG_TRY(prepare_source(solver, part, s, error));
    }
  }
  return WADG_OK;
}

static wadg_status sample_receivers(wadg_solver *solver, const element_state *state, void *user,
                                    wadg_error *error) {
  (void)error;
  const int fields = solver->info.fields, modes = solver->info.modes;
  const probe *receivers = solver->probes + solver->problem.source_count;
  double *values = user;
  for (int r = 0; r < solver->problem.receiver_count; r++) {
    if (receivers[r].element != state->element) continue;
    for (int i = 0; i < fields * modes; i++)
      values[r * fields + i / modes] += receivers[r].basis[i % modes] * state->modes[i];
    if (solver->piola.axes)
      wadg_map_vectors(&receivers[r].frame, fields - 1, 1, 1, values + r * fields + 1);
  }
  return WADG_OK;
}

static wadg_status listen_locally(wadg_solver *solver, double *values, wadg_error *error) {
  FOR_EACH_BATCH (part, solver) {
    if (part->role == PROBED)
      WADG_TRY(wadg_visit_batch(solver, part, false, sample_receivers, values, error));
  }
  return WADG_OK;
}

wadg_status wadg_solver_listen(wadg_solver *solver, double *values, wadg_error *error) {
  const int count = solver->problem.receiver_count * solver->info.fields;
  if (!count) return WADG_OK;
  memset(values, 0, count * sizeof *values);
  WADG_TOGETHER(listen_locally(solver, values, error));
  wadg_sum_over_ranks(values, count);
  return WADG_OK;
}
