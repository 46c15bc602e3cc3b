/* Evaluates the problem's functions, and checks what they return. */
#include "state.h"

wadg_status wadg_field_at(const wadg_field *field, const double position[3], double time,
                          double *value, wadg_error *error) {
  *value = field->constant;
  if (field->evaluate) WADG_TRY(field->evaluate(field->user, position, time, value, error));
  WADG_CHECK_INPUT(isfinite(*value), "a function of the problem gives %g at (%g, %g, %g), t = %g",
                   *value, position[0], position[1], position[2], time);
  return WADG_OK;
}

wadg_status wadg_field_on(const wadg_field *field, const wadg_sampler *sampler, double time,
                          double *values, wadg_error *error) {
  for (int q = 0; q < sampler->count; q++) {
    double position[3];
    wadg_sampler_position(sampler, q, position);
    WADG_TRY(wadg_field_at(field, position, time, &values[q], error));
  }
  return WADG_OK;
}

const wadg_material *wadg_material_in(const wadg_solver *solver, int element) {
  static const wadg_material unit = {{.constant = 1}, {.constant = 1}};
  const wadg_problem *problem = &solver->problem;
  return problem->materials
             ? &problem->materials[problem->material_of ? problem->material_of[element] : 0]
             : &unit;
}

wadg_status wadg_material_at(const wadg_solver *solver, int element, const double position[3],
                             double *rho, double *c, wadg_error *error) {
  const wadg_material *material = wadg_material_in(solver, element);
  WADG_TRY(wadg_field_at(&material->rho, position, 0, rho, error));
  WADG_TRY(wadg_field_at(&material->c, position, 0, c, error));
  WADG_CHECK_INPUT(*rho > 0 && *c > 0,
                   "rho and c must be positive, but they are %g and %g in element %" PRId64, *rho,
                   *c, solver->problem.mesh->tags[element]);
  return WADG_OK;
}

wadg_status wadg_material_on(const wadg_solver *solver, int element, const wadg_sampler *sampler,
                             double *rho, double *c, wadg_error *error) {
  const wadg_material *material = wadg_material_in(solver, element);
  for (int q = 0; q < sampler->count; q++) {
    double position[3];
    if (q > 0 && !material->rho.evaluate && !material->c.evaluate) {
      rho[q] = rho[0];
      c[q] = c[0];
      continue;
    }
    wadg_sampler_position(sampler, q, position);
    WADG_TRY(wadg_material_at(solver, element, position, &rho[q], &c[q], error));
  }
  return WADG_OK;
}
