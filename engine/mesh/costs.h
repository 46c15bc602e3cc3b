/* What the shapes cost beside one another, as measured on a CPU. */
#ifndef WADG_COSTS_H
#define WADG_COSTS_H

#include <wadg/shape.h>

/* The time of a stage on a planar element at a polynomial order, with a planar simplex's as 1. */
static inline double wadg_shape_cost(wadg_shape shape, int order) {
  const double per_mode = shape == WADG_HEX ? 0.45 : shape == WADG_QUAD ? 0.6 : 1;
  return per_mode * wadg_space_size(shape, order) / wadg_space_size(wadg_simplex_of(shape), order);
}

#endif
