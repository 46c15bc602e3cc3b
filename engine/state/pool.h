/* Things that are released together. With these, no function has to clean up when it fails. */
#ifndef WADG_POOL_H
#define WADG_POOL_H

#include "plain.h"

typedef struct {
  void *thing;
  void (*release)(void *thing);
} pool_item;

/* It starts as zeros. */
typedef struct {
  size_t count, capacity;
  pool_item *items;
} wadg_pool;

/* Takes a thing over. If that fails, it is released at once. */
wadg_status wadg_pool_keep(wadg_pool *pool, void *thing, void (*release)(void *),
                           wadg_error *error);
/* Zeroed memory, or NULL. */
void *wadg_pool_allocate(wadg_pool *pool, size_t count, size_t size);
void wadg_pool_empty(wadg_pool *pool);

#define WADG_ALLOCATE_IN(pool, pointer, count)                                                     \
  WADG_CHECK_MEMORY((pointer) = WADG_LIKE(pointer)                                                 \
                        wadg_pool_allocate(pool, (size_t)(count), sizeof *(pointer)))

#endif
