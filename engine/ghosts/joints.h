/* Joints, where faces of different shapes or sizes meet. Each side reads the L2 projection of the
   other's trace onto its own polynomials. On flat faces that is exact integration of the flux, so
   the energy is stable for every tau.

   Both projections are the work of the divided face's element, which is the larger and takes the
   fewer steps. After its stage it writes its facets' traces, and before its stage it gathers what
   those read. Between the two, a facet is a face like any other to the halo and the rings. */
#ifndef WADG_JOINTS_H
#define WADG_JOINTS_H

#include "kind.h"

extern const ghost_kind wadg_facet_ghosts, wadg_joint_ghosts;

/* ---- projections.c ---- */
/* A set's `projections`, for one direction. Facets that lie alike in their faces share one. */
typedef struct {
  void *array;
  int *starts; /* of each of this rank's facets in it; only during set-up */
} projection_table;
wadg_status wadg_tabulate_projections(wadg_engine *engine, bool is_onto_facets,
                                      projection_table *table, wadg_error *error);

#endif
