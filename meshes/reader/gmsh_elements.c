/* Builds the mesh from the model's elements of the top dimension. */
#include "gmsh_model.h"

typedef struct {
  gmsh_block *block;
  size_t index;
} origin;

typedef struct {
  const gmsh_model *model;
  wadg_mesh_source source;
  origin *origins;
} assembly;

#define FOR_EACH_TOP_BLOCK(block, model)                                                           \
  for (gmsh_block *block = (model)->blocks; (block) < (model)->blocks + (model)->block_count;      \
       (block)++)                                                                                  \
    if ((block)->dimension == (model)->dimension)

static const char no_volume[] = "there is no volume mesh";
static const char saving_hint[] =
    "Mesh it in 3D, and if it has physical groups, put its volumes in one";

static wadg_status find_shape(const gmsh_model *model, wadg_mesh_source *source, size_t *total,
                              wadg_error *error) {
  static const char *const names[] = {[WADG_TRI] = "Triangle",
                                      [WADG_QUAD] = "Quadrilateral",
                                      [WADG_TET] = "Tetrahedron",
                                      [WADG_HEX] = "Hexahedron"};
  WADG_CHECK_INPUT(model->dimension >= 2,
                   "%s, nor a surface mesh: it has no elements beyond points and lines. %s",
                   no_volume, saving_hint);
  FOR_EACH_TOP_BLOCK (block, model) {
    int shape = 0;
    while (shape < WADG_COUNT(names) &&
           strncmp(block->name, names[shape], strlen(names[shape])) != 0)
      shape++;
    WADG_CHECK_INPUT(shape < WADG_COUNT(names),
                     "element %zu has the unsupported type '%s'; use tetrahedra, hexahedra, "
                     "triangles or quadrilaterals",
                     block->tags[0], block->name);
    WADG_CHECK_INPUT(block->order >= 1 && block->order <= WADG_MESH_MAX_ORDER,
                     "element %zu has the geometric order %d, and only 1 to %d is supported",
                     block->tags[0], block->order, WADG_MESH_MAX_ORDER);
    block->shape = (wadg_shape)shape;
    if (!wadg_is_tensor(source->shape)) source->shape = block->shape;
    source->order = WADG_MAX(source->order, block->order);
    *total += block->count;
  }
  WADG_CHECK_INPUT(*total <= (size_t)wadg_mesh_max_elements(source->shape),
                   "its %zu elements pass the limit of %d", *total,
                   wadg_mesh_max_elements(source->shape));
  return WADG_OK;
}

static wadg_status find_plane(const gmsh_model *model, double *plane, wadg_error *error) {
  const double *first = NULL;
  double extent = 0, rise = 0;
  size_t steepest = 0;
  FOR_EACH_TOP_BLOCK (block, model) {
    for (size_t i = 0; i < block->count * block->node_count; i++) {
      const double *x = wadg_gmsh_node(model, block->nodes[i])->position;
      if (!first) first = x;
      extent = fmax(extent, fabs(x[0] - first[0]) + fabs(x[1] - first[1]));
      if (fabs(x[2] - first[2]) > rise) steepest = block->tags[i / block->node_count];
      rise = fmax(rise, fabs(x[2] - first[2]));
      *plane = first[2];
    }
  }
  WADG_CHECK_INPUT(rise <= 1e-9 * extent + 1e-14 * fabs(*plane),
                   "%s, only a surface that is not in a plane z = constant (see element %zu). %s",
                   no_volume, steepest, saving_hint);
  return WADG_OK;
}

/* An incomplete element has nodes on its edges only. Blending those gives the same face from both
   of its sides. */
static void blend_edges(wadg_shape shape, int order, const double *point, double *row) {
  const int corners = wadg_topology_of(shape)->vertices;
  double shares[WADG_MAX_VERTICES], on_edge[WADG_MAX_VERTICES], edge_point[3], along[MAX_NODES];
  wadg_vertex_shares(shape, point, shares);
  for (int a = 0; a < corners; a++) {
    row[wadg_lattice_corner(shape, order, a)] += shares[a];
    for (int b = 0; b < a; b++) {
      const double fade = wadg_edge_blend(shape, shares, a, b, on_edge);
      if (fade == 0) continue;
      wadg_blend_vertices(shape, corners, NULL, on_edge, edge_point);
      wadg_lattice_basis(shape, order, edge_point, -1, along);
      for (int k = 0; k < wadg_space_size(shape, order); k++) row[k] += fade * along[k];
      for (int v = 0; v < corners; v++)
        row[wadg_lattice_corner(shape, order, v)] -= fade * on_edge[v];
    }
  }
}

