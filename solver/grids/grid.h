/* Values at equally spaced points, and how they are interpolated. */
#ifndef WADG_GRID_H
#define WADG_GRID_H

#include "support.h"

/* It does not own its values. A point is named by its index along x, y and z. */
typedef struct {
  int dimension;                /* a position's further coordinates are ignored */
  size_t counts[3], strides[3]; /* at least two points, and the values from one to the next */
  double origin[3], spacing[3]; /* a spacing may be negative */
  bool is_single;               /* the values are floats, and not doubles */
  bool is_nearest;              /* a value holds for half a spacing; otherwise it is linear */
  const void *values;
} wadg_grid;

/* Where a point's value is among all of them. */
size_t wadg_grid_offset(const wadg_grid *grid, const size_t index[3]);
double wadg_grid_value(const wadg_grid *grid, const size_t index[3]);
/* Sets as many coordinates as the grid has dimensions. */
void wadg_grid_position(const wadg_grid *grid, const size_t index[3], double *position);

/* Beyond the grid, this takes the nearest point of it. It returns false if it needs a value that is
   not finite, and `fault` is then that value's index. */
bool wadg_grid_interpolate(const wadg_grid *grid, const double *position, double *value,
                           size_t fault[3]);
/* The coordinates at which the grid begins and ends along an axis. */
void wadg_grid_reach(const wadg_grid *grid, int axis, double ends[2]);
/* The first axis along which a position lies beyond the grid by more than rounding, or -1. */
int wadg_grid_missed_axis(const wadg_grid *grid, const double *position);

/* The points with indices from `first` to below `end`. */
typedef struct {
  size_t first[3], end[3];
} wadg_grid_window;
/* The points from `low` to `high`, which may be infinite. Returns false if there are none. */
bool wadg_grid_points_within(const wadg_grid *grid, const double *low, const double *high,
                             wadg_grid_window *window);
/* Moves an index, which starts as the window's `first`. Returns false after the last point. */
bool wadg_grid_next(const wadg_grid_window *window, size_t index[3]);

typedef struct {
  bool is_finite;
  double lowest, highest; /* of the finite values */
  uint64_t digest;        /* of each point's position and value as floats, in any order */
} wadg_grid_summary;
wadg_grid_summary wadg_grid_summarise(const wadg_grid *grid);

#endif
