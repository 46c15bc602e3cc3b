/* Ghosts across a rotationally periodic boundary, where vectors and tensors must be rotated
   ("turned"). */
#ifndef WADG_TURNS_H
#define WADG_TURNS_H

#include "kind.h"

extern const ghost_kind wadg_turned_ghosts;

/* Whether any periodic face needs its traces rotated. Fails if the equation is not invariant under
   the rotation. */
wadg_status wadg_turns_traces(const wadg_engine *engine, bool *is_needed, wadg_error *error);

/* ---- rotations.c ---- */
/* Whether a face of the mesh is periodic by something other than a translation. If so, `rotation`
   receives what brings the other side's directions to ours, unless it is NULL. */
bool wadg_face_is_turned(const wadg_mesh *mesh, int face, small_matrix *rotation);
/* Fills turn[field][field], which a rotation multiplies the fields by. It follows from B and the
   equation's vectors. Returns false if the equation is not the same in the turned axes. */
bool wadg_turn_of_fields(const wadg_engine *engine, const small_matrix *rotation, double *turn);

#endif
