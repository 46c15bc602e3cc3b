/* A curved mesh, and where its points are. Include wadg/mesh.h, whose library has these. */
#ifndef WADG_GEOMETRY_H
#define WADG_GEOMETRY_H

#include <stdint.h>
#include <wadg/shape.h>
#include <wadg/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { WADG_MESH_MAX_ORDER = 8, WADG_MESH_MAX_NODES = 729, WADG_MESH_MAX_ELEMENTS = 1 << 26 };

/* A physical group. An unnamed one is called by its number. */
typedef struct {
  char name[256];
  int tag, dimension, count;
  int *members; /* elements, or both sides of faces as element * faces + face; else none */
} wadg_mesh_group;

/* A wall face that touches another part's, to which it is not joined. */
typedef struct {
  int face, other;
  double position[3];
} wadg_mesh_contact;

/* A joint is where faces meet that differ in shape or size. The face of a quadrilateral or
   hexahedron there is divided into facets. Each facet is linked to one whole face or facet of the
   same outline, in orientation 0. */
typedef struct {
  int face;         /* that it is part of */
  wadg_shape shape; /* of the element that it meets */
  /* Its first, second and last vertex, as shares of the face's edges from its first vertex to its
     second and last. */
  double corners[3][2];
} wadg_mesh_facet;

/* Points have as many coordinates as the shape has dimensions.

   In a mixed mesh `shape` is the quadrilateral or the hexahedron, and every element has that
   shape's room in `vertices`, `neighbors` and `nodes`. A simplex's vertices repeat to fill it, and
   its spare faces link to themselves. */
typedef struct {
  wadg_shape shape;
  int order; /* of the geometry */
  int element_count, vertex_count, curved_count, group_count, periodic_faces;
  double plane;      /* the z of a two-dimensional mesh */
  char warning[512]; /* empty, or something that the user should hear */
  double *positions; /* of the vertices */
  int *vertices;     /* of each element */
  int64_t *tags;     /* each element's number in its file */
  int *neighbors;    /* a link (see shape.h) or WADG_WALL for each face of each element */
  int *curved;       /* an element's place in `nodes`, or -1 if its mapping is affine */
  double *nodes;     /* of each curved element, at the points of wadg_lattice_points */
  wadg_mesh_group *groups;
  wadg_mesh_contact *contacts;
  int contact_count;
  int groups_are_parts; /* the file has no groups, so its numbered parts stand in for them */
  char remarks[2048];   /* lines on what was mended or passed over; some start with "warning: " */
  wadg_shape *shapes;   /* of each element; NULL unless the mesh is mixed */
  /* Facets are numbered after the elements' faces, and their links follow those in `neighbors`. A
     divided face links to the first of its own, and the rest come next. */
  int facet_count;
  wadg_mesh_facet *facets;
} wadg_mesh;

static inline wadg_shape wadg_element_shape(const wadg_mesh *mesh, int element) {
  return mesh->shapes ? mesh->shapes[element] : mesh->shape;
}

WADG_API void wadg_mesh_destroy(wadg_mesh **mesh);

/* Whether a face is linked to a periodic image. */
WADG_API int wadg_mesh_is_periodic(const wadg_mesh *mesh, int face);
/* Equally spaced points of the reference element, the first coordinate fastest. */
WADG_API void wadg_lattice_points(wadg_shape shape, int order, double *points);
/* The lattice's Lagrange polynomials at a point: values for -1, else a derivative. */
WADG_API void wadg_lattice_basis(wadg_shape shape, int order, const double *point, int derivative,
                                 double *row);
/* Fills an element's lattice nodes and returns their order, which is 1 if it is affine. */
WADG_API int wadg_mesh_nodes(const wadg_mesh *mesh, int element, double *nodes);
/* Maps a reference point, and returns J there. */
WADG_API double wadg_mesh_map(const wadg_mesh *mesh, int element, const double *point,
                              double *position);
/* tangents[axis][d] is the derivative of the position's d along that reference axis. */
WADG_API void wadg_mesh_tangents(const wadg_mesh *mesh, int element, const double *point,
                                 double tangents[3][3]);
/* Finds the reference point that an element maps to a position. Returns how far outside the
   element it lies, in reference coordinates: 0 inside, INFINITY if it is not even near. */
WADG_API double wadg_mesh_invert(const wadg_mesh *mesh, int element, const double *position,
                                 double *point);
/* Returns the element that holds a position, or -1. A point just outside a wall still counts. */
WADG_API int wadg_mesh_locate(const wadg_mesh *mesh, const double *position, double *point);
/* A search tree, which locates many points far sooner. Its mesh must outlive it, and stay as it is.
 */
typedef struct wadg_mesh_index wadg_mesh_index;
WADG_API wadg_status wadg_mesh_index_create(const wadg_mesh *mesh, wadg_mesh_index **index,
                                            wadg_error *error);
WADG_API void wadg_mesh_index_destroy(wadg_mesh_index **index);
WADG_API int wadg_mesh_index_locate(const wadg_mesh_index *index, const double *position,
                                    double *point);
/* The distance from a position outside the mesh to its boundary. */
WADG_API double wadg_mesh_distance(const wadg_mesh *mesh, const double *position);
/* A box that holds an element's nodes. Returns its longest side. */
WADG_API double wadg_mesh_bounds(const wadg_mesh *mesh, int element, double low[3], double high[3]);
/* Lists the elements along a Hilbert curve. */
WADG_API wadg_status wadg_mesh_locality_order(const wadg_mesh *mesh, int *elements,
                                              wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
