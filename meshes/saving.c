/* Writes a mesh as text in the format MSH 4.1. It needs no Gmsh. */
#include "msh_layout.h"

enum { FACES, ELEMENTS };

typedef struct {
  const wadg_mesh *mesh;
  int dimension;
  int *group_tags; /* and then that of the joints */
  msh_nodes nodes;
  msh_entities parts[2]; /* of faces, and of elements */
  FILE *out;
} writer;

static void release(writer *self) {
  free(self->group_tags);
  wadg_msh_nodes_destroy(&self->nodes);
  for (int kind = FACES; kind <= ELEMENTS; kind++) wadg_msh_entities_destroy(&self->parts[kind]);
}

#define FOR_EACH_GROUP(group, mesh)                                                                \
  for (const wadg_mesh_group *group = (mesh)->groups;                                              \
       (group) && (group) < (mesh)->groups + (mesh)->group_count; (group)++)

static bool is_taken(const wadg_mesh *mesh, int tag) {
  FOR_EACH_GROUP (group, mesh)
    if (group->tag == tag) return true;
  return false;
}

/* Gmsh's tags are positive. A group that has another, as Medit's may, takes the lowest that is
   free, and is still known by its name. */
static wadg_status choose_group_tags(writer *self, wadg_error *error) {
  const wadg_mesh *mesh = self->mesh;
  WADG_ALLOCATE(self->group_tags, mesh->group_count + 1);
  for (int g = 0, spare = 1; g <= mesh->group_count; g++) {
    const bool keeps_its_own = g < mesh->group_count && mesh->groups[g].tag > 0;
    while (!keeps_its_own && is_taken(mesh, spare)) spare++;
    self->group_tags[g] = keeps_its_own ? mesh->groups[g].tag : spare++;
  }
  return WADG_OK;
}

static void write_names(const writer *self) {
  const wadg_mesh *mesh = self->mesh;
  fprintf(self->out, "$PhysicalNames\n%d\n", mesh->group_count + (mesh->facet_count > 0));
  FOR_EACH_GROUP (group, mesh) {
    fprintf(self->out, "%d %d \"", group->dimension, self->group_tags[group - mesh->groups]);
    for (const char *at = group->name; *at; at++) fputc(*at == '"' ? '\'' : *at, self->out);
    fputs("\"\n", self->out);
  }
  if (mesh->facet_count)
    fprintf(self->out, "%d %d \"%s\"\n", self->dimension - 1, self->group_tags[mesh->group_count],
            WADG_JOINTS_GROUP);
  fputs("$EndPhysicalNames\n", self->out);
}

static void write_entity(const writer *self, int dimension, int tag, int group_count,
                         const int *groups) {
  /* Gmsh takes the bounds of such an entity from its mesh. */
  fprintf(self->out, "%d %s %d", tag, dimension ? "0 0 0 0 0 0" : "0 0 0", group_count);
  for (int g = 0; g < group_count; g++) fprintf(self->out, " %d", groups[g]);
  fputs(dimension ? " 0\n" : "\n", self->out);
}

static wadg_status write_entities_of(const writer *self, int kind, wadg_error *error) {
  const wadg_mesh *mesh = self->mesh;
  const msh_entities *parts = &self->parts[kind];
  const int dimension = self->dimension - 1 + kind;
  /* An entity's first member stands for all. */
  WADG_SCOPED vertex_record *pairs = NULL;
  size_t count = 0, capacity = 0;
  FOR_EACH_GROUP (group, mesh)
    for (int i = 0; group->dimension == dimension && i < group->count; i++) {
      const int entity = parts->entity_of[group->members[i]];
      if (!entity || parts->members[parts->entities[entity].first] != group->members[i]) continue;
      WADG_TRY(wadg_reserve(&pairs, &capacity, count + 1, sizeof *pairs, error));
      pairs[count++] = wadg_vertex_record(1, &entity, (int)(group - mesh->groups));
    }
  if (count) wadg_sort_records(pairs, count);
  WADG_SCRATCH(int, tags, count + 1);
  for (int entity = 1; entity <= parts->count; entity++) {
    const vertex_record wanted = wadg_vertex_record(1, &entity, 0);
    int held = 0;
    for (const vertex_record *at = count ? wadg_find_record(pairs, count, &wanted) : NULL;
         at && at < pairs + count && wadg_same_vertices(at, &wanted); at++)
      tags[held++] = self->group_tags[at->owner];
    if (kind == FACES && wadg_is_at_joint(mesh, parts->members[parts->entities[entity].first]))
      tags[held++] = self->group_tags[mesh->group_count];
    write_entity(self, dimension, entity, held, tags);
  }
  return WADG_OK;
}

