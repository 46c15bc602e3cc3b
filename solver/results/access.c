/* Reads and writes all elements in the mesh's order, whatever rank and batch holds them. */
#include "state/solver_state.h"

/* This rank's modes in one window of the mesh, and room for one chunk on its way. */
typedef struct {
  wadg_solver *solver;
  bool is_physical;
  size_t size; /* modes of one element */
  int chunk_length, window_length;
  element_window window;
  int *place_of; /* each of the window's elements in `held` */
  double *held, *chunk, *own, *gathered;
  int *counts, *starts;
} relay;

static void release(relay *self) {
  free(self->place_of);
  free(self->held);
  free(self->chunk);
  free(self->counts);
}

/* Moves on to the next window, unless there is none. */
static bool next_window(relay *self) {
  const int first = self->window.end, total = self->solver->problem.mesh->element_count;
  self->window = (element_window){first, WADG_MIN(first + self->window_length, total)};
  for (int e = first, count = 0; e < self->window.end; e++)
    self->place_of[e - first] = self->solver->engine.local_of[e] < 0 ? -1 : count++;
  return first < total;
}

/* All the fields as doubles would nearly double the memory of a run on cubes, so hexahedra pass in
   several windows. Each window costs a pass over the batches. */
static wadg_status open_relay(relay *self, wadg_error *error) {
  const wadg_solver *solver = self->solver;
  const int windows = solver->problem.mesh->shape == WADG_HEX ? 16 : 1,
            chunk = self->chunk_length = wadg_chunk_of(&solver->engine);
  self->window_length = (solver->problem.mesh->element_count / (windows * chunk) + 1) * chunk;
  self->size = (size_t)solver->info.modes * solver->info.fields;
  WADG_ALLOCATE(self->place_of, self->window_length);
  WADG_ALLOCATE(self->held, self->size * WADG_MIN(self->window_length, solver->engine.local_count));
  WADG_ALLOCATE(self->chunk, 3 * self->size * chunk);
  WADG_ALLOCATE(self->counts, 2 * solver->info.ranks);
  self->own = self->chunk + self->size * chunk;
  self->gathered = self->own + self->size * chunk;
  self->starts = self->counts + solver->info.ranks;
  return WADG_OK;
}

/* NULL on another rank. */
static double *held_for(const relay *self, int element) {
  const int place = self->place_of[element - self->window.first];
  return place < 0 ? NULL : self->held + place * self->size;
}

static wadg_status keep(wadg_engine *engine, const element_state *state, void *user,
                        wadg_error *error) {
  (void)error;
  const relay *self = user;
  if (self->is_physical) wadg_convert_modes(self->solver, state, TO_PHYSICAL);
  double *held = memset(held_for(self, state->element), 0, self->size * sizeof(double));
  for (int f = 0; f < engine->fields; f++)
    memcpy(held + f * engine->spaces->modes, state->modes + f * state->space->modes,
           state->space->modes * sizeof(double));
  return WADG_OK;
}

static wadg_status restore(wadg_engine *engine, const element_state *state, void *user,
                           wadg_error *error) {
  (void)error;
  const relay *self = user;
  const double *held = held_for(self, state->element);
  for (int f = 0; f < engine->fields; f++)
    memcpy(state->modes + f * state->space->modes, held + f * engine->spaces->modes,
           state->space->modes * sizeof(double));
  if (self->is_physical) wadg_convert_modes(self->solver, state, TO_REFERENCE);
  return WADG_OK;
}

static void gather_chunk(const wadg_solver *solver, relay *self, int first, int count) {
  const size_t bytes = self->size * sizeof(double);
  memset(self->counts, 0, sizeof(int) * 2 * solver->info.ranks);
  for (int e = first; e < first + count; e++) {
    int *length = &self->counts[solver->engine.owner[e]];
    const double *held = held_for(self, e);
    if (held) memcpy(self->own + *length, held, bytes);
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
  WADG_CLEANUP(release) relay self = {.solver = solver, .is_physical = is_physical};
  WADG_TOGETHER(open_relay(&self, error));
  while (next_window(&self)) {
    WADG_TOGETHER(wadg_visit_window(&solver->engine, self.window, keep, &self, error));
    for (int first = self.window.first; first < self.window.end; first += self.chunk_length) {
      const int count = WADG_MIN(self.chunk_length, self.window.end - first);
      double *modes = solver->info.ranks == 1 ? held_for(&self, first) : self.chunk;
      if (solver->info.ranks > 1) gather_chunk(solver, &self, first, count);
      WADG_TOGETHER(solver->info.rank == 0 ? function(user, first, count, modes, error) : WADG_OK);
    }
  }
  return WADG_OK;
}

static wadg_status collect(relay *self, wadg_chunk_function *function, void *user,
                           wadg_error *error) {
  for (int first = self->window.first; first < self->window.end; first += self->chunk_length) {
    const int count = WADG_MIN(self->chunk_length, self->window.end - first);
    WADG_TRY(function(user, first, count, self->chunk, error));
    for (int i = 0; i < count; i++) {
      double *held = held_for(self, first + i);
      if (held) memcpy(held, self->chunk + i * self->size, self->size * sizeof(double));
    }
  }
  return WADG_OK;
}

static wadg_status write_modes(wadg_solver *solver, bool is_physical, wadg_chunk_function *function,
                               void *user, wadg_error *error) {
  WADG_CLEANUP(release) relay self = {.solver = solver, .is_physical = is_physical};
  WADG_TOGETHER(open_relay(&self, error));
  while (next_window(&self)) {
    WADG_TOGETHER(collect(&self, function, user, error));
    WADG_TOGETHER(wadg_fill_window(&solver->engine, self.window, restore, &self, error));
  }
  return wadg_refresh_traces(&solver->engine, error);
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
