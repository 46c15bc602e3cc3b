/* The bi-unit reference elements, and the numbering that kernels and meshes share. */
#ifndef WADG_SHAPE_H
#define WADG_SHAPE_H

#include <stddef.h>

typedef enum { WADG_TRI, WADG_QUAD, WADG_TET, WADG_HEX } wadg_shape;
enum { WADG_MAX_VERTICES = 8, WADG_MAX_FACES = 6, WADG_MAX_FACE_VERTICES = 4 };

/* A link to the face on the other side is 8 * (element * faces + face) + orientation. */
enum { WADG_LINK_STRIDE = 8, WADG_WALL = -1 };

typedef struct {
  const char *name;
  int dimension, vertices, faces, face_vertices, orientations;
  double measure;
  double vertex[WADG_MAX_VERTICES][3];
  /* A face's vertices go round it. Those of a hexahedron's face 2 * axis + side go first along the
     lower of the other two axes, so that boxes that are numbered alike meet in orientation 0. */
  int face[WADG_MAX_FACES][WADG_MAX_FACE_VERTICES];
  /* In orientation o, vertex i of a face is vertex orientation[o][i] of the face it meets. */
  int orientation[WADG_LINK_STRIDE][WADG_MAX_FACE_VERTICES];
} wadg_topology;

static inline const wadg_topology *wadg_topology_of(wadg_shape shape) {
  /* clang-format off */
  static const wadg_topology table[] = {
      {"tri", 2, 3, 3, 2, 2, 2.0,
       {{-1, -1, 0}, {1, -1, 0}, {-1, 1, 0}},
       {{1, 2, 0}, {2, 0, 0}, {0, 1, 0}},
       {{0, 1, 0}, {1, 0, 0}}},
      {"quad", 2, 4, 4, 2, 2, 4.0,
       {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
       {{0, 1, 0}, {1, 2, 0}, {2, 3, 0}, {3, 0, 0}},
       {{0, 1, 0}, {1, 0, 0}}},
      {"tet", 3, 4, 4, 3, 6, 4.0 / 3.0,
       {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}},
       {{1, 2, 3}, {0, 3, 2}, {3, 0, 1}, {2, 1, 0}},
       {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {2, 1, 0}, {1, 0, 2}}},
      {"hex", 3, 8, 6, 4, 8, 8.0,
       {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
       {{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}},
       {{0, 1, 2, 3}, {1, 2, 3, 0}, {2, 3, 0, 1}, {3, 0, 1, 2},
        {0, 3, 2, 1}, {1, 0, 3, 2}, {2, 1, 0, 3}, {3, 2, 1, 0}}}};
  /* clang-format on */
  return &table[shape];
}

/* Whether the element is a product of intervals: a quadrilateral or a hexahedron. */
static inline int wadg_is_tensor(wadg_shape shape) {
  return shape == WADG_QUAD || shape == WADG_HEX;
}

/* The simplex of the same dimension. */
static inline wadg_shape wadg_simplex_of(wadg_shape shape) {
  return shape == WADG_TRI || shape == WADG_QUAD ? WADG_TRI : WADG_TET;
}

/* Np: the dimension of P^N on a simplex, and otherwise of Q^N. */
static inline int wadg_space_size(wadg_shape shape, int order) {
  if (shape == WADG_HEX) return (order + 1) * (order + 1) * (order + 1);
  if (shape == WADG_QUAD) return (order + 1) * (order + 1);
  if (shape == WADG_TRI) return (order + 1) * (order + 2) / 2;
  return (order + 1) * (order + 2) * (order + 3) / 6;
}

/* As wadg_vertex_shares, for the shapes with up to four vertices. */
static inline void wadg_vertex_weights(wadg_shape shape, const double *point, double weights[4]) {
  const double r = (1 + point[0]) / 2, s = (1 + point[1]) / 2;
  if (wadg_is_tensor(shape)) {
    weights[0] = (1 - r) * (1 - s);
    weights[1] = r * (1 - s);
    weights[2] = r * s;
    weights[3] = (1 - r) * s;
    return;
  }
  weights[1] = r;
  weights[2] = s;
  weights[3] = shape == WADG_TET ? (1 + point[2]) / 2 : 0;
  weights[0] = 1 - r - s - weights[3];
}

/* The share of each vertex in a reference point: barycentric, or linear along each axis. */
static inline void wadg_vertex_shares(wadg_shape shape, const double *point,
                                      double shares[WADG_MAX_VERTICES]) {
  wadg_vertex_weights(shape, point, shares);
  for (int v = 0; v < 4; v++) {
    shares[4 + v] = shape == WADG_HEX ? shares[v] * (1 + point[2]) / 2 : 0;
    if (shape == WADG_HEX) shares[v] *= (1 - point[2]) / 2;
  }
}

/* How far a reference point is inside a face, from 0 on it to 1 at the farthest vertex. */
static inline double wadg_face_depth(wadg_shape shape, const double *point, int face) {
  double weights[4];
  if (shape == WADG_HEX) return (1 + (face % 2 ? -1 : 1) * point[face / 2]) / 2;
  if (shape == WADG_QUAD) return (1 + (face % 3 ? -1 : 1) * point[1 - face % 2]) / 2;
  wadg_vertex_weights(shape, point, weights);
  return weights[face];
}

/* The reference point in which vertex `vertices[i]` has the share `weights[i]`. */
static inline void wadg_blend_vertices(wadg_shape shape, int count, const int *vertices,
                                       const double *weights, double *point) {
  const wadg_topology *topology = wadg_topology_of(shape);
  for (int d = 0; d < topology->dimension; d++) {
    point[d] = 0;
    for (int i = 0; i < count; i++)
      point[d] += weights[i] * topology->vertex[vertices ? vertices[i] : i][d];
  }
}

/* The orientation in which two faces with these vertex numbers meet, or -1 if they differ. */
static inline int wadg_face_orientation(wadg_shape shape, const int *own, const int *other) {
  const wadg_topology *topology = wadg_topology_of(shape);
  for (int o = 0; o < topology->orientations; o++) {
    int matches = 0;
    for (int i = 0; i < topology->face_vertices; i++)
      matches += own[i] == other[topology->orientation[o][i]];
    if (matches == topology->face_vertices) return o;
  }
  return -1;
}

#endif
