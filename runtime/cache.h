/* The cache of compiled code and tuning results. A failure here only costs time. */
#ifndef WADG_CACHE_H
#define WADG_CACHE_H

#include "device.h"

typedef struct {
  char name[48]; /* the entry's file name */
} cache_key;

void wadg_cache_locate(const char *given, char folder[WADG_PATH_SIZE]);
/* Hashes two NULL-ended lists of texts; `more` may be NULL. */
cache_key wadg_cache_key(const char *ending, const char *const *texts, const char *const *more);
/* Returns false if the entry is absent or damaged. The bytes end with an extra NUL. */
bool wadg_cache_get(wadg_device *device, const cache_key *key, char **bytes, size_t *size);
void wadg_cache_put(wadg_device *device, const cache_key *key, const void *bytes, size_t size);

/* The tuner's winners for these kernels, or for the whole set. `found` says if there are any. */
wadg_status wadg_recall_tuning(wadg_device *device, const wadg_set *set, configuration *choice,
                               bool *found, wadg_error *error);
wadg_status wadg_remember_tuning(wadg_device *device, const wadg_set *set,
                                 const configuration *choice, wadg_error *error);

#endif
