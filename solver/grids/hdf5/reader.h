/* What the files of wadg-hdf5 share. The program is brief, so it leaves its handles to its exit. */
#ifndef WADG_HDF5_READER_H
#define WADG_HDF5_READER_H

#include "grids/array.h"

#include <hdf5.h>

/* Why the latest call of the library failed, in its own words. */
const char *wadg_hdf5_failure(void);

enum { WADG_MOST_NUMBERS = 8 };
/* Returns how many numbers an attribute has: 0 if it is absent or holds something else. */
int wadg_hdf5_numbers(hid_t object, const char *name, double numbers[WADG_MOST_NUMBERS]);
/* An attribute's text, which is empty if there is none. It lasts until the next call. */
const char *wadg_hdf5_text(hid_t object, const char *name);

/* A dataset's shape and values, unpacked by NetCDF's conventions. */
wadg_status wadg_hdf5_read_values(hid_t dataset, wadg_stored_array *array, wadg_error *error);
/* Adds the names and coordinates of its axes. */
wadg_status wadg_hdf5_describe_axes(hid_t dataset, wadg_stored_array *array, wadg_error *error);

#endif
