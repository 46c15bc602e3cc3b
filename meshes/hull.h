/* The straight-sided element on an element's vertices. */
#ifndef WADG_HULL_H
#define WADG_HULL_H

#include "mesh_internal.h"

typedef struct {
  int faces;
  double size; /* the longest distance between two vertices */
  double warp; /* how far a face of four vertices departs from its mean plane, at most */
  double corner[WADG_MAX_FACES][3]; /* a point in the plane of each face */
  double inward[WADG_MAX_FACES][3]; /* its unit normal */
  double height[WADG_MAX_FACES];    /* of the farthest vertex above it; 0 if the hull is flat */
} hull;

hull wadg_hull_of(const wadg_mesh *mesh, int element);
/* How far a position lies inside the plane of a face. */
double wadg_hull_depth(const hull *self, int face, const double position[3]);
/* Where the straight-sided element puts the reference point with these vertex shares. */
void wadg_straight_position(const wadg_mesh *mesh, int element, const double *shares,
                            double position[3]);
/* How far the element's nodes are from there, with the warp of its faces. */
double wadg_bulge_of(const wadg_mesh *mesh, int element);

#endif
