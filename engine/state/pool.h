/* A pool owns memory and device arrays that are released together, so a function that fails need
   not clean up. */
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

/* Takes ownership of a thing. If that fails, the thing is released at once. */
wadg_status wadg_pool_keep(wadg_pool *pool, void *thing, void (*release)(void *),
                           wadg_error *error);
/* Zeroed memory, or NULL. */
void *wadg_pool_allocate(wadg_pool *pool, size_t count, size_t size);
void wadg_pool_empty(wadg_pool *pool);

#define WADG_ALLOCATE_IN(pool, pointer, count)                                                     \
  WADG_CHECK_MEMORY((pointer) = WADG_LIKE(pointer)                                                 \
                        wadg_pool_allocate(pool, (size_t)(count), sizeof *(pointer)))

#endif
