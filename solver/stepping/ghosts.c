/* Faces between levels. A stage's value is not the solution at its time, but a known sum of the
   solution's derivatives. A ghost combines the other side's latest stages into the same sum, up to
   the third derivative, so the reader meets what a neighbour of its own level would show. */
#include "stepping.h"

enum { DEGREE = 3 };

/* A step and a half of the coarser side. Fewer stages pass their noise on, and more lag too far. */
int wadg_ring_depth(int reader, int writer) {
  return (MOST_DEPTH >> MOST_GAP) << WADG_MAX(reader - writer, 0);
}

size_t wadg_ring_bytes(const wadg_solver *solver, const crossing *faces) {
  return (size_t)faces->count * faces->depth * solver->face_size * solver->real_bytes;
}

static int level_across(const wadg_solver *solver, int face) {
  const int link = solver->problem.mesh->neighbors[face], faces = solver->topology->faces;
  return solver->stepper.level_of[(link == WADG_WALL ? face : link / WADG_LINK_STRIDE) / faces];
}

static int face_in_mesh(const wadg_solver *solver, int local_face) {
  const int faces = solver->topology->faces;
  return solver->element_of[local_face / faces] * faces + local_face % faces;
}

static wadg_status plan_crossing(wadg_solver *solver, int reader, int writer, wadg_error *error) {
  stepper *self = &solver->stepper;
  const int faces = solver->topology->faces, first = self->levels[reader].first * faces,
            end = faces * (reader + 1 < solver->info.levels ? self->levels[reader + 1].first
                                                            : solver->local_count);
  int count = 0;
  for (int face = first; face < end; face++)
    count += level_across(solver, face_in_mesh(solver, face)) == writer;
  if (!count) return WADG_OK;
  crossing *next = &self->crossings[self->crossing_count++];
  *next = (crossing){.reader = reader,
                     .writer = writer,
                     .first_slot = (int)solver->slots,
                     .depth = wadg_ring_depth(reader, writer),
                     .period = solver->info.stages << WADG_MAX(writer - reader, 0)};
  solver->slots += count;
  WADG_ALLOCATE(next->faces, count);
  for (int face = first; face < end; face++)
    if (level_across(solver, face_in_mesh(solver, face)) == writer)
      next->faces[next->count++] = face;
  return WADG_OK;
}

wadg_status wadg_plan_crossings(wadg_solver *solver, wadg_error *error) {
  for (int reader = 0; reader < solver->info.levels; reader++)
    for (int writer = WADG_MAX(reader - MOST_GAP, 0);
         writer <= reader + MOST_GAP && writer < solver->info.levels; writer++)
      if (writer != reader) WADG_TRY(plan_crossing(solver, reader, writer, error));
  return WADG_OK;
}

const crossing *wadg_find_crossing(const wadg_solver *solver, int face, int *place) {
  const int faces = solver->topology->faces, reader = solver->stepper.level_of[face / faces],
            writer = level_across(solver, face),
            local_face = solver->local_of[face / faces] * faces + face % faces;
  for (int c = 0; local_face >= 0 && c < solver->stepper.crossing_count; c++) {
    const crossing *each = &solver->stepper.crossings[c];
    if (each->reader != reader || each->writer != writer) continue;
    *place = wadg_place_among(each->count, each->faces, local_face);
    return each;
  }
  return NULL;
}

static wadg_status upload_places(const wadg_solver *solver, int count, const int *places,
                                 wadg_buffer **buffer, wadg_error *error) {
  WADG_TRY(wadg_buffer_create(solver->device, count * sizeof *places, buffer, error));
  return wadg_buffer_write(*buffer, 0, count * sizeof *places, places, error);
}

wadg_status wadg_create_rings(wadg_solver *solver, wadg_error *error) {
  FOR_EACH_CROSSING (each, solver) {
    WADG_SCRATCH(int, places, each->count);
    for (int i = 0; i < each->count; i++)
      places[i] = wadg_slot_across(solver, face_in_mesh(solver, each->faces[i]));
    WADG_TRY(upload_places(solver, each->count, places, &each->originals, error));
    for (int i = 0; i < each->count; i++) places[i] = each->first_slot + i;
    WADG_TRY(upload_places(solver, each->count, places, &each->ghosts, error));
    const size_t shares = WADG_MAX((each->period + 1) * each->depth, each->count);
    WADG_TRY(
        wadg_buffer_create(solver->device, wadg_ring_bytes(solver, each), &each->history, error));
    WADG_TRY(wadg_buffer_create(solver->device, shares * solver->real_bytes, &each->shares, error));
  }
  return WADG_OK;
}

