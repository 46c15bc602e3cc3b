/* The mesh that a run made, in the format of docs/formats.md. Gmsh need not make the same one
   twice, and a checkpoint fits no other. */
#include "case.h"

#include <xxhash.h>

/* A mesh of one shape without joints needs nothing that the second version added. */
enum { PLAIN_VERSION = 1, MIXED_VERSION = 2 };
static const char magic[16] = "wadg-kept-mesh\n";

/* One walk over the mesh serves for measuring, writing and reading. It goes on after a fault, with
   zeros, so that only its end need look. */
typedef struct {
  char *out;
  const char *in;
  size_t used, size;
  bool is_faulty;
  int64_t version;
} channel;

static void pass_bytes(channel *self, void *bytes, size_t size) {
  if (self->in && size > self->size - self->used) self->is_faulty = true;
  if (self->is_faulty || !size) return;
  if (self->in) memcpy(bytes, self->in + self->used, size);
  if (self->out) memcpy(self->out + self->used, bytes, size);
  self->used += size;
}

static void pass_integer(channel *self, int *value, int64_t lowest, int64_t end) {
  int32_t stored = *value;
  pass_bytes(self, &stored, sizeof stored);
  if (stored < lowest || stored >= end) self->is_faulty = true;
  if (self->in) *value = self->is_faulty ? 0 : stored;
}

static void pass_text(channel *self, char *text, size_t size) {
  int length = (int)strlen(text);
  pass_integer(self, &length, 0, (int64_t)size);
  pass_bytes(self, text, length);
}

/* Returns how many items the array has room for. Each takes 4 bytes of the file at least. */
static size_t make_room(channel *self, void *array_address, size_t count, size_t size) {
  if (!self->in) return count;
  void *array = self->is_faulty || count > self->size / 4 ? NULL : wadg_allocate(count, size);
  memcpy(array_address, &array, sizeof array);
  if (!array) self->is_faulty = true;
  return array ? count : 0;
}

static void pass_doubles(channel *self, double **array, size_t count) {
  count = make_room(self, array, count, sizeof **array);
  pass_bytes(self, *array, count * sizeof **array);
}

static void pass_integers(channel *self, int **array, size_t count, int64_t lowest, int64_t end) {
  count = make_room(self, array, count, sizeof **array);
  for (size_t i = 0; i < count; i++) pass_integer(self, *array + i, lowest, end);
}

/* It must be the mesh's own, or its simplex. */
static void pass_shape(channel *self, const wadg_mesh *mesh, wadg_shape *shape) {
  int number = (int)*shape;
  pass_integer(self, &number, WADG_TRI, WADG_HEX + 1);
  *shape = (wadg_shape)number;
  if (*shape != mesh->shape && *shape != wadg_simplex_of(mesh->shape)) self->is_faulty = true;
}

static void pass_sizes(channel *self, wadg_mesh *mesh) {
  pass_shape(self, mesh, &mesh->shape);
  pass_integer(self, &mesh->order, 1, WADG_MESH_MAX_ORDER + 1);
  pass_integer(self, &mesh->element_count, 1, wadg_mesh_max_elements(mesh->shape) + 1);
  int *const counts[] = {&mesh->vertex_count,   &mesh->curved_count,  &mesh->group_count,
                         &mesh->periodic_faces, &mesh->contact_count, &mesh->groups_are_parts};
  for (int i = 0; i < WADG_COUNT(counts); i++) pass_integer(self, counts[i], 0, INT32_MAX);
  pass_bytes(self, &mesh->plane, sizeof mesh->plane);
  pass_text(self, mesh->warning, sizeof mesh->warning);
  pass_text(self, mesh->remarks, sizeof mesh->remarks);
}

static void pass_shapes_and_facets(channel *self, wadg_mesh *mesh) {
  const int faces = mesh->element_count * wadg_topology_of(mesh->shape)->faces;
  int is_mixed = mesh->shapes != NULL;
  pass_integer(self, &is_mixed, 0, 2);
  pass_integer(self, &mesh->facet_count, 0, INT32_MAX / WADG_LINK_STRIDE);
  const size_t shapes =
      is_mixed ? make_room(self, &mesh->shapes, mesh->element_count, sizeof *mesh->shapes) : 0;
  for (size_t e = 0; e < shapes; e++) pass_shape(self, mesh, &mesh->shapes[e]);
  const size_t facets = make_room(self, &mesh->facets, mesh->facet_count, sizeof *mesh->facets);
  for (size_t f = 0; f < facets; f++) {
    pass_integer(self, &mesh->facets[f].face, 0, faces);
    pass_shape(self, mesh, &mesh->facets[f].shape);
    pass_bytes(self, mesh->facets[f].corners, sizeof mesh->facets[f].corners);
  }
}

