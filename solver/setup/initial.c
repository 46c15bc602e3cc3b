/* Projects the initial fields. */
#include "setup.h"

static bool is_zero(const wadg_field *field) { return !field->evaluate && field->constant == 0; }

typedef struct {
  wadg_solver *solver;
  bool is_given[MAX_FIELDS], any;
  double sums[2][2]; /* as wadg_keep_in_range has them */
} projection;

/* Leaves values[field][point] in the update's sampler. */
static wadg_status sample_fields(wadg_solver *solver, int element, projection *self,
                                 wadg_error *error) {
  wadg_sampler *points = &solver->engine.spaces[wadg_space_of(&solver->engine, element)].update;
  wadg_sampler_place(points, element, true);
  memset(points->values, 0, sizeof(double) * solver->info.fields * points->count);
  for (int field = 0; field < solver->info.fields; field++)
    if (self->is_given[field])
      WADG_TRY(wadg_field_on(&solver->model.initial[field], points, 0,
                             points->values + field * points->count, error));
  if (!solver->engine.has_singular_weights) return WADG_OK;
  material_samples material;
  WADG_TRY(wadg_material_on(&solver->engine, element, points, &material, error));
  for (int q = 0; q < points->count; q++)
    wadg_keep_in_range(&solver->engine, &material, q, points->count, points->values + q,
                       points->weights[q] * points->jacobian[q], self->sums);
  return WADG_OK;
}

/* The weight-adjusted projection, P(P(u J) / J). The Piola form's reference components take the
   reference element's L2 projection. */
static wadg_status project(wadg_engine *engine, const element_state *state, void *user,
                           wadg_error *error) {
  projection *self = user;
  if (!self->any) return WADG_OK;
  wadg_sampler *points = &state->space->update;
  const int n = points->count, fields = engine->fields;
  WADG_TRY(sample_fields(self->solver, state->element, self, error));
  wadg_map_at_points(engine, points, TO_REFERENCE, points->values);
  double *inverse = points->values + fields * n, moments[MAX_MODES];
  for (int q = 0; q < n; q++) inverse[q] = points->weights[q] / points->jacobian[q];
  for (int field = 0; field < fields; field++) {
    double *values = points->values + field * n, *modes = state->modes + field * points->modes;
    const bool is_mapped = wadg_mapping_of(engine, field);
    if (wadg_dot(n, values, values) == 0) continue;
    for (int q = 0; q < n; q++)
      values[q] *= points->weights[q] * (is_mapped ? 1 : points->jacobian[q]);
    wadg_to_modes(points, values, is_mapped ? modes : moments);
    if (!is_mapped) wadg_apply_weights(points, inverse, moments, modes);
  }
  return WADG_OK;
}

wadg_status wadg_set_initial_fields(wadg_solver *solver, wadg_error *error) {
  projection self = {.solver = solver};
  for (int field = 0; field < solver->info.fields; field++) {
    self.is_given[field] = !is_zero(&solver->model.initial[field]);
    self.any = self.any || self.is_given[field];
  }
  WADG_TRY(wadg_set_fields(&solver->engine, project, &self, error));
  wadg_sum_over_ranks(self.sums[0], 4);
  WADG_CHECK_INPUT(!wadg_is_out_of_range(self.sums),
                   "the materials cannot hold the initial fields, which would never move: where an "
                   "inverse weight is singular they must lie in its range, as a fluid's stress "
                   "must be a pressure");
  return WADG_OK;
}
