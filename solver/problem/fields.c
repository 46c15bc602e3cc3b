/* Evaluates the problem's functions, and checks what they return. */
#include "model.h"

wadg_status wadg_field_at(const wadg_field *field, const double position[3], double time,
                          double *value, wadg_error *error) {
  *value = field->constant;
  if (field->evaluate) WADG_TRY(field->evaluate(field->user, position, time, value, error));
  WADG_CHECK_INPUT(isfinite(*value),
                   "a function of the problem gives %g at (%.10g, %.10g, %.10g), t = %g", *value,
                   position[0], position[1], position[2], time);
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
