/* Between doubles and the kernels' precision. */
#include "state.h"

void wadg_to_reals(const wadg_solver *solver, size_t count, const double *values, void *reals) {
  if (solver->real_bytes == 8) memcpy(reals, values, count * sizeof *values);
  for (size_t i = 0; solver->real_bytes == 4 && i < count; i++)
    ((float *)reals)[i] = (float)values[i];
}

void wadg_from_reals(const wadg_solver *solver, size_t count, const void *reals, double *values) {
  if (solver->real_bytes == 8) memcpy(values, reals, count * sizeof *values);
  for (size_t i = 0; solver->real_bytes == 4 && i < count; i++)
    values[i] = ((const float *)reals)[i];
}