/* Records if `ages` is 0, and otherwise blends. */
static wadg_status launch(wadg_solver *solver, const crossing *faces, int ages, int row,
                          wadg_error *error) {
  const level *side = &solver->stepper.levels[ages ? faces->reader : faces->writer];
  const wadg_argument arguments[] = {{"count", NULL, faces->count},
                                     {"depth", NULL, faces->depth},
                                     {"newest", NULL, faces->newest},
                                     {"ages", NULL, ages},
                                     {"offset", NULL, row * faces->depth},
                                     {"places", ages ? faces->ghosts : faces->originals, 0},
                                     {"shares", faces->shares, 0},
                                     {"history", faces->history, 0},
                                     {"faces", solver->traces[side->parity], 0}};
  return wadg_program_launch(solver->program, ages ? "blend_faces" : "record_faces",
                             WADG_COUNT(arguments), arguments, error);
}

wadg_status wadg_record_faces(wadg_solver *solver, int writer, wadg_error *error) {
  FOR_EACH_CROSSING (each, solver) {
    if (each->writer != writer) continue;
    each->newest = (each->newest + each->depth - 1) % each->depth;
    WADG_TRY(launch(solver, each, 0, 0, error));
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

static void time_ring(const wadg_solver *solver, const crossing *faces, double dt,
                      ring_times *ring) {
  const stepper *self = &solver->stepper;
  const int stages = solver->info.stages, steps = wadg_steps_of(solver, faces->writer);
  const div_t reader = div(self->levels[faces->reader].stages_taken, stages),
              writer = div(self->levels[faces->writer].stages_taken, stages);
  const double reader_dt = (double)steps / wadg_steps_of(solver, faces->reader);
  memcpy(ring->wanted, (double[]){0, reader_dt, reader.rem}, sizeof ring->wanted);
  double start = writer.quot - reader.quot * reader_dt, length = 1;
  ring->is_regular = true;
  int stage = writer.rem, step = writer.quot;
  for (ring->ages = 0; ring->ages < faces->depth; ring->ages++, stage--) {
    if (stage < 0) {
      stage = stages - 1, step--;
      length = step >= 0 ? 1 : self->earlier_dt[step < -steps] / dt;
      start -= length;
    }
    ring->is_regular = ring->is_regular && length == 1;
    if (length == 0) break;
    memcpy(ring->known[ring->ages], (double[]){start, length, stage}, sizeof *ring->known);
  }
}

/* Trusting the older stages a little less keeps the step near its limit, while smooth waves still
   lose energy at the face and never gain it. */
static wadg_status load_shares(wadg_solver *solver, const crossing *faces, const ring_times *ring,
                               int row, wadg_error *error) {
  double trust[MOST_DEPTH], shares[MOST_DEPTH], reals[MOST_DEPTH];
  for (int age = 0; age < ring->ages; age++) trust[age] = sqrt(1 - (double)age / faces->depth);
  WADG_REQUIRE(solver->stepper.stage_shares(solver->stepper.rk, ring->ages, *ring->known, trust,
                                            ring->wanted, WADG_MIN(DEGREE, ring->ages / 2),
                                            shares) == 0,
               WADG_ERROR_NUMERICS, "the stages of level %d give no ghost", faces->writer);
  wadg_to_reals(solver, ring->ages, shares, reals);
  return wadg_buffer_write(faces->shares, (size_t)row * faces->depth * solver->real_bytes,
                           (size_t)ring->ages * solver->real_bytes, reals, error);
}

wadg_status wadg_blend_ghosts(wadg_solver *solver, int reader, double dt, wadg_error *error) {
  FOR_EACH_CROSSING (each, solver) {
    if (each->reader != reader) continue;
    ring_times ring;
    time_ring(solver, each, dt, &ring);
    const int row =
        ring.is_regular ? solver->stepper.levels[reader].stages_taken % each->period : each->period;
    if (!ring.is_regular || !each->is_known[row])
      WADG_TRY(load_shares(solver, each, &ring, row, error));
    if (ring.is_regular) each->is_known[row] = true;
    WADG_TRY(launch(solver, each, ring.ages, row, error));
  }
  return WADG_OK;
}
