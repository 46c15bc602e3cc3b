#include "sampling.h"

static void evaluate_basis(const void *basis, const double *point, double *values) {
  wadg_basis_evaluate(basis, 1, point, WADG_VALUES, values);
}

wadg_status wadg_sampler_with_basis(const wadg_mesh *mesh, wadg_shape shape,
                                    const wadg_basis *basis, int order, int count,
                                    const double *points, const double *weights,
                                    wadg_sampler *sampler, wadg_error *error) {
  WADG_TRY(wadg_sampler_create(mesh, shape, count, points, weights, sampler, error));
  return wadg_sampler_add_basis(sampler, (wadg_basis_source){order, evaluate_basis, basis}, points,
                                error);
}

/* One mode's values at the points, which may be left in `room`. */
static const double *values_of_mode(const wadg_sampler *sampler, int mode, double *room) {
  if (sampler->storage == AS_MATRIX) return sampler->to_points + mode * sampler->count;
  double unit[MAX_MODES] = {0};
  unit[mode] = 1;
  wadg_to_points(sampler, unit, room);
  return room;
}

wadg_status wadg_invert_mass(const wadg_sampler *sampler, const double *weights, double *inverse,
                             wadg_error *error) {
  double *values = sampler->values + (SCRATCH_ROWS - 1) * sampler->count;
  for (int row = 0; row < sampler->modes; row++) {
    const double *mode = values_of_mode(sampler, row, values);
    for (int q = 0; q < sampler->count; q++) values[q] = weights[q] * mode[q];
    wadg_to_modes(sampler, values, inverse + row * sampler->modes);
  }
  const wadg_status status = wadg_invert_matrix(sampler->modes, inverse);
  WADG_REQUIRE(status == WADG_OK, status, "an element's mass matrix cannot be inverted");
  return WADG_OK;
}
