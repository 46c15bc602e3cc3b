/* The three projections that the weight-adjusted method is compared by. */
#include "problem/model.h"
#include "sampling.h"

/* Leaves the projection's values at the points in `projected`. `mass` is scratch. */
static wadg_status project(const wadg_sampler *points, wadg_projection_kind kind, const double *u,
                           double *mass, double *projected, wadg_error *error) {
  const int n = points->count, size = points->modes;
  const double *w = points->weights, *J = points->jacobian;
  double moments[MAX_MODES], modes[MAX_MODES], *scaled = points->values + n;
  for (int q = 0; q < n; q++) scaled[q] = w[q] * u[q] * (kind == WADG_LSC_DG ? sqrt(J[q]) : J[q]);
  wadg_to_modes(points, scaled, kind == WADG_LSC_DG ? modes : moments);
  for (int q = 0; q < n; q++) scaled[q] = kind == WADG_L2 ? w[q] * J[q] : w[q] / J[q];
  if (kind == WADG_WEIGHT_ADJUSTED) wadg_apply_weights(points, scaled, moments, modes);
  if (kind == WADG_L2) {
    WADG_TRY(wadg_invert_mass(points, scaled, mass, error));
    wadg_combine(size, size, mass, moments, modes);
  }
  wadg_to_points(points, modes, projected);
  for (int q = 0; kind == WADG_LSC_DG && q < n; q++) projected[q] /= sqrt(J[q]);
  return WADG_OK;
}

static wadg_status add_squares(const wadg_mesh *mesh, wadg_shape shape, int order, int degree,
                               wadg_projection_kind kind, const wadg_field *field, double *sum,
                               wadg_error *error) {
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler points = {0};
  WADG_TRY(wadg_basis_create(shape, order, &basis, error));
  WADG_TRY(wadg_rule_create(shape, degree, &rule, error));
  WADG_TRY(wadg_sampler_with_basis(mesh, shape, basis, order, rule.count, rule.points, rule.weights,
                                   &points, error));
  WADG_SCRATCH(double, mass, points.modes *points.modes);
  double *u = points.values, *projected = points.values + 2 * points.count;
  for (int e = 0; e < mesh->element_count; e++) {
    if (wadg_element_shape(mesh, e) != shape) continue;
    wadg_sampler_place(&points, e, true);
    WADG_TRY(wadg_field_on(field, &points, 0, u, error));
    WADG_TRY(project(&points, kind, u, mass, projected, error));
    for (int q = 0; q < points.count; q++)
      *sum += points.weights[q] * points.jacobian[q] * pow(projected[q] - u[q], 2);
  }
  return WADG_OK;
}

wadg_status wadg_projection_error(const wadg_mesh *mesh, int order, int degree,
                                  wadg_projection_kind kind, const wadg_field *field, double *norm,
                                  wadg_error *error) {
  WADG_CHECK_INPUT(degree >= 2 * order,
                   "a projection of order %d needs a rule of degree %d or more, not %d", order,
                   2 * order, degree);
  double sum = 0;
  WADG_TRY(add_squares(mesh, mesh->shape, order, degree, kind, field, &sum, error));
  if (mesh->shapes)
    WADG_TRY(
        add_squares(mesh, wadg_simplex_of(mesh->shape), order, degree, kind, field, &sum, error));
  *norm = sqrt(sum);
  return WADG_OK;
}
