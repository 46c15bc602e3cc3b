/* What local steps remember, in an order that no rank or device has a part in: the last two steps,
   and then the ring of each face between levels, in the mesh's order and newest first. */
#include "stepping.h"

#include <xxhash.h>

static size_t ring_size(const wadg_solver *solver, int face) {
  const int link = solver->problem.mesh->neighbors[face], faces = solver->topology->faces;
  if (link == WADG_WALL) return 0;
  const int reader = solver->stepper.level_of[face / faces],
            writer = solver->stepper.level_of[link / WADG_LINK_STRIDE / faces];
  return reader == writer ? 0 : (size_t)wadg_ring_depth(reader, writer) * solver->face_size;
}

static size_t size_of_rings(const wadg_solver *solver, int first, int count) {
  const int faces = solver->topology->faces;
  size_t size = 0;
  for (int face = first * faces; face < (first + count) * faces; face++)
    size += ring_size(solver, face);
  return size;
}

/* As floats, since a double's last bits differ between machines. */
static uint64_t hash_numbers(size_t count, const double *values, uint64_t hash) {
  for (size_t i = 0; i < count; i++)
    hash = XXH64(&(float){fabs(values[i]) < 1e-9 ? 0 : (float)values[i]}, sizeof(float), hash);
  return hash;
}

void wadg_describe_memory(wadg_solver *solver) {
  wadg_solver_info *info = &solver->info;
  const int count = solver->problem.mesh->element_count;
  const size_t coordinates = (size_t)solver->topology->faces * solver->topology->dimension *
                             wadg_set_constant(solver->set, "NFQ");
  if (info->levels == 1) return;
  info->memory_size = WADG_COUNT(solver->stepper.earlier_dt) + size_of_rings(solver, 0, count);
  uint64_t hash = XXH64(info->level_of, count * sizeof *info->level_of, info->memory_size);
  hash = XXH64(info->equation_digest, strlen(info->equation_digest), hash + !solver->piola.axes);
  hash = hash_numbers(coordinates, wadg_host_table(solver->host, "face_points"), hash);
  info->memory_digest = hash_numbers((size_t)3 * info->stages, solver->stepper.rk, hash);
}

/* This rank's rings on the host, and room for those of CHUNK elements. */
typedef struct {
  wadg_solver *solver;
  bool is_reading;
  char *rings[2 * MOST_GAP * WADG_MAX_LEVELS];
  double *chunk;
} relay;

static void release(relay *self) {
  for (int c = 0; c < WADG_COUNT(self->rings); c++) free(self->rings[c]);
  free(self->chunk);
}

static wadg_status open_relay(relay *self, wadg_error *error) {
  const wadg_solver *solver = self->solver;
  WADG_ALLOCATE(self->chunk, (size_t)CHUNK * solver->traces_size * MOST_DEPTH);
  for (int c = 0; c < solver->stepper.crossing_count; c++) {
    const crossing *faces = &solver->stepper.crossings[c];
    WADG_ALLOCATE(self->rings[c], wadg_ring_bytes(solver, faces));
    /* Before the first step the rings hold leftovers. */
    if (self->is_reading && solver->stepper.earlier_dt[0] > 0)
      WADG_TRY(wadg_buffer_read(faces->history, 0, wadg_ring_bytes(solver, faces), self->rings[c],
                                error));
  }
  return WADG_OK;
}

static void copy_chunk(relay *self, int first, int count) {
  const wadg_solver *solver = self->solver;
  const size_t size = solver->face_size;
  const int sides = solver->topology->faces;
  double *values = self->chunk;
  for (int face = first * sides; face < (first + count) * sides;
       values += ring_size(solver, face++)) {
    int place = 0;
    const crossing *faces = wadg_find_crossing(solver, face, &place);
    for (int age = 0; faces && age < faces->depth; age++) {
      const size_t slot = (size_t)place * faces->depth + (faces->newest + age) % faces->depth;
      char *reals =
          self->rings[faces - solver->stepper.crossings] + slot * size * solver->real_bytes;
      if (self->is_reading)
        wadg_from_reals(solver, size, reals, values + age * size);
      else
        wadg_to_reals(solver, size, values + age * size, reals);
    }
  }
}

wadg_status wadg_solver_read_memory(wadg_solver *solver, wadg_numbers_function *function,
                                    void *user, wadg_error *error) {
  const int total = solver->problem.mesh->element_count;
  const bool is_root = solver->info.rank == 0;
  if (!solver->info.memory_size) return WADG_OK;
  WADG_CLEANUP(release) relay self = {.solver = solver, .is_reading = true};
  WADG_TOGETHER(open_relay(&self, error));
  double earlier[] = {solver->stepper.earlier_dt[0], solver->stepper.earlier_dt[1]};
  WADG_TOGETHER(is_root ? function(user, WADG_COUNT(earlier), earlier, error) : WADG_OK);
  for (int first = 0; first < total; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, total - first);
    const size_t size = size_of_rings(solver, first, count);
    if (!size) continue;
    memset(self.chunk, 0, size * sizeof *self.chunk);
    copy_chunk(&self, first, count);
    wadg_sum_over_ranks(self.chunk, (int)size);
    WADG_TOGETHER(is_root ? function(user, size, self.chunk, error) : WADG_OK);
  }
  return WADG_OK;
}

static wadg_status restore(wadg_solver *solver, wadg_numbers_function *function, void *user,
                           double *earlier, wadg_error *error) {
  const int total = solver->problem.mesh->element_count;
  WADG_CLEANUP(release) relay self = {.solver = solver};
  WADG_TRY(open_relay(&self, error));
  WADG_TRY(function(user, 2, earlier, error));
  WADG_CHECK_INPUT(earlier[0] >= 0 && earlier[1] >= 0 && isfinite(earlier[0] + earlier[1]),
                   "local steps cannot remember steps of %g and %g", earlier[0], earlier[1]);
  for (int first = 0; first < total; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, total - first);
    WADG_TRY(function(user, size_of_rings(solver, first, count), self.chunk, error));
    copy_chunk(&self, first, count);
  }
  for (int c = 0; earlier[0] > 0 && c < solver->stepper.crossing_count; c++) {
    const crossing *faces = &solver->stepper.crossings[c];
    WADG_TRY(
        wadg_buffer_write(faces->history, 0, wadg_ring_bytes(solver, faces), self.rings[c], error));
  }
  return WADG_OK;
}

wadg_status wadg_solver_write_memory(wadg_solver *solver, wadg_numbers_function *function,
                                     void *user, wadg_error *error) {
  double earlier[2] = {0};
  if (!solver->info.memory_size) return WADG_OK;
  WADG_TOGETHER(restore(solver, function, user, earlier, error));
  memcpy(solver->stepper.earlier_dt, earlier, sizeof earlier);
  return WADG_OK;
}
