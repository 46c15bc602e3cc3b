/* The faces and the mappings of cells. */
#include "cells.h"

int wadg_cell_face(int kind, int face, int corners[WADG_MAX_FACE_VERTICES]) {
  enum { FACES = 5 };
  static const int faces[2][FACES][WADG_MAX_FACE_VERTICES] = {
      {{0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}, {0, 1, 2}, {3, 4, 5}},
      {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}};
  const wadg_topology *topology = kind < PRISM ? wadg_topology_of((wadg_shape)kind) : NULL;
  if (face >= (topology ? topology->faces : FACES)) return 0;
  memcpy(corners, topology ? topology->face[face] : faces[kind - PRISM][face], sizeof faces[0][0]);
  return topology ? topology->face_vertices : face < (kind == PRISM ? 3 : 1) ? 4 : 3;
}

/* The shape on whose lattice a kind's nodes lie. */
static wadg_shape host_of(int kind) { return kind < PRISM ? (wadg_shape)kind : WADG_HEX; }

static const double *vertex_of(int kind, int corner) {
  static const int of_prism[] = {0, 1, 3, 4, 5, 7};
  return wadg_topology_of(host_of(kind))->vertex[kind == PRISM ? of_prism[corner] : corner];
}

void wadg_cell_corner(const gmsh_block *block, int corner, double point[3]) {
  const int count = block->corner_count;
  memset(point, 0, 3 * sizeof *point);
  for (int v = 0; v < count; v++)
    for (int d = 0; d < 3 && (v == corner || corner == count); d++)
      point[d] += vertex_of(block->kind, v)[d] / (corner == count ? count : 1);
}

static bool is_complete(const gmsh_block *block) {
  const int n = block->order + 1;
  return block->node_count == (block->kind == PRISM ? n * n * (n + 1) / 2
                               : block->kind == PYRAMID
                                   ? n * (n + 1) * (2 * n + 1) / 6
                                   : wadg_space_size(host_of(block->kind), block->order));
}

/* The node at these steps of the block's lattice, or -1. */
static int node_at(const gmsh_block *block, const int steps[3]) {
  return block->node_plus_one[wadg_lattice_index(host_of(block->kind), block->order, steps)] - 1;
}

static bool is_edge(int kind, int a, int b) {
  if (kind == PRISM) return a / 3 == b / 3 || a % 3 == b % 3;
  if (kind == PYRAMID) return WADG_MAX(a, b) == 4 || (a + b) % 2;
  return wadg_is_edge((wadg_shape)kind, a, b);
}

/* The node that is `step` steps along the edge from corner a to corner b. */
static int node_on_edge(const gmsh_block *block, int a, int b, int step) {
  int steps[3];
  for (int d = 0; d < 3; d++)
    steps[d] = (vertex_of(block->kind, a)[d] > 0) * (block->order - step) +
               (vertex_of(block->kind, b)[d] > 0) * step;
  return node_at(block, steps);
}

/* ---- Gmsh's order of nodes ---- */

/* Gmsh's reference simplices span [0, 1], and its other shapes [-1, 1]. Its pyramid has its apex at
   (0, 0, 1), above the middle of its base. */
static int lattice_place(const gmsh_block *block, int node) {
  const double *x = block->local_nodes + node * block->dimension;
  const int kind = block->kind;
  int steps[3] = {0};
  for (int d = 0; d < block->dimension; d++) {
    const bool starts_at_zero = wadg_is_simplex_kind(kind) || kind == (d < 2 ? PRISM : PYRAMID);
    const double lean = kind == PYRAMID ? x[2] : 0;
    steps[d] = (int)lround(block->order * (starts_at_zero ? x[d] : (x[d] + 1 - lean) / 2));
  }
  return wadg_lattice_index(host_of(kind), block->order, steps);
}

/* `shuffles` is how often a VTK file's order of nodes has to be turned into Gmsh's. */
static void place_nodes(gmsh_block *block, int shuffles) {
  static const int from_vtk[][27] = {
      [WADG_HEX] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                    19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26},
      [PRISM] = {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16}};
  for (int node = 0; node < block->node_count; node++) {
    int meant = node;
    for (int i = 0; i < shuffles; i++) meant = from_vtk[block->kind][meant];
    block->node_plus_one[lattice_place(block, meant)] = node + 1;
  }
}

/* The length of the first element's edges, by way of their middle nodes. */
static double length_of_edges(const gmsh_model *model, const gmsh_block *block) {
  double length = 0;
  for (int a = 0; a < block->corner_count; a++)
    for (int b = 0; b < block->corner_count; b++)
      if (a != b && is_edge(block->kind, a, b))
        length += wadg_distance(
            3, wadg_gmsh_node(model, block->nodes[a])->position,
            wadg_gmsh_node(model, block->nodes[node_on_edge(block, a, b, 1)])->position);
  return length;
}

