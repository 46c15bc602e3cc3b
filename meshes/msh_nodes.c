/* Numbers a mesh's nodes for an MSH file, and lists an element's in Gmsh's order. */
#include "hull.h"
#include "msh_layout.h"

/* ---- Gmsh's order: the vertices, the edges, and then each face and the inside in the same way
 * ----
 */

typedef struct {
  wadg_shape shape; /* of the lattice that the nodes are in */
  int order;
  msh_type *type;
} listing;

/* Part of that lattice, with the given order. */
typedef struct {
  int order, origin[3], axes[3][3];
} region;

static void add_node(const listing *list, const int steps[3]) {
  list->type->places[list->type->count++] = wadg_lattice_index(list->shape, list->order, steps);
}

/* Where a vertex is, as steps from the origin in a region of order 1. */
static void direction_of(wadg_shape shape, const region *part, int vertex, int steps[3]) {
  for (int d = 0; d < 3; d++) {
    steps[d] = 0;
    for (int k = 0; k < 3; k++)
      steps[d] += (wadg_topology_of(shape)->vertex[vertex][k] > 0) * part->axes[k][d];
  }
}

/* The edge from the first of these vertices to the second, or the face that also has the third. */
static region side_of(wadg_shape shape, const region *part, int count, const int *vertices) {
  region side = {.order = part->order};
  int from[3], to[3];
  direction_of(shape, part, vertices[0], from);
  for (int d = 0; d < 3; d++) side.origin[d] = part->origin[d] + part->order * from[d];
  for (int k = 1; k < count; k++) {
    direction_of(shape, part, vertices[k], to);
    for (int d = 0; d < 3; d++) side.axes[k - 1][d] = to[d] - from[d];
  }
  return side;
}

static region inside_of(wadg_shape shape, region part) {
  part.order -= wadg_is_tensor(shape) ? 2 : wadg_topology_of(shape)->vertices;
  for (int i = 0; i < 9; i++) part.origin[i % 3] += part.axes[i / 3][i % 3];
  return part;
}

static void list_inside_edge(const listing *list, region edge) {
  for (int step = 1; step < edge.order; step++) {
    for (int d = 0; d < 3; d++) edge.origin[d] += edge.axes[0][d];
    add_node(list, edge.origin);
  }
}

static wadg_shape face_shape_of(wadg_shape solid) {
  return solid == WADG_HEX ? WADG_QUAD : WADG_TRI;
}

static void list_nodes(const listing *list, wadg_shape shape, region part) {
  /* clang-format off */
  static const int edges[][12][2] = {
      [WADG_TRI] = {{0, 1}, {1, 2}, {2, 0}},
      [WADG_QUAD] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      [WADG_TET] = {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
      [WADG_HEX] = {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}}};
  /* Each face's first, second and last vertex. */
  static const int faces[][WADG_MAX_FACES][3] = {
      [WADG_TET] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}},
      [WADG_HEX] = {{0, 3, 1}, {0, 1, 4}, {0, 4, 3}, {1, 2, 5}, {2, 3, 6}, {4, 5, 7}}};
  /* clang-format on */
  const wadg_topology *topology = wadg_topology_of(shape);
  if (part.order == 0) add_node(list, part.origin);
  if (part.order <= 0) return;
  for (int v = 0; v < topology->vertices; v++) add_node(list, side_of(shape, &part, 1, &v).origin);
  for (int e = 0; e < wadg_edge_count(shape); e++)
    list_inside_edge(list, side_of(shape, &part, 2, edges[shape][e]));
  for (int f = 0; topology->dimension == 3 && f < topology->faces; f++)
    list_nodes(list, face_shape_of(shape),
               inside_of(face_shape_of(shape), side_of(shape, &part, 3, faces[shape][f])));
  list_nodes(list, shape, inside_of(shape, part));
}

void wadg_msh_type(wadg_shape shape, int order, int face, msh_type *type) {
  static const int lines[WADG_MESH_MAX_ORDER] = {1, 8, 26, 27, 28, 62, 63, 64},
                   types[][WADG_MESH_MAX_ORDER] = {[WADG_TRI] = {2, 9, 21, 23, 25, 42, 43, 44},
                                                   [WADG_QUAD] = {3, 10, 36, 37, 38, 47, 48, 49},
                                                   [WADG_TET] = {4, 11, 29, 30, 31, 71, 72, 73},
                                                   [WADG_HEX] = {5, 12, 92, 93, 94, 95, 96, 97}};
  const wadg_topology *topology = wadg_topology_of(shape);
  const listing list = {shape, order, type};
  const region whole = {order, {0}, {{1}, {0, 1}, {0, 0, topology->dimension == 3}}};
  const int *own = topology->face[WADG_MAX(face, 0)];
  type->count = 0;
  if (face == WHOLE_ELEMENT) {
    type->type = types[shape][order - 1];
    list_nodes(&list, shape, whole);
  } else if (topology->dimension == 3) {
    type->type = types[face_shape_of(shape)][order - 1];
    list_nodes(
        &list, face_shape_of(shape),
        side_of(shape, &whole, 3, (int[]){own[0], own[1], own[topology->face_vertices - 1]}));
  } else {
    type->type = lines[order - 1];
    for (int v = 0; v < 2; v++) add_node(&list, side_of(shape, &whole, 1, own + v).origin);
    list_inside_edge(&list, side_of(shape, &whole, 2, own));
  }
}

