/* Warburton's Warp & Blend interpolation nodes, worked in barycentric coordinates. */
#include "internal.h"

void wadg_lobatto_points(int count, double *points) {
  double unused[MAX_LINE_POINTS];
  if (count > 2) wadg_gauss(count - 2, 1, points + 1, unused);
  points[0] = -1;
  points[count - 1] = 1;
}

typedef struct {
  int order;
  double alpha, lobatto[WADG_MAX_ORDER + 1];
} warping;

/* The polynomial that moves equally spaced points to Gauss-Lobatto points, over 1 - r^2. */
static double edge_warp(const warping *warp, double r) {
  double sum = 0;
  for (int i = 1; i < warp->order; i++) {
    const double even = -1 + 2.0 * i / warp->order;
    double term = (warp->lobatto[i] - even) / (1 - even * even);
    for (int j = 1; j < warp->order; j++)
      if (j != i) term *= (r + 1 - 2.0 * j / warp->order) / (2.0 * (i - j) / warp->order);
    sum += term;
  }
  return sum;
}

static void add_face_shift(const warping *warp, const int *face, const double *share, double scale,
                           double *shift) {
  for (int i = 0; i < 3; i++) {
    const int from = face[i], to = face[(i + 1) % 3], opposite = face[(i + 2) % 3];
    const double amount = scale * 2 * share[from] * share[to] *
                          edge_warp(warp, share[to] - share[from]) *
                          (1 + pow(warp->alpha * share[opposite], 2));
    shift[to] += amount;
    shift[from] -= amount;
  }
}

static void add_tetrahedron_shift(const warping *warp, const double *share, double *shift) {
  const wadg_topology *topology = wadg_topology_of(WADG_TET);
  for (int f = 0; f < 4; f++)
    if (share[f] == 0) {
      add_face_shift(warp, topology->face[f], share, 1, shift);
      return;
    }
  for (int f = 0; f < 4; f++) {
    double blend = 1 + pow(warp->alpha * share[f], 2);
    for (int i = 0; i < 3; i++) {
      const double own = share[topology->face[f][i]];
      blend *= own / (own + share[f] / 2);
    }
    add_face_shift(warp, topology->face[f], share, blend, shift);
  }
}

void wadg_nodes(wadg_shape shape, int order, double *points) {
  /* The published blending strengths, which minimise the Lebesgue constant. */
  static const double triangle[] = {0, 0, 0, 1.4152, 0.1001, 0.2751, 0.9800, 1.0999, 1.2832},
                      tetrahedron[] = {0, 0, 0, 0, 0.1002, 1.1332, 1.5608, 1.3413, 1.2577};
  const wadg_topology *topology = wadg_topology_of(shape);
  warping warp = {order, (shape == WADG_TET ? tetrahedron : triangle)[order], {0}};
  wadg_lobatto_points(order + 1, warp.lobatto);
  if (wadg_is_tensor(shape)) {
    wadg_tensor_points(topology->dimension, order + 1, warp.lobatto, points);
    return;
  }
  for (int k = 0; k <= (shape == WADG_TET ? order : 0); k++)
    for (int j = 0; j <= order - k; j++)
      for (int i = 0; i <= order - j - k; i++) {
        const double n = order, share[4] = {(order - i - j - k) / n, i / n, j / n, k / n};
        double moved[4];
        memcpy(moved, share, sizeof share);
        if (shape == WADG_TET)
          add_tetrahedron_shift(&warp, share, moved);
        else
          add_face_shift(&warp, (int[]){0, 1, 2}, share, 1, moved);
        wadg_blend_vertices(shape, topology->vertices, NULL, moved, points);
        points += topology->dimension;
      }
}
