#include "rings.h"

enum { DEGREE = 3 };

/* The stages in a ring: a step and a half of the coarser level. Fewer amplify noise, and more lag
   too far. */
int wadg_ring_depth(int reader, int writer) {
  return (MOST_DEPTH >> MOST_GAP) << WADG_MAX(reader - writer, 0);
}

size_t wadg_ring_bytes(const wadg_engine *engine, const ring_group *group) {
  return (size_t)group->list.count * group->depth * wadg_face_bytes(engine, group->space);
}

int wadg_level_across(const wadg_engine *engine, int face) {
  return engine->level_of[wadg_element_across(engine->mesh, face)];
}

static bool reads_level(const wadg_engine *engine, int face, int writer) {
  return wadg_level_across(engine, face) == writer;
}

static wadg_status plan_group(wadg_engine *engine, ring_groups *rings, int reader, int writer,
                              int space, wadg_error *error) {
  ring_group *group = &rings->groups[rings->count];
  WADG_TRY(wadg_list_ghosts(engine, reader, space, reads_level, writer, &group->list, error));
  if (!group->list.count) return WADG_OK;
  rings->count++;
  group->reader = reader, group->writer = writer, group->space = space;
  group->depth = wadg_ring_depth(reader, writer);
  group->period = engine->stages << WADG_MAX(writer - reader, 0);
  const size_t shares = WADG_MAX((group->period + 1) * group->depth, group->list.count);
  WADG_TRY(wadg_create_array(engine, &engine->of_layout, wadg_ring_bytes(engine, group),
                             &group->history, error));
  return wadg_create_array(engine, &engine->of_layout, shares * engine->real_bytes, &group->shares,
                           error);
}

static wadg_status plan_rings(wadg_engine *engine, void **state, wadg_error *error) {
  if (engine->level_count == 1) return WADG_OK;
  ring_groups *rings = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, rings, 1);
  *state = rings;
  for (int reader = 0; reader < engine->level_count; reader++)
    for (int writer = WADG_MAX(reader - MOST_GAP, 0);
         writer <= reader + MOST_GAP && writer < engine->level_count; writer++)
      FOR_EACH_SPACE (s, engine)
        if (writer != reader) WADG_TRY(plan_group(engine, rings, reader, writer, s, error));
  return WADG_OK;
}

/* Records the writer's traces if `ages` is 0, and otherwise blends that many into the ghosts. */
static wadg_status launch_ring(wadg_engine *engine, const ring_group *group, int ages, int row,
                               wadg_error *error) {
  const step_level *side = &engine->levels[ages ? group->reader : group->writer];
  const element_space *space = &engine->spaces[group->space];
  const wadg_named arguments[] = {{"count", NULL, (double)group->list.count},
                                  {"depth", NULL, (double)group->depth},
                                  {"newest", NULL, (double)group->newest},
                                  {"ages", NULL, (double)ages},
                                  {"offset", NULL, (double)row * group->depth},
                                  {"places", ages ? group->list.ghosts : group->list.originals, 0},
                                  {"shares", group->shares, 0},
                                  {"history", group->history, 0},
                                  {"faces", space->traces[side->parity], 0}};
  return space->set->launch(space->set->user, ages ? "blend_faces" : "record_faces",
                            WADG_COUNT(arguments), arguments, error);
}

static wadg_status record_faces(wadg_engine *engine, void *state, int writer, wadg_status status,
                                wadg_error *error) {
  WADG_TRY(status);
  FOR_EACH_RING_GROUP (each, (ring_groups *)state) {
    if (each->writer != writer) continue;
    each->newest = (each->newest + each->depth - 1) % each->depth;
    WADG_TRY(launch_ring(engine, each, 0, 0, error));
  }
  return WADG_OK;
}

/* The stages in a ring, the newest first. Times are in the writer's steps, from the start of the
   reader's: with equal steps they are exact, so the shares repeat to the last bit. */
typedef struct {
  int ages;
  bool is_regular; /* the ring is full, of equal steps */
  double known[MOST_DEPTH][3], wanted[3];
} ring_times;

static void time_ring(const wadg_engine *engine, const ring_group *group, double dt,
                      ring_times *ring) {
  const int stages = engine->stages, steps = wadg_steps_of(engine, group->writer);
  const div_t reader = div(engine->levels[group->reader].stages_taken, stages),
              writer = div(engine->levels[group->writer].stages_taken, stages);
  const double reader_dt = (double)steps / wadg_steps_of(engine, group->reader);
  ring->wanted[0] = 0, ring->wanted[1] = reader_dt, ring->wanted[2] = reader.rem;
  double start = writer.quot - reader.quot * reader_dt, length = 1;
  ring->is_regular = true;
  int stage = writer.rem, step = writer.quot;
  for (ring->ages = 0; ring->ages < group->depth; ring->ages++, stage--) {
    if (stage < 0) {
      stage = stages - 1, step--;
      length = step >= 0 ? 1 : engine->earlier_dt[step < -steps] / dt;
      start -= length;
    }
    ring->is_regular = ring->is_regular && length == 1;
    if (length == 0) break;
    double *known = ring->known[ring->ages];
    known[0] = start, known[1] = length, known[2] = stage;
  }
}

/* Computes and uploads the blending coefficients. Weighting older stages a little less in the fit
   keeps the stable step near its limit, while smooth waves still lose energy at the face and never
   gain it. */
static wadg_status load_shares(wadg_engine *engine, const ring_group *group, const ring_times *ring,
                               int row, wadg_error *error) {
  double trust[MOST_DEPTH], shares[MOST_DEPTH], reals[MOST_DEPTH];
  for (int age = 0; age < ring->ages; age++) trust[age] = sqrt(1 - (double)age / group->depth);
  WADG_REQUIRE(engine->stage_shares(engine->rk, ring->ages, *ring->known, trust, ring->wanted,
                                    WADG_MIN(DEGREE, ring->ages / 2), shares) == 0,
               WADG_ERROR_NUMERICS, "the stages of level %d give no ghost", group->writer);
  wadg_to_reals(engine, ring->ages, shares, reals);
  return wadg_upload(engine, group->shares, (size_t)row * group->depth * engine->real_bytes,
                     (size_t)ring->ages * engine->real_bytes, reals, error);
}

static wadg_status blend_faces(wadg_engine *engine, void *state, int reader, double dt,
                               wadg_error *error) {
  FOR_EACH_RING_GROUP (each, (ring_groups *)state) {
    if (each->reader != reader) continue;
    ring_times ring;
    time_ring(engine, each, dt, &ring);
    const int row =
        ring.is_regular ? engine->levels[reader].stages_taken % each->period : each->period;
    if (!ring.is_regular || !each->is_known[row])
      WADG_TRY(load_shares(engine, each, &ring, row, error));
    if (ring.is_regular) each->is_known[row] = true;
    WADG_TRY(launch_ring(engine, each, ring.ages, row, error));
  }
  return WADG_OK;
}

const ghost_kind wadg_ring_ghosts = {"record_faces,blend_faces,", plan_rings, blend_faces, NULL,
                                     record_faces};
