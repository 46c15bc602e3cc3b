/* Evaluates fields and geometry at a fixed set of reference points, element after element. */
#ifndef WADG_SAMPLER_H
#define WADG_SAMPLER_H

#include "plain.h"
#include <math.h>
#include <wadg/geometry.h>

#ifndef WADG_MAX_FIELDS
#define WADG_MAX_FIELDS 24 /* a kernel set with more defines its own */
#endif
enum {
  MAX_MODES = WADG_MESH_MAX_NODES,
  MAX_FIELDS = WADG_MAX_FIELDS,
  SCRATCH_ROWS = MAX_FIELDS + 2
};

/* out[length] = sum over r of coefficients[r] * matrix[r][length] */
void wadg_combine(int rows, int length, const double *matrix, const double *coefficients,
                  double *out);

double wadg_dot(int count, const double *a, const double *b);

/* In two dimensions its last row and column are the identity's. */
typedef struct {
  double at[3][3];
} small_matrix;
double wadg_small_determinant(const small_matrix *A);
small_matrix wadg_invert_small(small_matrix A);
/* The mapping's derivative at a reference point: at[d][axis]. */
small_matrix wadg_tangents_at(const wadg_mesh *mesh, int element, const double *point);
/* As rows: directions along a face of the mesh, from its corners in an orientation's order, and
   then a direction into its element. */
small_matrix wadg_face_axes(const wadg_mesh *mesh, int face, int orientation);

typedef struct {
  const wadg_mesh *mesh;
  int count, modes, dimension;
  double *weights;            /* of the points, if they are a rule's */
  double *to_points;          /* [mode][point] */
  double *to_modes;           /* [point][mode] */
  double *lattice[2];         /* affine and curved: [value, then each derivative][node][point] */
  double *position, *tangent; /* [d][point] and [axis][d][point], of the element last placed */
  double *jacobian;           /* |J| there */
  double *values;             /* scratch, [SCRATCH_ROWS][point] */
} wadg_sampler;

/* `weights` may be NULL. With any modes, the caller then fills to_modes and transposes it. */
wadg_status wadg_sampler_create(const wadg_mesh *mesh, int modes, int count, const double *points,
                                const double *weights, wadg_sampler *sampler, wadg_error *error);
void wadg_sampler_transpose(wadg_sampler *sampler);
/* An element's centre, and then the points that are `reach` of the way from there to each vertex.
 */
wadg_status wadg_landmarks_create(const wadg_mesh *mesh, double reach, wadg_sampler *points,
                                  wadg_error *error);
void wadg_sampler_destroy(wadg_sampler *sampler);
/* Sets the positions, and the tangents and |J| if `with_metric`. */
void wadg_sampler_place(wadg_sampler *sampler, int element, bool with_metric);
/* As wadg_tangents_at, in the element last placed with its metric. */
small_matrix wadg_sampler_tangents(const wadg_sampler *sampler, int point);
/* A point's position in three dimensions. */
void wadg_sampler_position(const wadg_sampler *sampler, int point, double position[3]);

static inline void wadg_to_points(const wadg_sampler *sampler, const double *modes,
                                  double *values) {
  wadg_combine(sampler->modes, sampler->count, sampler->to_points, modes, values);
}
/* The transpose: weights are the caller's to apply. */
static inline void wadg_to_modes(const wadg_sampler *sampler, const double *values, double *modes) {
  wadg_combine(sampler->count, sampler->modes, sampler->to_modes, values, modes);
}
/* out = V^T diag(weights) V in. It uses the last row of `values`. */
void wadg_apply_weights(const wadg_sampler *sampler, const double *weights, const double *in,
                        double *out);

/* The time that each element's fastest wave takes through its thinnest place. `speeds` may be NULL.
 */
wadg_status wadg_travel_times(const wadg_mesh *mesh, const double *speeds, double *times,
                              wadg_error *error);

#endif
