/* Reads and writes all elements in the mesh's order, whatever rank and batch holds them. */
#include "state/solver_state.h"

/* This rank's modes by local number, and room for one chunk on its way. */
typedef struct {
  bool is_physical;
  wadg_sampler *nodes;
  size_t size; /* modes of one element */
  double *local, *chunk, *own, *gathered;
  int *counts, *starts;
} relay;

static void release(relay *self) {
  free(self->local);
  free(self->chunk);
  free(self->counts);
}

static wadg_status open_relay(const wadg_solver *solver, relay *self, wadg_error *error) {
  self->size = (size_t)solver->info.modes * solver->info.fields;
  WADG_ALLOCATE(self->local, self->size * solver->engine.local_count);
  WADG_ALLOCATE(self->chunk, 3 * self->size * CHUNK);
  WADG_ALLOCATE(self->counts, 2 * solver->info.ranks);
  self->own = self->chunk + self->size * CHUNK;
  self->gathered = self->own + self->size * CHUNK;
  self->starts = self->counts + solver->info.ranks;
  return WADG_OK;
}

/* Maps between physical and reference components by interpolation at the nodes, so that each
   direction undoes the other. */
static void map_modes(const wadg_engine *engine, wadg_sampler *nodes, const element_state *state,
                      mapping_way way) {
  if (!engine->equation.mapped_count || !state->part->kind->row->is_curved) {
    wadg_map_roughly(engine, state, way);
    return;
  }
  const int count = nodes->count;
  wadg_sampler_place(nodes, state->element, true);
  for (int f = 0; f < engine->fields; f++)
    if (wadg_mapping_of(engine, f))
      wadg_to_points(nodes, state->modes + f * count, nodes->values + f * count);
  wadg_map_at_points(engine, nodes, way, nodes->values);
  for (int f = 0; f < engine->fields; f++)
    if (wadg_mapping_of(engine, f))
      wadg_to_modes(nodes, nodes->values + f * count, state->modes + f * count);
}

static wadg_status keep(wadg_engine *engine, const element_state *state, void *user,
                        wadg_error *error) {
  (void)error;
  const relay *self = user;
  if (self->is_physical) map_modes(engine, self->nodes, state, TO_PHYSICAL);
  memcpy(self->local + state->local * self->size, state->modes, self->size * sizeof(double));
  return WADG_OK;
}

static wadg_status restore(wadg_engine *engine, const element_state *state, void *user,
                           wadg_error *error) {
  (void)error;
  const relay *self = user;
  memcpy(state->modes, self->local + state->local * self->size, self->size * sizeof(double));
  if (self->is_physical) map_modes(engine, self->nodes, state, TO_REFERENCE);
  return WADG_OK;
}

static void gather_chunk(const wadg_solver *solver, relay *self, int first, int count) {
  const size_t bytes = self->size * sizeof(double);
  memset(self->counts, 0, sizeof(int) * 2 * solver->info.ranks);
  for (int e = first; e < first + count; e++) {
    int *length = &self->counts[solver->engine.owner[e]];
    if (solver->engine.local_of[e] >= 0)
      memcpy(self->own + *length, self->local + solver->engine.local_of[e] * self->size, bytes);
    *length += (int)self->size;
  }
  for (int r = 1; r < solver->info.ranks; r++)
    self->starts[r] = self->starts[r - 1] + self->counts[r - 1];
  wadg_gather(self->own, self->gathered, self->counts, self->starts);
  for (int i = 0; solver->info.rank == 0 && i < count; i++) {
    int *start = &self->starts[solver->engine.owner[first + i]];
    memcpy(self->chunk + i * self->size, self->gathered + *start, bytes);
    *start += (int)self->size;
  }
}

static wadg_status read_modes(wadg_solver *solver, bool is_physical, wadg_chunk_function *function,
                              void *user, wadg_error *error) {
  const int total = solver->problem.mesh->element_count;
  WADG_CLEANUP(release) relay self = {.is_physical = is_physical, .nodes = &solver->nodes};
  WADG_TOGETHER(open_relay(solver, &self, error));
  WADG_TOGETHER(wadg_visit_elements(&solver->engine, false, keep, &self, error));
  for (int first = 0; first < total; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, total - first);
    gather_chunk(solver, &self, first, count);
    WADG_TOGETHER(solver->info.rank == 0 ? function(user, first, count, self.chunk, error)
                                         : WADG_OK);
  }
  return WADG_OK;
}

static wadg_status collect(const wadg_solver *solver, relay *self, wadg_chunk_function *function,
                           void *user, wadg_error *error) {
  const int total = solver->problem.mesh->element_count;
  WADG_TRY(open_relay(solver, self, error));
  for (int first = 0; first < total; first += CHUNK) {
    const int count = WADG_MIN(CHUNK, total - first);
    WADG_TRY(function(user, first, count, self->chunk, error));
    for (int i = 0; i < count; i++)
      if (solver->engine.local_of[first + i] >= 0)
        memcpy(self->local + solver->engine.local_of[first + i] * self->size,
               self->chunk + i * self->size, self->size * sizeof(double));
  }
  return WADG_OK;
}

static wadg_status write_modes(wadg_solver *solver, bool is_physical, wadg_chunk_function *function,
                               void *user, wadg_error *error) {
  WADG_CLEANUP(release) relay self = {.is_physical = is_physical, .nodes = &solver->nodes};
  WADG_TOGETHER(collect(solver, &self, function, user, error));
  return wadg_set_fields(&solver->engine, restore, &self, error);
}

wadg_status wadg_solver_read(wadg_solver *solver, wadg_chunk_function *function, void *user,
                             wadg_error *error) {
  return read_modes(solver, true, function, user, error);
}

wadg_status wadg_solver_write(wadg_solver *solver, wadg_chunk_function *function, void *user,
                              wadg_error *error) {
  return write_modes(solver, true, function, user, error);
}

wadg_status wadg_solver_read_own(wadg_solver *solver, wadg_chunk_function *function, void *user,
                                 wadg_error *error) {
  return read_modes(solver, false, function, user, error);
}

wadg_status wadg_solver_write_own(wadg_solver *solver, wadg_chunk_function *function, void *user,
                                  wadg_error *error) {
  return write_modes(solver, false, function, user, error);
}