/* Gmsh 4.8 and 4.15 read a VTK file's quadratic hexahedra and prisms in the file's order, or with
   the permutation that is for writing them. The right order has the shortest edges. */
static void unscramble(const gmsh_model *model, gmsh_block *block) {
  double shortest = INFINITY;
  int best = 0;
  for (int shuffles = 0; shuffles <= 2; shuffles++) {
    place_nodes(block, shuffles);
    const double length = length_of_edges(model, block);
    if (length < shortest) shortest = length, best = shuffles;
  }
  place_nodes(block, best);
}

wadg_status wadg_prepare_block(const gmsh_model *model, gmsh_block *block, wadg_error *error) {
  static const char *const names[] = {[WADG_TRI] = "Triangle",    [WADG_QUAD] = "Quadrilateral",
                                      [WADG_TET] = "Tetrahedron", [WADG_HEX] = "Hexahedron",
                                      [PRISM] = "Prism",          [PYRAMID] = "Pyramid"};
  int kind = 0;
  while (kind < WADG_COUNT(names) && strncmp(block->name, names[kind], strlen(names[kind])) != 0)
    kind++;
  WADG_CHECK_INPUT(kind < WADG_COUNT(names),
                   "element %zu has the unsupported type '%s'; use tetrahedra, hexahedra, prisms, "
                   "pyramids, triangles or quadrilaterals",
                   block->tags[0], block->name);
  block->kind = kind;
  WADG_CHECK_INPUT(block->order >= 1 && block->order <= WADG_MESH_MAX_ORDER,
                   "element %zu has the geometric order %d, and only 1 to %d is supported",
                   block->tags[0], block->order, WADG_MESH_MAX_ORDER);
  WADG_CHECK_INPUT(is_complete(block) || block->node_count == wadg_incomplete_size(block),
                   "element %zu has the unsupported type '%s'", block->tags[0], block->name);
  WADG_ALLOCATE(block->node_plus_one, wadg_space_size(host_of(kind), block->order));
  place_nodes(block, 0);
  if (model->is_vtk && block->order == 2 && (kind == WADG_HEX || kind == PRISM))
    unscramble(model, block);
  return WADG_OK;
}

/* ---- Mappings ---- */

static void find_shares(int kind, const double point[3], double shares[WADG_MAX_VERTICES]) {
  const double up = (1 + point[2]) / 2, down = 1 - up;
  double base[4] = {0};
  if (kind == PRISM) {
    wadg_vertex_weights(WADG_TRI, point, base);
    for (int v = 0; v < 3; v++) shares[v] = down * base[v], shares[3 + v] = up * base[v];
  } else if (kind == PYRAMID) {
    if (down > 0)
      wadg_vertex_weights(WADG_QUAD,
                          (double[]){(1 + point[0]) / down - 1, (1 + point[1]) / down - 1}, base);
    for (int v = 0; v < 4; v++) shares[v] = down * base[v];
    shares[4] = up;
  } else {
    wadg_vertex_shares((wadg_shape)kind, point, shares);
  }
}

/* An edge fades linearly across the quadrilaterals that it bounds. This is what is left of it. */
static double linear_fade(int kind, const double *shares, int a, int b) {
  if (wadg_is_simplex_kind(kind)) return 1;
  if (kind == PRISM && a / 3 == b / 3)
    return shares[a / 3 * 3] + shares[a / 3 * 3 + 1] + shares[a / 3 * 3 + 2];
  if (kind == PYRAMID) return WADG_MAX(a, b) == 4 ? 1 : (shares[a] + shares[b]) / (1 - shares[4]);
  return shares[a] + shares[b];
}

/* The first order + 1 values are the polynomials of a line, at a share of its length. */
static void line_basis(int order, double share, double values[MAX_NODES]) {
  wadg_lattice_basis(WADG_QUAD, order, (double[]){2 * share - 1, -1}, -1, values);
}

/* An incomplete element has nodes on its edges only. Blending those gives the same face from both
   of its sides, whatever their kinds. */
