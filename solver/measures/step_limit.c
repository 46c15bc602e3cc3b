/* Which element limits the time step. */
#include "sampling.h"

#include <gsl/gsl_statistics_double.h>
#include <wadg/solver.h>

wadg_status wadg_mesh_step_limit(const wadg_mesh *mesh, const double *speeds,
                                 wadg_step_limit *limit, wadg_error *error) {
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler points = {0};
  WADG_SCRATCH(double, times, mesh->element_count);
  WADG_TRY(wadg_travel_times(mesh, speeds, times, error));
  double shortest = INFINITY;
  *limit = (wadg_step_limit){0};
  for (int e = 0; e < mesh->element_count; e++)
    if (times[e] < shortest * (1 - 1e-9)) shortest = times[e], limit->element = e;
  WADG_TRY(
      wadg_landmarks_create(mesh, wadg_element_shape(mesh, limit->element), 0.75, &points, error));
  wadg_sampler_place(&points, limit->element, false);
  wadg_sampler_position(&points, 0, limit->position);
  limit->ratio = gsl_stats_median(times, 1, mesh->element_count) / shortest;
  return WADG_OK;
}
