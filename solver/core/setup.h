/* A kernel set's set-up functions, behind one interface for every form. */
#ifndef WADG_SETUP_H
#define WADG_SETUP_H

#include "support.h"
#include <wadg/runtime.h>

typedef struct {
  wadg_function geometry, weights, coefficients;
  double *mapping;  /* of the element last given, in the Piola form; NULL in the others */
  double *jacobian; /* at its quadrature points */
  bool takes_tau;
} wadg_setup;

wadg_status wadg_setup_create(const wadg_set *set, const wadg_host *host, bool curved,
                              wadg_setup *setup, wadg_error *error);
void wadg_setup_destroy(wadg_setup *setup);

/* Starts an element. Returns false if its Jacobian vanishes. */
bool wadg_setup_geometry(wadg_setup *setup, int slot, const double *nodes, void *metric,
                         void *normals);
/* From `count` inverse weights, `stride` apart: one for each quadrature point, or one for all. */
void wadg_setup_weights(const wadg_setup *setup, int slot, int count, const double *inverses,
                        size_t stride, void *weights);
void wadg_setup_face(const wadg_setup *setup, int slot, int face, int family, double own,
                     double other, double tau, void *coefficients);

#endif
