/* A script's mixed mesh, beside its plain one. */
#ifndef WADG_PLACED_H
#define WADG_PLACED_H

#include "testing.h"
#include <wadg/cubes.h>

/* The last lines of a script, which make each region and each surface a group. */
#define GROUPS_IN_SPACE                                                                            \
  "all() = Volume{:}; For i In {0 : #all() - 1}\n Physical Volume(all(i)) = all(i);\n EndFor\n"    \
  "all() = Surface{:}; For i In {0 : #all() - 1}\n Physical Surface(all(i)) = all(i);\n EndFor\n"
#define GROUPS_IN_PLANE                                                                            \
  "all() = Surface{:}; For i In {0 : #all() - 1}\n Physical Surface(all(i)) = all(i);\n EndFor\n"  \
  "all() = Curve{:}; For i In {0 : #all() - 1}\n Physical Curve(all(i)) = all(i);\n EndFor\n"

typedef struct {
  wadg_mesh *plain, *mixed;
} mesh_pair;
void test_release_pair(mesh_pair *pair);

/* The cubes are for order 4. If the plain mesh cannot be made, that is the result. */
wadg_status test_mesh_both_ways(const char *script, int geometry_order, mesh_pair *pair,
                                wadg_error *error);
/* The two must have the same groups, whose volumes and areas agree to `tolerance`; and so must
   those of their walls, and of their periodic faces. */
void test_expect_same_model(const mesh_pair *pair, double tolerance);
/* The share of the volume that is in cubes. */
double test_share_of_cubes(const wadg_mesh *mesh);

#endif
