/* Meshes of the unit cube or square with joints. They are made of blocks, each divided into cubes,
   which may be cut into simplices. */
#ifndef WADG_TEST_JOINTED_H
#define WADG_TEST_JOINTED_H

#include "testing.h"

typedef enum {
  /* By x and y: whole cubes, cubes of a third and of a half, and simplices of a half. */
  QUADRANTS,
  EVERY_JOINT, /* the same, with cubes among the simplices, so that a face meets both shapes */
  HALVES,      /* whole cubes, and beyond x = 1/2 simplices of a half */
  CHECKERED,   /* every other block is cut into simplices */
  LAST_CUT,    /* only the last is, at half the size, so that local steps pay */
  CUBES,       /* whole, and beyond x = 1/2 of a half */
  SIMPLICES    /* as the second half of HALVES, everywhere */
} joint_layout;

typedef struct {
  int dimension;
  joint_layout layout;
  int blocks[3];
  /* Bends the elements smoothly, and leaves the walls and the planes x = 1/2 and y = 1/2 in place.
   */
  double warp;
  double shear;  /* then makes the cube a parallelepiped */
  double length; /* and multiplies x by this, unless it is 0 */
} jointed_request;

wadg_mesh *test_jointed_mesh(jointed_request request);

#endif
