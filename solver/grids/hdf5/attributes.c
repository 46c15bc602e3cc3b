/* Attributes, and the library's errors. */
#include "reader.h"

static char text[256];

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *user) {
  (void)user;
  if (depth == 0) snprintf(text, sizeof text, "%s", entry->desc);
  return 0;
}

const char *wadg_hdf5_failure(void) {
  *text = '\0';
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, NULL);
  return text;
}

int wadg_hdf5_numbers(hid_t object, const char *name, double numbers[WADG_MOST_NUMBERS]) {
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hssize_t count = H5Sget_simple_extent_npoints(H5Aget_space(attribute));
  return count > 0 && count <= WADG_MOST_NUMBERS &&
                 H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) >= 0
             ? (int)count
             : 0;
}

const char *wadg_hdf5_text(hid_t object, const char *name) {
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
  memset(text, 0, sizeof text);
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(H5Aget_space(attribute)) != 1)
    return text;
  char *held = NULL;
  if (H5Tis_variable_str(type) <= 0) {
    if (H5Tget_size(type) < sizeof text) H5Aread(attribute, type, text);
  } else if (H5Aread(attribute, type, &held) >= 0 && held) {
    snprintf(text, sizeof text, "%s", held);
  }
  return text;
}
