#include "ghosts.h"
#include "halo.h"
#include "rings.h"
#include "turns.h"

/* In the order in which a trace passes through them. */
static const ghost_kind *const GHOST_KINDS[] = {&wadg_halo_ghosts, &wadg_ring_ghosts,
                                                &wadg_turned_ghosts};

#define FOR_EACH_GHOST_KIND(k, engine)                                                             \
  for (int k = 0; (k) < WADG_COUNT(GHOST_KINDS); (k)++)                                            \
    if ((engine)->ghosts[k])

wadg_status wadg_plan_ghosts(wadg_engine *engine, wadg_error *error) {
  engine->slots = engine->local_count * engine->topology->faces;
  WADG_ALLOCATE_IN(&engine->passing, engine->slot_read, engine->slots);
  for (int face = 0; face < engine->slots; face++) {
    const int link = engine->mesh->neighbors[wadg_face_in_mesh(engine, face)];
    engine->slot_read[face] =
        link == WADG_WALL ? -1 : wadg_local_face(engine, link / WADG_LINK_STRIDE);
  }
  for (int k = 0; k < WADG_COUNT(GHOST_KINDS); k++) {
    engine->ghosts[k] = NULL;
    WADG_TRY(GHOST_KINDS[k]->plan(engine, &engine->ghosts[k], error));
  }
  WADG_CHECK_INPUT(engine->slots <=
                       wadg_constant_of(engine->sets, "MAX_ELEMENTS") * engine->topology->faces,
                   "one rank cannot index %d faces; use more ranks", engine->slots);
  for (int i = 0; i < 2; i++)
    WADG_TRY(wadg_create_array(engine, &engine->of_layout,
                               (size_t)engine->slots * engine->face_size * engine->real_bytes,
                               &engine->traces[i], error));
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
