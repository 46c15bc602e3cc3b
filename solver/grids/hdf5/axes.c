/* The names and coordinates of a dataset's axes. NetCDF's dimensions are HDF5's dimension scales.
 */
#include "reader.h"

#include <ctype.h>
#include <float.h>
#include <hdf5_hl.h>
#include <math.h>
#include <strings.h>

static double value_at(const wadg_stored_array *array, size_t i) {
  return array->is_single ? ((const float *)array->values)[i] : ((const double *)array->values)[i];
}

static wadg_status read_coordinates(hid_t scale, wadg_stored_axis *axis, wadg_error *error) {
  WADG_CLEANUP(wadg_array_free) wadg_stored_array points = {0};
  const wadg_status status = wadg_hdf5_read_values(scale, &points, error);
  if (status != WADG_OK) wadg_add_context(error, axis->name);
  WADG_TRY(status);
  WADG_CHECK_INPUT(points.rank == 1 && points.axes[0].count == axis->count,
                   "its axis '%s' has %zu points, but %.0f coordinates", axis->name, axis->count,
                   wadg_array_count(&points));
  axis->has_coordinates = true;
  axis->first = value_at(&points, 0);
  axis->last = value_at(&points, axis->count - 1);
  axis->rounding =
      (points.is_single ? FLT_EPSILON : DBL_EPSILON) * fmax(fabs(axis->first), fabs(axis->last));
  const double spacing = (axis->last - axis->first) / (double)(axis->count - 1);
  axis->is_even = spacing != 0;
  for (size_t i = 0; i < axis->count; i++)
    axis->is_even =
        axis->is_even && fabs(value_at(&points, i) - axis->first - (double)i * spacing) <=
                             axis->rounding + 0.01 * fabs(spacing);
  return WADG_OK;
}

static wadg_status read_scale(hid_t scale, wadg_stored_axis *axis, wadg_error *error) {
  char path[WADG_PATH_SIZE] = "";
  H5Iget_name(scale, path, sizeof path);
  if (!*axis->name && strrchr(path, '/'))
    wadg_append(axis->name, sizeof axis->name, "%s", strrchr(path, '/') + 1);
  const char *letter = wadg_hdf5_text(scale, "axis");
  if (strlen(letter) == 1 && strchr("xyzXYZ", *letter)) axis->letter = (char)tolower(*letter);
  axis->points_down = strcasecmp(wadg_hdf5_text(scale, "positive"), "down") == 0;
  const bool is_bare = strstr(wadg_hdf5_text(scale, "NAME"), "but not a netCDF variable");
  return is_bare || axis->count < 2 ? WADG_OK : read_coordinates(scale, axis, error);
}

static herr_t keep_scale(hid_t dataset, unsigned axis, hid_t scale, void *kept) {
  (void)dataset, (void)axis;
  H5Iinc_ref(*(hid_t *)kept = scale);
  return 1;
}

wadg_status wadg_hdf5_describe_axes(hid_t dataset, wadg_stored_array *array, wadg_error *error) {
  const bool has_scales = H5Aexists(dataset, "DIMENSION_LIST") != 0;
  for (int a = 0; a < array->rank; a++) {
    wadg_stored_axis *axis = &array->axes[a];
    hid_t scale = -1;
    H5DSget_label(dataset, a, axis->name, sizeof axis->name);
    WADG_CHECK_INPUT(!has_scales || H5DSiterate_scales(dataset, a, NULL, keep_scale, &scale) >= 0,
                     "libhdf5 cannot read its dimensions; the file is probably damaged");
    if (scale >= 0) WADG_TRY(read_scale(scale, axis, error));
  }
  /* MATLAB lists its axes backwards, so that they are in C's order. */
  if (H5Aexists(dataset, "MATLAB_class") <= 0) return WADG_OK;
  array->is_fortran = true;
  for (int a = 0; a < array->rank / 2; a++) {
    const wadg_stored_axis last = array->axes[array->rank - 1 - a];
    array->axes[array->rank - 1 - a] = array->axes[a];
    array->axes[a] = last;
  }
  return WADG_OK;
}
