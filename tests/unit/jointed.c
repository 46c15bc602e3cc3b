#include "jointed.h"

#include <mesh_internal.h>

enum { STEPS = 6, ORDER = 2 }; /* a block's vertices are on a lattice of STEPS */

typedef struct {
  jointed_request asked;
  wadg_shape shape, *shapes;
  int count, *vertices, sides[3];
} builder;

static int vertex_at(const builder *self, const int steps[3]) {
  return (steps[2] * self->sides[1] + steps[1]) * self->sides[0] + steps[0];
}

static void unit_position(const builder *self, int vertex, double x[3]) {
  for (int d = 0; d < 3; vertex /= self->sides[d++])
    x[d] = (double)(vertex % self->sides[d]) / WADG_MAX(self->sides[d] - 1, 1);
}

static int *add_element(builder *self, wadg_shape shape) {
  self->shapes[self->count] = shape;
  return self->vertices + self->count++ * wadg_topology_of(self->shape)->vertices;
}

/* Each simplex walks from the cube's first corner to its last, along the axes in one order. */
static void add_cube(builder *self, const int low[3], int edge, bool is_cut) {
  static const int walks[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  const wadg_topology *cube = wadg_topology_of(self->shape);
  for (int walk = 0; is_cut && walk < (cube->dimension == 3 ? 6 : 2); walk++) {
    int *vertices = add_element(self, wadg_simplex_of(self->shape)),
        at[3] = {low[0], low[1], low[2]};
    *vertices++ = vertex_at(self, at);
    for (int k = 0; k < cube->dimension; k++)
      at[walks[walk][k]] += edge, *vertices++ = vertex_at(self, at);
  }
  int *vertices = is_cut ? NULL : add_element(self, self->shape);
  for (int v = 0; vertices && v < cube->vertices; v++) {
    int at[3];
    for (int d = 0; d < 3; d++) at[d] = low[d] + edge * (cube->vertex[v][d] > 0);
    vertices[v] = vertex_at(self, at);
  }
}

static void add_block(builder *self, const int block[3], bool is_last) {
  const joint_layout layout = self->asked.layout;
  const bool right = 2 * block[0] >= self->asked.blocks[0] || layout == SIMPLICES,
             back = layout <= EVERY_JOINT && 2 * block[1] >= self->asked.blocks[1];
  const int parts = layout == LAST_CUT    ? 1 + is_last
                    : layout == CHECKERED ? 1
                    : right               ? 2
                    : back                ? 3
                                          : 1,
            edge = STEPS / parts;
  const bool is_cut = layout == CHECKERED  ? (block[0] + block[1] + block[2]) % 2
                      : layout == LAST_CUT ? is_last
                                           : right && !back && layout != CUBES;
  for (int i = 0; i < parts * parts * (self->asked.dimension == 3 ? parts : 1); i++) {
    const int low[3] = {STEPS * block[0] + i % parts * edge,
                        STEPS * block[1] + i / parts % parts * edge,
                        STEPS * block[2] + i / parts / parts * edge};
    add_cube(self, low, edge, is_cut && (i || layout != EVERY_JOINT));
  }
}

static void place_nodes(const void *user, int element, double *nodes) {
  const builder *self = user;
  const wadg_shape shape = self->shapes[element];
  const int dimension = self->asked.dimension,
            *vertices = self->vertices + element * wadg_topology_of(self->shape)->vertices;
  wadg_lattice_points(shape, ORDER, nodes);
  for (double *node = nodes; node < nodes + dimension * wadg_space_size(shape, ORDER);
       node += dimension) {
    double shares[WADG_MAX_VERTICES], x[3] = {0}, corner[3];
    wadg_vertex_shares(shape, node, shares);
    for (int v = 0; v < wadg_topology_of(shape)->vertices; v++) {
      unit_position(self, vertices[v], corner);
      for (int d = 0; d < 3; d++) x[d] += shares[v] * corner[d];
    }
    const double bump = self->asked.warp * sin(2 * M_PI * x[0]) * sin(2 * M_PI * x[1]) *
                        (dimension == 3 ? sin(M_PI * x[2]) : 1);
    for (int d = 0; d < dimension; d++)
      node[d] =
          x[d] + bump * (1 - 0.3 * d) + self->asked.shear * x[(d + 1) % dimension] * (d + 1) / 3;
    if (self->asked.length > 0) node[0] *= self->asked.length;
  }
}

static bool is_on_outside(const builder *self, const wadg_mesh *mesh, int face) {
  int vertices[WADG_MAX_FACE_VERTICES];
  double sum[3] = {0}, x[3];
  const int count = wadg_face_vertices(mesh, face, vertices);
  for (int i = 0; i < count; i++) {
    unit_position(self, vertices[i], x);
    for (int d = 0; d < 3; d++) sum[d] += x[d];
  }
  for (int d = 0; d < self->asked.dimension; d++)
    if (sum[d] == 0 || sum[d] == count) return true;
  return false;
}

wadg_mesh *test_jointed_mesh(jointed_request request) {
  builder self = {request, request.dimension == 3 ? WADG_HEX : WADG_QUAD, .sides = {1, 1, 1}};
  const int *blocks = request.blocks,
            total = blocks[0] * blocks[1] * (request.dimension == 3 ? blocks[2] : 1);
  if (request.layout == SIMPLICES) self.shape = wadg_simplex_of(self.shape);
  WADG_SCOPED wadg_shape *shapes = self.shapes = wadg_allocate(48 * (size_t)total, sizeof *shapes);
  WADG_SCOPED int *vertices = self.vertices =
      wadg_allocate(48 * (size_t)total, 8 * sizeof *vertices);
  for (int d = 0; d < request.dimension; d++) self.sides[d] += STEPS * blocks[d];
  for (int b = 0; b < total; b++)
    add_block(&self, (int[]){b % blocks[0], b / blocks[0] % blocks[1], b / blocks[0] / blocks[1]},
              b + 1 == total);
  const wadg_mesh_source source = {
      self.shape, ORDER, self.count,  self.sides[0] * self.sides[1] * self.sides[2],
      vertices,   NULL,  place_nodes, &self};
  wadg_mesh *mesh = NULL;
  EXPECT_OK(wadg_mesh_assemble(&source, shapes, true, &mesh, &test_error));
  WADG_SCOPED int *members = wadg_allocate(wadg_first_facet(mesh), sizeof *members);
  wadg_mesh_group inside = {"inside", 1, request.dimension - 1, 0, members};
  for (int face = 0; face < wadg_first_facet(mesh); face++)
    if (mesh->neighbors[face] == WADG_WALL && !is_on_outside(&self, mesh, face))
      members[inside.count++] = face;
  EXPECT_OK(wadg_mesh_join(mesh, &inside, &test_error));
  EXPECT_OK(wadg_mesh_validate(mesh, "", &test_error));
  return mesh;
}