/* Gmsh's reference simplices span [0, 1], and its other shapes [-1, 1]. */
static int lattice_place(wadg_shape shape, const gmsh_block *block, int node) {
  int steps[3] = {0};
  for (int d = 0; d < block->dimension; d++) {
    const double x = block->local_nodes[node * block->dimension + d];
    steps[d] = (int)lround(block->order * (wadg_is_tensor(shape) ? (x + 1) / 2 : x));
  }
  return wadg_lattice_index(shape, block->order, steps);
}

/* How much longer the way between two of the first element's nodes is by way of a third. */
static double detour(const gmsh_model *model, const gmsh_block *block, int from, int by, int to) {
  const double *a = wadg_gmsh_node(model, block->nodes[from])->position,
               *b = wadg_gmsh_node(model, block->nodes[by])->position,
               *c = wadg_gmsh_node(model, block->nodes[to])->position;
  return wadg_distance(3, a, b) + wadg_distance(3, b, c) - wadg_distance(3, a, c);
}

/* Gmsh 4.8 and 4.15 read a VTK file's quadratic hexahedra with the permutation that is for writing
   them. That takes node 10 from between vertices 0 and 4 to between 5 and 6. */
static bool has_scrambled_nodes(const gmsh_model *model, const gmsh_block *block) {
  return model->is_vtk && block->order == 2 &&
         detour(model, block, 0, 10, 4) > detour(model, block, 5, 10, 6);
}

static int unscramble(int node) {
  static const int from_vtk[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                                 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26};
  return from_vtk[from_vtk[node]];
}

/* The mesh's lattice from the nodes of an element that may be incomplete or of a lower order. */
static wadg_status prepare_lattice(const assembly *self, gmsh_block *block, wadg_error *error) {
  const wadg_mesh_source *source = &self->source;
  const wadg_shape shape = block->shape;
  const int count = wadg_space_size(shape, source->order);
  const bool complete = block->node_count == wadg_space_size(shape, block->order);
  WADG_CHECK_INPUT(complete || block->node_count == wadg_incomplete_size(shape, block->order),
                   "element %zu has the unsupported type '%s'", block->tags[0], block->name);
  const bool is_scrambled = shape == WADG_HEX && has_scrambled_nodes(self->model, block);
  WADG_ALLOCATE(block->places, block->node_count);
  for (int node = 0; node < block->node_count; node++)
    block->places[node] = lattice_place(shape, block, is_scrambled ? unscramble(node) : node);
  if (complete && block->order == source->order) return WADG_OK;
  WADG_ALLOCATE(block->to_lattice, count * block->node_count);
  double lattice[MAX_NODES * 3];
  wadg_lattice_points(shape, source->order, lattice);
  for (int i = 0; i < count; i++) {
    double row[MAX_NODES] = {0};
    if (complete)
      wadg_lattice_basis(shape, block->order, lattice + i * block->dimension, -1, row);
    else
      blend_edges(shape, block->order, lattice + i * block->dimension, row);
    for (int node = 0; node < block->node_count; node++) {
      const double value = row[block->places[node]];
      block->to_lattice[i * block->node_count + node] =
          fabs(value - round(value)) < 1e-12 ? round(value) : value;
    }
  }
  return WADG_OK;
}

static void nodes_of(const void *user, int element, double *nodes) {
  const assembly *self = user;
  const gmsh_block *block = self->origins[element].block;
  const size_t *tags = block->nodes + self->origins[element].index * block->node_count;
  const double *positions[MAX_NODES], *first = wadg_gmsh_node(self->model, tags[0])->position;
  for (int k = 0; k < block->node_count; k++) {
    positions[k] = wadg_gmsh_node(self->model, tags[k])->position;
    if (!block->to_lattice)
      memcpy(nodes + block->places[k] * block->dimension, positions[k],
             block->dimension * sizeof(double));
  }
  if (!block->to_lattice) return;
  for (int i = 0; i < wadg_space_size(block->shape, self->source.order);
       i++, nodes += block->dimension) {
    const double *row = block->to_lattice + i * block->node_count;
    double offset[3] = {0};
    int terms = 0, copied = -1; /* a point that is a node keeps its every bit */
    for (int k = 0; k < block->node_count; k++) {
      terms += row[k] != 0;
      if (row[k] == 1) copied = k;
      for (int d = 0; row[k] != 0 && d < 3; d++) offset[d] += row[k] * (positions[k][d] - first[d]);
    }
    for (int d = 0; d < block->dimension; d++)
      nodes[d] = copied >= 0 && terms == 1 ? positions[copied][d] : first[d] + offset[d];
  }
}

