/* Meshes of a box with any corners, whose top may follow a topography. They need no mesher. */
#ifndef WADG_BOX_H
#define WADG_BOX_H

#include <wadg/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The last axis points up: z, or y in two dimensions. */
typedef struct {
  wadg_shape shape;
  int cells[3]; /* along each axis */
  double low[3], high[3];
  /* Unless it is NULL, the top's height above a position whose last coordinate is zero. The upper
     layers of cells stretch to meet it, as elements of the geometric order `order`. */
  wadg_status (*topography)(void *user, const double position[3], double *height,
                            wadg_error *error);
  void *user;
  int order;
} wadg_box_outline;

/* The sides are the groups xmin, xmax, ymin and so on, which are numbered from 1. A quadrilateral
   or a hexahedron has its reference axes along the box's. */
WADG_API wadg_status wadg_mesh_fill_box(const wadg_box_outline *outline, wadg_mesh **mesh,
                                        wadg_error *error);
/* The height of the top of a mesh that was made from `outline`, at a position's horizontal
   coordinates. It is a polynomial in each element, so it only approximates the topography. */
WADG_API double wadg_mesh_box_top(const wadg_box_outline *outline, const wadg_mesh *mesh,
                                  const double *position);

#ifdef __cplusplus
}
#endif
#endif
