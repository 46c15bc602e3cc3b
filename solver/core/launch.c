/* Launches a kernel on a batch. */
#include "state.h"

const char *wadg_kernel_for(const wadg_solver *solver, const batch *part, wadg_phase which) {
  static const char *const names[KINDS][WADG_PHASES] = {
      {"volume_curved", "surface_curved", "update_weighted", "trace_curved", "stage_curved"},
      {"volume_planar", "surface_planar", "update_weighted", "trace_planar",
       "stage_planar_weighted"},
      {"volume_planar", "surface_planar", "update_constant", "trace_planar", "stage_planar"}};
  return which == WADG_UPDATE && solver->method.exact_mass && part->kind != PLANAR
             ? "update_exact"
             : names[part->kind][which];
}

wadg_status wadg_launch(wadg_solver *solver, const batch *part, const char *kernel,
                        stage_values values, wadg_error *error) {
  wadg_buffer *const *arrays = part->arrays;
  const point_table points = values.points ? *values.points : (point_table){0};
  const int parity = solver->stepper.levels[part->level].parity;
  const wadg_argument arguments[] = {
      {"count", NULL, part->count},
      {"first", NULL, part->first},
      {"rk_a", NULL, values.rk_a},
      {"rk_b", NULL, values.rk_b},
      {"dt", NULL, values.dt / solver->unit_length},
      {"offset", NULL, (double)values.first_amplitude},
      {"amplitudes", solver->stepper.amplitudes, 0},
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
      {"traces", solver->traces[parity], 0},
      {"new_traces", solver->traces[!parity], 0}};
  return wadg_program_launch(solver->program, kernel, WADG_COUNT(arguments), arguments, error);
}