/* A group without members, such as one of points, keeps its name through an empty entity. */
static wadg_status write_entities(const writer *self, wadg_error *error) {
  int filled[4] = {0}, empty[4] = {0};
  for (int kind = FACES; kind <= ELEMENTS; kind++)
    filled[self->dimension - 1 + kind] = self->parts[kind].count;
  FOR_EACH_GROUP (group, self->mesh) empty[group->dimension] += !group->count;
  fputs("$Entities\n", self->out);
  for (int d = 0; d < 4; d++) fprintf(self->out, "%d%c", filled[d] + empty[d], d < 3 ? ' ' : '\n');
  for (int d = 0; d < 4; d++) {
    if (filled[d]) WADG_TRY(write_entities_of(self, d == self->dimension, error));
    FOR_EACH_GROUP (group, self->mesh)
      if (group->dimension == d && !group->count)
        write_entity(self, d, ++filled[d], 1, &self->group_tags[group - self->mesh->groups]);
  }
  fputs("$EndEntities\n", self->out);
  return WADG_OK;
}

static void write_nodes(const writer *self) {
  const int count = self->nodes.count;
  fprintf(self->out, "$Nodes\n1 %d 1 %d\n%d 1 0 %d\n", count, count, self->dimension, count);
  for (int tag = 1; tag <= count; tag++) fprintf(self->out, "%d\n", tag);
  for (const double *x = self->nodes.positions; x < self->nodes.positions + 3 * (size_t)count;
       x += 3)
    fprintf(self->out, "%.17g %.17g %.17g\n", x[0], x[1], x[2]);
  fputs("$EndNodes\n", self->out);
}

/* The format wants distinct tags. So of the elements that share one, as the pieces of a prism do,
   all but the first get new ones, after the highest. */
static wadg_status choose_tags(const wadg_mesh *mesh, int64_t *tags, int64_t *highest,
                               wadg_error *error) {
  const int count = mesh->element_count;
  WADG_SCRATCH(vertex_record, records, count);
  WADG_SCRATCH(int, numbers, count);
  for (int e = 0; e < count; e++) {
    records[e] = wadg_wide_record((uint64_t)mesh->tags[e], 0, 0, e);
    *highest = WADG_MAX(*highest, mesh->tags[e]);
  }
  WADG_CHECK_INPUT(*highest < INT64_MAX - INT32_MAX,
                   "the element tag %" PRId64 " leaves no room for others", *highest);
  wadg_number_keys(records, count, numbers);
  for (int e = 0, seen = 0; e < count; e++) {
    tags[e] = numbers[e] > seen && mesh->tags[e] > 0 ? mesh->tags[e] : ++*highest;
    seen = WADG_MAX(seen, numbers[e]);
  }
  return WADG_OK;
}

static int order_of(const writer *self, wadg_shape shape) {
  return self->nodes.orders[wadg_is_tensor(shape)];
}

/* Faces take the tags after `last`. */
static void write_block(const writer *self, int kind, int entity, const int64_t *tags,
                        int64_t *last) {
  const wadg_mesh *mesh = self->mesh;
  const msh_entity *part = &self->parts[kind].entities[entity];
  const int *members = self->parts[kind].members + part->first;
  const wadg_shape shape =
      kind == FACES ? wadg_face_shape(mesh, *members) : wadg_element_shape(mesh, *members);
  msh_type types[WADG_MAX_FACES] = {0};
  for (int f = 0; f < (kind == FACES ? wadg_topology_of(shape)->faces : 1); f++)
    wadg_msh_type(shape, order_of(self, shape), kind == FACES ? f : WHOLE_ELEMENT, &types[f]);
  fprintf(self->out, "%d %d %d %d\n", self->dimension - 1 + kind, entity, types[0].type,
          part->count);
  for (const int *member = members; member < members + part->count; member++) {
    const int element = kind == FACES ? wadg_element_of_face(mesh, *member) : *member;
    const msh_type *type = &types[kind == FACES ? wadg_face_in_element(mesh, *member) : 0];
    fprintf(self->out, "%" PRId64, kind == FACES ? ++*last : tags[element]);
    for (int k = 0; k < type->count; k++)
      fprintf(self->out, " %d", self->nodes.tags[self->nodes.first[element] + type->places[k]]);
    fputc('\n', self->out);
  }
}

