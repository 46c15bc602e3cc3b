#include "ghosts.h"
#include "halo.h"
#include "joints.h"
#include "rings.h"
#include "turns.h"

/* In the order in which a trace passes through them. */
static const ghost_kind *const GHOST_KINDS[] = {&wadg_facet_ghosts, &wadg_halo_ghosts,
                                                &wadg_ring_ghosts, &wadg_turned_ghosts,
                                                &wadg_joint_ghosts};

#define FOR_EACH_GHOST_KIND(k, engine)                                                             \
  for (int k = 0; (k) < WADG_COUNT(GHOST_KINDS); (k)++)                                            \
    if ((engine)->ghosts[k])

static void give_face_slots(wadg_engine *engine, batch *part) {
  element_space *space = part->kind->space;
  const int faces = space->topology->faces;
  part->first_row = space->slots / faces;
  for (int local = part->first; local < part->first + part->count; local++)
    for (int f = 0; f < faces; f++)
      engine->own_slot[local * engine->topology->faces + f] = space->slots++;
}

static void give_facet_slots(wadg_engine *engine, batch *part) {
  for (int local = part->first; engine->mesh->facet_count && local < part->first + part->count;
       local++)
    FOR_EACH_FACE_OF (face, engine->mesh, engine->element_of[local])
      if (wadg_as_facet(engine->mesh, face))
        engine->own_slot[wadg_local_face(engine, face)] =
            engine->spaces[wadg_space_of_face(engine, face)].slots++;
}

static void give_slots(wadg_engine *engine, int level, void (*give)(wadg_engine *, batch *),
                       slot_range *ranges) {
  FOR_EACH_SPACE (s, engine) ranges[s].first = engine->spaces[s].slots;
  FOR_EACH_BATCH_OF (part, engine, level) {
    give(engine, part);
    if (part->role > BORDER) continue;
    FOR_EACH_SPACE (s, engine) ranges[s].on_border = engine->spaces[s].slots - ranges[s].first;
  }
}

/* A spare face, or another rank's facet, has no slot: -1. A wall reads none. */
static wadg_status number_slots(wadg_engine *engine, wadg_error *error) {
  const int total = wadg_first_local_facet(engine) + engine->mesh->facet_count;
  WADG_ALLOCATE_IN(&engine->passing, engine->own_slot, total);
  WADG_ALLOCATE_IN(&engine->passing, engine->slot_read, total);
  for (int local = 0; local < total; local++) engine->own_slot[local] = -1;
  FOR_EACH_SPACE (s, engine) engine->spaces[s].slots = 0;
  for (int l = 0; l < engine->level_count; l++)
    give_slots(engine, l, give_face_slots, engine->levels[l].faces);
  for (int l = 0; l < engine->level_count; l++)
    give_slots(engine, l, give_facet_slots, engine->levels[l].facets);
  for (int local = 0; local < total; local++) {
    const int link = engine->mesh->neighbors[wadg_face_in_mesh(engine, local)],
              across = link == WADG_WALL ? -1 : wadg_local_face(engine, link / WADG_LINK_STRIDE);
    engine->slot_read[local] = across < 0 ? -1 : engine->own_slot[across];
  }
  return WADG_OK;
}

static wadg_status create_traces(wadg_engine *engine, int number, wadg_error *error) {
  element_space *space = &engine->spaces[number];
  WADG_CHECK_INPUT(space->slots <=
                       wadg_constant_of(space->set, "MAX_ELEMENTS") * space->topology->faces,
                   "one rank cannot index %d faces; use more ranks", space->slots);
  for (int i = 0; i < 2; i++)
    WADG_TRY(wadg_create_array(engine, &engine->of_layout,
                               space->slots * wadg_face_bytes(engine, number), &space->traces[i],
                               error));
  return WADG_OK;
}

wadg_status wadg_plan_ghosts(wadg_engine *engine, wadg_error *error) {
  WADG_TRY(number_slots(engine, error));
  for (int k = 0; k < WADG_COUNT(GHOST_KINDS); k++) {
    engine->ghosts[k] = NULL;
    WADG_TRY(GHOST_KINDS[k]->plan(engine, &engine->ghosts[k], error));
  }
  FOR_EACH_SPACE (s, engine) WADG_TRY(create_traces(engine, s, error));
  return WADG_OK;
}

void *wadg_ghosts_of(const wadg_engine *engine, const ghost_kind *kind) {
  FOR_EACH_GHOST_KIND (k, engine)
    if (GHOST_KINDS[k] == kind) return engine->ghosts[k];
  return NULL;
}

void wadg_list_ghost_kernels(const wadg_engine *engine, char *list, size_t size) {
  FOR_EACH_GHOST_KIND (k, engine) wadg_append(list, size, "%s", GHOST_KINDS[k]->kernels);
}

wadg_status wadg_ghosts_before_stage(wadg_engine *engine, int level, double dt, wadg_error *error) {
  FOR_EACH_GHOST_KIND (k, engine) {
    if (GHOST_KINDS[k]->before_stage)
      WADG_TRY(GHOST_KINDS[k]->before_stage(engine, engine->ghosts[k], level, dt, error));
  }
  return WADG_OK;
}

wadg_status wadg_ghosts_after_borders(wadg_engine *engine, int level, wadg_status status,
                                      wadg_error *error) {
  FOR_EACH_GHOST_KIND (k, engine) {
    if (GHOST_KINDS[k]->after_borders)
      status = GHOST_KINDS[k]->after_borders(engine, engine->ghosts[k], level, status, error);
  }
  return status;
}

wadg_status wadg_ghosts_after_traces(wadg_engine *engine, int level, wadg_status status,
                                     wadg_error *error) {
  FOR_EACH_GHOST_KIND (k, engine) {
    if (GHOST_KINDS[k]->after_traces)
      status = GHOST_KINDS[k]->after_traces(engine, engine->ghosts[k], level, status, error);
  }
  return status;
}
