#include "sampling.h"

wadg_status wadg_sampler_with_basis(const wadg_mesh *mesh, const wadg_basis *basis, int modes,
                                    int count, const double *points, const double *weights,
                                    wadg_sampler *sampler, wadg_error *error) {
  WADG_TRY(wadg_sampler_create(mesh, modes, count, points, weights, sampler, error));
  wadg_basis_evaluate(basis, count, points, WADG_VALUES, sampler->to_modes);
  wadg_sampler_transpose(sampler);
  return WADG_OK;
}

wadg_status wadg_invert_mass(const wadg_sampler *sampler, const double *weights, double *inverse,
                             wadg_error *error) {
  double *values = sampler->values + (SCRATCH_ROWS - 1) * sampler->count;
  for (int row = 0; row < sampler->modes; row++) {
    for (int q = 0; q < sampler->count; q++)
      values[q] = weights[q] * sampler->to_points[row * sampler->count + q];
    wadg_to_modes(sampler, values, inverse + row * sampler->modes);
  }
  const wadg_status status = wadg_invert_matrix(sampler->modes, inverse);
  WADG_REQUIRE(status == WADG_OK, status, "an element's mass matrix cannot be inverted");
  return WADG_OK;
}
