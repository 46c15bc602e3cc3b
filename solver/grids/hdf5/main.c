/* wadg-hdf5 VERSION FILE DATASET RESULT: writes a dataset as a wadg_stored_array, and then its
   values. It is the only program that links libhdf5. */
#include "reader.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <sys/time.h>
#include <unistd.h>

static void give_up(int number) {
  static const char message[] = "libhdf5 never finishes reading it; the file is probably damaged";
  (void)number;
  _exit(write(STDOUT_FILENO, message, sizeof message - 1) > 0 ? 1 : 2);
}

/* Some damage sends libhdf5 into an endless loop. This counts the processor's time alone, so a slow
   disk does no harm. */
static void allow_time_for(hssize_t values) {
  signal(SIGVTALRM, give_up);
  setitimer(ITIMER_VIRTUAL,
            &(struct itimerval){.it_value.tv_sec = 5 + WADG_MAX(values, 0) / 500000}, NULL);
}

typedef struct {
  char names[1024];
  int count;
} listing;

static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *link, void *user) {
  enum { MOST_LISTED = 24 };
  listing *all = user;
  const hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(group, name, H5P_DEFAULT) : -1;
  if (dataset < 0 || H5DSis_scale(dataset) > 0) return 0;
  if (all->count++ == MOST_LISTED) {
    wadg_append(all->names, sizeof all->names, " and more");
    return 1;
  }
  wadg_append(all->names, sizeof all->names, "%s'%s'", *all->names ? ", " : "", name);
  return 0;
}

static wadg_status open_dataset(const char *path, const char *name, hid_t *dataset,
                                wadg_error *error) {
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0) {
    const char *reason = wadg_hdf5_failure();
    WADG_CHECK_INPUT(!strstr(reason, "truncated"), "it is truncated");
    WADG_CHECK_INPUT(!strstr(reason, "lock") && !strstr(reason, "already open"),
                     "it cannot be locked, so it may still be open for writing. If it is not, set "
                     "HDF5_USE_FILE_LOCKING=FALSE");
    return WADG_FAILURE(WADG_ERROR_INPUT, "libhdf5 cannot open it (%s)", reason);
  }
  if (*name && (*dataset = H5Dopen2(file, name, H5P_DEFAULT)) >= 0) return WADG_OK;
  char reason[256] = "";
  wadg_append(reason, sizeof reason, "%s", wadg_hdf5_failure());
  WADG_CHECK_INPUT(!*name || H5Lexists(file, name, H5P_DEFAULT) <= 0 ||
                       H5Gopen2(file, name, H5P_DEFAULT) >= 0,
                   "libhdf5 cannot open that dataset (%s); the file is damaged, or is from a "
                   "later version of the library",
                   reason);
  listing all = {"", 0};
  WADG_CHECK_INPUT(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_dataset, &all) >= 0,
                   "libhdf5 cannot list its datasets (%s); the file is probably damaged",
                   wadg_hdf5_failure());
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s; it has %s",
                      *name ? "it has no such dataset" : "give the name of a dataset",
                      all.count ? all.names : "none");
}

static wadg_status run(char **words, wadg_error *error) {
  WADG_CHECK_INPUT(strcmp(words[1], WADG_VERSION) == 0,
                   "wadg-hdf5 is from version " WADG_VERSION ", not %s", words[1]);
  static wadg_stored_array array;
  hid_t dataset = -1;
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  allow_time_for(0);
  WADG_TRY(open_dataset(words[2], words[3], &dataset, error));
  allow_time_for(H5Sget_simple_extent_npoints(H5Dget_space(dataset)));
  WADG_TRY(wadg_hdf5_read_values(dataset, &array, error));
  WADG_TRY(wadg_hdf5_describe_axes(dataset, &array, error));
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(words[4], "wbe");
  WADG_REQUIRE(file && fwrite(&array, sizeof array, 1, file) == 1 &&
                   fwrite(array.values, (size_t)wadg_array_bytes(&array), 1, file) == 1 &&
                   fflush(file) == 0,
               WADG_ERROR_SYSTEM, "cannot write its values to '%s': %s. TMPDIR chooses the folder",
               words[4], strerror(errno));
  return WADG_OK;
}

int main(int count, char **words) {
  if (count != 5) {
    fputs("wadg-hdf5 is run by wadg, to read the grids that a case names.\n", stderr);
    return 2;
  }
  wadg_error error;
  const wadg_status status = run(words, &error);
  if (status != WADG_OK) fputs(error.message, stdout);
  fflush(stdout);
  _exit(status == WADG_OK ? 0 : 1); /* the library's own clean-up can fail on a damaged file */
}
