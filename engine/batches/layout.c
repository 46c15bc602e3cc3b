/* Decides in what order this rank holds its elements. */
#include "batches.h"
#include "ghosts/ghosts.h"
#include "ghosts/halo.h"

static int role_of(const wadg_engine *engine, int element, bool is_probed) {
  FOR_EACH_FACE_OF (face, engine->mesh, element)
    if (wadg_rank_across(engine, face) >= 0) return is_probed ? PROBED_BORDER : BORDER;
  return is_probed ? PROBED : INTERIOR;
}

static void mark_probed(const probe_list *list, bool *is_probed) {
  for (size_t p = 0; p < list->count; p++) is_probed[list->items[p].element] = true;
}

/* Leaves each own element's batch in local_of, and counts the batches. */
static wadg_status classify(wadg_engine *engine, wadg_error *error) {
  bool *is_probed = NULL;
  WADG_ALLOCATE_IN(&engine->passing, is_probed, engine->mesh->element_count);
  if (!engine->method.lends_batches)
    mark_probed(&engine->placed_sources, is_probed),
        mark_probed(&engine->placed_receivers, is_probed);
  for (int e = 0; e < engine->mesh->element_count; e++) {
    engine->local_of[e] = -1;
    if (engine->owner[e] != engine->ranks.own) continue;
    engine->local_of[e] = engine->level_of[e] * BATCHES +
                          role_of(engine, e, is_probed[e]) * MOST_KINDS +
                          (int)(wadg_kind_of(engine, e) - engine->kinds);
    engine->batches[engine->local_of[e]].count++;
  }
  for (int b = 0; b < engine->level_count * BATCHES; b++) {
    batch *part = &engine->batches[b];
    part->kind = &engine->kinds[b % MOST_KINDS];
    part->role = b % BATCHES / MOST_KINDS;
    part->level = b / BATCHES;
    part->first = engine->local_count;
    if (b % BATCHES == 0) engine->levels[part->level].first = part->first;
    engine->levels[part->level].count += part->count;
    engine->local_count += part->count;
  }
  return WADG_OK;
}

static wadg_status number_elements(wadg_engine *engine, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  int *along_curve = NULL;
  WADG_ALLOCATE_IN(&engine->passing, along_curve, mesh->element_count);
  WADG_TRY(wadg_mesh_locality_order(mesh, along_curve, error));
  WADG_ALLOCATE_IN(&engine->of_layout, engine->element_of, engine->local_count);
  WADG_ALLOCATE_IN(&engine->of_layout, engine->seed, engine->local_count);
  int filled[WADG_MAX_LEVELS * BATCHES] = {0};
  for (int place = 0; place < mesh->element_count; place++) {
    const int e = along_curve[place], b = engine->local_of[e];
    if (b < 0) continue;
    const int local = engine->local_of[e] = engine->batches[b].first + filled[b]++;
    engine->element_of[local] = e;
    engine->seed[local] = place;
  }
  return WADG_OK;
}

wadg_status wadg_lay_out(wadg_engine *engine, wadg_error *error) {
  wadg_pool_empty(&engine->of_layout);
  memset(engine->batches, 0, sizeof engine->batches);
  memset(engine->levels, 0, sizeof engine->levels);
  engine->local_count = 0;
  WADG_ALLOCATE_IN(&engine->of_layout, engine->local_of, engine->mesh->element_count);
  WADG_TRY(classify(engine, error));
  WADG_TRY(number_elements(engine, error));
  return wadg_plan_ghosts(engine, error);
}

static bool holds_apart(wadg_engine *engine, const probe_list *list) {
  for (size_t p = 0; p < list->count; p++) {
    const int local = engine->local_of[list->items[p].element];
    FOR_EACH_BATCH (part, engine) {
      if ((part->role == BORDER || part->role == INTERIOR) && local >= part->first &&
          local < part->first + part->count)
        return false;
    }
  }
  return true;
}

bool wadg_layout_suits_points(wadg_engine *engine) {
  return engine->method.lends_batches || (holds_apart(engine, &engine->placed_sources) &&
                                          holds_apart(engine, &engine->placed_receivers));
}
