/* Builds a mesh from its elements' nodes. */
#include "mesh_internal.h"

static wadg_status add_element(wadg_mesh *mesh, const wadg_mesh_source *source, int element,
                               bool renumbers, wadg_error *error) {
  const wadg_shape shape = wadg_element_shape(mesh, element);
  const wadg_topology *topology = wadg_topology_of(shape);
  const int room = wadg_topology_of(mesh->shape)->vertices;
  const int dimension = topology->dimension;
  const int length = wadg_space_size(shape, mesh->order) * dimension;
  double given[MAX_NODES * 3], nodes[MAX_NODES * 3], corners[WADG_MAX_VERTICES][3] = {{0}};
  memset(given, 0, length * sizeof *given);
  const int64_t tag = mesh->tags[element] = source->tags ? source->tags[element] : element + 1;
  source->nodes_of(source->user, element, given);
  for (int i = 0; i < length; i++)
    WADG_CHECK_INPUT(fabs(given[i]) < 1e50, "element %" PRId64 " has a coordinate of %g", tag,
                     given[i]);
  for (int v = 0; v < topology->vertices; v++)
    memcpy(corners[v], given + wadg_lattice_corner(shape, mesh->order, v) * dimension,
           dimension * sizeof(double));
  int order[WADG_MAX_VERTICES] = {0, 1, 2, 3, 4, 5, 6, 7};
  if (renumbers) wadg_choose_vertex_order(shape, corners, order);
  for (int v = 0; v < room; v++) {
    const int corner = order[v % topology->vertices],
              vertex = source->vertices[element * room + corner];
    WADG_CHECK_INPUT(vertex >= 0 && vertex < mesh->vertex_count,
                     "element %" PRId64 " has the unknown vertex %d", tag, vertex);
    mesh->vertices[element * room + v] = vertex;
    memcpy(mesh->positions + (size_t)vertex * dimension, corners[corner],
           dimension * sizeof(double));
  }
  wadg_renumber_nodes(shape, mesh->order, order, given, nodes);
  wadg_mesh_keep_if_curved(mesh, element, nodes);
  return WADG_OK;
}

static wadg_status copy_shapes(wadg_mesh *mesh, const wadg_shape *shapes, wadg_error *error) {
  int simplices = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    WADG_CHECK_INPUT(shapes[e] == mesh->shape || shapes[e] == wadg_simplex_of(mesh->shape),
                     "the shape at index %d is neither the mesh's own, '%s', nor its simplex", e,
                     wadg_topology_of(mesh->shape)->name);
    simplices += shapes[e] != mesh->shape;
  }
  WADG_CHECK_INPUT(simplices < mesh->element_count, "no element has the mesh's own shape, '%s'",
                   wadg_topology_of(mesh->shape)->name);
  if (!simplices) return WADG_OK;
  WADG_ALLOCATE(mesh->shapes, mesh->element_count);
  memcpy(mesh->shapes, shapes, mesh->element_count * sizeof *shapes);
  return WADG_OK;
}

wadg_status wadg_mesh_assemble(const wadg_mesh_source *source, const wadg_shape *shapes,
                               bool renumbers, wadg_mesh **result, wadg_error *error) {
  const int count = source->element_count, most = wadg_mesh_max_elements(source->shape);
  WADG_CHECK_INPUT(source->order >= 1 && source->order <= WADG_MESH_MAX_ORDER,
                   "the geometric order is %d, and only 1 to %d is supported", source->order,
                   WADG_MESH_MAX_ORDER);
  WADG_CHECK_INPUT(count >= 1 && count <= most && source->vertex_count > 0,
                   "a mesh has 1 to %d elements, not %d", most, count);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_ALLOCATE(mesh, 1);
  *mesh = (wadg_mesh){.shape = source->shape,
                      .order = source->order,
                      .element_count = source->element_count,
                      .vertex_count = source->vertex_count};
  WADG_TRY(wadg_mesh_allocate(mesh, error));
  if (shapes) WADG_TRY(copy_shapes(mesh, shapes, error));
  for (int e = 0; e < mesh->element_count; e++)
    WADG_TRY(add_element(mesh, source, e, renumbers, error));
  WADG_TRY(wadg_mesh_connect(mesh, error));
  if (mesh->shapes) WADG_TRY(wadg_join_shapes(mesh, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}

int wadg_face_images(const wadg_mesh *mesh, int face, int *own, int *images) {
  const int *order = wadg_topology_of(wadg_face_shape(mesh, face))
                         ->orientation[mesh->neighbors[face] % WADG_LINK_STRIDE];
  int across[WADG_MAX_FACE_VERTICES] = {0};
  wadg_face_vertices(mesh, wadg_face_across(mesh, face), across);
  const int count = wadg_face_vertices(mesh, face, own);
  for (int v = 0; v < count; v++) images[v] = across[order[v]];
  return count;
}

void wadg_mark_groups(const wadg_mesh *mesh, int dimension, uint64_t *marks) {
  for (int g = 0; g < mesh->group_count; g++)
    for (int i = 0; mesh->groups[g].dimension == dimension && i < mesh->groups[g].count; i++)
      marks[mesh->groups[g].members[i]] += wadg_mark_of(g);
}

void wadg_mesh_remark(wadg_mesh *mesh, bool is_warning, const char *format, ...) {
  WADG_C_LOCALE;
  char line[sizeof mesh->warning];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  if (is_warning) memcpy(mesh->warning, line, sizeof line);
  wadg_append(mesh->remarks, sizeof mesh->remarks, "%s%s\n", is_warning ? "warning: " : "", line);
}
