/* What the shapes cost beside one another, as measured on a CPU. */
#ifndef WADG_COSTS_H
#define WADG_COSTS_H

#include <wadg/shape.h>

/* The time of a stage on a planar element at a polynomial order, with a planar simplex's as 1. */
static inline double wadg_shape_cost(wadg_shape shape, int order) {
  const double per_mode = shape == WADG_HEX ? 0.65 : shape == WADG_QUAD ? 0.8 : 1;
  return per_mode * wadg_space_size(shape, order) / wadg_space_size(wadg_simplex_of(shape), order);
}

/* The stable step at a given thickness, with a simplex's as 1. These fit the steps found on regular
   meshes at orders 1 to 8, to 5%. */
static inline double wadg_shape_step(wadg_shape shape, int order) {
  if (shape == WADG_HEX) return 0.55 + 1.35 / (order + 1);
  return shape == WADG_QUAD ? 0.62 + 0.95 / (order + 1) : 1;
}

#endif
