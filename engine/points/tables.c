/* The sparse tables that the kernels add_points and read_points take, built element by element. */
#include "points.h"

static int compare_probes(const void *left, const void *right) {
  const probe *a = (const probe *)left, *b = (const probe *)right;
  if (a->local != b->local) return a->local - b->local;
  if (a->number != b->number) return a->number - b->number;
  int d = 0;
  while (d < 2 && a->point[d] == b->point[d]) d++;
  return (a->point[d] > b->point[d]) - (a->point[d] < b->point[d]);
}

wadg_status wadg_own_probes(wadg_engine *engine, const probe_list *all, probe_list *own,
                            wadg_error *error) {
  own->count = 0;
  WADG_ALLOCATE_IN(&engine->of_tables, own->items, all->count);
  for (size_t i = 0; i < all->count; i++) {
    probe next = all->items[i];
    next.local = engine->local_of[next.element];
    if (next.local >= 0) own->items[own->count++] = next;
  }
  qsort(own->items, own->count, sizeof *own->items, compare_probes);
  return WADG_OK;
}

wadg_status wadg_draft_point(const wadg_engine *engine, const batch *part, table_draft *draft,
                             int local, const double *shape, int field, int signal,
                             wadg_error *error) {
  const size_t modes = part->kind->space->modes, bytes = modes * engine->real_bytes;
  WADG_CHECK_INPUT(draft->count < INT32_MAX / 2,
                   "there are too many sources or receivers for one rank");
  if (!draft->ranges) WADG_ALLOCATE(draft->ranges, 2 * (size_t)part->count);
  WADG_TRY(wadg_reserve(&draft->drives, &draft->drive_capacity, draft->count + 1,
                        2 * sizeof *draft->drives, error));
  WADG_TRY(wadg_reserve(&draft->shapes, &draft->shape_capacity, draft->count + 1, bytes, error));
  int *range = draft->ranges + 2 * (size_t)(local - part->first);
  if (range[0] == range[1]) range[0] = (int)draft->count;
  draft->drives[2 * draft->count] = field, draft->drives[2 * draft->count + 1] = signal;
  wadg_to_reals(engine, modes, shape, draft->shapes + draft->count * bytes);
  range[1] = (int)++draft->count;
  return WADG_OK;
}

/* The runtime asks for an entry per element, however few are used. */
static wadg_status upload_list(wadg_engine *engine, const batch *part, size_t count, size_t size,
                               const void *host, void **array, wadg_error *error) {
  const size_t bytes = WADG_MAX(count, (size_t)part->count) * size;
  return host ? wadg_copy_array(engine, &engine->of_tables, bytes, count * size, host, array, error)
              : wadg_create_array(engine, &engine->of_tables, bytes, array, error);
}

static wadg_status upload_table(wadg_engine *engine, const batch *part, const table_draft *draft,
                                bool is_read, point_table *table, wadg_error *error) {
  const size_t real = engine->real_bytes, pair = 2 * sizeof(int);
  WADG_TRY(upload_list(engine, part, part->count, pair, draft->ranges, &table->ranges, error));
  WADG_TRY(upload_list(engine, part, draft->count, part->kind->space->modes * real, draft->shapes,
                       &table->shapes, error));
  for (int moment = 0; is_read && moment <= engine->stages; moment++)
    WADG_TRY(upload_list(engine, part, draft->count, engine->fields * real, NULL,
                         &table->values[moment], error));
  if (!is_read)
    WADG_TRY(upload_list(engine, part, draft->count, pair, draft->drives, &table->drives, error));
  table->count = (int)draft->count;
  return WADG_OK;
}

wadg_status wadg_finish_table(wadg_engine *engine, const batch *part, table_draft *draft,
                              wadg_status status, bool is_read, point_table *table,
                              wadg_error *error) {
  if (status == WADG_OK && draft->count)
    status = upload_table(engine, part, draft, is_read, table, error);
  free(draft->ranges);
  free(draft->drives);
  free(draft->shapes);
  memset(draft, 0, sizeof *draft);
  return status;
}
