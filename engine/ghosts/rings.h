/* Ghosts between levels of local time stepping. A Runge-Kutta stage value is not the solution at
   its time, but a known sum of the solution's time derivatives. A ghost combines the other level's
   latest stages into the same sum, up to the third derivative. So the reading level gets the trace
   that a neighbour on its own level would have. */
#ifndef WADG_RINGS_H
#define WADG_RINGS_H

#include "kind.h"

enum {
  MOST_DEPTH = 12 << MOST_GAP,
  MOST_RING_GROUPS = 2 * MOST_GAP * WADG_MAX_LEVELS * MOST_SPACES
};

/* This rank's faces of one space at which the level `reader` reads the level `writer`. Each face
   has a ring buffer of the writer's traces at its latest stages. */
typedef struct {
  int reader, writer, space;
  ghost_list list;
  int depth, newest;
  void *history;
  /* The shares are the blending coefficients. With equal steps they repeat every `period` stages,
     so they have a row for each of those, and a spare row for unequal steps. */
  int period;
  bool is_known[MOST_STAGES << MOST_GAP];
  void *shares;
} ring_group;

/* The kind's state. */
typedef struct {
  int count;
  ring_group groups[MOST_RING_GROUPS];
} ring_groups;

#define FOR_EACH_RING_GROUP(g, rings)                                                              \
  for (ring_group *g = (rings)->groups; (g) < (rings)->groups + (rings)->count; (g)++)

extern const ghost_kind wadg_ring_ghosts;

int wadg_ring_depth(int reader, int writer);
size_t wadg_ring_bytes(const wadg_engine *engine, const ring_group *group);
/* The level across a face of the mesh; its own at a wall. */
int wadg_level_across(const wadg_engine *engine, int face);

#endif
