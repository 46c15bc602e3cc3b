/* Launches a kernel on a batch. */
#include "sets.h"

wadg_status wadg_launch(const wadg_engine *engine, const batch *part, const char *kernel,
                        stage_values values, wadg_error *error) {
  void *const *arrays = part->arrays;
  const point_table points = values.points ? *values.points : (point_table){0};
  const int parity = engine->levels[part->level].parity;
  const wadg_named arguments[] = {
      {"count", NULL, (double)part->count},
      {"first", NULL, (double)part->first_row},
      {"rk_a", NULL, values.rk_a},
      {"rk_b", NULL, values.rk_b},
      {"dt", NULL, values.dt / engine->unit_length},
      {"offset", NULL, (double)values.first_amplitude},
      {"amplitudes", engine->amplitudes, 0},
      {"ranges", points.ranges, 0},
      {"shapes", points.shapes, 0},
      {"drives", points.drives, 0},
      {"values", points.values[values.moment], 0},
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
      {"traces", part->kind->space->traces[parity], 0},
      {"new_traces", part->kind->space->traces[!parity], 0}};
  const wadg_descriptor *set = part->kind->set;
  return set->launch(set->user, kernel, WADG_COUNT(arguments), arguments, error);
}
