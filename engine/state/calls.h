/* The host's services, as the engine calls them. */
#ifndef WADG_CALLS_H
#define WADG_CALLS_H

#include "state.h"

/* An array on the device, which the pool destroys. */
wadg_status wadg_create_array(const wadg_engine *engine, wadg_pool *pool, size_t bytes,
                              void **array, wadg_error *error);
/* The same, with a copy of the host's first `used` bytes. */
wadg_status wadg_copy_array(const wadg_engine *engine, wadg_pool *pool, size_t bytes, size_t used,
                            const void *host, void **array, wadg_error *error);
wadg_status wadg_upload(const wadg_engine *engine, void *array, size_t offset, size_t bytes,
                        const void *host, wadg_error *error);
wadg_status wadg_download(const wadg_engine *engine, void *array, size_t offset, size_t bytes,
                          void *host, wadg_error *error);
/* Makes engine->scratch hold this many bytes, until its next user. */
wadg_status wadg_need_scratch(wadg_engine *engine, size_t bytes, wadg_error *error);

/* Gives every MPI rank the failure of any. Work that can fail on one rank alone must pass through
   this before the next collective call. */
wadg_status wadg_on_all(const wadg_engine *engine, wadg_status status, wadg_error *error);
#define WADG_ON_ALL(call) WADG_TRY(wadg_on_all(engine, call, error))
void wadg_add_up(const wadg_engine *engine, double *values, int count);
void wadg_take_max(const wadg_engine *engine, double *value, int *where);
/* Broadcasts from rank 0. */
void wadg_send_to_all(const wadg_engine *engine, void *bytes, size_t size);

static inline wadg_status wadg_check_whole(const wadg_engine *engine, wadg_error *error) {
  WADG_REQUIRE(!engine->is_broken, WADG_ERROR_MEMORY,
               "the fields were lost when the batches could not be made again for new points");
  return WADG_OK;
}

#endif
