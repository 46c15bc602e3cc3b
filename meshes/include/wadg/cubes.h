/* Mixed meshes of models: cubes or squares where they fit, and simplices elsewhere. */
#ifndef WADG_CUBES_H
#define WADG_CUBES_H

#include <wadg/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The edge of a cube or square that is as accurate as Gmsh's simplices of size 1, for polynomials
   of the degree `order`. */
WADG_API double wadg_cube_edge(int dimension, int order);

/* As wadg_mesh_run_geo, wadg_mesh_from_step and wadg_mesh_ball, whose `order` is `geometry_order`
   here. `size` is the simplices', and the cubes' suits polynomials of the degree `order`, 1 to 8.
   Where cubes would not pay or cannot be placed, the mesh is that of those functions, and a line of
   its `remarks` says why. A script is then run twice. */
WADG_API wadg_status wadg_mesh_run_geo_mixed(const char *path, int geometry_order, double size,
                                             int order, wadg_mesh **mesh, wadg_error *error);
WADG_API wadg_status wadg_mesh_from_step_mixed(const char *path, int geometry_order, double size,
                                               int order, wadg_mesh **mesh, wadg_error *error);
WADG_API wadg_status wadg_mesh_ball_mixed(int dimension, int geometry_order, double size, int order,
                                          wadg_mesh **mesh, wadg_error *error);

/* Estimates how many times sooner a run would end on a mixed mesh of the model that a mesh of
   simplices was made from, with local steps if `has_levels`. `speeds` has each element's largest,
   or is NULL for one speed everywhere. */
WADG_API wadg_status wadg_mesh_gain_of_cubes(const wadg_mesh *mesh, const double *speeds, int order,
                                             int has_levels, double *gain, wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
