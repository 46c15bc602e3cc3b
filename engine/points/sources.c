/* What each source does to the fields. */
#include "points.h"

typedef struct {
  table_draft draft;
  probe_list own;
  size_t next; /* of those */
  int spread_count, *spread;
} source_builder;

/* Adds to `shape` one entry of the inverse mass matrix's blocks, times another field's integrals.
 */
static void add_coupled(const wadg_engine *engine, const element_state *state, int field, int other,
                        const double *integrals, double *shape) {
  const int modes = state->space->modes,
            slot = engine->equation.weight_slots[field * engine->fields + other];
  double part[MAX_MODES];
  if (slot < 0 || wadg_dot(modes, integrals, integrals) == 0) return;
  if (!state->part->kind->row->is_weighted)
    for (int k = 0; k < modes; k++) part[k] = state->weighting[slot] * integrals[k];
  else if (state->space->is_collocated)
    for (int k = 0; k < modes; k++) part[k] = state->weighting[slot * modes + k] * integrals[k];
  else if (state->part->kind->row->stores_inverse)
    wadg_combine(modes, modes,
                 state->weighting + (field >= engine->equation.block_a) * modes * modes, integrals,
                 part);
  else
    wadg_apply_weights(&state->space->update, state->weighting + slot * state->space->update.count,
                       integrals, part);
  for (int k = 0; k < modes; k++) shape[k] += part[k];
}

/* Applies the inverse mass matrix to a source's integrals against the basis, [field][mode]. */
static wadg_status add_shapes(wadg_engine *engine, const element_state *state, source_builder *self,
                              int source, const double *integrals, wadg_error *error) {
  const int modes = state->space->modes, fields = engine->fields;
  for (int field = 0; field < fields; field++) {
    double shape[MAX_MODES] = {0};
    for (int other = 0; other < fields; other++)
      add_coupled(engine, state, field, other, integrals + other * modes, shape);
    if (wadg_dot(modes, shape, shape) == 0) continue;
    engine->sums[source].change[state->part->level] +=
        wadg_dot(modes, shape, integrals + field * modes) / engine->unit_volume;
    for (int k = 0; k < modes; k++) shape[k] /= engine->unit_volume * engine->source_scales[source];
    WADG_TRY(wadg_draft_point(engine, state->part, &self->draft, state->local, shape, field,
                              wadg_place_of_source(engine, state->part->level, source), error));
  }
  return WADG_OK;
}

/* A load that is given as a rate of change is multiplied by the weight W. */
void wadg_load_at(wadg_engine *engine, int source, const material_samples *material, int point,
                  double measure, int stride, double *values) {
  const source_load *load = wadg_load_of(engine, source);
  for (int field = 0; field < engine->fields; field++)
    values[field * stride] = load->of_field[field];
  if (!load->is_rate) return;
  wadg_keep_in_range(engine, material, point, stride, values, measure, engine->sums[source].range);
  wadg_apply_weight(&engine->equation.coupled, material->weight + point * material->stride, stride,
                    values);
}

static wadg_status add_point(wadg_engine *engine, const element_state *state, source_builder *self,
                             const probe *source, wadg_error *error) {
  const int modes = state->space->modes;
  double basis[MAX_MODES], load[MAX_FIELDS] = {0}, integrals[MAX_FIELDS * MAX_MODES];
  material_samples material = {NULL, NULL, 0, false};
  if (wadg_load_of(engine, source->number)->is_rate)
    WADG_TRY(wadg_material_beside(engine, source, &material, error));
  wadg_load_at(engine, source->number, &material, 0, source->share, 1, load);
  if (engine->equation.mapped_count) {
    const small_matrix frame = wadg_frame_at(engine, state->element, source->point);
    wadg_map_values(engine, &frame, AS_LOAD, 1, 1, load);
  }
  state->space->basis(source->point, basis);
  memset(integrals, 0, sizeof *integrals * engine->fields * modes);
  for (int field = 0; field < engine->fields; field++)
    for (int k = 0; load[field] != 0 && k < modes; k++)
      integrals[field * modes + k] = source->share * load[field] * basis[k];
  return add_shapes(engine, state, self, source->number, integrals, error);
}

