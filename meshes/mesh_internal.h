/* What the mesh library's files share. */
#ifndef WADG_MESH_INTERNAL_H
#define WADG_MESH_INTERNAL_H

#include "support.h"
#include <inttypes.h>
#include <math.h>
#include <wadg/mesh.h>

enum { MAX_NODES = WADG_MESH_MAX_NODES };

/* Each lattice point's steps along the three axes. Returns the number of points. */
int wadg_lattice_steps(wadg_shape shape, int order, int steps[][3]);
int wadg_lattice_index(wadg_shape shape, int order, const int steps[3]);
int wadg_lattice_corner(wadg_shape shape, int order, int vertex);
/* Maps a point by lattice nodes, and returns J. tangents[axis][d] may be NULL. */
double wadg_lattice_map(wadg_shape shape, int order, const double *nodes, const double *point,
                        double *position, double tangents[3][3]);
double wadg_determinant(int dimension, double rows[3][3]);
/* The components of a vector in the basis of the rows. */
void wadg_decompose(int dimension, double rows[3][3], const double *vector, double *components);

/* Projects a position on a direction that no ordinary mesh lines up with. */
static inline double wadg_generic_height(int dimension, const double *position) {
  return 0.7310585786 * position[0] + 0.5363214567 * position[1] +
         (dimension == 3 ? 0.4218273645 * position[2] : 0);
}

/* How much of the displacement of edge ab reaches a point with these vertex shares. `on_edge`
   receives the shares of the edge's point that it comes from. */
double wadg_edge_blend(wadg_shape shape, const double shares[4], int a, int b, double on_edge[4]);

/* Records an element's nodes if they are not those of an affine mapping. */
void wadg_mesh_keep_if_curved(wadg_mesh *mesh, int element, const double *nodes);
/* wadg_mesh_create without its checks of the geometry. */
wadg_status wadg_mesh_assemble(const wadg_mesh_source *source, wadg_mesh **mesh, wadg_error *error);
/* Adds a line to the mesh's remarks. */
void wadg_mesh_remark(wadg_mesh *mesh, bool is_warning, const char *format, ...) WADG_PRINTF(3, 4);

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

static inline const double *wadg_vertex_position(const wadg_mesh *mesh, int vertex) {
  return mesh->positions + (size_t)vertex * wadg_topology_of(mesh->shape)->dimension;
}
static inline double wadg_distance(int dimension, const double *a, const double *b) {
  double squared = 0;
  for (int d = 0; d < dimension; d++) squared += (a[d] - b[d]) * (a[d] - b[d]);
  return sqrt(squared);
}
/* The point of a face in which its vertices have these shares. */
void wadg_face_position(const wadg_mesh *mesh, int face, const double *shares, double *position);

typedef struct {
  double low[3], high[3];
} wadg_box;
static inline wadg_box wadg_box_at(const wadg_mesh *mesh, const double *x) {
  const double z = mesh->shape == WADG_TET ? x[2] : 0;
  return (wadg_box){{x[0], x[1], z}, {x[0], x[1], z}};
}
static inline wadg_box wadg_box_grown(wadg_box box, double margin) {
  for (int d = 0; d < 3; d++) box.low[d] -= margin, box.high[d] += margin;
  return box;
}
/* Visits every element that may reach into the box. */
typedef void wadg_element_visitor(void *user, int element);
void wadg_mesh_index_visit(const wadg_mesh_index *index, wadg_box box, wadg_element_visitor *visit,
                           void *user);

/* Sorted vertex numbers, padded with -1, with what they belong to. */
typedef struct {
  int key[4], owner;
} vertex_record;
vertex_record wadg_vertex_record(int count, const int *vertices, int owner);
/* Orders records by key and then by owner. */
void wadg_sort_records(vertex_record *records, size_t count);
bool wadg_same_vertices(const vertex_record *a, const vertex_record *b);
/* The first record with these vertices, or NULL. */
const vertex_record *wadg_find_record(const vertex_record *records, size_t count,
                                      const vertex_record *wanted);

void wadg_face_vertices(const wadg_mesh *mesh, int face, int vertices[3]);
/* A sorted record for every face. */
wadg_status wadg_face_table(const wadg_mesh *mesh, vertex_record **records, wadg_error *error);
wadg_status wadg_mesh_connect(wadg_mesh *mesh, wadg_error *error);
/* Links two faces. `images` are the vertices of `other` that match those of `face`, in order. */
void wadg_link_faces(wadg_mesh *mesh, int face, const int images[3], int other);

/* Checks a .msh file's framing and counts, and leaves in place only the sections that describe
   the mesh, without a byte-order mark or carriage returns. `bytes` has room for size + 2. */
wadg_status wadg_msh_screen(char *bytes, size_t *size, wadg_error *error);

#endif
