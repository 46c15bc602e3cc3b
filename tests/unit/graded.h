/* Small meshes on which fast stepping takes several levels. */
#ifndef WADG_GRADED_H
#define WADG_GRADED_H

#include "testing.h"

/* The unit box, warped, with each column of cells exp(grading / cells) times as wide as the one
   before. */
wadg_mesh *test_graded_mesh(wadg_shape shape, int cells, double grading, double warp);
wadg_method test_fast_method(int order, const char *form);
/* A rigid wall for each face, in new memory. */
double *test_rigid_walls(const wadg_mesh *mesh);

#endif
