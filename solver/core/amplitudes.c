/* The sources' signals during a step. */
#include "state.h"

static wadg_status evaluate_signals(wadg_solver *solver, const double times[STAGES], double dt,
                                    double *forcing, wadg_error *error) {
  const int count = solver->problem.source_count;
  for (int s = 0; s < count; s++) {
    const wadg_source *source = &solver->problem.sources[s];
    double largest = 0;
    for (int i = 0; i < STAGES; i++) {
      double *amplitude = &solver->signals[(size_t)i * count + s];
      WADG_TRY(wadg_field_at(&source->signal, source->position, times[i], amplitude, error));
      *amplitude *= dt * solver->source_scales[s];
      largest = WADG_MAX(largest, fabs(*amplitude));
    }
    WADG_CHECK_INPUT(solver->real_bytes == 8 || largest < 1e30,
                     "the signal of source %d is beyond the range of f32 at t = %g", s + 1,
                     times[0]);
    *forcing += largest / solver->source_scales[s] * solver->source_facts[s].strength;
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
