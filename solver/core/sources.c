/* What each source does to the pressure, and its signal during a step. */
#include "state.h"

typedef struct {
  table_draft draft;
  size_t next; /* of the point sources */
  int profile_count, *profiles;
  /* For each source: its squared norm as a change of the fields; and its profile's, whole and as
     far as the basis misses it. */
  double (*sums)[3];
} builder;

/* Applies the inverse mass matrix to a source's integrals against the basis. */
static wadg_status add_shape(wadg_solver *solver, const element_state *state, builder *self,
                             int source, const double *integrals, wadg_error *error) {
  const int modes = solver->info.modes;
  double shape[MAX_MODES];
  if (state->batch->kind == PLANAR)
    for (int k = 0; k < modes; k++) shape[k] = state->weighting[0] * integrals[k];
  else if (state->batch->sizes[INVERSE_A])
    wadg_combine(modes, modes, state->weighting, integrals, shape);
  else
    wadg_apply_weights(&solver->update, state->weighting, integrals, shape);
  self->sums[source][0] += wadg_dot(modes, shape, integrals);
  return wadg_draft_point(solver, state->batch, &self->draft, state->local, shape, source, error);
}

static wadg_status add_profile(wadg_solver *solver, const element_state *state, builder *self,
                               int source, wadg_error *error) {
  wadg_sampler *fine = &solver->fine;
  double *profile = fine->values, *weighed = profile + fine->count, *held = weighed + fine->count,
         integrals[MAX_MODES];
  WADG_TRY(wadg_field_on(&solver->problem.sources[source].profile, fine, 0, profile, error));
  for (int q = 0; q < fine->count; q++) weighed[q] = fine->weights[q] * profile[q];
  if (wadg_dot(fine->count, weighed, profile) == 0) return WADG_OK;
  wadg_to_modes(fine, weighed, integrals);
  wadg_to_points(fine, integrals, held);
  for (int q = 0; q < fine->count; q++) {
    const double measure = fine->weights[q] * fine->jacobian[q];
    self->sums[source][1] += measure * profile[q] * profile[q];
    self->sums[source][2] += measure * (profile[q] - held[q]) * (profile[q] - held[q]);
    weighed[q] = measure * profile[q];
  }
  wadg_to_modes(fine, weighed, integrals);
  return add_shape(solver, state, self, source, integrals, error);
}

static wadg_status add_element(wadg_solver *solver, const element_state *state, void *user,
                               wadg_error *error) {
  builder *self = user;
  const probe_list *points = &solver->point_sources;
  for (; self->next < points->count && points->items[self->next].local == state->local;
       self->next++) {
    const probe *source = &points->items[self->next];
    double integrals[MAX_MODES];
    wadg_basis_evaluate(solver->basis, 1, source->point, WADG_VALUES, integrals);
    for (int k = 0; k < solver->info.modes; k++) integrals[k] *= source->share;
    WADG_TRY(add_shape(solver, state, self, source->number, integrals, error));
  }
  if (self->profile_count) wadg_sampler_place(&solver->fine, state->element, true);
  for (int i = 0; i < self->profile_count; i++)
    WADG_TRY(add_profile(solver, state, self, self->profiles[i], error));
  return WADG_OK;
}

static wadg_status build_tables(wadg_solver *solver, double (**sums)[3], wadg_error *error) {
  const int count = solver->problem.source_count;
  WADG_ALLOCATE(*sums, count);
  WADG_ALLOCATE(solver->signals, (size_t)STAGES * count);
  WADG_SCRATCH(int, profiles, count);
  builder self = {.profiles = profiles, .sums = *sums};
  for (int s = 0; s < count; s++)
    if (solver->problem.sources[s].profile.evaluate) profiles[self.profile_count++] = s;
  wadg_keep_own_probes(solver, &solver->point_sources);
  FOR_EACH_BATCH (part, solver) {
    if (!wadg_is_probed(part->role) && !self.profile_count) continue;
    self.draft = (table_draft){0};
    wadg_status status = wadg_visit_batch(solver, part, true, add_element, &self, error);
    if (status == WADG_OK)
      status = wadg_upload_points(solver, part, &self.draft, false, &part->sources, error);
    wadg_table_draft_destroy(&self.draft);
    WADG_TRY(status);
  }
  free(solver->point_sources.items);
  solver->point_sources = (probe_list){0};
  const size_t entries = WADG_MAX((size_t)STAGES * count, (size_t)solver->local_count);
  return wadg_buffer_create(solver->device, entries * solver->real_bytes, &solver->amplitudes,
                            error);
}

wadg_status wadg_prepare_sources(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.source_count;
  if (!count) return WADG_OK;
  WADG_SCOPED double(*sums)[3] = NULL;
  WADG_TOGETHER(build_tables(solver, &sums, error));
  WADG_CHECK_MEMORY(sums);
  wadg_sum_over_ranks(sums[0], 3 * count);
  for (int s = 0; s < count; s++) {
    wadg_source_info *facts = &solver->source_facts[s];
    facts->strength = sqrt(sums[s][0] / 2);
    if (facts->element < 0) facts->unresolved = sums[s][1] > 0 ? sqrt(sums[s][2] / sums[s][1]) : 1;
  }
  return WADG_OK;
}

static wadg_status evaluate_signals(wadg_solver *solver, const double times[STAGES], double dt,
                                    double *forcing, wadg_error *error) {
  const int count = solver->problem.source_count;
  for (int s = 0; s < count; s++) {
    const wadg_source *source = &solver->problem.sources[s];
    double largest = 0;
    for (int i = 0; i < STAGES; i++) {
      double *amplitude = &solver->signals[(size_t)i * count + s];
      WADG_TRY(wadg_field_at(&source->signal, source->position, times[i], amplitude, error));
      *amplitude *= dt;
      largest = WADG_MAX(largest, fabs(*amplitude));
    }
    WADG_CHECK_INPUT(solver->real_bytes == 8 || largest < 1e30,
                     "the signal of source %d is beyond the range of f32 at t = %g", s + 1,
                     times[0]);
    *forcing += largest * solver->source_facts[s].strength;
  }
  return WADG_OK;
}

wadg_status wadg_load_signals(wadg_solver *solver, const double times[STAGES], double dt,
                              wadg_error *error) {
  const size_t count = (size_t)STAGES * solver->problem.source_count;
  if (!count) return WADG_OK;
  double forcing = 0;
  WADG_TRY(evaluate_signals(solver, times, dt, &forcing, error));
  solver->forcing += forcing;
  WADG_SCRATCH(char, amplitudes, count * solver->real_bytes);
  wadg_to_reals(solver, count, solver->signals, amplitudes);
  return wadg_buffer_write(solver->amplitudes, 0, count * solver->real_bytes, amplitudes, error);
}

double wadg_solver_forcing(const wadg_solver *solver) { return solver->forcing; }
