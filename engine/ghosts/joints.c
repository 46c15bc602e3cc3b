#include "joints.h"

/* One launch of join_faces. */
typedef struct {
  int count;
  void *joins, *pieces;
} join_list;

/* The lists of one level, by the space of the facets. Those that are gathered need no border. */
typedef struct {
  join_list on_border[MOST_SPACES], others[MOST_SPACES];
} level_joins;

typedef struct {
  projection_table projections;
  level_joins levels[WADG_MAX_LEVELS];
} joint_state;

/* A join_list on the host. The kernel set's header describes both arrays. */
typedef struct {
  int count, piece_count;
  int (*joins)[4], (*pieces)[2];
} join_draft;

static void begin_join(join_draft *draft, int slot, bool adds) {
  const int join[4] = {draft->piece_count, draft->piece_count, slot, adds};
  memcpy(draft->joins[draft->count++], join, sizeof join);
}

static void add_piece(const wadg_engine *engine, const joint_state *self, join_draft *draft,
                      int facet, int slot) {
  int *piece = draft->pieces[draft->piece_count++];
  piece[0] = slot, piece[1] = self->projections.starts[facet - wadg_first_facet(engine->mesh)];
  draft->joins[draft->count - 1][1] = draft->piece_count;
}

static wadg_status finish_list(wadg_engine *engine, join_draft *draft, join_list *list,
                               wadg_error *error) {
  const size_t join_bytes = draft->count * sizeof *draft->joins,
               piece_bytes = draft->piece_count * sizeof *draft->pieces;
  list->count = draft->count, draft->count = draft->piece_count = 0;
  if (!list->count) return WADG_OK;
  WADG_TRY(wadg_copy_array(engine, &engine->of_layout, join_bytes, join_bytes, draft->joins,
                           &list->joins, error));
  return wadg_copy_array(engine, &engine->of_layout, piece_bytes, piece_bytes, draft->pieces,
                         &list->pieces, error);
}

/* Drafts the joins of one divided face with its facets of one space. */
typedef void join_drafter(wadg_engine *engine, const joint_state *self, int face, int space,
                          join_draft *draft);

static void draft_facets(wadg_engine *engine, const joint_state *self, int face, int space,
                         join_draft *draft) {
  FOR_EACH_PART (facet, engine->mesh, face) {
    if (wadg_space_of_face(engine, facet) != space) continue;
    begin_join(draft, engine->own_slot[wadg_local_face(engine, facet)], false);
    add_piece(engine, self, draft, facet, engine->own_slot[wadg_local_face(engine, face)]);
  }
}

/* A face may meet both shapes. The first launch that has it gives it its ghost, and the second
 * adds. */
static void draft_ghost(wadg_engine *engine, const joint_state *self, int face, int space,
                        join_draft *draft) {
  int *ghost = &engine->slot_read[wadg_local_face(engine, face)];
  bool has_begun = false, adds = false;
  FOR_EACH_PART (facet, engine->mesh, face)
    adds = adds || wadg_space_of_face(engine, facet) < space;
  FOR_EACH_PART (facet, engine->mesh, face) {
    if (wadg_space_of_face(engine, facet) != space) continue;
    if (!has_begun && !adds) *ghost = engine->spaces->slots++;
    if (!has_begun) begin_join(draft, *ghost, adds);
    has_begun = true;
    add_piece(engine, self, draft, facet, engine->slot_read[wadg_local_face(engine, facet)]);
  }
}

static void draft_batch(wadg_engine *engine, const joint_state *self, const batch *part, int space,
                        join_drafter *drafter, join_draft *draft) {
  const int faces = engine->topology->faces;
  for (int local = part->first * faces; local < (part->first + part->count) * faces; local++)
    if (wadg_is_divided(engine->mesh, wadg_face_in_mesh(engine, local)))
      drafter(engine, self, wadg_face_in_mesh(engine, local), space, draft);
}

static wadg_status plan_joins(wadg_engine *engine, bool is_onto_facets, void **state,
                              wadg_error *error) {
  if (!engine->mesh->facet_count) return WADG_OK;
  joint_state *self = NULL;
  join_draft draft = {0, 0, NULL, NULL};
  WADG_ALLOCATE_IN(&engine->of_layout, self, 1);
  WADG_ALLOCATE_IN(&engine->passing, draft.joins, engine->mesh->facet_count);
  WADG_ALLOCATE_IN(&engine->passing, draft.pieces, engine->mesh->facet_count);
  *state = self;
  WADG_TRY(wadg_tabulate_projections(engine, is_onto_facets, &self->projections, error));
  for (int level = 0; level < engine->level_count; level++)
    FOR_EACH_SPACE (s, engine)
      for (int on_border = 0; on_border < 2; on_border++) {
        level_joins *own = &self->levels[level];
        FOR_EACH_BATCH_OF (part, engine, level) {
          if ((is_onto_facets && part->role <= BORDER) == on_border)
            draft_batch(engine, self, part, s, is_onto_facets ? draft_facets : draft_ghost, &draft);
        }
        WADG_TRY(
            finish_list(engine, &draft, on_border ? &own->on_border[s] : &own->others[s], error));
      }
  return WADG_OK;
}

static wadg_status plan_facets(wadg_engine *engine, void **state, wadg_error *error) {
  return plan_joins(engine, true, state, error);
}

static wadg_status plan_gathering(wadg_engine *engine, void **state, wadg_error *error) {
  return plan_joins(engine, false, state, error);
}

static wadg_status launch_joins(const wadg_engine *engine, const joint_state *self,
                                const join_list *lists, bool is_onto_facets, int parity,
                                wadg_error *error) {
  FOR_EACH_SPACE (s, engine) {
    const element_space *from = &engine->spaces[is_onto_facets ? 0 : s],
                        *to = &engine->spaces[is_onto_facets ? s : 0];
    if (!lists[s].count) continue;
    const wadg_named arguments[] = {{"count", NULL, (double)lists[s].count},
                                    {"their_points", NULL, (double)from->face_points},
                                    {"joins", lists[s].joins, 0},
                                    {"pieces", lists[s].pieces, 0},
                                    {"projections", self->projections.array, 0},
                                    {"their_faces", from->traces[parity], 0},
                                    {"faces", to->traces[parity], 0}};
    WADG_TRY(to->set->launch(to->set->user, "join_faces", WADG_COUNT(arguments), arguments, error));
  }
  return WADG_OK;
}

static wadg_status write_border_facets(wadg_engine *engine, void *state, int level,
                                       wadg_status status, wadg_error *error) {
  const joint_state *self = (const joint_state *)state;
  WADG_TRY(status);
  return launch_joins(engine, self, self->levels[level].on_border, true,
                      !engine->levels[level].parity, error);
}

static wadg_status write_other_facets(wadg_engine *engine, void *state, int level,
                                      wadg_status status, wadg_error *error) {
  const joint_state *self = (const joint_state *)state;
  WADG_TRY(status);
  return launch_joins(engine, self, self->levels[level].others, true, engine->levels[level].parity,
                      error);
}

static wadg_status gather_facets(wadg_engine *engine, void *state, int level, double dt,
                                 wadg_error *error) {
  const joint_state *self = (const joint_state *)state;
  (void)dt;
  return launch_joins(engine, self, self->levels[level].others, false, engine->levels[level].parity,
                      error);
}

const ghost_kind wadg_facet_ghosts = {"join_faces,", plan_facets, NULL, write_border_facets,
                                      write_other_facets};
const ghost_kind wadg_joint_ghosts = {"", plan_gathering, gather_facets, NULL, NULL};