/* The vertices repeat to fill their room. */
static void number_corners(const gmsh_model *model, origin from, int room, int *vertex_count,
                           int *vertices) {
  const size_t *tags = from.block->nodes + from.index * from.block->node_count;
  for (int v = 0; v < room; v++) {
    gmsh_node *node = wadg_gmsh_node(model, tags[v % from.block->corner_count]);
    if (node->vertex < 0) node->vertex = (*vertex_count)++;
    vertices[v] = node->vertex;
  }
}

/* A record has room for only four vertices, so it holds what any order of them leaves alike. */
static vertex_record digest_of(int corners, const int *vertices, int element) {
  vertex_record record = {{vertices[0], vertices[0], 0, 0}, element};
  for (int v = 0; v < corners; v++) {
    record.key[0] = WADG_MIN(record.key[0], vertices[v]);
    record.key[1] = WADG_MAX(record.key[1], vertices[v]);
    int first = 0;
    while (vertices[first] != vertices[v]) first++;
    if (first == v) record.key[2] ^= vertices[v], record.key[3]++;
  }
  return record;
}

/* Gives each element the first one that has its vertices. */
static wadg_status find_originals(int count, int corners, const int *vertices, int *originals,
                                  wadg_error *error) {
  WADG_SCRATCH(vertex_record, records, count);
  for (int e = 0; e < count; e++) records[e] = digest_of(corners, vertices + e * corners, e);
  wadg_sort_records(records, count);
  for (const vertex_record *at = records, *run = records; at < records + count; at++) {
    if (!wadg_same_vertices(run, at)) run = at;
    const vertex_record *first = run;
    while (!wadg_has_vertices(corners, vertices + at->owner * corners,
                              vertices + first->owner * corners))
      first++;
    originals[at->owner] = first->owner;
  }
  return WADG_OK;
}

wadg_status wadg_gmsh_build_mesh(gmsh_model *model, wadg_mesh **mesh, wadg_error *error) {
  assembly self = {.model = model};
  wadg_mesh_source *source = &self.source;
  size_t total = 0;
  double plane = 0;
  WADG_TRY(find_shape(model, source, &total, error));
  if (model->dimension == 2) WADG_TRY(find_plane(model, &plane, error));
  const int corners = wadg_topology_of(source->shape)->vertices;
  WADG_SCRATCH(origin, origins, total);
  WADG_SCRATCH(int, vertices, total *corners);
  WADG_SCRATCH(int64_t, tags, total);
  WADG_SCRATCH(wadg_shape, shapes, total);
  int listed = 0;
  FOR_EACH_TOP_BLOCK (block, model) {
    WADG_TRY(prepare_lattice(&self, block, error));
    WADG_ALLOCATE(block->elements, block->count);
    for (size_t i = 0; i < block->count; i++, listed++) {
      origins[listed] = (origin){block, i};
      number_corners(model, origins[listed], corners, &source->vertex_count,
                     vertices + listed * corners);
    }
  }
  /* MSH 2 repeats an element for each group that holds it. The first of the copies stays. */
  WADG_SCRATCH(int, numbers, total);
  WADG_TRY(find_originals(listed, corners, vertices, numbers, error));
  for (int i = 0; i < listed; i++) {
    const int original = numbers[i];
    const origin from = origins[i];
    const int e = from.block->elements[from.index] = numbers[i] =
        original < i ? numbers[original] : source->element_count++;
    if (original < i) continue;
    memmove(vertices + e * corners, vertices + i * corners, corners * sizeof *vertices);
    origins[e] = from;
    shapes[e] = from.block->shape;
    tags[e] = (int64_t)from.block->tags[from.index];
  }
  self.origins = origins;
  source->vertices = vertices;
  source->tags = tags;
  source->nodes_of = nodes_of;
  source->user = &self;
  WADG_TRY(wadg_mesh_assemble(source, shapes, true, mesh, error));
  (*mesh)->plane = plane;
  return WADG_OK;
}
