/* Builds the mesh from the model's elements of the top dimension. */
#include "cells.h"

/* An element of the mesh is a whole cell, or a piece of one. */
typedef struct {
  const cell *whole;
  cell_piece piece;
} origin;

typedef struct {
  gmsh_model *model;
  wadg_mesh_source source;
  int cell_count;
  cell *cells;
  origin *origins;
} assembly;

static void release(assembly *self) { free(self->cells), free(self->origins); }

#define FOR_EACH_TOP_BLOCK(block, model)                                                           \
  for (gmsh_block *block = (model)->blocks; (block) < (model)->blocks + (model)->block_count;      \
       (block)++)                                                                                  \
    if ((block)->dimension == (model)->dimension)

static const char no_volume[] = "there is no volume mesh";
static const char saving_hint[] =
    "Mesh it in 3D, and if it has physical groups, put its volumes in one";

static wadg_status prepare_blocks(const gmsh_model *model, int *order, size_t *total,
                                  wadg_error *error) {
  WADG_CHECK_INPUT(model->dimension >= 2,
                   "%s, nor a surface mesh: it has no elements beyond points and lines. %s",
                   no_volume, saving_hint);
  FOR_EACH_TOP_BLOCK (block, model) {
    WADG_TRY(wadg_prepare_block(model, block, error));
    *order = WADG_MAX(*order, block->order);
    *total += block->count;
  }
  WADG_CHECK_INPUT(*total <= WADG_MESH_MAX_ELEMENTS, "its %zu elements pass the limit of %d",
                   *total, WADG_MESH_MAX_ELEMENTS);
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

/* The mesh's lattice from the nodes of an element that may be incomplete or of a lower order. */
static wadg_status prepare_lattice(gmsh_block *block, int order, wadg_error *error) {
  if (block->kind >= PRISM) return WADG_OK;
  const wadg_shape shape = (wadg_shape)block->kind;
  const int count = wadg_space_size(shape, order);
  if (block->node_count == count && block->order == order) return WADG_OK;
  WADG_ALLOCATE(block->to_lattice, count * block->node_count);
  double lattice[MAX_NODES * 3] = {0};
  wadg_lattice_points(shape, order, lattice);
  for (int i = 0; i < count; i++) {
    double *row = block->to_lattice + i * block->node_count;
    wadg_cell_weights(block, lattice + i * block->dimension, row);
    for (int k = 0; k < block->node_count; k++)
      if (fabs(row[k] - round(row[k])) < 1e-12) row[k] = round(row[k]);
  }
  return WADG_OK;
}

static void nodes_of(const void *user, int element, double *nodes) {
  const assembly *self = user;
  const origin from = self->origins[element];
  const gmsh_block *block = from.whole->block;
  if (from.whole->is_cut) {
    wadg_piece_nodes(self->model, from.whole, from.piece, self->source.order, nodes);
    return;
  }
  const double *positions[MAX_NODES];
  wadg_cell_nodes(self->model, from.whole, positions);
  for (int i = 0; i < wadg_space_size((wadg_shape)block->kind, self->source.order); i++) {
    double sum[3];
    if (block->to_lattice)
      wadg_weigh_nodes(block->node_count, positions, block->to_lattice + i * block->node_count,
                       sum);
    memcpy(nodes + i * block->dimension,
           block->to_lattice ? sum : positions[block->node_plus_one[i] - 1],
           block->dimension * sizeof *nodes);
  }
}

static cell number_corners(gmsh_model *model, gmsh_block *block, size_t index) {
  cell self = {.block = block, .index = index};
  for (int v = 0; v < WADG_MAX_VERTICES; v++) {
    gmsh_node *node =
        wadg_gmsh_node(model, block->nodes[index * block->node_count + v % block->corner_count]);
    if (node->vertex < 0) model->positions[node->vertex = model->vertex_count++] = node->position;
    self.vertices[v] = node->vertex;
  }
  return self;
}

/* A record has room for only four vertices, so it holds what any order of them leaves alike. */
static vertex_record digest_of(const cell *self, int number) {
  const int *vertices = self->vertices;
  vertex_record record = {{vertices[0], vertices[0], 0, self->block->kind}, number};
  for (int v = 0; v < self->block->corner_count; v++) {
    record.key[0] = WADG_MIN(record.key[0], vertices[v]);
    record.key[1] = WADG_MAX(record.key[1], vertices[v]);
    record.key[2] ^= vertices[v];
  }
  return record;
}

/* Gives each cell the first one that has its vertices. */
static wadg_status find_originals(int count, const cell *cells, int *originals, wadg_error *error) {
  WADG_SCRATCH(vertex_record, records, count);
  for (int c = 0; c < count; c++) records[c] = digest_of(&cells[c], c);
  wadg_sort_records(records, count);
  for (const vertex_record *at = records, *run = records; at < records + count; at++) {
    if (!wadg_same_vertices(run, at)) run = at;
    const vertex_record *first = run;
    while (!wadg_has_vertices(WADG_MAX_VERTICES, cells[at->owner].vertices,
                              cells[first->owner].vertices))
      first++;
    originals[at->owner] = first->owner;
  }
  return WADG_OK;
}

/* MSH 2 repeats an element for each group that holds it. The first of the copies stays. */
static wadg_status list_cells(assembly *self, size_t total, wadg_error *error) {
  gmsh_model *model = self->model;
  WADG_ALLOCATE(self->cells, total);
  WADG_ALLOCATE(model->positions, model->node_count);
  int listed = 0;
  FOR_EACH_TOP_BLOCK (block, model) {
    WADG_TRY(prepare_lattice(block, self->source.order, error));
    WADG_ALLOCATE(block->cells, block->count);
    for (size_t i = 0; i < block->count; i++)
      self->cells[listed++] = number_corners(model, block, i);
  }
  WADG_SCRATCH(int, numbers, total);
  WADG_TRY(find_originals(listed, self->cells, numbers, error));
  for (int i = 0; i < listed; i++) {
    const int original = numbers[i];
    const cell copy = self->cells[i];
    copy.block->cells[copy.index] = numbers[i] =
        original < i ? numbers[original] : self->cell_count++;
    if (original == i) self->cells[numbers[i]] = copy;
  }
  return WADG_OK;
}

static wadg_status list_elements(assembly *self, wadg_error *error) {
  wadg_mesh_source *source = &self->source;
  size_t capacity = 0;
  source->shape = self->model->dimension == 3 ? WADG_TET : WADG_TRI;
  WADG_ALLOCATE(self->model->first_elements, self->cell_count + 1);
  for (int c = 0; c < self->cell_count; c++) {
    const cell *whole = &self->cells[c];
    cell_piece pieces[MOST_PIECES] = {0};
    const int count = whole->is_cut ? wadg_cut_cell(self->model, whole, pieces) : 1;
    if (!whole->is_cut && !wadg_is_simplex_kind(whole->block->kind))
      source->shape = (wadg_shape)whole->block->kind;
    WADG_TRY(wadg_reserve(&self->origins, &capacity, source->element_count + count,
                          sizeof *self->origins, error));
    for (int i = 0; i < count; i++)
      self->origins[source->element_count++] = (origin){whole, pieces[i]};
    self->model->first_elements[c + 1] = source->element_count;
  }
  WADG_CHECK_INPUT(source->element_count <= wadg_mesh_max_elements(source->shape),
                   "its %d elements pass the limit of %d", source->element_count,
                   wadg_mesh_max_elements(source->shape));
  return WADG_OK;
}

static wadg_status assemble(assembly *self, wadg_mesh **mesh, wadg_error *error) {
  wadg_mesh_source source = self->source;
  const size_t room = wadg_topology_of(source.shape)->vertices;
  WADG_SCRATCH(int, vertices, room *source.element_count);
  WADG_SCRATCH(int64_t, tags, source.element_count);
  WADG_SCRATCH(wadg_shape, shapes, source.element_count);
  source.vertex_count = self->model->vertex_count;
  for (int e = 0; e < source.element_count; e++) {
    const cell *whole = self->origins[e].whole;
    const unsigned char *corners = self->origins[e].piece.corners;
    int *own = memcpy(vertices + e * room, whole->vertices, room * sizeof *vertices);
    tags[e] = wadg_cell_tag(whole);
    shapes[e] = whole->is_cut ? wadg_simplex_of(source.shape) : (wadg_shape)whole->block->kind;
    for (int v = 0; whole->is_cut && v <= self->model->dimension; v++) {
      const bool is_centre = corners[v] == whole->block->corner_count;
      source.vertex_count += is_centre && (e == 0 || self->origins[e - 1].whole != whole);
      own[v] = is_centre ? source.vertex_count - 1 : whole->vertices[corners[v]];
    }
  }
  source.vertices = vertices;
  source.tags = tags;
  source.nodes_of = nodes_of;
  source.user = self;
  return wadg_mesh_assemble(&source, shapes, true, mesh, error);
}

wadg_status wadg_gmsh_build_mesh(gmsh_model *model, wadg_mesh **mesh, wadg_error *error) {
  WADG_CLEANUP(release) assembly self = {.model = model};
  size_t total = 0;
  double plane = 0;
  char cuts[512] = "";
  WADG_TRY(prepare_blocks(model, &self.source.order, &total, error));
  if (model->dimension == 2) WADG_TRY(find_plane(model, &plane, error));
  WADG_TRY(list_cells(&self, total, error));
  WADG_TRY(wadg_plan_cuts(model, self.cells, self.cell_count, cuts, sizeof cuts, error));
  WADG_TRY(list_elements(&self, error));
  WADG_TRY(assemble(&self, mesh, error));
  (*mesh)->plane = plane;
  wadg_append((*mesh)->remarks, sizeof(*mesh)->remarks, "%s", cuts);
  return WADG_OK;
}
