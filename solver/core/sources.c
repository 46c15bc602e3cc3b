/* What each source does to the fields. */
#include "stepping/stepping.h"

/* It is all doubles, so that the ranks can add theirs up. */
typedef struct {
  double change[WADG_MAX_LEVELS]; /* its squared norm as a change of each level's fields */
  double whole, missed;           /* its profile's, and that of what the basis misses */
  double range[2][2];             /* as wadg_keep_in_range has it */
} source_sums;

typedef struct {
  table_draft draft;
  size_t next; /* of the point sources */
  int profile_count, *profiles;
  source_sums *sums;
} builder;

/* Adds to `shape` one entry of the inverse mass matrix's blocks, times another field's integrals.
 */
static void add_coupled(const wadg_solver *solver, const element_state *state, int field, int other,
                        const double *integrals, double *shape) {
  const int modes = solver->info.modes,
            slot = solver->equation.weight_slots[field * solver->info.fields + other];
  double part[MAX_MODES];
  if (slot < 0 || wadg_dot(modes, integrals, integrals) == 0) return;
  if (state->batch->kind == PLANAR)
    for (int k = 0; k < modes; k++) part[k] = state->weighting[slot] * integrals[k];
  else if (state->batch->sizes[INVERSE_A])
    wadg_combine(modes, modes,
                 state->weighting + (field >= solver->equation.block_a) * modes * modes, integrals,
                 part);
  else
    wadg_apply_weights(&solver->update, state->weighting + slot * solver->update.count, integrals,
                       part);
  for (int k = 0; k < modes; k++) shape[k] += part[k];
}

/* Applies the inverse mass matrix to a source's integrals against the basis, [field][mode]. */
static wadg_status add_shapes(wadg_solver *solver, const element_state *state, builder *self,
                              int source, const double *integrals, wadg_error *error) {
  const int modes = solver->info.modes, fields = solver->info.fields;
  for (int field = 0; field < fields; field++) {
    double shape[MAX_MODES] = {0};
    for (int other = 0; other < fields; other++)
      add_coupled(solver, state, field, other, integrals + other * modes, shape);
    if (wadg_dot(modes, shape, shape) == 0) continue;
    self->sums[source].change[state->batch->level] +=
        wadg_dot(modes, shape, integrals + field * modes) / solver->unit_volume;
    for (int k = 0; k < modes; k++) shape[k] /= solver->unit_volume * solver->source_scales[source];
    WADG_TRY(wadg_draft_point(solver, state->batch, &self->draft, state->local, shape, field,
                              wadg_place_of_source(solver, state->batch->level, source), error));
  }
  return WADG_OK;
}

/* The load at one of the material's points. A rate of change needs the weight before it. */
static void load_at(const wadg_solver *solver, builder *self, int source,
                    const material_samples *material, int point, double measure, int stride,
                    double *values) {
  const source_load *load = wadg_load_of(solver, source);
  for (int field = 0; field < solver->info.fields; field++)
    values[field * stride] = load->of_field[field];
  if (!load->is_rate) return;
  wadg_keep_in_range(solver, material, point, stride, values, measure, self->sums[source].range);
  wadg_apply_weight(&solver->equation.coupled, material->weight + point * material->stride, stride,
                    values);
}

static wadg_status add_point(wadg_solver *solver, const element_state *state, builder *self,
                             const probe *source, wadg_error *error) {
  const int modes = solver->info.modes;
  double basis[MAX_MODES], load[MAX_FIELDS] = {0}, integrals[MAX_FIELDS * MAX_MODES];
  material_samples material = {0};
  if (wadg_load_of(solver, source->number)->is_rate)
    WADG_TRY(wadg_material_beside(solver, source, &material, error));
  load_at(solver, self, source->number, &material, 0, source->share, 1, load);
  if (solver->piola.axes && wadg_dot(solver->info.fields - 1, load + 1, load + 1) != 0)
    wadg_apply_frame(wadg_frame_of(solver, wadg_tangents_at(solver->problem.mesh, state->element,
                                                            source->point)),
                     AS_LOAD, solver->topology->dimension, 1, 1, load + 1);
  wadg_basis_evaluate(solver->basis, 1, source->point, WADG_VALUES, basis);
  for (int field = 0; field < solver->info.fields; field++)
    for (int k = 0; k < modes; k++)
      integrals[field * modes + k] = source->share * load[field] * basis[k];
  return add_shapes(solver, state, self, source->number, integrals, error);
}

static void measure_profile(const wadg_sampler *fine, const double *profile, source_sums *sums) {
  double *held = fine->values, integrals[MAX_MODES];
  for (int q = 0; q < fine->count; q++) held[q] = fine->weights[q] * profile[q];
  wadg_to_modes(fine, held, integrals);
  wadg_to_points(fine, integrals, held);
  for (int q = 0; q < fine->count; q++) {
    const double measure = fine->weights[q] * fine->jacobian[q];
    sums->whole += measure * profile[q] * profile[q];
    sums->missed += measure * (profile[q] - held[q]) * (profile[q] - held[q]);
  }
}

