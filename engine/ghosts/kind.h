/* Ghost faces. A stage kernel reads each neighbour's trace from a slot. If the neighbour is on
   another rank or level, or across a rotation or a joint, the face reads a ghost slot, which one
   kind of ghost fills first. */
#ifndef WADG_GHOST_KIND_H
#define WADG_GHOST_KIND_H

#include "sets/sets.h"

/* Any of the functions after `plan` may be NULL. Those that take a `status` get that of the work
   before: a rank that has failed still exchanges its halo, so that the others do not deadlock
   before they learn of the failure. */
typedef struct {
  const char *kernels; /* that it launches, each with a comma after it */
  /* Allocates ghost slots, and points engine->slot_read at them. The slot that a face read before
     is its original, which may be an earlier kind's ghost. `state` stays NULL if the problem needs
     no such ghosts. */
  wadg_status (*plan)(wadg_engine *engine, void **state, wadg_error *error);
  /* Before a level's stage, within a coarse step of `dt`. */
  wadg_status (*before_stage)(wadg_engine *engine, void *state, int level, double dt,
                              wadg_error *error);
  /* The first is called once the BORDER batches are queued. The second is called once all are, and
     the level's new traces have become its current ones. */
  wadg_status (*after_borders)(wadg_engine *engine, void *state, int level, wadg_status status,
                               wadg_error *error);
  wadg_status (*after_traces)(wadg_engine *engine, void *state, int level, wadg_status status,
                              wadg_error *error);
} ghost_kind;

/* A local face in the mesh's numbering, and the other way round: negative if it is not ours. */
static inline int wadg_first_local_facet(const wadg_engine *engine) {
  return engine->local_count * engine->topology->faces;
}
static inline int wadg_face_in_mesh(const wadg_engine *engine, int local_face) {
  const int faces = engine->topology->faces, facet = local_face - wadg_first_local_facet(engine);
  return facet >= 0 ? wadg_first_facet(engine->mesh) + facet
                    : engine->element_of[local_face / faces] * faces + local_face % faces;
}
static inline int wadg_local_face(const wadg_engine *engine, int face) {
  const int faces = engine->topology->faces, facet = face - wadg_first_facet(engine->mesh),
            local = engine->local_of[wadg_element_of_face(engine->mesh, face)];
  return local < 0    ? -1
         : facet >= 0 ? wadg_first_local_facet(engine) + facet
                      : local * faces + face % faces;
}
static inline int wadg_level_of_face(const wadg_engine *engine, int face) {
  return engine->level_of[wadg_element_of_face(engine->mesh, face)];
}
static inline size_t wadg_face_bytes(const wadg_engine *engine, int space) {
  return (size_t)engine->spaces[space].face_size * engine->real_bytes;
}

/* Some of one level's faces in one space, whose ghosts a kernel fills from other slots. */
typedef struct {
  int count, *faces;        /* in the local numbering, ascending */
  void *originals, *ghosts; /* their slots, on the device */
} ghost_list;
/* Gives a ghost to each face of a level for which `has_ghost`, given its mesh number, holds. */
wadg_status wadg_list_ghosts(wadg_engine *engine, int level, int space,
                             bool (*has_ghost)(const wadg_engine *engine, int face, int about),
                             int about, ghost_list *list, wadg_error *error);

#endif
