/* Pairs the vertices of periodic entities. Gmsh pairs few or no nodes of surfaces that are
   transfinite or extruded, as those of hexahedra and prisms usually are. It does give the
   transform, so the other vertices are paired by position. */
#include "gmsh_model.h"

typedef struct {
  int vertex;
  double offset[3], height; /* from the centre of its surface */
} placed_vertex;

typedef struct {
  placed_vertex *vertices;
  int count;
  double radius;
} surface;

static void release(surface *self) { free(self->vertices); }

static void mark_vertices(const gmsh_model *model, const size_t *tags, size_t count, bool *is_on) {
  for (size_t i = 0; i < count; i++) {
    const gmsh_node *node = wadg_gmsh_node(model, tags[i]);
    if (node && node->vertex >= 0) is_on[node->vertex] = true;
  }
}

/* MSH 4 may leave out a surface's elements, and MSH 2 does not say which curves bound it. */
static wadg_status mark_entity(const gmsh_model *model, int entity, bool *is_on,
                               wadg_error *error) {
  size_t *tags = NULL, count = 0, unused = 0;
  double *coordinates = NULL, *parameters = NULL;
  GMSH(gmshModelMeshGetNodes, &tags, &count, &coordinates, &unused, &parameters, &unused,
       model->dimension - 1, entity, 1, 0);
  mark_vertices(model, tags, count, is_on);
  for (const gmsh_block *block = model->blocks; block < model->blocks + model->block_count; block++)
    if (block->dimension == model->dimension - 1 && block->entity == entity)
      mark_vertices(model, block->nodes, block->count * block->node_count, is_on);
  return WADG_OK;
}

/* In a partitioned file, a surface's mesh is in the pieces that have it for their parent. */
static wadg_status find_vertices(const gmsh_model *model, int entity, bool *is_on,
                                 wadg_error *error) {
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, model->dimension - 1);
  for (size_t i = 1; i < length; i += 2) {
    int dimension = -1, parent = -1;
    GMSH(gmshModelGetParent, model->dimension - 1, entities[i], &dimension, &parent);
    if (entities[i] == entity || (dimension == model->dimension - 1 && parent == entity))
      WADG_TRY(mark_entity(model, entities[i], is_on, error));
  }
  return WADG_OK;
}

static int compare_heights(const void *left, const void *right) {
  const placed_vertex *a = left, *b = right;
  return (a->height > b->height) - (a->height < b->height);
}

/* The offsets are turned by `transform`, and sorted. Its shift is not used: a file may have been
   scaled or moved without it. */
static wadg_status load_surface(const gmsh_model *model, int entity, const double transform[12],
                                surface *self, wadg_error *error) {
  WADG_SCRATCH(bool, is_on, model->vertex_count);
  WADG_TRY(find_vertices(model, entity, is_on, error));
  for (int v = 0; v < model->vertex_count; v++) self->count += is_on[v];
  WADG_ALLOCATE(self->vertices, self->count);
  placed_vertex *end = self->vertices;
  double centre[3] = {0};
  for (int v = 0; v < model->vertex_count; v++) {
    if (!is_on[v]) continue;
    end++->vertex = v;
    for (int d = 0; d < 3; d++) centre[d] += model->positions[v][d] / self->count;
  }
  for (placed_vertex *at = self->vertices; at < end; at++) {
    const double *x = model->positions[at->vertex];
    for (int d = 0; d < 3; d++)
      for (int k = 0; k < 3; k++) at->offset[d] += transform[4 * d + k] * (x[k] - centre[k]);
    at->height = wadg_generic_height(3, at->offset);
    self->radius = fmax(self->radius, wadg_distance(3, x, centre));
  }
  qsort(self->vertices, self->count, sizeof *self->vertices, compare_heights);
  return WADG_OK;
}

/* Gives each vertex that lacks one its image on `master`, whose 4 by 4 `transform` leads here. */
static wadg_status pair_by_position(const gmsh_model *model, int entity, int master,
                                    const double *transform, int *image_plus_one,
                                    wadg_error *error) {
  static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  WADG_CLEANUP(release) surface copy = {0};
  WADG_CLEANUP(release) surface original = {0};
  WADG_TRY(load_surface(model, entity, identity, &copy, error));
  WADG_TRY(load_surface(model, master, transform, &original, error));
  if (!original.count) return WADG_OK;
  const double tolerance = 1e-6 * copy.radius;
  const placed_vertex *first = original.vertices, *end = first + original.count;
  for (const placed_vertex *own = copy.vertices; own < copy.vertices + copy.count; own++) {
    if (image_plus_one[own->vertex]) continue;
    while (first < end && first->height < own->height - tolerance) first++;
    const placed_vertex *image = NULL;
    double nearest = tolerance;
    for (const placed_vertex *at = first; at < end && at->height <= own->height + tolerance; at++) {
      const double distance = wadg_distance(3, at->offset, own->offset);
      if (distance <= nearest) image = at, nearest = distance;
    }
    WADG_CHECK_INPUT(
        image && copy.count == original.count,
        "the periodic %s %d and %d have different meshes. Gmsh does not copy a mesh onto a "
        "transfinite or extruded one, so divide the two alike",
        model->dimension == 3 ? "surfaces" : "curves", entity, master);
    image_plus_one[own->vertex] = image->vertex + 1;
  }
  return WADG_OK;
}

static bool has_more_than_simplices(const gmsh_model *model) {
  for (int b = 0; b < model->block_count; b++)
    if (model->blocks[b].corner_count > model->dimension + 1) return true;
  return false;
}

static wadg_status visit_entity(const gmsh_model *model, int entity, period_visitor *visit,
                                const void *user, wadg_error *error) {
  int master = 0;
  size_t *copies = NULL, *originals = NULL, count = 0, unused = 0, entries = 0;
  double *transform = NULL;
  GMSH(gmshModelMeshGetPeriodicNodes, model->dimension - 1, entity, &master, &copies, &count,
       &originals, &unused, &transform, &entries, 0);
  if (!count && (master == entity || !entries)) return WADG_OK;
  WADG_SCRATCH(int, image_plus_one, model->vertex_count);
  for (size_t i = 0; i < count; i++) {
    const gmsh_node *copy = wadg_gmsh_node(model, copies[i]),
                    *original = wadg_gmsh_node(model, originals[i]);
    if (copy && original && copy->vertex >= 0) image_plus_one[copy->vertex] = original->vertex + 1;
  }
  if (entries == 16 && has_more_than_simplices(model))
    WADG_TRY(pair_by_position(model, entity, master, transform, image_plus_one, error));
  return visit(user, &(gmsh_period){entity, master, image_plus_one}, error);
}

wadg_status wadg_gmsh_visit_periods(const gmsh_model *model, period_visitor *visit,
                                    const void *user, wadg_error *error) {
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, model->dimension - 1);
  for (size_t i = 1; i < length; i += 2)
    WADG_TRY(visit_entity(model, entities[i], visit, user, error));
  return WADG_OK;
}
