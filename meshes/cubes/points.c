/* A hash table of positions, so that cubes and simplices share their vertices. */
#include "shell.h"

/* The table's bins are this many tolerances wide, so a search seldom looks in two. */
static const double BIN = 256;

wadg_status wadg_point_set_create(point_set *set, size_t expected, double tolerance,
                                  wadg_error *error) {
  *set = (point_set){.tolerance = tolerance, .bucket_count = expected + 1};
  WADG_ALLOCATE(set->table.firsts, set->bucket_count);
  return WADG_OK;
}

static int64_t bin_of(const point_set *set, double x) {
  return llround(x / (BIN * set->tolerance));
}

static size_t bucket_of(const point_set *set, const int64_t bins[3]) {
  uint64_t hash = 0;
  for (int d = 0; d < 3; d++) hash = (hash ^ hash >> 29 ^ (uint64_t)bins[d]) * 0x9E3779B97F4A7C15U;
  return (hash >> 16) % set->bucket_count;
}

int wadg_find_point(const point_set *set, model_point point) {
  int64_t first[3];
  int counts[3];
  for (int d = 0; d < 3; d++) {
    first[d] = bin_of(set, point.at[d] - set->tolerance);
    counts[d] = (int)(bin_of(set, point.at[d] + set->tolerance) - first[d]) + 1;
  }
  FOR_EACH_INDEX (next, (int[3]){0}, counts) {
    const int64_t bins[3] = {first[0] + next[0], first[1] + next[1], first[2] + next[2]};
    FOR_EACH_IN_BUCKET (entry, &set->table, bucket_of(set, bins))
      if (wadg_distance(3, set->points.items[entry->number].at, point.at) <= set->tolerance)
        return entry->number;
  }
  return -1;
}

wadg_status wadg_number_point(point_set *set, model_point point, int *number, wadg_error *error) {
  if ((*number = wadg_find_point(set, point)) >= 0) return WADG_OK;
  *number = (int)set->points.count;
  APPEND(set->points, point);
  const int64_t bins[3] = {bin_of(set, point.at[0]), bin_of(set, point.at[1]),
                           bin_of(set, point.at[2])};
  return wadg_put_in_bucket(&set->table, bucket_of(set, bins), *number, error);
}
