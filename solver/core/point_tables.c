/* The sparse tables that the kernels add_points and read_points take, built element by element. */
#include "state.h"

void wadg_table_draft_destroy(table_draft *draft) {
  free(draft->ranges);
  free(draft->drives);
  free(draft->shapes);
}

wadg_status wadg_draft_point(const wadg_solver *solver, const batch *part, table_draft *draft,
                             int local, const double *shape, int field, int signal,
                             wadg_error *error) {
  const size_t modes = solver->info.modes, bytes = modes * solver->real_bytes;
  WADG_CHECK_INPUT(draft->count < INT32_MAX / 2,
                   "there are too many sources or receivers for one rank");
  if (!draft->ranges) WADG_ALLOCATE(draft->ranges, part->count);
  WADG_TRY(wadg_reserve(&draft->drives, &draft->drive_capacity, draft->count + 1,
                        sizeof *draft->drives, error));
  WADG_TRY(wadg_reserve(&draft->shapes, &draft->shape_capacity, draft->count + 1, bytes, error));
  int *range = draft->ranges[local - part->first];
  if (range[0] == range[1]) range[0] = (int)draft->count;
  memcpy(draft->drives[draft->count], (int[]){field, signal}, sizeof *draft->drives);
  wadg_to_reals(solver, modes, shape, draft->shapes + draft->count * bytes);
  range[1] = (int)++draft->count;
  return WADG_OK;
}

/* The runtime asks for an entry per element, however few are used. */
static wadg_status upload(const wadg_solver *solver, const batch *part, size_t count, size_t size,
                          const void *host, wadg_buffer **buffer, wadg_error *error) {
  WADG_TRY(wadg_buffer_create(solver->device, WADG_MAX(count, (size_t)part->count) * size, buffer,
                              error));
  return host ? wadg_buffer_write(*buffer, 0, count * size, host, error) : WADG_OK;
}

wadg_status wadg_upload_points(const wadg_solver *solver, const batch *part,
                               const table_draft *draft, bool are_read, point_table *table,
                               wadg_error *error) {
  const size_t real = solver->real_bytes;
  table->count = (int)draft->count;
  if (!table->count) return WADG_OK;
  WADG_TRY(upload(solver, part, part->count, sizeof *draft->ranges, draft->ranges, &table->ranges,
                  error));
  WADG_TRY(upload(solver, part, draft->count, solver->info.modes * real, draft->shapes,
                  &table->shapes, error));
  for (int moment = 0; are_read && moment <= solver->info.stages; moment++)
    WADG_TRY(upload(solver, part, draft->count, solver->info.fields * real, NULL,
                    &table->values[moment], error));
  return are_read ? WADG_OK
                  : upload(solver, part, draft->count, sizeof *draft->drives, draft->drives,
                           &table->drives, error);
}

void wadg_point_table_destroy(point_table *table) {
  wadg_buffer_destroy(&table->ranges);
  wadg_buffer_destroy(&table->drives);
  wadg_buffer_destroy(&table->shapes);
  for (int i = 0; i < WADG_COUNT(table->values); i++) wadg_buffer_destroy(&table->values[i]);
}
