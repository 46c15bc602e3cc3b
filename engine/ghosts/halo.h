/* The halo: ghosts of other MPI ranks' faces, which are exchanged while the interior computes. */
#ifndef WADG_HALO_H
#define WADG_HALO_H

#include "kind.h"

/* The traces of one level and space that pass between ranks, in the order of the ranks. The kind's
   state is one of these for each, as [level][space]. */
typedef struct {
  int space;
  int sent_count, *sent_to, *sent; /* our faces, as places among those of the border */
  int received_count, *received_from;
  int first_slot; /* of the received faces */

  void *staging;  /* NULL if the device has none */
  char *incoming; /* and after it, the traces of the border's faces and facets */
  char *outgoing;
} level_halo;

extern const ghost_kind wadg_halo_ghosts;

/* The rank that holds the element across one of our faces in the mesh, or -1 if no other does. */
int wadg_rank_across(const wadg_engine *engine, int face);

#endif
