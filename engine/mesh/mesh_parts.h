/* What a mesh is built and searched with. The mesh library and each kernel set have these. */
#ifndef WADG_MESH_PARTS_H
#define WADG_MESH_PARTS_H

#include "face_points.h"
#include <inttypes.h>
#include <math.h>

/* Gives a mesh that has its shape, order and counts the arrays for those, but for `shapes`. */
wadg_status wadg_mesh_allocate(wadg_mesh *mesh, wadg_error *error);
/* Records an element's nodes if they are not those of an affine mapping. */
void wadg_mesh_keep_if_curved(wadg_mesh *mesh, int element, const double *nodes);

enum { MAX_NODES = WADG_MESH_MAX_NODES };

/* Those of a curved element. */
static inline double *wadg_stored_nodes(const wadg_mesh *mesh, int element) {
  return mesh->nodes + (size_t)mesh->curved[element] * wadg_space_size(mesh->shape, mesh->order) *
                           wadg_topology_of(mesh->shape)->dimension;
}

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

/* The vertex that lies along a reference axis from vertex 0. */
static inline int wadg_axis_vertex(wadg_shape shape, int axis) {
  return axis + 1 + (axis && wadg_is_tensor(shape));
}
static inline const double *wadg_vertex_position(const wadg_mesh *mesh, int vertex) {
  return mesh->positions + (size_t)vertex * wadg_topology_of(mesh->shape)->dimension;
}
static inline double wadg_distance(int dimension, const double *a, const double *b) {
  double squared = 0;
  for (int d = 0; d < dimension; d++) squared += (a[d] - b[d]) * (a[d] - b[d]);
  return sqrt(squared);
}
/* The position on a face whose reference point has these shares of the face's vertices. */
void wadg_face_position(const wadg_mesh *mesh, int face, const double *shares, double *position);

typedef struct {
  double low[3], high[3];
} wadg_box;
static inline wadg_box wadg_box_at(const wadg_mesh *mesh, const double *x) {
  const double z = wadg_topology_of(mesh->shape)->dimension == 3 ? x[2] : 0;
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

/* Fills one number for each vertex of an element's face, and returns how many it has. */
int wadg_face_vertices(const wadg_mesh *mesh, int face, int *vertices);
/* A sorted record for every face. */
wadg_status wadg_face_table(const wadg_mesh *mesh, vertex_record **records, wadg_error *error);
/* Links the faces of elements that have the same shape. */
wadg_status wadg_mesh_connect(wadg_mesh *mesh, wadg_error *error);
/* Links two faces. `images` are the vertices of `other` that match those of `face`, in order.
   Returns false, and links nothing, if they do not go round `other`, or its element has another
   shape. */
bool wadg_link_faces(wadg_mesh *mesh, int face, const int *images, int other);

#endif