static wadg_status write_elements(const writer *self, wadg_error *error) {
  const int count = self->mesh->element_count;
  WADG_SCRATCH(int64_t, tags, count);
  int64_t lowest = INT64_MAX, last = 0, faces = 0;
  WADG_TRY(choose_tags(self->mesh, tags, &last, error));
  for (int e = 0; e < count; e++) lowest = WADG_MIN(lowest, tags[e]);
  for (int entity = 1; entity <= self->parts[FACES].count; entity++)
    faces += self->parts[FACES].entities[entity].count;
  fprintf(self->out, "$Elements\n%d %" PRId64 " %" PRId64 " %" PRId64 "\n",
          self->parts[FACES].count + self->parts[ELEMENTS].count, count + faces, lowest,
          last + faces);
  for (int kind = FACES; kind <= ELEMENTS; kind++)
    for (int entity = 1; entity <= self->parts[kind].count; entity++)
      write_block(self, kind, entity, tags, &last);
  fputs("$EndElements\n", self->out);
  return WADG_OK;
}

static int tag_of_vertex(const writer *self, int face, int vertex) {
  const int element = wadg_element_of_face(self->mesh, face);
  const wadg_shape shape = wadg_element_shape(self->mesh, element);
  int v = 0;
  while (wadg_element_vertices(self->mesh, element)[v] != vertex) v++;
  return self->nodes
      .tags[self->nodes.first[element] + wadg_lattice_corner(shape, order_of(self, shape), v)];
}

/* It pairs the vertices, and gives no transform, by which Gmsh would move them. */
static wadg_status write_period(const writer *self, int entity, wadg_error *error) {
  const msh_entity *part = &self->parts[FACES].entities[entity];
  WADG_SCRATCH(bool, is_paired, self->mesh->vertex_count);
  WADG_SCRATCH(int, pairs, 2 * (size_t)part->count * WADG_MAX_FACE_VERTICES);
  int *end = pairs;
  for (int i = 0; i < part->count; i++) {
    const int face = self->parts[FACES].members[part->first + i];
    int own[WADG_MAX_FACE_VERTICES] = {0}, images[WADG_MAX_FACE_VERTICES] = {0};
    for (int v = wadg_face_images(self->mesh, face, own, images) - 1; v >= 0; v--) {
      if (is_paired[own[v]]) continue;
      is_paired[own[v]] = true;
      *end++ = tag_of_vertex(self, face, own[v]);
      *end++ = tag_of_vertex(self, wadg_face_across(self->mesh, face), images[v]);
    }
  }
  fprintf(self->out, "%d %d %d\n0\n%td\n", self->dimension - 1, entity, part->master,
          (end - pairs) / 2);
  for (const int *pair = pairs; pair < end; pair += 2)
    fprintf(self->out, "%d %d\n", pair[0], pair[1]);
  return WADG_OK;
}

static wadg_status write_periods(const writer *self, wadg_error *error) {
  const msh_entities *parts = &self->parts[FACES];
  int count = 0;
  for (int entity = 1; entity <= parts->count; entity++)
    count += parts->entities[entity].master > 0;
  if (!count) return WADG_OK;
  fprintf(self->out, "$Periodic\n%d\n", count);
  for (int entity = 1; entity <= parts->count; entity++)
    if (parts->entities[entity].master) WADG_TRY(write_period(self, entity, error));
  fputs("$EndPeriodic\n", self->out);
  return WADG_OK;
}

wadg_status wadg_mesh_save(const wadg_mesh *mesh, const char *path, wadg_error *error) {
  WADG_C_LOCALE;
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  WADG_CLEANUP(release)
  writer self = {
      .mesh = mesh, .dimension = wadg_topology_of(mesh->shape)->dimension, .out = draft.stream};
  WADG_TRY(choose_group_tags(&self, error));
  WADG_TRY(wadg_msh_nodes_create(mesh, &self.nodes, error));
  WADG_TRY(wadg_msh_face_entities(mesh, &self.parts[FACES], error));
  WADG_TRY(wadg_msh_element_entities(mesh, &self.parts[ELEMENTS], error));
  fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", self.out);
  write_names(&self);
  WADG_TRY(write_entities(&self, error));
  write_nodes(&self);
  WADG_TRY(write_elements(&self, error));
  WADG_TRY(write_periods(&self, error));
  return wadg_draft_commit(&draft, error);
}
