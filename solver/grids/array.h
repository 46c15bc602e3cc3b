/* An array as a file stores it, and the grid that it becomes. */
#ifndef WADG_ARRAY_H
#define WADG_ARRAY_H

#include "grid.h"

enum { WADG_ARRAY_MAX_RANK = 8 };

typedef struct {
  size_t count;
  char name[64]; /* empty if the file gives none */
  char letter;   /* the axis that the file's attributes say it is, or 0 */
  bool points_down;
  /* Its coordinates, if the file has any. `rounding` is how far their type lets them be off. */
  bool has_coordinates, is_even;
  double first, last, rounding;
} wadg_stored_axis;

/* A value that the file marks as missing is not a number. */
typedef struct {
  int rank;
  wadg_stored_axis axes[WADG_ARRAY_MAX_RANK];
  bool is_fortran; /* the first axis is the fastest, and not the last */
  bool is_single;
  char units[64]; /* of the values; empty if the file gives none */
  void *values;
} wadg_stored_array;

/* Counted in doubles, so that the sizes in a damaged file cannot overflow. */
static inline double wadg_array_count(const wadg_stored_array *array) {
  double count = 1;
  for (int a = 0; a < array->rank; a++) count *= (double)array->axes[a].count;
  return count;
}
static inline double wadg_array_bytes(const wadg_stored_array *array) {
  return wadg_array_count(array) * (array->is_single ? sizeof(float) : sizeof(double));
}
static inline wadg_status wadg_array_allocate(wadg_stored_array *array, wadg_error *error) {
  const double bytes = wadg_array_bytes(array);
  WADG_CHECK_INPUT(bytes > 0, "it holds no values");
  WADG_REQUIRE(bytes < 1e15 && (array->values = wadg_allocate((size_t)bytes, 1)), WADG_ERROR_MEMORY,
               "there is no memory for its %.3g GB of values", 1e-9 * bytes);
  return WADG_OK;
}
static inline void wadg_array_free(wadg_stored_array *array) { free(array->values); }

/* Reads a .npy, HDF5 or NetCDF-4 file. Free the array, after a failure too. */
wadg_status wadg_read_array(const char *path, const char *dataset, wadg_stored_array *array,
                            wadg_error *error);
/* Makes the values that equal `mark`, in the array's precision, missing. */
void wadg_mark_missing(wadg_stored_array *array, double mark);
/* From just after the file's six magic bytes. `size` is the whole file's. */
wadg_status wadg_read_npy(FILE *file, size_t size, wadg_stored_array *array, wadg_error *error);

/* Where the user says that an array lies. */
typedef struct {
  int dimension;
  const char *axes; /* which axis each of its indices runs along, as in "zyx"; or NULL */
  bool is_given;    /* whether the origin and the spacing are */
  double origin[3], spacing[3];
} wadg_placement;
/* The grid shares the array's values. `account` receives how the array was understood. */
wadg_status wadg_place_array(const wadg_stored_array *array, const wadg_placement *placement,
                             wadg_grid *grid, char *account, size_t size, wadg_error *error);

#endif
