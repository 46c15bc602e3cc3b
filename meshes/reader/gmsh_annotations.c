/* Physical groups and periodic faces. */
#include "gmsh_model.h"

typedef struct {
  const gmsh_model *model;
  wadg_mesh *mesh;
  const vertex_record *faces;
  int face_count;
} context;

static const vertex_record *find_face(const context *self, int count, const int *vertices) {
  const vertex_record wanted = wadg_vertex_record(count, vertices, 0);
  return wadg_find_record(self->faces, self->face_count, &wanted);
}

/* Marks both sides, though at a joint the other has other vertices. */
static void mark_face(const context *self, int count, const int *vertices, bool *is_member) {
  const wadg_mesh *mesh = self->mesh;
  const vertex_record *found = find_face(self, count, vertices);
  if (!found) return;
  is_member[found->owner] = true;
  FOR_EACH_PART (part, mesh, found->owner)
    is_member[wadg_whole_face(mesh, wadg_face_across(mesh, part))] = true;
}

static void add_members(const context *self, const gmsh_block *block, int group, bool *is_member) {
  for (size_t i = 0; i < block->count; i++) {
    if (!wadg_gmsh_has_label(self->model, block, i, group)) continue;
    if (block->elements) {
      is_member[block->elements[i]] = true;
    } else if (block->dimension == self->model->dimension - 1 &&
               block->corner_count <= WADG_MAX_FACE_VERTICES) {
      int vertices[WADG_MAX_FACE_VERTICES] = {0};
      for (int v = 0; v < block->corner_count; v++)
        vertices[v] = wadg_gmsh_node(self->model, block->nodes[i * block->node_count + v])->vertex;
      mark_face(self, block->corner_count, vertices, is_member);
    }
  }
}

static wadg_status fill_group(const context *self, wadg_mesh_group *group, wadg_error *error) {
  char *name = NULL;
  int *entities = &group->tag;
  size_t entity_count = 1;
  if (!self->model->entities_are_groups) {
    GMSH(gmshModelGetPhysicalName, group->dimension, group->tag, &name);
    GMSH(gmshModelGetEntitiesForPhysicalGroup, group->dimension, group->tag, &entities,
         &entity_count);
  }
  if (name && *name)
    snprintf(group->name, sizeof group->name, "%s", name);
  else
    snprintf(group->name, sizeof group->name, "%d", group->tag);
  WADG_SCRATCH(bool, is_member, self->face_count);
  for (const gmsh_block *block = self->model->blocks;
       block < self->model->blocks + self->model->block_count; block++)
    for (size_t i = 0; block->dimension == group->dimension && i < entity_count; i++)
      if (entities[i] == block->entity) add_members(self, block, group->tag, is_member);
  WADG_ALLOCATE(group->members, self->face_count);
  for (int i = 0; i < self->face_count; i++)
    if (is_member[i]) group->members[group->count++] = i;
  return WADG_OK;
}

static wadg_status add_groups(const context *self, wadg_error *error) {
  int *groups = NULL;
  size_t length = 0;
  const bool by_entity = self->model->entities_are_groups;
  self->mesh->groups_are_parts = by_entity;
  GMSH((by_entity ? gmshModelGetEntities : gmshModelGetPhysicalGroups), &groups, &length, -1);
  WADG_ALLOCATE(self->mesh->groups, length / 2);
  for (size_t i = 0; i < length; i += 2) {
    if (by_entity && groups[i] < self->model->dimension - 1) continue;
    wadg_mesh_group *group = &self->mesh->groups[self->mesh->group_count++];
    group->dimension = groups[i];
    group->tag = groups[i + 1];
    WADG_TRY(fill_group(self, group, error));
  }
  return WADG_OK;
}

static wadg_status link_periodic_entity(const context *self, int dimension, int entity,
                                        wadg_error *error) {
  wadg_mesh *mesh = self->mesh;
  int master = 0, linked = 0;
  size_t *copies = NULL, *originals = NULL, count = 0, unused = 0, entries = 0;
  double *transform = NULL;
  GMSH(gmshModelMeshGetPeriodicNodes, dimension, entity, &master, &copies, &count, &originals,
       &unused, &transform, &entries, 0);
  if (!count && (master == entity || !entries)) return WADG_OK;
  WADG_SCRATCH(int, image_plus_one, mesh->vertex_count);
  for (size_t i = 0; i < count; i++) {
    const gmsh_node *copy = wadg_gmsh_node(self->model, copies[i]),
                    *original = wadg_gmsh_node(self->model, originals[i]);
    if (copy && original && copy->vertex >= 0) image_plus_one[copy->vertex] = original->vertex + 1;
  }
  if (mesh->shape == WADG_HEX && entries == 16)
    WADG_TRY(wadg_gmsh_pair_vertices(self->model, mesh, entity, master, transform, image_plus_one,
                                     error));
  for (int face = 0; face < self->face_count; face++) {
    int images[WADG_MAX_FACE_VERTICES];
    const int corners = wadg_face_vertices(mesh, face, images);
    for (int v = 0; v < corners; v++) images[v] = image_plus_one[images[v]] - 1;
    const vertex_record *other =
        mesh->neighbors[face] == WADG_WALL ? find_face(self, corners, images) : NULL;
    if (!other || other->owner == face || mesh->neighbors[other->owner] != WADG_WALL) continue;
    linked += wadg_link_faces(mesh, face, images, other->owner);
  }
  mesh->periodic_faces += 2 * linked;
  /* Gmsh also uses periodicity just to copy a mesh onto an interior surface. */
  if (!linked)
    wadg_mesh_remark(
        mesh, true,
        "the periodic link from entity %d to entity %d joins no wall faces, and is ignored", entity,
        master);
  return WADG_OK;
}

/* The group has then done its work, and no case need give it a wall. */
static wadg_status join_group(wadg_mesh *mesh, wadg_error *error) {
  for (int g = mesh->group_count - 1; g >= 0; g--) {
    wadg_mesh_group *group = &mesh->groups[g];
    if (strcmp(group->name, WADG_JOINTS_GROUP) != 0) continue;
    WADG_TRY(wadg_mesh_join(mesh, group, error));
    free(group->members);
    memmove(group, group + 1, (--mesh->group_count - g) * sizeof *group);
  }
  return WADG_OK;
}

wadg_status wadg_gmsh_annotate(const gmsh_model *model, wadg_mesh *mesh, wadg_error *error) {
  WADG_SCOPED vertex_record *faces = NULL;
  WADG_TRY(wadg_face_table(mesh, &faces, error));
  const context self = {model, mesh, faces, wadg_first_facet(mesh)};
  WADG_TRY(add_groups(&self, error));
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, model->dimension - 1);
  for (size_t i = 0; i < length; i += 2)
    WADG_TRY(link_periodic_entity(&self, entities[i], entities[i + 1], error));
  return join_group(mesh, error);
}
