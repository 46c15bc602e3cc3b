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
    if (block->cells) {
      const int *first = self->model->first_elements + block->cells[i];
      for (int e = first[0]; e < first[1]; e++) is_member[e] = true;
    } else if (block->dimension == self->model->dimension - 1 &&
               block->corner_count <= WADG_MAX_FACE_VERTICES) {
      int vertices[WADG_MAX_FACE_VERTICES] = {0};
      for (int v = 0; v < block->corner_count; v++)
        vertices[v] = wadg_gmsh_node(self->model, block->nodes[i * block->node_count + v])->vertex;
      mark_face(self, block->corner_count, vertices, is_member);
      /* A quadrilateral may have been cut, along either diagonal. */
      for (int v = 0; block->corner_count == 4 && v < 4; v++)
        mark_face(self, 3, (int[]){vertices[v], vertices[(v + 1) % 4], vertices[(v + 2) % 4]},
                  is_member);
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

static wadg_status link_period(const void *user, const gmsh_period *period, wadg_error *error) {
  const context *self = user;
  wadg_mesh *mesh = self->mesh;
  int linked = 0, unmatched = 0;
  (void)error;
  for (int face = 0; face < self->face_count; face++) {
    if (mesh->neighbors[face] != WADG_WALL) continue;
    int images[WADG_MAX_FACE_VERTICES];
    const int corners = wadg_face_vertices(mesh, face, images);
    bool has_images = true;
    for (int v = 0; has_images && v < corners; v++)
      has_images = (images[v] = period->image_plus_one[images[v]] - 1) >= 0;
    const vertex_record *other = has_images ? find_face(self, corners, images) : NULL;
    unmatched += has_images && !other;
    if (!other || other->owner == face || mesh->neighbors[other->owner] != WADG_WALL) continue;
    linked += wadg_link_faces(mesh, face, images, other->owner);
  }
  mesh->periodic_faces += 2 * linked;
  /* Gmsh also uses periodicity just to copy a mesh onto an interior surface. */
  if (!linked)
    wadg_mesh_remark(
        mesh, true,
        "the periodic link from entity %d to entity %d joins no wall faces, and is ignored",
        period->entity, period->master);
  else if (unmatched)
    wadg_mesh_remark(mesh, true,
                     "%d faces of the periodic entity %d have no match on entity %d, which joins "
                     "their vertices by other edges. They act as walls",
                     unmatched, period->entity, period->master);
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
  WADG_TRY(wadg_gmsh_visit_periods(model, link_period, &self, error));
  return join_group(mesh, error);
}
