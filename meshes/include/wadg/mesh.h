/* Curved meshes: reading, making, curving, validating and partitioning. A mesh is read-only
   except in wadg_mesh_curve and wadg_mesh_separate, so threads may share one. */
#ifndef WADG_MESH_H
#define WADG_MESH_H

#include <stdint.h>
#include <wadg/shape.h>
#include <wadg/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { WADG_MESH_MAX_ORDER = 8, WADG_MESH_MAX_NODES = 165, WADG_MESH_MAX_ELEMENTS = 1 << 26 };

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

/* Points have as many coordinates as the shape has dimensions. */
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
} wadg_mesh;

/* Reads a Gmsh, Medit, UNV or VTK file, which never runs a script. The helper program wadg-gmsh
   does the reading, so that a damaged file cannot take the caller down: see docs/meshes.md. */
WADG_API wadg_status wadg_mesh_read(const char *path, wadg_mesh **mesh, wadg_error *error);
/* The same, but a tangled mesh is mended and not refused. Meshes that are made here always are. */
WADG_API wadg_status wadg_mesh_read_untangled(const char *path, wadg_mesh **mesh,
                                              wadg_error *error);
/* Meshes a STEP model, in its own unit of length. `size`, if not zero, caps the element size. */
WADG_API wadg_status wadg_mesh_from_step(const char *path, int order, double size, wadg_mesh **mesh,
                                         wadg_error *error);
/* Runs a .geo script, which can do anything that a program can, and meshes it. `order` applies
   unless the script sets one. Lengths are multiplied by its Mesh.ScalingFactor. `size`, if not
   zero, caps the element size after that. */
WADG_API wadg_status wadg_mesh_run_geo(const char *path, int order, double size, wadg_mesh **mesh,
                                       wadg_error *error);
/* The unit ball, or the unit disk for a two-dimensional shape. */
WADG_API wadg_status wadg_mesh_ball(wadg_shape shape, int order, double size, wadg_mesh **mesh,
                                    wadg_error *error);
/* The unit cube or square in cells^d cells. A `warp` of up to 0.1 bends every element and keeps
   the walls in their planes. */
WADG_API wadg_status wadg_mesh_box(wadg_shape shape, int cells, int order, double warp,
                                   wadg_mesh **mesh, wadg_error *error);

typedef struct {
  wadg_shape shape;
  int order, element_count, vertex_count;
  const int *vertices;
  const int64_t *tags; /* NULL numbers the elements from 1 */
  void (*nodes_of)(const void *user, int element, double *nodes); /* at the lattice points */
  const void *user;
} wadg_mesh_source;
/* Connects and validates: no element may be tangled, and no parts may overlap.
   Elements keep their order; a simplex's vertices may be renumbered. */
WADG_API wadg_status wadg_mesh_create(const wadg_mesh_source *source, wadg_mesh **mesh,
                                      wadg_error *error);
WADG_API void wadg_mesh_destroy(wadg_mesh **mesh);

/* Whether a face meets one in another place. */
WADG_API int wadg_mesh_is_periodic(const wadg_mesh *mesh, int face);
/* How many of a group's faces lie between two elements. Each is a member twice. */
WADG_API int wadg_mesh_interior_faces(const wadg_mesh *mesh, const wadg_mesh_group *group);
/* Makes those faces walls on both sides, and returns how many they were. */
WADG_API int wadg_mesh_separate(wadg_mesh *mesh, const wadg_mesh_group *group);
/* A warning of the contacts that seem to be a mistake, or an empty text. One is meant if it lies
   in a group that holds mostly contacts, and for which is_wall[group] is set. If is_wall is NULL,
   any group that the user made will do. */
WADG_API wadg_status wadg_mesh_describe_contacts(const wadg_mesh *mesh, const int *is_wall,
                                                 char *text, size_t size, wadg_error *error);

/* Moves a point to the surface. */
typedef wadg_status wadg_projection(void *user, double *point, wadg_error *error);
typedef struct {
  int dimension;
  double centre[3], radius;
} wadg_sphere;
WADG_API wadg_projection wadg_project_on_sphere; /* `user` is a wadg_sphere */
/* Replaces the geometry by straight elements, with the faces of a group (NULL: all walls) put on a
   surface by Gordon-Hall blending. After a failure the mesh can only be destroyed. */
WADG_API wadg_status wadg_mesh_curve(wadg_mesh *mesh, int order, const wadg_mesh_group *faces,
                                     wadg_projection *project, void *user, wadg_error *error);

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
/* The exact volume or area. */
WADG_API wadg_status wadg_mesh_measure(const wadg_mesh *mesh, double *measure, wadg_error *error);

/* Lists the elements along a Hilbert curve. */
WADG_API wadg_status wadg_mesh_locality_order(const wadg_mesh *mesh, int *elements,
                                              wadg_error *error);
/* Gives each element a part, with METIS, counting a curved element as several. */
WADG_API wadg_status wadg_mesh_partition(const wadg_mesh *mesh, int parts, int *owners,
                                         wadg_error *error);
/* The same for local time stepping, where each part needs its share of every level. Level 0 takes
   the most steps, and each next one half as many. */
WADG_API wadg_status wadg_mesh_partition_levels(const wadg_mesh *mesh, const int *levels, int parts,
                                                int *owners, wadg_error *error);
/* To and from bytes, for another process of the same build. Release `bytes` with free(). */
WADG_API wadg_status wadg_mesh_pack(const wadg_mesh *mesh, char **bytes, size_t *size,
                                    wadg_error *error);
WADG_API wadg_status wadg_mesh_unpack(const char *bytes, size_t size, wadg_mesh **mesh,
                                      wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
