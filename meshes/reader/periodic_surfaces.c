/* Gmsh pairs few or no nodes of periodic surfaces that are transfinite or extruded, as those of
   hexahedra usually are. It does give the transform, so the other vertices are paired by position.
 */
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
  GMSH(gmshModelMeshGetNodes, &tags, &count, &coordinates, &unused, &parameters, &unused, 2, entity,
       1, 0);
  mark_vertices(model, tags, count, is_on);
  for (const gmsh_block *block = model->blocks; block < model->blocks + model->block_count; block++)
    if (block->dimension == 2 && block->entity == entity)
      mark_vertices(model, block->nodes, block->count * block->node_count, is_on);
  return WADG_OK;
}

/* In a partitioned file, a surface's mesh is in the pieces that have it for their parent. */
static wadg_status find_vertices(const gmsh_model *model, int entity, bool *is_on,
                                 wadg_error *error) {
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, 2);
  for (size_t i = 1; i < length; i += 2) {
    int dimension = -1, parent = -1;
    GMSH(gmshModelGetParent, 2, entities[i], &dimension, &parent);
    if (entities[i] == entity || (dimension == 2 && parent == entity))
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
static wadg_status load_surface(const gmsh_model *model, const wadg_mesh *mesh, int entity,
                                const double transform[12], surface *self, wadg_error *error) {
  WADG_SCRATCH(bool, is_on, mesh->vertex_count);
  WADG_TRY(find_vertices(model, entity, is_on, error));
  for (int v = 0; v < mesh->vertex_count; v++) self->count += is_on[v];
  WADG_ALLOCATE(self->vertices, self->count);
  placed_vertex *end = self->vertices;
  double centre[3] = {0};
  for (int v = 0; v < mesh->vertex_count; v++) {
    if (!is_on[v]) continue;
    end++->vertex = v;
    for (int d = 0; d < 3; d++) centre[d] += wadg_vertex_position(mesh, v)[d] / self->count;
  }
  for (placed_vertex *at = self->vertices; at < end; at++) {
    const double *x = wadg_vertex_position(mesh, at->vertex);
    for (int d = 0; d < 3; d++)
      for (int k = 0; k < 3; k++) at->offset[d] += transform[4 * d + k] * (x[k] - centre[k]);
    at->height = wadg_generic_height(3, at->offset);
    self->radius = fmax(self->radius, wadg_distance(3, x, centre));
  }
  qsort(self->vertices, self->count, sizeof *self->vertices, compare_heights);
  return WADG_OK;
}

wadg_status wadg_gmsh_pair_vertices(const gmsh_model *model, const wadg_mesh *mesh, int entity,
                                    int master, const double *transform, int *image_plus_one,
                                    wadg_error *error) {
  static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
  WADG_CLEANUP(release) surface copy = {0};
  WADG_CLEANUP(release) surface original = {0};
  WADG_TRY(load_surface(model, mesh, entity, identity, &copy, error));
  WADG_TRY(load_surface(model, mesh, master, transform, &original, error));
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
        "the periodic surfaces %d and %d have different meshes. Gmsh does not copy a mesh onto a "
        "transfinite or extruded surface, so divide the two alike",
        entity, master);
    image_plus_one[own->vertex] = image->vertex + 1;
  }
  return WADG_OK;
}
