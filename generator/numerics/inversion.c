/* GSL aborts the process on a singular matrix, so it is never shown one. */
#include "internal.h"

#include <float.h>
#include <gsl/gsl_linalg.h>

/* Whether every pivot stands clear of the rounding in the terms that it is the sum of. */
static bool is_regular(int size, const double *factors) {
  for (size_t i = 0, n = size; i < n; i++) {
    double terms = 0;
    for (size_t k = 0; k < i; k++) terms += fabs(factors[i * n + k] * factors[k * n + i]);
    const double pivot = fabs(factors[i * n + i]);
    if (!(pivot > size * DBL_EPSILON * terms) || !isnormal(pivot)) return false;
  }
  return true;
}

wadg_status wadg_invert_matrix(int size, double *matrix) {
  wadg_error *error = NULL;
  WADG_CHECK_INPUT(size >= 1, "a matrix has at least one row");
  const size_t entries = (size_t)size * size;
  for (size_t i = 0; i < entries; i++)
    WADG_REQUIRE(isfinite(matrix[i]), WADG_ERROR_NUMERICS, "the matrix is not finite");
  WADG_SCRATCH(double, factors, entries);
  WADG_SCRATCH(size_t, order, size);
  memcpy(factors, matrix, entries * sizeof *matrix);
  gsl_matrix_view view = gsl_matrix_view_array(factors, size, size);
  gsl_permutation pivots = {size, order};
  int sign = 0;
  gsl_linalg_LU_decomp(&view.matrix, &pivots, &sign);
  WADG_REQUIRE(is_regular(size, factors), WADG_ERROR_NUMERICS, "the matrix is singular");
  gsl_linalg_LU_invx(&view.matrix, &pivots);
  memcpy(matrix, factors, entries * sizeof *matrix);
  return WADG_OK;
}
