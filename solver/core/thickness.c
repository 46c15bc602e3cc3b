/* How thin each element is, which is what limits the time step. */
#include "state.h"

#include <gsl/gsl_statistics_double.h>

/* The radius of the inscribed ball of the element that has this point's tangents everywhere. */
static double thickness_at(const wadg_sampler *points, int point) {
  const small_matrix gradients = wadg_invert_small(wadg_sampler_tangents(points, point));
  double sum = 0, slanted[3] = {0};
  for (int axis = 0; axis < points->dimension; axis++) {
    sum += sqrt(wadg_dot(3, gradients.at[axis], gradients.at[axis]));
    for (int d = 0; d < 3; d++) slanted[d] += gradients.at[axis][d];
  }
  return 2 /
         (sum + (points->mesh->shape == WADG_QUAD ? sum / 2 : sqrt(wadg_dot(3, slanted, slanted))));
}

wadg_status wadg_crossing_times(const wadg_mesh *mesh, const double *speeds, double *times,
                                wadg_error *error) {
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler points = {0};
  WADG_TRY(wadg_landmarks_create(mesh, 0.75, &points, error));
  for (int e = 0; e < mesh->element_count; e++) {
    wadg_sampler_place(&points, e, true);
    times[e] = INFINITY;
    for (int p = 0; p < (mesh->curved[e] < 0 ? 1 : points.count); p++)
      times[e] = fmin(times[e], thickness_at(&points, p) / (speeds ? speeds[e] : 1));
  }
  return WADG_OK;
}

wadg_status wadg_mesh_step_limit(const wadg_mesh *mesh, const double *speeds,
                                 wadg_step_limit *limit, wadg_error *error) {
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler points = {0};
  WADG_TRY(wadg_landmarks_create(mesh, 0.75, &points, error));
  WADG_SCRATCH(double, times, mesh->element_count);
  WADG_TRY(wadg_crossing_times(mesh, speeds, times, error));
  double shortest = INFINITY;
  *limit = (wadg_step_limit){0};
  for (int e = 0; e < mesh->element_count; e++)
    if (times[e] < shortest * (1 - 1e-9)) shortest = times[e], limit->element = e;
  wadg_sampler_place(&points, limit->element, false);
  wadg_sampler_position(&points, 0, limit->position);
  limit->ratio = gsl_stats_median(times, 1, mesh->element_count) / shortest;
  return WADG_OK;
}
