/* The history of local time stepping, in an order that is independent of ranks and device: the last
   two dt, and then the ring buffer of each face between levels, in the mesh's order and newest
   first. */
#include "ghosts/ghosts.h"
#include "ghosts/rings.h"
#include "state/solver_state.h"

#include <xxhash.h>

static ring_groups *rings_of(const wadg_solver *solver) {
  return wadg_ghosts_of(&solver->engine, &wadg_ring_ghosts);
}

static int compare_faces(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

/* The group of a face of the mesh, and its place there; NULL if it is in none on this rank. */
static const ring_group *find_group(const wadg_solver *solver, int face, int *place) {
  const wadg_engine *engine = &solver->engine;
  const int reader = wadg_level_of_face(engine, face), writer = wadg_level_across(engine, face),
            local_face = wadg_local_face(engine, face);
  ring_groups *rings = rings_of(solver);
  FOR_EACH_RING_GROUP (each, rings) {
    if (local_face < 0 || each->reader != reader || each->writer != writer ||
        each->space != wadg_space_of_face(engine, face))
      continue;
    const int *found =
        bsearch(&local_face, each->list.faces, each->list.count, sizeof *found, compare_faces);
    *place = (int)(found - each->list.faces);
    return each;
  }
  return NULL;
}

static size_t ring_size(const wadg_solver *solver, int face) {
  const wadg_engine *engine = &solver->engine;
  const int reader = wadg_level_of_face(engine, face), writer = wadg_level_across(engine, face);
  return reader == writer ? 0
                          : (size_t)wadg_ring_depth(reader, writer) *
                                engine->spaces[wadg_space_of_face(engine, face)].face_size;
}

static size_t size_of_rings(const wadg_solver *solver, int first, int count) {
  size_t size = 0;
  for (int e = first; e < first + count; e++)
    FOR_EACH_FACE_OF (face, solver->problem.mesh, e) size += ring_size(solver, face);
  return size;
}

/* As floats, since a double's last bits differ between machines. */
static uint64_t hash_numbers(size_t count, const double *values, uint64_t hash) {
  for (size_t i = 0; i < count; i++)
    hash = XXH64(&(float){fabs(values[i]) < 1e-9 ? 0 : (float)values[i]}, sizeof(float), hash);
  return hash;
}

void wadg_describe_history(wadg_solver *solver) {
  wadg_solver_info *info = &solver->info;
  const int count = solver->problem.mesh->element_count;

  if (info->levels == 1) return;
  info->memory_size = WADG_COUNT(solver->engine.earlier_dt) + size_of_rings(solver, 0, count);
  uint64_t hash = XXH64(info->level_of, count * sizeof *info->level_of, info->memory_size);
  hash = XXH64(info->equation_digest, strlen(info->equation_digest),
               hash + !solver->engine.equation.mapped_count);
  /* Quadrilaterals have two kinds of kernels, which scale their traces differently. */
  hash += solver->engine.spaces->is_collocated && solver->problem.mesh->shape == WADG_QUAD;
  FOR_EACH_SPACE (s, &solver->engine) {
    const element_space *space = &solver->engine.spaces[s];
    hash = hash_numbers((size_t)space->topology->faces * space->topology->dimension *
                            space->face_points,
                        wadg_table_of(space->set, "face_points"), hash);
  }
  info->memory_digest = hash_numbers((size_t)3 * info->stages, solver->engine.rk, hash);
}

/* This rank's rings on the host, and room for those of a chunk of elements. */
typedef struct {
  wadg_solver *solver;
  bool is_reading;
  char *rings[MOST_RING_GROUPS];
  double *chunk;
} relay;

static void release(relay *self) {
  for (int c = 0; c < WADG_COUNT(self->rings); c++) free(self->rings[c]);
  free(self->chunk);
}

static wadg_status open_relay(relay *self, wadg_error *error) {
  const wadg_solver *solver = self->solver;
  const int total = solver->problem.mesh->element_count, chunk = wadg_chunk_of(&solver->engine);
  size_t most = 0;
  for (int first = 0; first < total; first += chunk) {
    const size_t size = size_of_rings(solver, first, WADG_MIN(chunk, total - first));
    most = WADG_MAX(most, size);
  }
  WADG_ALLOCATE(self->chunk, most);
  for (int c = 0; c < rings_of(solver)->count; c++) {
    const ring_group *group = &rings_of(solver)->groups[c];
    WADG_ALLOCATE(self->rings[c], wadg_ring_bytes(&solver->engine, group));
    /* Before the first step the rings hold leftovers. */
    if (self->is_reading && solver->engine.earlier_dt[0] > 0)
      WADG_TRY(wadg_buffer_read(group->history, 0, wadg_ring_bytes(&solver->engine, group),
                                self->rings[c], error));
  }
  return WADG_OK;
}

static void copy_ring(relay *self, int face, double *values) {
  const wadg_solver *solver = self->solver;
  int place = 0;
  const ring_group *group = find_group(solver, face, &place);
  for (int age = 0; group && age < group->depth; age++) {
    const size_t size = solver->engine.spaces[group->space].face_size,
                 slot = (size_t)place * group->depth + (group->newest + age) % group->depth;
    char *reals =
        self->rings[group - rings_of(solver)->groups] + slot * size * solver->engine.real_bytes;
    if (self->is_reading)
      wadg_from_reals(&solver->engine, size, reals, values + age * size);
    else
      wadg_to_reals(&solver->engine, size, values + age * size, reals);
  }
}

static void copy_chunk(relay *self, int first, int count) {
  double *values = self->chunk;
  for (int e = first; e < first + count; e++)
    FOR_EACH_FACE_OF (face, self->solver->problem.mesh, e) {
      copy_ring(self, face, values);
      values += ring_size(self->solver, face);
    }
}

wadg_status wadg_solver_read_memory(wadg_solver *solver, wadg_numbers_function *function,
                                    void *user, wadg_error *error) {
  const int total = solver->problem.mesh->element_count, chunk = wadg_chunk_of(&solver->engine);
  const bool is_root = solver->info.rank == 0;
  if (!solver->info.memory_size) return WADG_OK;
  WADG_CLEANUP(release) relay self = {.solver = solver, .is_reading = true};
  WADG_TOGETHER(open_relay(&self, error));
  double earlier[] = {solver->engine.earlier_dt[0], solver->engine.earlier_dt[1]};
  WADG_TOGETHER(is_root ? function(user, WADG_COUNT(earlier), earlier, error) : WADG_OK);
  for (int first = 0; first < total; first += chunk) {
    const int count = WADG_MIN(chunk, total - first);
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
  const int total = solver->problem.mesh->element_count, chunk = wadg_chunk_of(&solver->engine);
  WADG_CLEANUP(release) relay self = {.solver = solver};
  WADG_TRY(open_relay(&self, error));
  WADG_TRY(function(user, 2, earlier, error));
  WADG_CHECK_INPUT(earlier[0] >= 0 && earlier[1] >= 0 && isfinite(earlier[0] + earlier[1]),
                   "local steps cannot remember steps of %g and %g", earlier[0], earlier[1]);
  for (int first = 0; first < total; first += chunk) {
    const int count = WADG_MIN(chunk, total - first);
    WADG_TRY(function(user, size_of_rings(solver, first, count), self.chunk, error));
    copy_chunk(&self, first, count);
  }
  for (int c = 0; earlier[0] > 0 && c < rings_of(solver)->count; c++) {
    const ring_group *group = &rings_of(solver)->groups[c];
    WADG_TRY(wadg_buffer_write(group->history, 0, wadg_ring_bytes(&solver->engine, group),
                               self.rings[c], error));
  }
  return WADG_OK;
}

wadg_status wadg_solver_write_memory(wadg_solver *solver, wadg_numbers_function *function,
                                     void *user, wadg_error *error) {
  double earlier[2] = {0};
  if (!solver->info.memory_size) return WADG_OK;
  WADG_TOGETHER(restore(solver, function, user, earlier, error));
  memcpy(solver->engine.earlier_dt, earlier, sizeof earlier);
  return WADG_OK;
}