static void blend_edges(const gmsh_block *block, const double point[3], double *weights) {
  double shares[WADG_MAX_VERTICES] = {0}, on_edge[WADG_MAX_VERTICES], along[MAX_NODES];
  find_shares(block->kind, point, shares);
  for (int a = 0; a < block->corner_count; a++) {
    weights[a] += shares[a];
    for (int b = 0; b < a && block->order > 1; b++) {
      if (!is_edge(block->kind, a, b) || shares[a] * shares[b] < 1e-12) continue;
      const double left = linear_fade(block->kind, shares, a, b),
                   in_plane[WADG_MAX_VERTICES] = {shares[a] / left, shares[b] / left},
                   fade = left * wadg_edge_blend(WADG_TRI, in_plane, 0, 1, on_edge);
      line_basis(block->order, on_edge[1], along);
      for (int step = 0; step <= block->order; step++)
        weights[node_on_edge(block, a, b, step)] += fade * along[step];
      weights[a] -= fade * on_edge[0];
      weights[b] -= fade * on_edge[1];
    }
  }
}

static void weigh_prism(const gmsh_block *block, const double point[3], double *weights) {
  double across[MAX_NODES], along[MAX_NODES];
  int steps[MAX_NODES][3];
  wadg_lattice_basis(WADG_TRI, block->order, point, -1, across);
  line_basis(block->order, (1 + point[2]) / 2, along);
  for (int i = wadg_lattice_steps(WADG_TRI, block->order, steps) - 1; i >= 0; i--)
    for (int k = 0; k <= block->order; k++)
      weights[node_at(block, (int[]){steps[i][0], steps[i][1], k})] = across[i] * along[k];
}

/* Its functions are rational, and Gmsh has them. A failure leaves positions that are refused. */
static void weigh_pyramid(const gmsh_block *block, const double point[3], double *weights) {
  const double up = (1 + point[2]) / 2;
  double *values = NULL;
  size_t count = 0;
  int unused = 0, failed = 0;
  gmshModelMeshGetBasisFunctions(block->type, (double[]){point[0] + up, point[1] + up, up}, 3,
                                 "Lagrange", &unused, &values, &count, &unused, NULL, 0, &failed);
  for (size_t k = 0; k < (size_t)block->node_count; k++)
    weights[k] = !failed && k < count ? values[k] : NAN;
  gmshFree(values);
}

/* The node that is at a reference point, or -1. */
static int node_under(const gmsh_block *block, const double point[3]) {
  int steps[3] = {0};
  for (int d = 0; d < block->dimension; d++) {
    const double along = block->order * (1 + point[d]) / 2;
    steps[d] = (int)lround(along);
    if (fabs(along - steps[d]) > 1e-12) return -1;
  }
  return node_at(block, steps);
}

void wadg_cell_weights(const gmsh_block *block, const double point[3], double *weights) {
  const int node = node_under(block, point);
  memset(weights, 0, block->node_count * sizeof *weights);
  if (node >= 0) {
    weights[node] = 1;
  } else if (block->order == 1 || !is_complete(block)) {
    blend_edges(block, point, weights);
  } else if (block->kind >= PRISM) {
    (block->kind == PRISM ? weigh_prism : weigh_pyramid)(block, point, weights);
  } else {
    double row[MAX_NODES];
    wadg_lattice_basis(host_of(block->kind), block->order, point, -1, row);
    for (int place = 0; place < block->node_count; place++)
      weights[block->node_plus_one[place] - 1] = row[place];
  }
}

static const double *position_of(const gmsh_model *model, const cell *self, int node) {
  return wadg_gmsh_node(model, self->block->nodes[self->index * self->block->node_count + node])
      ->position;
}

void wadg_cell_nodes(const gmsh_model *model, const cell *self, const double **positions) {
  for (int k = 0; k < self->block->node_count; k++) positions[k] = position_of(model, self, k);
}

void wadg_weigh_nodes(int count, const double *const *positions, const double *weights,
                      double position[3]) {
  double offset[3] = {0};
  int terms = 0, copied = -1; /* a point that is a node keeps its every bit */
  for (int k = 0; k < count; k++) {
    terms += weights[k] != 0;
    if (weights[k] == 1) copied = k;
    for (int d = 0; weights[k] != 0 && d < 3; d++)
      offset[d] += weights[k] * (positions[k][d] - positions[0][d]);
  }
  for (int d = 0; d < 3; d++)
    position[d] = copied >= 0 && terms == 1 ? positions[copied][d] : positions[0][d] + offset[d];
}

void wadg_cell_position(const gmsh_model *model, const cell *self, const double point[3],
                        double position[3]) {
  const int node = node_under(self->block, point);
  if (node >= 0) {
    memcpy(position, position_of(model, self, node), 3 * sizeof *position);
    return;
  }
  const double *positions[MAX_NODES] = {position_of(model, self, 0)};
  double weights[MAX_NODES];
  wadg_cell_nodes(model, self, positions);
  wadg_cell_weights(self->block, point, weights);
  wadg_weigh_nodes(self->block->node_count, positions, weights, position);
}
