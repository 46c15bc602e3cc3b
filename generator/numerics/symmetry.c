/* The symmetry groups of the reference elements. */
#include "internal.h"

const wadg_group *wadg_folding_group(wadg_shape shape) {
  /* clang-format off */
  static const wadg_group groups[] = {
      [WADG_TRI] = {2, 2, {{0, 1, 2}, {0, 2, 1}}, {{1, 1}, {1, -1}}},
      [WADG_QUAD] = {2, 2, {{0, 1, 2, 3}, {3, 2, 1, 0}}, {{1, 1}, {1, -1}}},
      [WADG_TET] = {4, 4, {{0, 1, 2, 3}, {1, 0, 3, 2}, {2, 3, 0, 1}, {3, 2, 1, 0}},
                    {{1, 1, 1, 1}, {1, 1, -1, -1}, {1, -1, 1, -1}, {1, -1, -1, 1}}}};
  /* clang-format on */
  return &groups[shape];
}

const wadg_group *wadg_rule_group(wadg_shape shape) {
  /* clang-format off */
  static const wadg_group triangle =
      {6, 1, {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {2, 1, 0}, {1, 0, 2}}, {{1, 1, 1, 1, 1, 1}}};
  static const wadg_group tetrahedron =
      {4, 1, {{0, 1, 2, 3}, {1, 0, 3, 2}, {2, 3, 0, 1}, {3, 2, 1, 0}}, {{1, 1, 1, 1}}};
  /* clang-format on */
  return shape == WADG_TET ? &tetrahedron : &triangle;
}

void wadg_permute_point(wadg_shape shape, const int *permutation, const double *point,
                        double *image) {
  double weights[WADG_MAX_VERTICES];
  wadg_vertex_shares(shape, point, weights);
  wadg_blend_vertices(shape, wadg_topology_of(shape)->vertices, permutation, weights, image);
}

int wadg_find_point(int count, int dimension, const double *points, const double *point) {
  for (int i = 0; i < count; i++) {
    int d = 0;
    while (d < dimension && fabs(points[i * dimension + d] - point[d]) < 1e-12) d++;
    if (d == dimension) return i;
  }
  return -1;
}
