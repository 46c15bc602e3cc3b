/* Structured meshes of boxes. They need no mesher. */
#include "terrain.h"

/* Cells and vertices are numbered with x fastest. A cell's elements follow each other. */
typedef struct {
  int cells[3];
  double lattice[MAX_NODES * 3];
  int *vertices;
  wadg_mesh_source source;
  double warp;
  const terrain *terrain;
} box;

static void release(box *self) { free(self->vertices); }

/* How many cells a vertex is from the lowest corner, along an axis. */
static int cells_to(const int cells[3], int vertex, int axis) {
  for (int d = 0; d < axis; d++) vertex /= cells[d] + 1;
  return vertex % (cells[axis] + 1);
}

static wadg_status divide(box *self, wadg_shape shape, const int cells[3], int order,
                          wadg_error *error) {
  /* A cell's corners are bit masks of the axes. Its simplices surround its main diagonal. */
  static const int corners[][6][WADG_MAX_VERTICES] = {
      [WADG_TRI] = {{0, 1, 3}, {0, 3, 2}},
      [WADG_QUAD] = {{0, 1, 3, 2}},
      [WADG_HEX] = {{0, 1, 3, 2, 4, 5, 7, 6}},
      [WADG_TET] = {
          {0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}};
  const wadg_topology *topology = wadg_topology_of(shape);
  const int per_cell = shape == WADG_TET ? 6 : shape == WADG_TRI ? 2 : 1;
  double count = per_cell, vertex_count = 1;
  for (int d = 0; d < topology->dimension; d++) {
    count *= fmax(self->cells[d] = cells[d], 0);
    vertex_count *= cells[d] + 1.0;
  }
  WADG_CHECK_INPUT(count >= 1 && count <= wadg_mesh_max_elements(shape),
                   "a box of %.3g elements is beyond the limit of %d", count,
                   wadg_mesh_max_elements(shape));
  WADG_CHECK_INPUT(order >= 1 && order <= WADG_MESH_MAX_ORDER,
                   "the geometric order must be 1 to %d, not %d", WADG_MESH_MAX_ORDER, order);
  WADG_ALLOCATE(self->vertices, count * topology->vertices);
  for (int e = 0; e < (int)count; e++) {
    const int cell = e / per_cell, x = cell % cells[0], y = cell / cells[0] % cells[1],
              z = cell / cells[0] / cells[1];
    for (int v = 0; v < topology->vertices; v++) {
      const int mask = corners[shape][e % per_cell][v];
      self->vertices[e * topology->vertices + v] =
          x + (mask & 1) +
          (cells[0] + 1) * (y + (mask >> 1 & 1) + (cells[1] + 1) * (z + (mask >> 2)));
    }
  }
  self->source = (wadg_mesh_source){shape,          order, (int)count, (int)vertex_count,
                                    self->vertices, NULL,  NULL,       self};
  return WADG_OK;
}

/* A node's position in the unit box. */
static void place_in_unit_box(const box *self, int element, int node, double x[3]) {
  const wadg_topology *topology = wadg_topology_of(self->source.shape);
  double shares[WADG_MAX_VERTICES];
  wadg_vertex_shares(self->source.shape, self->lattice + node * topology->dimension, shares);
  for (int d = 0; d < topology->dimension; d++) {
    x[d] = 0;
    for (int v = 0; v < topology->vertices; v++)
      x[d] += shares[v] *
              cells_to(self->cells, self->vertices[element * topology->vertices + v], d) /
              self->cells[d];
  }
}

static void warp_nodes(const void *user, int element, double *nodes) {
  const box *self = user;
  const int dimension = wadg_topology_of(self->source.shape)->dimension;
  for (int node = 0; node < wadg_space_size(self->source.shape, self->source.order); node++) {
    double x[3] = {0}, wave[3] = {0}, bump[3] = {0};
    place_in_unit_box(self, element, node, x);
    for (int d = 0; d < dimension && self->warp != 0; d++) {
      bump[d] = sin(M_PI * x[d]);
      wave[d] = cos(2 * x[d] + 0.4);
    }
    for (int d = 0; d < dimension; d++)
      *nodes++ = x[d] + self->warp * bump[d] * wave[(d + 1) % dimension];
  }
}

wadg_status wadg_mesh_box(wadg_shape shape, int cells, int order, double warp, wadg_mesh **mesh,
                          wadg_error *error) {
  WADG_CLEANUP(release) box self = {.warp = warp};
  WADG_TRY(divide(&self, shape, (int[]){cells, cells, cells}, order, error));
  if (warp == 0) self.source.order = 1;
  self.source.nodes_of = warp_nodes;
  wadg_lattice_points(shape, self.source.order, self.lattice);
  return wadg_mesh_create(&self.source, mesh, error);
}

/* Positions come from whole steps, so elements agree to the last bit on the nodes that they share,
   and cells line up with the axes however far the box is from the origin. */
static void lift_nodes(const void *user, int element, double *nodes) {
  const box *self = user;
  const int dimension = wadg_topology_of(self->source.shape)->dimension;
  for (int node = 0; node < wadg_space_size(self->source.shape, self->source.order); node++) {
    double x[3] = {0};
    int steps[3] = {0};
    place_in_unit_box(self, element, node, x);
    for (int d = 0; d < dimension; d++)
      steps[d] = (int)lround(x[d] * self->cells[d] * self->source.order);
    wadg_terrain_position(self->terrain, steps, nodes + node * dimension);
  }
}

/* The side that a wall lies in, as 2 * axis + 0 for the lower or 1 for the upper. */
static int side_of(const wadg_mesh *mesh, const int cells[3], int face) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int *vertices = mesh->vertices + face / topology->faces * topology->vertices,
            *corners = topology->face[face % topology->faces];
  for (int axis = 0;; axis++) {
    const int plane = cells_to(cells, vertices[corners[0]], axis);
    int in_plane = 0;
    for (int i = 0; i < topology->face_vertices; i++)
      in_plane += cells_to(cells, vertices[corners[i]], axis) == plane;
    if (in_plane == topology->face_vertices) return 2 * axis + (plane > 0);
  }
}

