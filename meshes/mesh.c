/* Builds a mesh from its elements' nodes. */
#include "mesh_internal.h"

/* Tabulated rules have only some of a simplex's symmetries. Numbering its vertices by position
   makes results independent of how a file numbers them. J ends up positive. */
static void choose_vertex_order(wadg_shape shape, double corners[4][3], int order[4]) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const int dimension = topology->dimension;
  for (int v = 0; v < 4; v++) order[v] = v;
  if (shape == WADG_QUAD) return;
  for (int v = 1; v < topology->vertices; v++)
    for (int i = v; i > 0 && wadg_generic_height(dimension, corners[order[i]]) <
                                 wadg_generic_height(dimension, corners[order[i - 1]]);
         i--) {
      order[i] = order[i - 1];
      order[i - 1] = v;
    }
  double edges[3][3] = {{0}};
  for (int axis = 0; axis < dimension; axis++)
    for (int d = 0; d < dimension; d++)
      edges[axis][d] = corners[order[axis + 1]][d] - corners[order[0]][d];
  if (wadg_determinant(dimension, edges) >= 0) return;
  const int last = order[dimension];
  order[dimension] = order[dimension - 1];
  order[dimension - 1] = last;
}

static void renumber_nodes(const wadg_mesh *mesh, const int order[4], const double *given,
                           double *nodes) {
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  int steps[MAX_NODES][3];
  const int count = wadg_lattice_steps(mesh->shape, mesh->order, steps);
  for (int node = 0; node < count; node++) {
    int shares[4] = {0};
    shares[order[0]] = mesh->order - steps[node][0] - steps[node][1] - steps[node][2];
    for (int v = 1; v < 4; v++) shares[order[v]] = steps[node][v - 1];
    memcpy(nodes + node * dimension,
           given + wadg_lattice_index(mesh->shape, mesh->order, shares + 1) * dimension,
           dimension * sizeof(double));
  }
}

static wadg_status add_element(wadg_mesh *mesh, const wadg_mesh_source *source, int element,
                               wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int dimension = topology->dimension;
  double given[MAX_NODES * 3] = {0}, nodes[MAX_NODES * 3] = {0}, corners[4][3] = {{0}};
  const int64_t tag = mesh->tags[element] = source->tags ? source->tags[element] : element + 1;
  source->nodes_of(source->user, element, given);
  for (int i = 0; i < wadg_space_size(mesh->shape, mesh->order) * dimension; i++)
    WADG_CHECK_INPUT(fabs(given[i]) < 1e50, "element %" PRId64 " has a coordinate of %g", tag,
                     given[i]);
  for (int v = 0; v < topology->vertices; v++)
    memcpy(corners[v], given + wadg_lattice_corner(mesh->shape, mesh->order, v) * dimension,
           dimension * sizeof(double));
  int order[4];
  choose_vertex_order(mesh->shape, corners, order);
  for (int v = 0; v < topology->vertices; v++) {
    const int vertex = source->vertices[element * topology->vertices + order[v]];
    WADG_CHECK_INPUT(vertex >= 0 && vertex < mesh->vertex_count,
                     "element %" PRId64 " has the unknown vertex %d", tag, vertex);
    mesh->vertices[element * topology->vertices + v] = vertex;
    memcpy(mesh->positions + (size_t)vertex * dimension, corners[order[v]],
           dimension * sizeof(double));
  }
  renumber_nodes(mesh, order, given, nodes);
  wadg_mesh_keep_if_curved(mesh, element, nodes);
  return WADG_OK;
}

wadg_status wadg_mesh_assemble(const wadg_mesh_source *source, wadg_mesh **result,
                               wadg_error *error) {
  const size_t count = source->element_count;
  WADG_CHECK_INPUT(source->order >= 1 && source->order <= WADG_MESH_MAX_ORDER,
                   "the geometric order is %d, and only 1 to %d is supported", source->order,
                   WADG_MESH_MAX_ORDER);
  WADG_CHECK_INPUT(count >= 1 && count <= WADG_MESH_MAX_ELEMENTS && source->vertex_count > 0,
                   "a mesh has 1 to %d elements, not %d", WADG_MESH_MAX_ELEMENTS,
                   source->element_count);
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_ALLOCATE(mesh, 1);
  *mesh = (wadg_mesh){.shape = source->shape,
                      .order = source->order,
                      .element_count = source->element_count,
                      .vertex_count = source->vertex_count};
  WADG_TRY(wadg_mesh_allocate(mesh, error));
  for (int e = 0; e < mesh->element_count; e++) WADG_TRY(add_element(mesh, source, e, error));
  WADG_TRY(wadg_mesh_connect(mesh, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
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
