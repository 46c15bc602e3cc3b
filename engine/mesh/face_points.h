/* Points on faces and facets, given as a facet's corners are. */
#ifndef WADG_FACE_POINTS_H
#define WADG_FACE_POINTS_H

#include "faces.h"
#include <math.h>

static inline void wadg_point_on_face(wadg_shape shape, int face, const double along[2],
                                      double *point) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const int *own = topology->face[face], last = topology->face_vertices - 1;
  const double across = last > 1 ? along[1] : 0;
  const int corners[3] = {own[0], own[1], own[last]};
  const double shares[3] = {1 - along[0] - across, along[0], across};
  wadg_blend_vertices(shape, 3, corners, shares, point);
}

/* The other way round, for a reference point on or near the face. */
static inline void wadg_place_along_face(wadg_shape shape, int face, const double *point,
                                         double along[2]) {
  const wadg_topology *topology = wadg_topology_of(shape);
  double all[WADG_MAX_VERTICES], shares[WADG_MAX_FACE_VERTICES] = {0}, total = 0;
  wadg_vertex_shares(shape, point, all);
  for (int i = 0; i < topology->face_vertices; i++)
    total += shares[i] = all[topology->face[face][i]];
  along[0] = (shares[1] + (shape == WADG_HEX ? shares[2] : 0)) / total;
  along[1] = (shares[2] + shares[3]) / total;
}

/* As rows, a facet's edges from its first vertex along those of its face. An edge's facet has the
   identity's second row. Returns their determinant. */
static inline double wadg_facet_edges(const wadg_mesh_facet *facet, double edges[2][2]) {
  const bool is_edge = wadg_topology_of(facet->shape)->dimension == 2;
  for (int k = 0; k < 2; k++)
    for (int d = 0; d < 2; d++)
      edges[k][d] = is_edge && k ? d : facet->corners[k + 1][d] - facet->corners[0][d];
  return edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0];
}

/* The share of its face that a facet covers. */
static inline double wadg_facet_share(const wadg_mesh_facet *facet) {
  double edges[2][2];
  return fabs(wadg_facet_edges(facet, edges)) / (facet->shape == WADG_TET ? 2 : 1);
}

static inline void wadg_facet_to_face(const wadg_mesh_facet *facet, const double own[2],
                                      double along[2]) {
  double edges[2][2];
  wadg_facet_edges(facet, edges);
  for (int d = 0; d < 2; d++)
    along[d] = facet->corners[0][d] + own[0] * edges[0][d] + own[1] * edges[1][d];
}

/* Returns how far inside the facet the point is, as a share of its height. */
static inline double wadg_face_to_facet(const wadg_mesh_facet *facet, const double along[2],
                                        double own[2]) {
  double edges[2][2];
  const double determinant = wadg_facet_edges(facet, edges), u = along[0] - facet->corners[0][0],
               v = along[1] - facet->corners[0][1];
  own[0] = (u * edges[1][1] - v * edges[1][0]) / determinant;
  own[1] = (v * edges[0][0] - u * edges[0][1]) / determinant;
  const double depth = fmin(own[0], 1 - own[0]);
  if (wadg_topology_of(facet->shape)->dimension == 2) return depth;
  return fmin(fmin(depth, own[1]), 1 - own[1] - (facet->shape == WADG_TET ? own[0] : 0));
}

#endif
