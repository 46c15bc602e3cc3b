/* How a topography moves the nodes of a box. */
#ifndef WADG_TERRAIN_H
#define WADG_TERRAIN_H

#include "mesh_internal.h"
#include <wadg/box.h>

/* A box's nodes lie on a lattice, with `order` steps to a cell along each axis. */
typedef struct {
  const wadg_box_outline *outline;
  int up, order;  /* the vertical axis, and the geometric order */
  size_t rows[2]; /* how many lattice points the top has along x and along y */
  double *rises;  /* of the top at those, x fastest; NULL without a topography */
  int layers;     /* of the cells that stretch */
} terrain;

wadg_status wadg_terrain_create(const wadg_box_outline *outline, terrain *self, wadg_error *error);
void wadg_terrain_destroy(terrain *self);
void wadg_terrain_position(const terrain *self, const int steps[3], double *position);
/* Adds a warning to the mesh if its cells are far from the height that they were meant to have. */
void wadg_terrain_remark(const terrain *self, wadg_mesh *mesh);

#endif
