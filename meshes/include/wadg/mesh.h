/* Curved meshes: reading, making, curving, validating and partitioning. A mesh is read-only
   except in wadg_mesh_curve, wadg_mesh_join and wadg_mesh_separate, so threads may share one. */
#ifndef WADG_MESH_H
#define WADG_MESH_H

#include <wadg/geometry.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Links to the six faces of each hexahedron must fit an int, so a mesh has fewer of those. */
static inline int wadg_mesh_max_elements(wadg_shape shape) {
  return shape == WADG_HEX ? (1 << 28) / 6 : (int)WADG_MESH_MAX_ELEMENTS;
}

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
/* The unit ball, or the unit disk for a two-dimensional shape. Only hexahedra need no Gmsh. */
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
   Elements keep their order. The vertices of a simplex or a hexahedron may be renumbered: a
   hexahedron's axes end up right-handed, and as near to +x, +y and +z as they can be. */
WADG_API wadg_status wadg_mesh_create(const wadg_mesh_source *source, wadg_mesh **mesh,
                                      wadg_error *error);
/* The same, where each element has the source's shape or its simplex. A simplex uses the first of
   its places in `vertices`. A triangle joins the quadrilateral whose edge it shares. Two tetrahedra
   join the hexahedron whose face they halve, which must be a flat parallelogram. */
WADG_API wadg_status wadg_mesh_create_mixed(const wadg_mesh_source *source,
                                            const wadg_shape *shapes, wadg_mesh **mesh,
                                            wadg_error *error);
/* Joins the walls of a group that lie on one another, though they share no vertices. Each must be
   flat, with evenly spaced nodes, and wholly covered by others. A simplex's face must lie within
   that of one quadrilateral or hexahedron, and two parallelograms must have parallel edges. */
WADG_API wadg_status wadg_mesh_join(wadg_mesh *mesh, const wadg_mesh_group *group,
                                    wadg_error *error);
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

/* The exact volume or area. */
WADG_API wadg_status wadg_mesh_measure(const wadg_mesh *mesh, double *measure, wadg_error *error);
/* That of the elements of one shape. */
WADG_API wadg_status wadg_mesh_measure_shape(const wadg_mesh *mesh, wadg_shape shape,
                                             double *measure, wadg_error *error);

/* Gives each element a part, with METIS, counting a curved element as several. */
WADG_API wadg_status wadg_mesh_partition(const wadg_mesh *mesh, int parts, int *owners,
                                         wadg_error *error);
/* The same for local time stepping, where each part needs its share of every level. Level 0 takes
   the most steps, and each next one half as many. */
WADG_API wadg_status wadg_mesh_partition_levels(const wadg_mesh *mesh, const int *levels, int parts,
                                                int *owners, wadg_error *error);
/* Writes MSH 4.1, with the groups, periodic faces and joints, from which wadg_mesh_read gives the
   same mesh. A file that is there stays until the new one is whole. Faces that share their vertices
   are joined when they are read, so save a mesh before wadg_mesh_separate. */
WADG_API wadg_status wadg_mesh_save(const wadg_mesh *mesh, const char *path, wadg_error *error);
/* To and from bytes, for another process of the same build. Release `bytes` with free(). */
WADG_API wadg_status wadg_mesh_pack(const wadg_mesh *mesh, char **bytes, size_t *size,
                                    wadg_error *error);
WADG_API wadg_status wadg_mesh_unpack(const char *bytes, size_t size, wadg_mesh **mesh,
                                      wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
