/* What cubes and simplices of the same accuracy cost. */
#include "mesh/costs.h"
#include "plan.h"

#include <wadg/cubes.h>

double wadg_cube_edge(int dimension, int order) {
  (void)dimension, (void)order;
  return 1.4;
}

/* A little slack can save a whole layer of cubes. */
double wadg_longest_edge(const cube_plan *plan, double size) {
  return 1.02 * wadg_cube_edge(plan->survey->dimension, plan->order) * size;
}

double wadg_work_of_simplices(int dimension, double size) {
  /* The harmonic mean of the inradii in Gmsh's meshes. */
  const double thickness = (dimension == 3 ? 0.19 : 0.28) * size;
  return pow(wadg_size_of_simplex(dimension, 1) / size, dimension) / thickness;
}

double wadg_work_of_cubes(int dimension, int order, const double widths[3]) {
  const wadg_shape shape = dimension == 3 ? WADG_HEX : WADG_QUAD;
  double volume = 1, rate = 0; /* the inverse of the thickness that wadg_travel_times finds */
  for (int d = 0; d < dimension; d++) volume *= widths[d], rate += 1.5 / widths[d];
  return wadg_shape_cost(shape, order) * rate / wadg_shape_step(shape, order) / volume;
}
