/* Samples the fields at the receivers. */
#include "points.h"

/* Drafts the receivers from `next` on that are in a batch. */
static wadg_status draft_receivers(wadg_engine *engine, const batch *part, size_t *next,
                                   table_draft *draft, wadg_error *error) {
  for (; *next < engine->receivers.count &&
         engine->receivers.items[*next].local < part->first + part->count;
       ++*next) {
    const probe *receiver = &engine->receivers.items[*next];
    double basis[MAX_MODES];
    part->kind->space->basis(receiver->point, basis);
    WADG_TRY(wadg_draft_point(engine, part, draft, receiver->local, basis, 0, 0, error));
    if (engine->equation.mapped_count)
      engine->receiver_frames[*next] = wadg_frame_at(engine, receiver->element, receiver->point);
  }
  return WADG_OK;
}

wadg_status wadg_prepare_receivers(wadg_engine *engine, wadg_error *error) {
  WADG_TRY(wadg_own_probes(engine, &engine->placed_receivers, &engine->receivers, error));
  if (engine->equation.mapped_count)
    WADG_ALLOCATE_IN(&engine->of_tables, engine->receiver_frames, engine->receivers.count);
  size_t next = 0;
  FOR_EACH_BATCH (part, engine) {
    table_draft draft = {0, 0, 0, NULL, NULL, NULL};
    const wadg_status status = draft_receivers(engine, part, &next, &draft, error);
    WADG_TRY(wadg_finish_table(engine, part, &draft, status, true, &part->receivers, error));
    step_level *own = &engine->levels[part->level];
    own->receiver_count += part->receivers.count;
    own->first_receiver = (int)next - own->receiver_count;
  }
  for (step_level *own = engine->levels; own < engine->levels + engine->level_count; own++)
    WADG_ALLOCATE_IN(&engine->of_tables, own->heard,
                     (size_t)(engine->stages + 1) * engine->fields * own->receiver_count);
  return WADG_OK;
}

wadg_status wadg_sample_receivers(wadg_engine *engine, int number, int moment, wadg_error *error) {
  FOR_EACH_BATCH_OF (part, engine, number) {
    const stage_values values = {0, 0, 0, 0, &part->receivers, moment};
    if (part->receivers.count) WADG_TRY(wadg_launch(engine, part, "read_points", values, error));
  }
  return WADG_OK;
}

wadg_status wadg_read_receivers(wadg_engine *engine, int number, int moment, double *values,
                                wadg_error *error) {
  const step_level *own = &engine->levels[number];
  const size_t fields = engine->fields, bytes = fields * engine->real_bytes;
  WADG_TRY(wadg_need_scratch(engine, own->receiver_count * bytes, error));
  char *heard = engine->scratch;
  size_t next = 0;
  FOR_EACH_BATCH_OF (part, engine, number) {
    const point_table *table = &part->receivers;
    if (!table->count) continue;
    WADG_TRY(wadg_download(engine, table->values[moment], 0, table->count * bytes,
                           heard + next * bytes, error));
    next += table->count;
  }
  wadg_from_reals(engine, own->receiver_count * fields, heard, values);
  for (int r = 0; engine->equation.mapped_count && r < own->receiver_count; r++)
    wadg_map_values(engine, &engine->receiver_frames[own->first_receiver + r], TO_PHYSICAL, 1, 1,
                    values + r * fields);
  return WADG_OK;
}

static wadg_status listen_locally(wadg_engine *engine, double *values, wadg_error *error) {
  const size_t fields = engine->fields;
  for (int l = 0; l < engine->level_count; l++) {
    const step_level *own = &engine->levels[l];
    WADG_TRY(wadg_sample_receivers(engine, l, 0, error));
    WADG_TRY(wadg_read_receivers(engine, l, 0, own->heard, error));
    for (int r = 0; r < own->receiver_count; r++)
      memcpy(values + engine->receivers.items[own->first_receiver + r].number * fields,
             own->heard + r * fields, fields * sizeof *values);
  }
  return WADG_OK;
}

wadg_status wadg_listen_now(wadg_engine *engine, double *values, wadg_error *error) {
  const int count = engine->problem.receiver_count * engine->fields;
  if (!count) return WADG_OK;
  memset(values, 0, count * sizeof *values);
  WADG_ON_ALL(listen_locally(engine, values, error));
  wadg_add_up(engine, values, count);
  return WADG_OK;
}