static wadg_status name_sides(wadg_mesh *mesh, const int cells[3], wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  WADG_ALLOCATE(mesh->groups, 2 * topology->dimension);
  mesh->group_count = 2 * topology->dimension;
  for (int side = 0; side < mesh->group_count; side++) {
    wadg_mesh_group *group = &mesh->groups[side];
    *group = (wadg_mesh_group){.tag = side + 1, .dimension = topology->dimension - 1};
    snprintf(group->name, sizeof group->name, "%c%s", "xyz"[side / 2], side % 2 ? "max" : "min");
    WADG_ALLOCATE(group->members, mesh->element_count / cells[side / 2]);
  }
  for (int face = 0; face < mesh->element_count * topology->faces; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    wadg_mesh_group *group = &mesh->groups[side_of(mesh, cells, face)];
    group->members[group->count++] = face;
  }
  return WADG_OK;
}

wadg_status wadg_mesh_fill_box(const wadg_box_outline *outline, wadg_mesh **result,
                               wadg_error *error) {
  for (int d = 0; d < wadg_topology_of(outline->shape)->dimension; d++)
    WADG_CHECK_INPUT(outline->low[d] < outline->high[d],
                     "a box cannot go from %.10g to %.10g in %c", outline->low[d], outline->high[d],
                     'x' + d);
  WADG_CLEANUP(wadg_terrain_destroy) terrain ground = {0};
  WADG_CLEANUP(release) box self = {.terrain = &ground};
  WADG_TRY(divide(&self, outline->shape, outline->cells, outline->topography ? outline->order : 1,
                  error));
  WADG_TRY(wadg_terrain_create(outline, &ground, error));
  self.source.nodes_of = lift_nodes;
  wadg_lattice_points(outline->shape, self.source.order, self.lattice);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_mesh_create(&self.source, &mesh, error));
  WADG_TRY(name_sides(mesh, outline->cells, error));
  wadg_terrain_remark(&ground, mesh);
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}

/* Finds the reference point of a top face that lies over or under a position, and returns how far
   outside the face that is. The topography moves nodes vertically, so this is a linear problem. */
static double project_on_top(const wadg_mesh *mesh, int face, const double *position,
                             double *point) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int up = topology->dimension == 3 ? 2 : 1, *listed = topology->face[face % topology->faces],
            corners[3] = {listed[0], listed[1], listed[topology->face_vertices - 1]},
            *vertices = mesh->vertices + face / topology->faces * topology->vertices;
  const double *origin = wadg_vertex_position(mesh, vertices[corners[0]]);
  double edges[3][3] = {{0}, {0, 1}}, offset[3] = {0}, shares[3] = {0};
  for (int d = 0; d < up; d++) {
    for (int i = 0; i < up; i++)
      edges[i][d] = wadg_vertex_position(mesh, vertices[corners[i + 1]])[d] - origin[d];
    offset[d] = position[d] - origin[d];
  }
  wadg_decompose(2, edges, offset, shares + 1);
  shares[0] = 1 - shares[1] - shares[2];
  wadg_blend_vertices(mesh->shape, 3, corners, shares, point);
  return -fmin(shares[0], fmin(shares[1], shares[2]));
}

double wadg_mesh_box_top(const wadg_box_outline *outline, const wadg_mesh *mesh,
                         const double *position) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int up = topology->dimension - 1, per_cell = mesh->shape == WADG_TET ? 2 : 1;
  double inside[3] = {0}, point[3] = {0}, other[3] = {0}, top[3] = {0};
  int column = 0;
  for (int d = up - 1; d >= 0; d--) {
    const double low = outline->low[d], high = outline->high[d], cells = outline->cells[d];
    inside[d] = fmin(fmax(position[d], low), high);
    column =
        (int)(column * cells + fmin(floor((inside[d] - low) / (high - low) * cells), cells - 1));
  }
  const int *face = mesh->groups[2 * up + 1].members + column * per_cell;
  const double outside = project_on_top(mesh, *face, inside, point);
  const bool is_next = per_cell == 2 && project_on_top(mesh, face[1], inside, other) < outside;
  wadg_mesh_map(mesh, face[is_next] / topology->faces, is_next ? other : point, top);
  return top[up];
}
