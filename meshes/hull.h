/* The straight-sided element on an element's vertices. */
#ifndef WADG_HULL_H
#define WADG_HULL_H

#include "mesh_internal.h"

typedef struct {
  int faces;
  double size;         /* the longest distance between two vertices */
  double corner[4][3]; /* a vertex of each face */
  double inward[4][3]; /* its unit normal */
  double height[4];    /* of the farthest vertex above it; 0 if the hull is flat */
} hull;

hull wadg_hull_of(const wadg_mesh *mesh, int element);
/* How far a position lies inside the plane of a face. */
double wadg_hull_depth(const hull *self, int face, const double position[3]);
/* Where the straight-sided element puts the reference point with these vertex shares. */
void wadg_straight_position(const wadg_mesh *mesh, int element, const double shares[4],
                            double position[3]);
/* How far the element's nodes are from there. */
double wadg_bulge_of(const wadg_mesh *mesh, int element);

#endif
