/* The computations behind the paper's figures. Each prints one JSON object. */
#ifndef WADG_FIGURES_H
#define WADG_FIGURES_H

#include "support.h"
#include <math.h>
#include <wadg/numerics.h>
#include <wadg/solver.h>

typedef struct {
  int order, cells, refinements;
  double omega, tau;
  const char *family, *mesh, *mass, *matrix;
} figure_request;

/* Projection errors and kappa_J on K x K quadrilaterals of a family: arnold, curved or random. */
wadg_status figure_projection(const figure_request *request, wadg_error *error);
/* The error on a refined disk at t = 1, or, if `matrix` names a file, the operator's columns. */
wadg_status figure_disk(const figure_request *request, wadg_error *error);

#endif
