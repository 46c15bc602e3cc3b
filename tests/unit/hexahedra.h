/* Meshes of hexahedra with every kind of element and every way for two faces to meet. */
#ifndef WADG_TEST_HEXAHEDRA_H
#define WADG_TEST_HEXAHEDRA_H

#include "testing.h"

enum { NUMBERINGS = 48 };

/* The unit cube in 4 x 4 x 4 cells. Those below x = 1/4 stay cubes, those up to x = 1/2 are
   sheared, and the rest are curved. */
wadg_mesh *test_bent_hexahedra(void);
/* A copy in which element e has the numbering (first + 7 e) mod 48, half of which are mirrored. The
   mesh library's own renumbering would undo that, and is left out unless `renumbers`. */
wadg_mesh *test_turned_hexahedra(const wadg_mesh *mesh, int first, bool renumbers);

#endif
