/* Ghost faces. A stage kernel reads each neighbour's trace from a slot. Wherever that trace is not
   simply there, the face reads a ghost slot, which one kind of ghost fills first. */
#ifndef WADG_GHOST_KIND_H
#define WADG_GHOST_KIND_H

#include "sets/sets.h"

/* Any of the functions after `plan` may be NULL. Those that take a `status` get that of the work
   before: a rank that has failed still exchanges, so that the others reach the point where they all
   hear of it. */
typedef struct {
  const char *kernels; /* that it launches, each with a comma after it */
  /* Takes slots, and changes engine->slot_read for its faces. What was there is the original, which
     may be an earlier kind's ghost. It leaves `state` NULL if the model needs no such ghosts. */
  wadg_status (*plan)(wadg_engine *engine, void **state, wadg_error *error);
  /* Before a level's stage, within a coarse step of `dt`. */
  wadg_status (*before_stage)(wadg_engine *engine, void *state, int level, double dt,
                              wadg_error *error);
  /* When the batches at other ranks' borders have been queued, and then when all have been and the
     level's new traces are its current ones. */
  wadg_status (*after_borders)(wadg_engine *engine, void *state, int level, wadg_status status,
                               wadg_error *error);
  wadg_status (*after_traces)(wadg_engine *engine, void *state, int level, wadg_status status,
                              wadg_error *error);
} ghost_kind;

/* A face of this rank in the mesh's numbering, and the other way round. */
static inline int wadg_face_in_mesh(const wadg_engine *engine, int local_face) {
  const int faces = engine->topology->faces;
  return engine->element_of[local_face / faces] * faces + local_face % faces;
}
static inline int wadg_local_face(const wadg_engine *engine, int face) {
  const int faces = engine->topology->faces;
  return engine->local_of[face / faces] * faces + face % faces;
}

/* Some of one level's faces, whose ghosts a kernel fills from other slots. */
typedef struct {
  int count, *faces;        /* in the local numbering, ascending */
  void *originals, *ghosts; /* their slots, on the device */
} ghost_list;
/* Gives a ghost to each face of a level for which `has_ghost` holds. That takes the mesh's faces.
 */
wadg_status wadg_list_ghosts(wadg_engine *engine, int level,
                             bool (*has_ghost)(const wadg_engine *engine, int face, int about),
                             int about, ghost_list *list, wadg_error *error);

#endif
