/* What the mesh library's files share. */
#ifndef WADG_MESH_INTERNAL_H
#define WADG_MESH_INTERNAL_H

#include "mesh/mesh_parts.h"
#include "support.h"
#include <wadg/mesh.h>

/* Projects a position on a direction that no ordinary mesh lines up with. */
static inline double wadg_generic_height(int dimension, const double *position) {
  return 0.7310585786 * position[0] + 0.5363214567 * position[1] +
         (dimension == 3 ? 0.4218273645 * position[2] : 0);
}

/* Whether two of an element's vertices span an edge. */
static inline bool wadg_is_edge(wadg_shape shape, int a, int b) {
  const double *from = wadg_topology_of(shape)->vertex[a], *to = wadg_topology_of(shape)->vertex[b];
  return !wadg_is_tensor(shape) ||
         (from[0] != to[0]) + (from[1] != to[1]) + (from[2] != to[2]) == 1;
}
static inline int wadg_edge_count(wadg_shape shape) {
  const wadg_topology *topology = wadg_topology_of(shape);
  return topology->vertices * topology->dimension / 2;
}

/* Whether each of the wanted vertices is among the others. */
static inline bool wadg_has_vertices(int corners, const int *vertices, const int *wanted) {
  for (int w = 0; w < corners; w++) {
    int v = 0;
    while (v < corners && vertices[v] != wanted[w]) v++;
    if (v == corners) return false;
  }
  return true;
}

/* How much of the displacement of edge ab reaches a point with these vertex shares. `on_edge`
   receives the shares of the edge's point that it comes from. */
double wadg_edge_blend(wadg_shape shape, const double *shares, int a, int b,
                       double on_edge[WADG_MAX_VERTICES]);

/* Rearranges `order`, which starts as 0, 1, 2 and so on, so that vertex v is to be corner order[v].
 */
void wadg_choose_vertex_order(wadg_shape shape, double corners[][3], int *order);
/* An element's lattice nodes once its vertices are in that order. */
void wadg_renumber_nodes(wadg_shape shape, int order, const int *vertex_order, const double *given,
                         double *nodes);

/* wadg_mesh_create without its renumbering, so that tests reach every orientation of a face. */
wadg_status wadg_mesh_create_as_numbered(const wadg_mesh_source *source, wadg_mesh **mesh,
                                         wadg_error *error);
/* wadg_mesh_create_mixed without its checks of the geometry. `shapes` may be NULL. */
wadg_status wadg_mesh_assemble(const wadg_mesh_source *source, const wadg_shape *shapes,
                               bool renumbers, wadg_mesh **mesh, wadg_error *error);
/* wadg_mesh_ball for hexahedra, which needs no mesher. No edge is longer than `size`. */
wadg_status wadg_mesh_hex_ball(int order, double size, wadg_mesh **mesh, wadg_error *error);
/* Fills the vertices of a linked face and those that they meet, and returns how many it has. */
int wadg_face_images(const wadg_mesh *mesh, int face, int *own, int *images);
/* A random number for each small one, so that sums of them tell sets apart. */
static inline uint64_t wadg_mark_of(int number) {
  return (uint64_t)(wadg_random(&(uint64_t){number}) * 0x1p53);
}
/* Adds to each element's or face's mark those of its groups, which have that dimension. */
void wadg_mark_groups(const wadg_mesh *mesh, int dimension, uint64_t *marks);
/* Adds a line to the mesh's remarks. */
void wadg_mesh_remark(wadg_mesh *mesh, bool is_warning, const char *format, ...) WADG_PRINTF(3, 4);

/* The physical group of faces that lie on one another, and are to be joined. */
#define WADG_JOINTS_GROUP "wadg joints"
/* Makes the joints between faces that share their vertices, once the mesh is connected. */
wadg_status wadg_join_shapes(wadg_mesh *mesh, wadg_error *error);
/* Whether a face is flat, and its nodes are evenly spaced: an affine image of its reference face.
 */
bool wadg_face_is_affine(const wadg_mesh *mesh, int face);

/* The sign of each element's J, or 0 if it has none. With `qualities`, |J| must also exceed that
   share of the straight element's, and a negative share leaves the element's sign alone. */
wadg_status wadg_mesh_signs(const wadg_mesh *mesh, const double *qualities, int *signs,
                            wadg_error *error);
/* Whether J has no sign, or curvature has turned the element over onto a neighbour. */
bool wadg_is_tangled(const wadg_mesh *mesh, const int *signs, int element);
int wadg_count_tangled(const wadg_mesh *mesh, const int *signs);
/* Refuses elements whose J has no sign, with `advice`, and neighbours that overlap. */
wadg_status wadg_judge_signs(const wadg_mesh *mesh, const int *signs, const char *advice,
                             wadg_error *error);
wadg_status wadg_mesh_validate(const wadg_mesh *mesh, const char *advice, wadg_error *error);
/* Validates, after relaxing the curvature of any tangled elements. `moved`, which may be NULL,
   receives the farthest that a node went. */
wadg_status wadg_mesh_relax(wadg_mesh *mesh, double *moved, wadg_error *error);
/* Refuses parts that overlap, and lists those that touch. */
wadg_status wadg_mesh_find_contacts(wadg_mesh *mesh, wadg_error *error);

/* Checks a .msh file's framing and counts, and leaves in place only the sections that describe
   the mesh, without a byte-order mark or carriage returns. `bytes` has room for size + 2. */
wadg_status wadg_msh_screen(char *bytes, size_t *size, wadg_error *error);

#endif
