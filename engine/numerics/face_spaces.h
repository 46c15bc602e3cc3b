/* The polynomials on a face, and the L2 projections between those of a face and of its facets. */
#ifndef WADG_FACE_SPACES_H
#define WADG_FACE_SPACES_H

#include "coupling.h"
#include "state/pool.h"

enum { MOST_FACE_POINTS = 256 };

/* The values at `count` points, each times its scale, which hold a polynomial on a face. */
typedef struct {
  wadg_shape shape; /* of the element */
  int order, modes, count;
  double
      *to_values; /* [mode][point]: the projection of a function, from its means times each mode */
  double *from_values; /* [mode][point]: the modes' coefficients */
} face_space;

/* `points` are reference points on the element's first face. */
wadg_status wadg_face_space_create(wadg_pool *pool, wadg_shape shape, int order, int count,
                                   const double *points, const double *scales, face_space *space,
                                   wadg_error *error);

/* Fills matrix[point read][point written], for the projection onto the facet or else onto the face.
   On the face, the facet's polynomial is taken as zero outside the facet. */
void wadg_project_at_joint(const face_space *of_face, const face_space *of_facet,
                           const wadg_mesh_facet *facet, bool is_onto_facet, double *matrix);

#endif
