#include "calls.h"

wadg_status wadg_create_array(const wadg_engine *engine, wadg_pool *pool, size_t bytes,
                              void **array, wadg_error *error) {
  WADG_TRY(engine->device.create(engine->device.user, bytes, array, error));
  return wadg_pool_keep(pool, *array, engine->device.destroy, error);
}

wadg_status wadg_copy_array(const wadg_engine *engine, wadg_pool *pool, size_t bytes, size_t used,
                            const void *host, void **array, wadg_error *error) {
  WADG_TRY(wadg_create_array(engine, pool, bytes, array, error));
  return wadg_upload(engine, *array, 0, used, host, error);
}

wadg_status wadg_upload(const wadg_engine *engine, void *array, size_t offset, size_t bytes,
                        const void *host, wadg_error *error) {
  return engine->device.write(engine->device.user, array, offset, bytes, host, error);
}

wadg_status wadg_download(const wadg_engine *engine, void *array, size_t offset, size_t bytes,
                          void *host, wadg_error *error) {
  return engine->device.read(engine->device.user, array, offset, bytes, host, error);
}

wadg_status wadg_need_scratch(wadg_engine *engine, size_t bytes, wadg_error *error) {
  return wadg_reserve(&engine->scratch, &engine->scratch_bytes, bytes + 1, 1, error);
}

wadg_status wadg_on_all(const wadg_engine *engine, wadg_status status, wadg_error *error) {
  if (engine->ranks.count == 1) return status;
  const wadg_status agreed = engine->ranks.agree(engine->ranks.user, status, error);
  return agreed == WADG_OK ? status : agreed;
}

void wadg_add_up(const wadg_engine *engine, double *values, int count) {
  if (engine->ranks.count > 1) engine->ranks.sum(engine->ranks.user, values, count);
}

void wadg_take_max(const wadg_engine *engine, double *value, int *where) {
  if (engine->ranks.count > 1) engine->ranks.max(engine->ranks.user, value, where);
}

void wadg_send_to_all(const wadg_engine *engine, void *bytes, size_t size) {
  if (engine->ranks.count > 1) engine->ranks.broadcast(engine->ranks.user, bytes, size);
}