/* ---- Tags and positions ---- */

typedef struct {
  int count;
  double shares[MAX_NODES][WADG_MAX_VERTICES];
} lattice;

static void fill_lattice(wadg_shape shape, int order, lattice *self) {
  double points[MAX_NODES * 3];
  wadg_lattice_points(shape, order, points);
  self->count = wadg_space_size(shape, order);
  for (int node = 0; node < self->count; node++)
    wadg_vertex_shares(shape, points + node * wadg_topology_of(shape)->dimension,
                       self->shares[node]);
}

/* A node is known by its shares of the vertices, which every element that has it agrees on. The key
   holds a hash of them, and the lowest and highest of those vertices. */
static vertex_record key_of(const wadg_mesh *mesh, int element, const double *shares, int owner) {
  uint64_t hash = 0;
  int lowest = INT32_MAX, highest = 0;
  for (int v = 0; v < wadg_element_topology(mesh, element)->vertices; v++) {
    const int vertex = wadg_element_vertices(mesh, element)[v];
    const uint64_t weight = (uint64_t)lround(shares[v] * mesh->order * mesh->order * mesh->order);
    hash += weight * wadg_mark_of(vertex);
    if (weight) lowest = WADG_MIN(lowest, vertex), highest = WADG_MAX(highest, vertex);
  }
  return wadg_wide_record(hash, lowest, highest, owner);
}

static void place_node(const wadg_mesh *mesh, int element, int node, const double *shares,
                       double position[3]) {
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  const size_t size = topology->dimension * sizeof *position;
  wadg_straight_position(mesh, element, shares, position);
  if (mesh->curved[element] >= 0)
    memcpy(position, wadg_stored_nodes(mesh, element) + node * topology->dimension, size);
  for (int v = 0; v < topology->vertices; v++)
    if (shares[v] == 1)
      memcpy(position, wadg_vertex_position(mesh, wadg_element_vertices(mesh, element)[v]), size);
  if (topology->dimension == 2) position[2] = mesh->plane;
}

static bool is_tensor_at(const wadg_mesh *mesh, int element) {
  return wadg_is_tensor(wadg_element_shape(mesh, element));
}

/* Cubes beside curved simplices would otherwise take most of the file, to no purpose. */
static int order_of_tensors(const wadg_mesh *mesh) {
  for (int e = 0; e < mesh->element_count; e++)
    if (!mesh->shapes || (is_tensor_at(mesh, e) && mesh->curved[e] >= 0)) return mesh->order;
  return 1;
}

wadg_status wadg_msh_nodes_create(const wadg_mesh *mesh, msh_nodes *self, wadg_error *error) {
  WADG_SCRATCH(lattice, lattices, 2);
  fill_lattice(wadg_simplex_of(mesh->shape), self->orders[0] = mesh->order, &lattices[0]);
  fill_lattice(mesh->shape, self->orders[1] = order_of_tensors(mesh), &lattices[1]);
  WADG_ALLOCATE(self->first, mesh->element_count);
  int total = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    WADG_CHECK_INPUT(total < INT32_MAX - MAX_NODES, "the mesh has too many nodes to save");
    self->first[e] = total;
    total += lattices[is_tensor_at(mesh, e)].count;
  }
  WADG_SCRATCH(vertex_record, records, total);
  for (int e = 0; e < mesh->element_count; e++) {
    const lattice *own = &lattices[is_tensor_at(mesh, e)];
    for (int node = 0, at = self->first[e]; node < own->count; node++, at++)
      records[at] = key_of(mesh, e, own->shares[node], at);
  }
  WADG_ALLOCATE(self->tags, total);
  self->count = wadg_number_keys(records, total, self->tags);
  WADG_ALLOCATE(self->positions, 3 * (size_t)self->count);
  /* Curved elements come last, since only they need their nodes exactly. */
  for (int is_curved = 0; is_curved < 2; is_curved++)
    for (int e = 0; e < mesh->element_count; e++) {
      const lattice *own = &lattices[is_tensor_at(mesh, e)];
      for (int node = 0; (mesh->curved[e] >= 0) == is_curved && node < own->count; node++)
        place_node(mesh, e, node, own->shares[node],
                   self->positions + 3 * (size_t)(self->tags[self->first[e] + node] - 1));
    }
  return WADG_OK;
}

void wadg_msh_nodes_destroy(msh_nodes *self) {
  free(self->first), free(self->tags), free(self->positions);
}
