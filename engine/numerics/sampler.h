/* Evaluates fields and geometry at a fixed set of reference points, element after element. */
#ifndef WADG_SAMPLER_H
#define WADG_SAMPLER_H

#include "mesh/face_points.h"
#include "products.h"
#include <math.h>

#ifndef WADG_MAX_FIELDS
#define WADG_MAX_FIELDS 24 /* a kernel set with more defines its own */
#endif
enum {
  MAX_MODES = WADG_MESH_MAX_NODES,
  MAX_FIELDS = WADG_MAX_FIELDS,
  SCRATCH_ROWS = MAX_FIELDS + 2
};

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

/* Points of a quadrilateral or hexahedron that are the product of a line's, in any order. */
typedef struct {
  int side; /* the points on the line; 0 if there is no such grid */
  double line[MOST_ALONG];
  int *place; /* of each point, with the first axis fastest */
  bool is_in_order;
  double *scratch;
} point_grid;

typedef enum { AS_MATRIX, AS_LINE /* the matrix of one axis */, AS_DIAGONAL } basis_storage;

typedef struct {
  const wadg_mesh *mesh;
  wadg_shape shape; /* of the elements that it serves */
  int count, order, modes, dimension;
  point_grid grid;
  basis_storage storage;      /* of to_points and to_modes */
  double *weights;            /* of the points, if they are a rule's */
  double *to_points;          /* [mode][point] */
  double *to_modes;           /* [point][mode] */
  double *lattice[2];         /* affine and curved: [value, then each derivative][node][point] */
  double *position, *tangent; /* [d][point] and [axis][d][point], of the element last placed */
  double *jacobian;           /* |J| there */
  double *values;             /* scratch, [SCRATCH_ROWS][point] */
} wadg_sampler;

/* `weights` may be NULL. It has no basis until one is added. */
wadg_status wadg_sampler_create(const wadg_mesh *mesh, wadg_shape shape, int count,
                                const double *points, const double *weights, wadg_sampler *sampler,
                                wadg_error *error);
/* An element's centre, and then the points that are `reach` of the way from there to each vertex.
 */
wadg_status wadg_landmarks_create(const wadg_mesh *mesh, wadg_shape shape, double reach,
                                  wadg_sampler *points, wadg_error *error);
void wadg_sampler_destroy(wadg_sampler *sampler);
/* Sets the positions, and the tangents and |J| if `with_metric`. */
void wadg_sampler_place(wadg_sampler *sampler, int element, bool with_metric);
/* As wadg_tangents_at, in the element last placed with its metric. */
small_matrix wadg_sampler_tangents(const wadg_sampler *sampler, int point);
/* A point's position in three dimensions. */
void wadg_sampler_position(const wadg_sampler *sampler, int point, double position[3]);

/* Dense matrices are too large for a hexahedron, and small enough for a quadrilateral. */
static inline bool wadg_works_by_axes(const wadg_sampler *sampler) {
  return sampler->grid.side && sampler->dimension == 3;
}
/* wadg_along_axes, with the result in the order of the sampler's points. */
void wadg_onto_grid(const wadg_sampler *sampler, int from, const double *const matrices[3],
                    const double *in, double *values);

/* ---- sampled_basis.c ---- */
/* On a quadrilateral or hexahedron, mode i + n j + n^2 k must be a product of one variable's
   polynomials i, j and k. */
typedef struct {
  int order;
  void (*evaluate)(const void *user, const double *point, double *values);
  const void *user;
} wadg_basis_source;
/* For a sampler that was created with these points. */
wadg_status wadg_sampler_add_basis(wadg_sampler *sampler, wadg_basis_source basis,
                                   const double *points, wadg_error *error);
void wadg_to_points(const wadg_sampler *sampler, const double *modes, double *values);
/* The transpose: weights are the caller's to apply. */
void wadg_to_modes(const wadg_sampler *sampler, const double *values, double *modes);
/* out = V^T diag(weights) V in. It uses the last row of `values`. */
void wadg_apply_weights(const wadg_sampler *sampler, const double *weights, const double *in,
                        double *out);

/* The time that each element's fastest wave takes through its thinnest place. `speeds` may be NULL.
 */
wadg_status wadg_travel_times(const wadg_mesh *mesh, const double *speeds, double *times,
                              wadg_error *error);

#endif
