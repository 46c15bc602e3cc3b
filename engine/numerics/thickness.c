/* How thin each element is, which is what limits the time step. */
#include "sampler.h"

/* The radius of the inscribed ball of the simplex that has this point's tangents everywhere. The
   spectral radius of a quadrilateral or hexahedron is a sum over its axes, so there it is a
   harmonic mean of the widths. */
static double thickness_at(const wadg_sampler *points, int point) {
  const small_matrix gradients = wadg_invert_small(wadg_sampler_tangents(points, point));
  double sum = 0, slanted[3] = {0};
  for (int axis = 0; axis < points->dimension; axis++) {
    sum += sqrt(wadg_dot(3, gradients.at[axis], gradients.at[axis]));
    for (int d = 0; d < 3; d++) slanted[d] += gradients.at[axis][d];
  }
  return 2 /
         (sum + (wadg_is_tensor(points->shape) ? sum / 2 : sqrt(wadg_dot(3, slanted, slanted))));
}

static wadg_status time_shape(const wadg_mesh *mesh, wadg_shape shape, const double *speeds,
                              double *times, wadg_error *error) {
  wadg_sampler points;
  const wadg_status status = wadg_landmarks_create(mesh, shape, 0.75, &points, error);
  for (int e = 0; status == WADG_OK && e < mesh->element_count; e++) {
    if (wadg_element_shape(mesh, e) != shape) continue;
    wadg_sampler_place(&points, e, true);
    times[e] = INFINITY;
    for (int p = 0; p < (mesh->curved[e] < 0 ? 1 : points.count); p++)
      times[e] = fmin(times[e], thickness_at(&points, p) / (speeds ? speeds[e] : 1));
  }
  wadg_sampler_destroy(&points);
  return status;
}

wadg_status wadg_travel_times(const wadg_mesh *mesh, const double *speeds, double *times,
                              wadg_error *error) {
  WADG_TRY(time_shape(mesh, mesh->shape, speeds, times, error));
  return mesh->shapes ? time_shape(mesh, wadg_simplex_of(mesh->shape), speeds, times, error)
                      : WADG_OK;
}
