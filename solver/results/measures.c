/* Errors, and other numbers that summarise the fields. */
#include "state/solver_state.h"

static wadg_sampler *fine_rule(const wadg_engine *engine, int element) {
  return &wadg_space_holding(engine->problem.user, element)->fine;
}

static wadg_status total(wadg_solver *solver, element_function *add, void *user, double *sum,
                         wadg_error *error) {
  *sum = 0;
  WADG_TOGETHER(wadg_visit_elements(&solver->engine, false, add, user, error));
  wadg_sum_over_ranks(sum, 1);
  return WADG_OK;
}

typedef struct {
  int field;
  const wadg_field *exact;
  double time, sum;
} comparison;

static wadg_status add_error(wadg_engine *engine, const element_state *state, void *user,
                             wadg_error *error) {
  comparison *self = user;
  wadg_sampler *fine = fine_rule(engine, state->element);
  const mapped_block *mapped = wadg_mapping_of(engine, self->field);
  double *found = fine->values + self->field * fine->count,
         *exact = fine->values + engine->fields * fine->count;
  wadg_sampler_place(fine, state->element, true);
  for (int field = 0; field < engine->fields; field++)
    if (mapped ? wadg_mapping_of(engine, field) != NULL : field == self->field)
      wadg_to_points(fine, state->modes + field * fine->modes, fine->values + field * fine->count);
  if (mapped) wadg_map_at_points(engine, fine, TO_PHYSICAL, fine->values);
  WADG_TRY(wadg_field_on(self->exact, fine, self->time, exact, error));
  for (int q = 0; q < fine->count; q++)
    self->sum += fine->weights[q] * fine->jacobian[q] * pow(found[q] - exact[q], 2);
  return WADG_OK;
}

wadg_status wadg_solver_field_error(wadg_solver *solver, int field, const wadg_field *exact,
                                    double time, double *norm, wadg_error *error) {
  WADG_CHECK_INPUT(field >= 0 && field < solver->info.fields,
                   "there is no field %d; they are 0 to %d", field, solver->info.fields - 1);
  comparison self = {field, exact, time, 0};
  WADG_TRY(total(solver, add_error, &self, &self.sum, error));
  *norm = sqrt(self.sum);
  return WADG_OK;
}

wadg_status wadg_solver_error(wadg_solver *solver, const wadg_field *exact, double time,
                              double *norm, wadg_error *error) {
  return wadg_solver_field_error(solver, 0, exact, time, norm, error);
}

static wadg_status add_mass(wadg_engine *engine, const element_state *state, void *user,
                            wadg_error *error) {
  wadg_sampler *fine = fine_rule(engine, state->element);
  const field_group *group = engine->equation.coupled.groups;
  material_samples material;
  wadg_sampler_place(fine, state->element, true);
  WADG_TRY(wadg_material_on(engine, state->element, fine, &material, error));
  for (int field = 0; field < engine->equation.block_a; field++)
    wadg_to_points(fine, state->modes + field * fine->modes, fine->values + field * fine->count);
  if (wadg_mapping_of(engine, 0)) wadg_map_at_points(engine, fine, TO_PHYSICAL, fine->values);
  for (int i = 0; i < group->size; i++)
    for (int q = 0; q < fine->count; q++)
      *(double *)user += fine->weights[q] * fine->jacobian[q] *
                         fine->values[group->fields[i] * fine->count + q] *
                         material.weight[q * material.stride + i];
  return WADG_OK;
}

wadg_status wadg_solver_mass(wadg_solver *solver, double *mass, wadg_error *error) {
  return total(solver, add_mass, mass, mass, error);
}

typedef struct {
  double size;
  int element;
} summit;

static wadg_status climb(wadg_engine *engine, const element_state *state, void *user,
                         wadg_error *error) {
  (void)error;
  summit *peak = user;
  wadg_map_roughly(engine, state, TO_PHYSICAL);
  for (int i = 0; i < state->part->kind->sizes[FIELDS]; i++) {
    const double size = isnan(state->modes[i]) ? INFINITY : fabs(state->modes[i]);
    if (size > peak->size) *peak = (summit){size, state->element};
  }
  return WADG_OK;
}

wadg_status wadg_solver_estimate_energy(wadg_solver *solver, double *energy, int *element,
                                        wadg_error *error) {
  return wadg_estimate_energy(&solver->engine, energy, element, error);
}

wadg_status wadg_solver_peak(wadg_solver *solver, double *peak, int *element, wadg_error *error) {
  summit highest = {0, 0};
  WADG_TOGETHER(wadg_visit_elements(&solver->engine, false, climb, &highest, error));
  wadg_max_over_ranks(&highest.size, &highest.element);
  *peak = highest.size;
  *element = highest.element;
  return WADG_OK;
}