static wadg_status add_sources(wadg_engine *engine, const element_state *state, void *user,
                               wadg_error *error) {
  source_builder *self = (source_builder *)user;
  for (; self->next < self->own.count && self->own.items[self->next].local == state->local;
       self->next++)
    WADG_TRY(add_point(engine, state, self, &self->own.items[self->next], error));
  for (int i = 0; i < self->spread_count; i++) {
    double integrals[MAX_FIELDS * MAX_MODES];
    bool acts = true;
    WADG_TRY(engine->problem.spread(engine->problem.user, state->element, self->spread[i], &acts,
                                    integrals, error));
    if (acts) WADG_TRY(add_shapes(engine, state, self, self->spread[i], integrals, error));
  }
  return WADG_OK;
}

/* A power of two that divides a source's shapes and multiplies its signal, to keep both within
   f32. */
static double scale_of(const wadg_engine *engine, int source) {
  const double *load = wadg_load_of(engine, source)->of_field;
  const double size = sqrt(wadg_dot(engine->fields, load, load));
  return (isnormal(size) ? ldexp(1, ilogb(size)) : 1) /
         (engine->problem.sources[source].is_spread ? 1 : engine->unit_volume);
}

/* Finds the coarsest level beside each point source. That level samples the source's element only
   at its own stages, so it would alias a faster signal. */
static void find_levels_beside(wadg_engine *engine) {
  for (size_t p = 0; p < engine->placed_sources.count; p++) {
    const probe *point = &engine->placed_sources.items[p];
    int *level = &engine->found.source_levels[point->number];
    FOR_EACH_FACE_OF (face, engine->mesh, point->element)
      if (engine->mesh->neighbors[face] != WADG_WALL)
        *level = WADG_MAX(*level, engine->level_of[wadg_element_across(engine->mesh, face)]);
  }
}

/* A batch that was not kept apart for its points may be far larger than they need. */
static wadg_status draft_sources(wadg_engine *engine, const batch *part, source_builder *self,
                                 wadg_error *error) {
  if (self->spread_count || part->role == PROBED || part->role == PROBED_BORDER)
    return wadg_visit_batch(engine, part, true, add_sources, self, error);
  while (self->next < self->own.count &&
         self->own.items[self->next].local < part->first + part->count)
    WADG_TRY(wadg_visit_element(engine, self->own.items[self->next].local, true, add_sources, self,
                                error));
  return WADG_OK;
}

static wadg_status build_source_tables(wadg_engine *engine, wadg_error *error) {
  const int count = engine->problem.source_count;
  source_builder self;
  memset(&self, 0, sizeof self);
  WADG_TRY(wadg_prepare_amplitudes(engine, error));
  WADG_ALLOCATE_IN(&engine->passing, engine->sums, count);
  WADG_ALLOCATE_IN(&engine->passing, self.spread, count);
  WADG_ALLOCATE_IN(&engine->of_tables, engine->found.source_levels, count);
  WADG_ALLOCATE_IN(&engine->of_tables, engine->source_scales, count);
  find_levels_beside(engine);
  for (int s = 0; s < count; s++) {
    engine->source_scales[s] = scale_of(engine, s);
    if (engine->problem.sources[s].is_spread) self.spread[self.spread_count++] = s;
  }
  WADG_TRY(wadg_own_probes(engine, &engine->placed_sources, &self.own, error));
  FOR_EACH_BATCH (part, engine) {
    if (!self.spread_count && (self.next == self.own.count ||
                               self.own.items[self.next].local >= part->first + part->count))
      continue;
    const wadg_status status = draft_sources(engine, part, &self, error);
    WADG_TRY(wadg_finish_table(engine, part, &self.draft, status, false, &part->sources, error));
  }
  return WADG_OK;
}

wadg_status wadg_prepare_sources(wadg_engine *engine, wadg_error *error) {
  const int count = engine->problem.source_count;
  if (!count) return WADG_OK;
  WADG_ON_ALL(build_source_tables(engine, error));
  source_sums *sums = engine->sums;
  wadg_add_up(engine, (double *)sums, count * (int)(sizeof *sums / sizeof(double)));
  for (int s = 0; s < count; s++) {
    wadg_source_info *facts = &engine->found.sources[s];
    double change = 0;
    for (int l = 0; l < engine->level_count; l++) change += sums[s].change[l];
    facts->strength = sqrt(change / 2);
    /* A profile's far tail does not count. */
    for (int l = engine->found.source_levels[s]; l < engine->level_count; l++)
      if (sums[s].change[l] > 1e-6 * change) engine->found.source_levels[s] = l;

    WADG_CHECK_INPUT(
        !wadg_is_out_of_range(sums[s].range),
        "the material at source %d cannot take its components: where an inverse weight is "
        "singular they must lie in its range, as a moment in a fluid must be isotropic",
        s + 1);
  }
  return WADG_OK;
}
