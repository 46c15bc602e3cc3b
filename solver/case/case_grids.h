/* A case's gridded values. Rank 0 reads their files, and every rank holds them whole. */
#ifndef WADG_CASE_GRIDS_H
#define WADG_CASE_GRIDS_H

#include "case.h"
#include "grids/array.h"

typedef struct wadg_case_grid {
  wadg_field field; /* first, so that a pointer to this is one to a field */
  const char *path, *dataset;
  const char *name, *label; /* for messages: of the file, and of the first key that gives it */
  int given_dimension;      /* of its origin; 0 if it has none */
  bool is_nearest;
  double nodata; /* the mark of a missing value, or not a number */
  wadg_placement placement;
  wadg_stored_array array;
  /* These are known once it is placed. */
  wadg_grid grid;
  wadg_grid_summary summary;
  char account[768];
} wadg_case_grid;

/* One of the case's keys that has a grid over the mesh. */
typedef struct wadg_grid_use {
  wadg_case_grid *grid;
  const char *label;
  int medium; /* of the elements that read it; -1 for all */
} wadg_grid_use;

/* ---- case_grids.c ---- */
/* grid(description, label), for grids.lua. */
int wadg_new_grid(lua_State *lua);
/* From the case on top of the stack. */
void wadg_list_grids(lua_State *lua, wadg_case *self);
/* NULL if the field is not a grid. */
wadg_case_grid *wadg_grid_of(const wadg_field *field);
/* Whether any of a medium's values is interpolated linearly from a grid. */
bool wadg_has_linear_grid(const wadg_case *self, int medium);
wadg_status wadg_place_grid(wadg_case_grid *self, int dimension, wadg_error *error);
wadg_status wadg_refuse_grid_value(const wadg_case_grid *self, const size_t index[3],
                                   wadg_error *error);
/* Writes "(x, y, z)", with as many coordinates as there are dimensions. */
enum { WADG_POSITION_SIZE = 96 };
const char *wadg_name_position(int dimension, const double *position,
                               char text[WADG_POSITION_SIZE]);

/* ---- coverage.c ---- */
/* These place grids, and refuse one that leaves out a part of the mesh or of the box's top, or has
   a value there that is not finite. A topography must also stay above the box's bottom. */
wadg_status wadg_check_grids(const wadg_case *self, wadg_error *error);
wadg_status wadg_check_topography_grid(const wadg_case *self, wadg_error *error);

#endif
