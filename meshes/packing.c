/* A mesh as bytes: the struct, and then each of its arrays. */
#include "mesh_internal.h"

/* One walk over the arrays serves for measuring, packing and unpacking. */
typedef struct {
  char *out;
  const char *in;
  size_t used, size;
} channel;

static wadg_status transfer(channel *bytes, void *array_address, size_t length, wadg_error *error) {
  void *array = NULL;
  memcpy(&array, array_address, sizeof array);
  if (bytes->in) {
    WADG_CHECK_INPUT(length <= bytes->size - bytes->used, "the packed mesh is incomplete");
    WADG_CHECK_MEMORY(array = wadg_allocate(length, 1));
    memcpy(array, bytes->in + bytes->used, length);
    memcpy(array_address, &array, sizeof array);
  }
  if (bytes->out && length) memcpy(bytes->out + bytes->used, array, length);
  bytes->used += length;
  return WADG_OK;
}
#define TRANSFER(array, count) WADG_TRY(transfer(bytes, &(array), (count) * sizeof *(array), error))

static wadg_status walk(channel *bytes, wadg_mesh **handle, wadg_error *error) {
  TRANSFER(*handle, 1);
  wadg_mesh *mesh = *handle;
  WADG_CHECK_INPUT(mesh, "there is no mesh to pack");
  const bool is_mixed = mesh->shapes;
  if (bytes->in) {
    memset(&mesh->positions, 0,
           offsetof(wadg_mesh, contact_count) - offsetof(wadg_mesh, positions));
    mesh->shapes = NULL, mesh->facets = NULL;
  }
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const size_t count = mesh->element_count, dimension = topology->dimension;
  TRANSFER(mesh->positions, mesh->vertex_count * dimension);
  TRANSFER(mesh->vertices, count * topology->vertices);
  TRANSFER(mesh->tags, count);
  TRANSFER(mesh->neighbors, count * topology->faces + mesh->facet_count);
  TRANSFER(mesh->facets, mesh->facet_count);
  if (is_mixed) TRANSFER(mesh->shapes, count);
  TRANSFER(mesh->curved, count);
  TRANSFER(mesh->nodes, mesh->curved_count * dimension * wadg_space_size(mesh->shape, mesh->order));
  TRANSFER(mesh->contacts, mesh->contact_count);
  TRANSFER(mesh->groups, mesh->group_count);
  for (int g = 0; bytes->in && g < mesh->group_count; g++) mesh->groups[g].members = NULL;
  for (int g = 0; g < mesh->group_count; g++)
    TRANSFER(mesh->groups[g].members, mesh->groups[g].count);
  return WADG_OK;
}

wadg_status wadg_mesh_pack(const wadg_mesh *mesh, char **bytes, size_t *size, wadg_error *error) {
  wadg_mesh *unchanged = (wadg_mesh *)mesh;
  channel measuring = {0};
  WADG_TRY(walk(&measuring, &unchanged, error));
  *size = measuring.used;
  WADG_ALLOCATE(*bytes, *size);
  return walk(&(channel){.out = *bytes}, &unchanged, error);
}

wadg_status wadg_mesh_unpack(const char *bytes, size_t size, wadg_mesh **result,
                             wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(walk(&(channel){.in = bytes, .size = size}, &mesh, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}
