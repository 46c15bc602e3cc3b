/* Arrays that grow, and numbers that are sorted into buckets. */
#ifndef WADG_LISTS_H
#define WADG_LISTS_H

#include "mesh_internal.h"

#define LIST_OF(type)                                                                              \
  struct {                                                                                         \
    __typeof__(type) *items;                                                                       \
    size_t count, capacity;                                                                        \
  }
/* A list's array is its first member, so this releases it. */
#define SCOPED_LIST WADG_CLEANUP(wadg_free_at)
#define APPEND(list, ...)                                                                          \
  do {                                                                                             \
    if ((list).count == (list).capacity)                                                           \
      WADG_TRY(wadg_reserve(&(list).items, &(list).capacity, (list).count + 1,                     \
                            sizeof *(list).items, error));                                         \
    (list).items[(list).count] = (__VA_ARGS__);                                                    \
    (list).count++;                                                                                \
  } while (0)
#define FOR_EACH_IN(item, list)                                                                    \
  for (__typeof__(*(list).items) *item = (list).items;                                             \
       (list).count && (item) < (list).items + (list).count; (item)++)

typedef LIST_OF(int) int_list;
typedef LIST_OF(double) double_list;

static inline int wadg_compare_doubles(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}
/* Sorts a list whose items start with a double, by that. */
#define SORT_BY_FIRST(list)                                                                        \
  ((list).count ? qsort((list).items, (list).count, sizeof *(list).items, wadg_compare_doubles)    \
                : (void)0)

typedef struct {
  int number, next;
} bucket_entry;
typedef struct {
  int *firsts; /* each bucket's latest entry, counted from 1 */
  LIST_OF(bucket_entry) entries;
} buckets;

static inline wadg_status wadg_put_in_bucket(buckets *self, size_t bucket, int number,
                                             wadg_error *error) {
  APPEND(self->entries, (bucket_entry){number, self->firsts[bucket]});
  self->firsts[bucket] = (int)self->entries.count;
  return WADG_OK;
}
static inline const bucket_entry *wadg_bucket_entry(const buckets *self, int place) {
  return place ? self->entries.items + place - 1 : NULL;
}
#define FOR_EACH_IN_BUCKET(entry, self, bucket)                                                    \
  for (const bucket_entry *entry = wadg_bucket_entry(self, (self)->firsts[bucket]); entry;         \
       (entry) = wadg_bucket_entry(self, (entry)->next))
static inline void wadg_free_buckets(buckets *self) {
  free(self->firsts);
  free(self->entries.items);
}

/* The item that stands for a set, where each item has a parent in its set. */
static inline int wadg_root_of(int *parents, int item) {
  while (parents[item] != item) {
    parents[item] = parents[parents[item]];
    item = parents[item];
  }
  return item;
}

/* Every index with low <= index < high, x fastest. The range must not be empty. */
static inline bool wadg_next_index(int index[3], const int low[3], const int high[3]) {
  for (int d = 0; d < 3; d++) {
    if (++index[d] < high[d]) return true;
    index[d] = low[d];
  }
  return false;
}
#define FOR_EACH_INDEX(index, low, high)                                                           \
  for (int index[3] = {(low)[0], (low)[1], (low)[2]}, more_##index = 1; more_##index;              \
       more_##index = wadg_next_index(index, low, high))

#endif