static void pass_mesh(channel *self, wadg_mesh *mesh) {
  pass_sizes(self, mesh);
  if (self->version == MIXED_VERSION) pass_shapes_and_facets(self, mesh);
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t elements = mesh->element_count, dimension = topology->dimension;
  const int64_t faces = (int64_t)elements * topology->faces, links = faces + mesh->facet_count;
  pass_doubles(self, &mesh->positions, mesh->vertex_count * dimension);
  pass_integers(self, &mesh->vertices, elements * topology->vertices, 0, mesh->vertex_count);
  const size_t tags = make_room(self, &mesh->tags, elements, sizeof *mesh->tags);
  pass_bytes(self, mesh->tags, tags * sizeof *mesh->tags);
  pass_integers(self, &mesh->neighbors, links, WADG_WALL, links * WADG_LINK_STRIDE);
  pass_integers(self, &mesh->curved, elements, -1, mesh->curved_count);
  pass_doubles(self, &mesh->nodes,
               mesh->curved_count * dimension * wadg_space_size(mesh->shape, mesh->order));
  const size_t contacts =
      make_room(self, &mesh->contacts, mesh->contact_count, sizeof *mesh->contacts);
  for (size_t c = 0; c < contacts; c++) {
    pass_integer(self, &mesh->contacts[c].face, 0, faces);
    pass_integer(self, &mesh->contacts[c].other, 0, faces);
    pass_bytes(self, mesh->contacts[c].position, sizeof mesh->contacts[c].position);
  }
  const size_t groups = make_room(self, &mesh->groups, mesh->group_count, sizeof *mesh->groups);
  for (size_t g = 0; g < groups; g++) {
    wadg_mesh_group *group = &mesh->groups[g];
    pass_text(self, group->name, sizeof group->name);
    pass_integer(self, &group->tag, INT32_MIN, INT64_MAX);
    pass_integer(self, &group->dimension, 0, 4);
    pass_integer(self, &group->count, 0, INT32_MAX);
    pass_integers(self, &group->members, group->count, 0,
                  group->dimension == topology->dimension ? (int64_t)elements : faces);
  }
}

typedef struct {
  char magic[16];
  int64_t version;
  uint64_t recipe;
} header;

wadg_status wadg_keep_mesh(wadg_mesh *mesh, uint64_t recipe, wadg_kept_mesh *kept,
                           wadg_error *error) {
  header head = {"", mesh->shapes || mesh->facet_count ? MIXED_VERSION : PLAIN_VERSION, recipe};
  memcpy(head.magic, magic, sizeof magic);
  channel measuring = {.version = head.version, .used = sizeof head};
  pass_mesh(&measuring, mesh);
  kept->size = measuring.used + sizeof(uint64_t);
  WADG_ALLOCATE(kept->bytes, kept->size);
  channel writing = {
      .out = memcpy(kept->bytes, &head, sizeof head), .version = head.version, .used = sizeof head};
  pass_mesh(&writing, mesh);
  pass_bytes(&writing, &(uint64_t){XXH64(kept->bytes, writing.used, 0)}, sizeof(uint64_t));
  return WADG_OK;
}

wadg_status wadg_read_kept_mesh(const char *path, uint64_t recipe, wadg_mesh **result,
                                wadg_error *error) {
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  header head;
  uint64_t checksum = 0;
  WADG_TRY(wadg_read_file(path, &bytes, &size, error));
  WADG_CHECK_INPUT(size >= sizeof head + sizeof checksum && memcmp(bytes, magic, sizeof magic) == 0,
                   "'%s' is not a mesh that a run kept", path);
  size -= sizeof checksum;
  memcpy(&head, bytes, sizeof head);
  memcpy(&checksum, bytes + size, sizeof checksum);
  WADG_CHECK_INPUT(head.version == PLAIN_VERSION || head.version == MIXED_VERSION,
                   "'%s' has format version %lld, and this release reads up to %d", path,
                   (long long)head.version, MIXED_VERSION);
  WADG_CHECK_INPUT(checksum == XXH64(bytes, size, 0), "'%s' is damaged or truncated", path);
  WADG_CHECK_INPUT(head.recipe == recipe, "'%s' was made from another file, size or geometry order",
                   path);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_ALLOCATE(mesh, 1);
  channel reading = {.in = bytes, .version = head.version, .used = sizeof head, .size = size};
  pass_mesh(&reading, mesh);
  WADG_CHECK_INPUT(!reading.is_faulty && reading.used == size, "'%s' is inconsistent", path);
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}
