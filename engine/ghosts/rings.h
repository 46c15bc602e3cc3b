/* Ghosts between levels. A stage's value is not the solution at its time, but a known sum of the
   solution's derivatives. A ghost combines the other side's latest stages into the same sum, up to
   the third derivative, so the reader meets what a neighbour of its own level would show. */
#ifndef WADG_RINGS_H
#define WADG_RINGS_H

#include "kind.h"

enum { MOST_DEPTH = 12 << MOST_GAP, MOST_RING_GROUPS = 2 * MOST_GAP * WADG_MAX_LEVELS };

/* Our faces at which one level reads another. Each has a ring of the other side's latest stages. */
typedef struct {
  int reader, writer;
  ghost_list list;
  int depth, newest;
  void *history;
  /* With equal steps the shares repeat. They have a row for each stage of a period, and a spare. */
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
