/* What cubes and simplices of the same accuracy cost. */
#include "mesh/costs.h"
#include "plan.h"

#include <wadg/cubes.h>

/* These fit the sizes at which a box's modes have errors of 0.3% to 1% after ten periods. */
double wadg_cube_edge(int dimension, int order) {
  return dimension == 3 ? 1 + 0.085 * order : 0.83 + 0.027 * order;
}

wadg_status wadg_check_cube_order(int order, wadg_error *error) {
  WADG_CHECK_INPUT(order >= 1 && order <= WADG_MESH_MAX_ORDER,
                   "cubes are placed for the polynomial orders 1 to %d, not %d",
                   WADG_MESH_MAX_ORDER, order);
  return WADG_OK;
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

/* The thickness is that of wadg_travel_times. */
double wadg_rate_of_cube(int dimension, int order, const double widths[3]) {
  double rate = 0;
  for (int d = 0; d < dimension; d++) rate += 1.5 / widths[d];
  return rate / wadg_shape_step(dimension == 3 ? WADG_HEX : WADG_QUAD, order);
}

double wadg_work_of_cubes(int dimension, int order, const double widths[3]) {
  return wadg_shape_cost(dimension == 3 ? WADG_HEX : WADG_QUAD, order) *
         wadg_rate_of_cube(dimension, order, widths) /
         (widths[0] * widths[1] * (dimension == 3 ? widths[2] : 1));
}
