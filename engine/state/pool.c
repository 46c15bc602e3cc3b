#include "pool.h"

wadg_status wadg_pool_keep(wadg_pool *pool, void *thing, void (*release)(void *),
                           wadg_error *error) {
  const wadg_status status =
      wadg_reserve(&pool->items, &pool->capacity, pool->count + 1, sizeof *pool->items, error);
  if (status == WADG_OK)
    pool->items[pool->count++] = (pool_item){thing, release};
  else
    release(thing);
  return status;
}

void *wadg_pool_allocate(wadg_pool *pool, size_t count, size_t size) {
  void *memory = wadg_allocate(count, size);
  return memory && wadg_pool_keep(pool, memory, free, NULL) == WADG_OK ? memory : NULL;
}

void wadg_pool_empty(wadg_pool *pool) {
  for (size_t i = pool->count; i > 0; i--) pool->items[i - 1].release(pool->items[i - 1].thing);
  free(pool->items);
  memset(pool, 0, sizeof *pool);
}
