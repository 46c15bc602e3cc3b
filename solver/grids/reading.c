/* Tells a file's format by its first bytes, and reads its array. */
#include "array.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>

/* HDF5's signature follows a block of the user's, which is empty or a power of two from 512. */
static bool is_hdf5(FILE *file) {
  char signature[8];
  for (long offset = 0; fseek(file, offset, SEEK_SET) == 0 && fread(signature, 8, 1, file) == 1;
       offset = offset ? 2 * offset : 512)
    if (memcmp(signature, "\211HDF\r\n\032\n", 8) == 0) return true;
  return false;
}

static wadg_status read_handed_over(const char *path, wadg_stored_array *array, wadg_error *error) {
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  const bool has_header = file && fread(array, sizeof *array, 1, file) == 1;
  array->values = NULL;
  if (has_header) WADG_TRY(wadg_array_allocate(array, error));
  WADG_REQUIRE(has_header && fread(array->values, (size_t)wadg_array_bytes(array), 1, file) == 1,
               WADG_ERROR_SYSTEM, "cannot read what wadg-hdf5 wrote to '%s'", path);
  return WADG_OK;
}

/* Only a helper program links libhdf5. It can crash on a damaged file, and loading it and the
   libraries that it needs would delay every run. */
static wadg_status read_hdf5(const char *path, const char *dataset, wadg_stored_array *array,
                             wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char helper[WADG_PATH_SIZE], result[WADG_PATH_SIZE];
  wadg_find_helper("wadg-hdf5", "WADG_HDF5_HELPER", helper);
  WADG_TRY(wadg_join_path(result, workspace.path, "array", error));
  WADG_SCOPED char *output = NULL;
  int exit_code = 0;
  const wadg_status status = wadg_run_program(
      (const char *[]){helper, WADG_VERSION, path, dataset ? dataset : "", result, NULL}, &output,
      &exit_code, error);
  if (status == WADG_ERROR_UNAVAILABLE)
    wadg_add_context(
        error,
        "HDF5 and NetCDF-4 are read by wadg-hdf5, which is built where libhdf5 is installed");
  WADG_TRY(status);
  WADG_CHECK_INPUT(exit_code >= 0, "libhdf5 could not read it (%s); the file is probably damaged",
                   strsignal(-exit_code));
  WADG_CHECK_INPUT(exit_code == 0, "%s", output);
  return read_handed_over(result, array, error);
}

static bool starts_with(const char *bytes, const char *magic) {
  return strncmp(bytes, magic, strlen(magic)) == 0;
}

wadg_status wadg_read_array(const char *path, const char *dataset, wadg_stored_array *array,
                            wadg_error *error) {
  *array = (wadg_stored_array){0};
  struct stat status;
  WADG_CHECK_INPUT(stat(path, &status) == 0, "%s", strerror(errno));
  WADG_CHECK_INPUT(S_ISREG(status.st_mode), "it is not a regular file");
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  WADG_CHECK_INPUT(file, "%s", strerror(errno));
  char magic[7] = "";
  WADG_CHECK_INPUT(fread(magic, 1, 6, file) > 0, "it is empty");
  if (starts_with(magic, "\223NUMPY")) {
    WADG_CHECK_INPUT(!dataset, "a .npy file holds one array, so it takes no dataset");
    return wadg_read_npy(file, (size_t)status.st_size, array, error);
  }
  WADG_CHECK_INPUT(!starts_with(magic, "CDF") || magic[3] > 5,
                   "it is a classic NetCDF-3 file; convert it with: nccopy -k nc4 OLD.nc NEW.nc");
  WADG_CHECK_INPUT(!starts_with(magic, "PK\3\4"),
                   "it is a ZIP archive, as a .npz file is; save the array alone with numpy.save");
  WADG_CHECK_INPUT(is_hdf5(file), "it is not a .npy, HDF5 or NetCDF-4 file");
  return read_hdf5(path, dataset, array, error);
}

void wadg_mark_missing(wadg_stored_array *array, double mark) {
  float *singles = array->values;
  double *doubles = array->values;
  for (size_t i = 0, count = (size_t)wadg_array_count(array); i < count; i++) {
    if (array->is_single && singles[i] == (float)mark) singles[i] = NAN;
    if (!array->is_single && doubles[i] == mark) doubles[i] = NAN;
  }
}
