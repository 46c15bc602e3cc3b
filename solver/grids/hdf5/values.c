/* Reads a dataset, and undoes the packing and the marks of missing values that NetCDF's attributes
   describe. */
#include "reader.h"

#include <math.h>
#include <strings.h>

typedef struct {
  double scale, offset;
  double wrap; /* what a negative value gains, if the type is signed only in name */
  double lowest, highest, marks[2 * WADG_MOST_NUMBERS];
  int mark_count;
} packing;

/* Leaves `value` as it is if the dataset lacks the attribute. */
static wadg_status read_number(hid_t dataset, const char *name, double *value, wadg_error *error) {
  double numbers[WADG_MOST_NUMBERS];
  if (H5Aexists(dataset, name) == 0) return WADG_OK;
  WADG_CHECK_INPUT(wadg_hdf5_numbers(dataset, name, numbers) == 1,
                   "its attribute %s is not one number", name);
  *value = numbers[0];
  return WADG_OK;
}

/* NetCDF fills what was never written with a default mark, which a byte does not have. */
static bool find_default_mark(hid_t dataset, hid_t type, double *mark) {
  const hid_t creation = H5Dget_create_plist(dataset);
  const bool is_netcdf = H5Aexists_by_name(dataset, "/", "_NCProperties", H5P_DEFAULT) > 0 ||
                         H5Aexists(dataset, "_Netcdf4Coordinates") > 0;
  H5D_fill_value_t state = H5D_FILL_VALUE_UNDEFINED;
  H5Pfill_value_defined(creation, &state);
  return is_netcdf && H5Tget_size(type) > 1 && state == H5D_FILL_VALUE_USER_DEFINED &&
         H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, mark) >= 0;
}

static double as_stored(const packing *self, double value) {
  return value < 0 ? value + self->wrap : value;
}

static wadg_status read_packing(hid_t dataset, hid_t type, packing *self, wadg_error *error) {
  *self = (packing){.scale = 1, .lowest = -INFINITY, .highest = INFINITY};
  WADG_TRY(read_number(dataset, "scale_factor", &self->scale, error));
  WADG_TRY(read_number(dataset, "add_offset", &self->offset, error));
  if (H5Tget_class(type) == H5T_INTEGER &&
      strcasecmp(wadg_hdf5_text(dataset, "_Unsigned"), "true") == 0)
    self->wrap = ldexp(1, 8 * (int)H5Tget_size(type));
  double numbers[WADG_MOST_NUMBERS];
  if (wadg_hdf5_numbers(dataset, "valid_min", numbers)) self->lowest = as_stored(self, numbers[0]);
  if (wadg_hdf5_numbers(dataset, "valid_max", numbers)) self->highest = as_stored(self, numbers[0]);
  if (wadg_hdf5_numbers(dataset, "valid_range", numbers) == 2)
    self->lowest = as_stored(self, numbers[0]), self->highest = as_stored(self, numbers[1]);
  self->mark_count = wadg_hdf5_numbers(dataset, "_FillValue", self->marks);
  if (!self->mark_count) self->mark_count = find_default_mark(dataset, type, self->marks);
  self->mark_count += wadg_hdf5_numbers(dataset, "missing_value", self->marks + self->mark_count);
  /* A writer may give these as doubles beside values that it rounded to floats. */
  if (H5Tget_class(type) == H5T_FLOAT && H5Tget_size(type) == sizeof(float)) {
    for (int i = 0; i < self->mark_count; i++) self->marks[i] = (float)self->marks[i];
    self->lowest = (float)self->lowest, self->highest = (float)self->highest;
  }
  return WADG_OK;
}

static double unpack(const packing *self, double value) {
  for (int i = 0; i < self->mark_count; i++)
    if (value == self->marks[i]) return NAN;
  value = as_stored(self, value);
  return value < self->lowest || value > self->highest ? NAN : value * self->scale + self->offset;
}

static bool is_double(hid_t dataset, const char *attribute) {
  return H5Tget_size(H5Aget_type(H5Aopen(dataset, attribute, H5P_DEFAULT))) > sizeof(float);
}

static wadg_status explain_failure(hid_t dataset, wadg_error *error) {
  wadg_describe(error, "libhdf5 cannot read its values (%s); the file is probably damaged",
                wadg_hdf5_failure());
  const hid_t creation = H5Dget_create_plist(dataset);
  for (int i = 0; i < H5Pget_nfilters(creation); i++) {
    char name[64] = "";
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, i, &(unsigned){0}, &(size_t){0}, NULL, sizeof name, name, NULL);
    WADG_CHECK_INPUT(H5Zfilter_avail(filter) > 0,
                     "it is compressed by the filter %d, '%s', which libhdf5 lacks. Save it with "
                     "gzip or zlib, or name the folder of that filter's plugin in HDF5_PLUGIN_PATH",
                     filter, name);
  }
  return WADG_ERROR_INPUT;
}

wadg_status wadg_hdf5_read_values(hid_t dataset, wadg_stored_array *array, wadg_error *error) {
  const hid_t type = H5Dget_type(dataset), space = H5Dget_space(dataset);
  const H5T_class_t kind = H5Tget_class(type);
  WADG_CHECK_INPUT(kind == H5T_FLOAT || kind == H5T_INTEGER,
                   "its values are neither integers nor real numbers");
  /* libhdf5 would put zeros, without a word, in place of a source file that is missing. */
  WADG_CHECK_INPUT(H5Pget_layout(H5Dget_create_plist(dataset)) != H5D_VIRTUAL,
                   "it is a virtual dataset; copy its values into a plain one");
  hsize_t counts[H5S_MAX_RANK];
  array->rank = H5Sget_simple_extent_dims(space, counts, NULL);
  WADG_CHECK_INPUT(array->rank >= 0 && array->rank <= WADG_ARRAY_MAX_RANK, "it has over %d axes",
                   WADG_ARRAY_MAX_RANK);
  for (int a = 0; a < array->rank; a++) array->axes[a].count = counts[a];
  wadg_append(array->units, sizeof array->units, "%s", wadg_hdf5_text(dataset, "units"));
  packing packed;
  WADG_TRY(read_packing(dataset, type, &packed, error));
  array->is_single = H5Tget_size(type) <= (kind == H5T_FLOAT ? 4 : 2) &&
                     (kind == H5T_FLOAT ||
                      !(is_double(dataset, "scale_factor") || is_double(dataset, "add_offset")));
  WADG_TRY(wadg_array_allocate(array, error));
  if (H5Dread(dataset, array->is_single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL,
              H5P_DEFAULT, array->values) < 0)
    return explain_failure(dataset, error);
  float *singles = array->values;
  double *doubles = array->values;
  for (size_t i = 0, count = (size_t)wadg_array_count(array); i < count; i++) {
    if (array->is_single)
      singles[i] = (float)unpack(&packed, singles[i]);
    else
      doubles[i] = unpack(&packed, doubles[i]);
  }
  return WADG_OK;
}
