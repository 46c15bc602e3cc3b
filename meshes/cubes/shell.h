/* Makes the elements of a plan: its cubes, and the simplices of the shell around them. */
#ifndef WADG_SHELL_H
#define WADG_SHELL_H

#include "plan.h"

/* An element with its region, or a face with its surface. Its corners are in Gmsh's order. */
typedef struct {
  int corners[WADG_MAX_VERTICES], label;
} labelled;
typedef LIST_OF(labelled) labelled_list;

/* Points that are found again by their positions. */
typedef struct {
  point_list points;
  double tolerance;
  size_t bucket_count;
  buckets table;
} point_set;

typedef struct {
  const cube_plan *plan;
  point_set set;
  int *point_of; /* for each point of the survey that is kept, else -1 */
  labelled_list cubes, simplices;
  /* The cubes' faces that are in a surface; and the faces on both sides of the joints. */
  labelled_list squares, joined_squares, joined_triangles;
  /* The pieces that bound the shell or lie in it. One of a joint alone has the part -1. */
  piece_list facets;
  piece_list rims; /* in three dimensions, the segments that bound surfaces */
} placed_mesh;

/* A space to fill with simplices: the whole shell, or its part of one plane. */
typedef struct patch patch;
struct patch {
  int dimension;
  point_list points;
  int fixed_count; /* the first points are the facets' corners */
  piece_list facets;
  LIST_OF(fine_spot) seeds; /* where a mesher must look, or it might miss a small fine zone */
  labelled_list simplices;
  /* The label of the simplices at a position, and their size. It is -1 where none are wanted. */
  int (*label_at)(const patch *self, const double position[3], double *size);
  const void *user;
};

/* Fills a box around a patch with simplices, which have its facets among their faces. */
typedef wadg_status patch_mesher(patch *self, wadg_error *error);

/* ---- shell.c ---- */
/* Fails unless the elements have the volume of each region and the area of each surface. */
wadg_status wadg_place_elements(const cube_plan *plan, patch_mesher *mesher, placed_mesh *mesh,
                                wadg_error *error);
void wadg_placed_destroy(placed_mesh *mesh);

/* ---- outlines.c ---- */
/* Makes the cubes, and all the facets and rims but for the reached surfaces' triangles. */
wadg_status wadg_outline_shell(placed_mesh *mesh, wadg_error *error);

/* ---- points.c ---- */
wadg_status wadg_point_set_create(point_set *set, size_t expected, double tolerance,
                                  wadg_error *error);
/* -1 if there is none. */
int wadg_find_point(const point_set *set, model_point point);
/* Adds the point unless it is there. */
wadg_status wadg_number_point(point_set *set, model_point point, int *number, wadg_error *error);

/* ---- patches.c ---- */
/* Keeps the wanted simplices, and labels them. `sides` gets how many of them each facet has. */
wadg_status wadg_trim_patch(patch *self, int *sides, wadg_error *error);
void wadg_patch_destroy(patch *self);

/* ---- improving.c ---- */
/* Makes the simplices thicker, and keeps the facets. Some points may be left unused. */
wadg_status wadg_improve_patch(patch *self, wadg_error *error);

#endif