static wadg_status add_profile(wadg_solver *solver, const element_state *state, builder *self,
                               int source, wadg_error *error) {
  wadg_sampler *fine = &solver->fine;
  const int n = fine->count, fields = solver->info.fields;
  double *loads = fine->values, *profile = loads + fields * n, integrals[MAX_FIELDS * MAX_MODES];
  WADG_TRY(wadg_field_on(&solver->problem.sources[source].profile, fine, 0, profile, error));
  if (wadg_dot(n, profile, profile) == 0) return WADG_OK;
  measure_profile(fine, profile, &self->sums[source]);
  material_samples material = {0};
  if (wadg_load_of(solver, source)->is_rate)
    WADG_TRY(wadg_material_on(solver, state->element, fine, &material, error));
  for (int q = 0; q < n; q++) {
    const double amount = fine->weights[q] * fine->jacobian[q] * profile[q];
    load_at(solver, self, source, &material, q, amount * profile[q], n, loads + q);
    for (int field = 0; field < fields; field++) loads[field * n + q] *= amount;
  }
  if (wadg_dot((fields - 1) * n, loads + n, loads + n) != 0)
    wadg_map_at_points(solver, fine, AS_LOAD, loads + n);
  memset(integrals, 0, sizeof(double) * fields * fine->modes);
  for (int field = 0; field < fields; field++)
    if (wadg_dot(n, loads + field * n, loads + field * n) != 0)
      wadg_to_modes(fine, loads + field * n, integrals + field * fine->modes);
  return add_shapes(solver, state, self, source, integrals, error);
}

static wadg_status add_element(wadg_solver *solver, const element_state *state, void *user,
                               wadg_error *error) {
  builder *self = user;
  const probe_list *points = &solver->point_sources;
  for (; self->next < points->count && points->items[self->next].local == state->local;
       self->next++)
    WADG_TRY(add_point(solver, state, self, &points->items[self->next], error));
  if (self->profile_count) wadg_sampler_place(&solver->fine, state->element, true);
  for (int i = 0; i < self->profile_count; i++)
    WADG_TRY(add_profile(solver, state, self, self->profiles[i], error));
  return WADG_OK;
}

/* A power of two that moves from a source's shapes to its signal, to keep both within f32. */
static double scale_of(const wadg_solver *solver, int source) {
  const double *load = wadg_load_of(solver, source)->of_field;
  const double size = sqrt(wadg_dot(solver->info.fields, load, load));
  return (isnormal(size) ? ldexp(1, ilogb(size)) : 1) /
         (solver->problem.sources[source].profile.evaluate ? 1 : solver->unit_volume);
}

/* A level reads its neighbours' faces at its own stages, so it would alias what they emit. */
static void find_levels_beside(wadg_solver *solver) {
  const int faces = solver->topology->faces;
  for (size_t p = 0; p < solver->point_sources.count; p++) {
    const probe *point = &solver->point_sources.items[p];
    int *level = &solver->source_levels[point->number];
    for (int f = 0; f < faces; f++) {
      const int link = solver->problem.mesh->neighbors[point->element * faces + f];
      if (link != WADG_WALL)
        *level = WADG_MAX(*level, solver->info.level_of[link / WADG_LINK_STRIDE / faces]);
    }
  }
}

static wadg_status build_tables(wadg_solver *solver, source_sums **sums, wadg_error *error) {
  const int count = solver->problem.source_count;
  WADG_ALLOCATE(*sums, count);
  WADG_TRY(wadg_prepare_amplitudes(solver, error));
  WADG_CHECK_MEMORY(solver->source_levels = wadg_model_memory(&solver->model, count, sizeof(int)));
  solver->info.source_levels = solver->source_levels;
  find_levels_beside(solver);
  WADG_ALLOCATE(solver->source_scales, count);
  for (int s = 0; s < count; s++) solver->source_scales[s] = scale_of(solver, s);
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
  return WADG_OK;
}

wadg_status wadg_prepare_sources(wadg_solver *solver, wadg_error *error) {
  const int count = solver->problem.source_count;
  if (!count) return WADG_OK;
  WADG_SCOPED source_sums *sums = NULL;
  WADG_TOGETHER(build_tables(solver, &sums, error));
  WADG_CHECK_MEMORY(sums);
  wadg_sum_over_ranks((double *)sums, count * (int)(sizeof *sums / sizeof(double)));
  for (int s = 0; s < count; s++) {
    wadg_source_info *facts = &solver->source_facts[s];
    double change = 0;
    for (int l = 0; l < solver->info.levels; l++) change += sums[s].change[l];
    facts->strength = sqrt(change / 2);
    /* A profile's far tail does not count. */
    for (int l = solver->source_levels[s]; l < solver->info.levels; l++)
      if (sums[s].change[l] > 1e-6 * change) solver->source_levels[s] = l;
    if (facts->element < 0)
      facts->unresolved = sums[s].whole > 0 ? sqrt(sums[s].missed / sums[s].whole) : 1;
    WADG_CHECK_INPUT(
        !wadg_is_out_of_range(sums[s].range),
        "the material at source %d cannot take its components: where an inverse weight is "
        "singular they must lie in its range, as a moment in a fluid must be isotropic",
        s + 1);
  }
  return WADG_OK;
}
