/* Turns Gmsh's current model into a mesh. The helper exits soon after, so what Gmsh allocates is
   left to the operating system. */
#ifndef WADG_GMSH_MODEL_H
#define WADG_GMSH_MODEL_H

#include "mesh_internal.h"
#include <gmshc.h>

wadg_status wadg_gmsh_failure(wadg_error *error);
#define GMSH(function, ...)                                                                        \
  do {                                                                                             \
    int failed = 0;                                                                                \
    function(__VA_ARGS__, &failed);                                                                \
    if (failed) return wadg_gmsh_failure(error);                                                   \
  } while (0)

/* The C signatures that differ between Gmsh 4.8 and later versions. */
#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 9
#define GMSH_INITIALIZE_ARGUMENTS 0, NULL, 0, 0
#else
#define GMSH_INITIALIZE_ARGUMENTS 0, NULL, 0
#endif
#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 15
#define GMSH_GET_ENTITY_TYPE gmshModelGetEntityType
#else
#define GMSH_GET_ENTITY_TYPE gmshModelGetType
#endif

typedef struct {
  size_t tag;
  const double *position;
  int vertex; /* its number in the mesh, or -1 */
} gmsh_node;

/* The elements of one type in one entity. */
typedef struct {
  int dimension, entity, type, order, node_count, corner_count;
  char *name;
  double *local_nodes;
  size_t count, *tags, *nodes;
  /* The rest is for the top dimension. */
  int kind;           /* see cells.h */
  int *node_plus_one; /* at each place in a lattice of its own order */
  double *to_lattice; /* the mesh's lattice from those nodes, or NULL if they are that lattice */
  int *cells;         /* each one's number, which its copies share */
} gmsh_block;

/* An incomplete element has nodes on its edges only. */
static inline int wadg_incomplete_size(const gmsh_block *block) {
  const int corners = block->corner_count,
            edges = corners == 5 ? 8 : corners * block->dimension / 2;
  return corners + edges * (block->order - 1);
}

/* An element of an MSH 2 file, with its physical tag. */
typedef struct {
  int64_t tag;
  int type, group;
} element_label;

typedef struct {
  double scale; /* from Gmsh's coordinates to the mesh's */
  size_t node_count;
  gmsh_node *nodes; /* sorted by tag */
  int block_count, dimension;
  gmsh_block *blocks;
  element_label *labels; /* sorted; NULL for other formats */
  size_t label_count;
  bool entities_are_groups; /* for a format that has numbered parts but no groups */
  bool is_vtk;
  int vertex_count;         /* the mesh may have more, inside cells that are cut */
  const double **positions; /* of those vertices */
  int *first_elements;      /* of each cell in the mesh, and then the number of elements */
} gmsh_model;

/* The annotated mesh, whose geometry is yet to be checked. */
wadg_status wadg_gmsh_take_mesh(gmsh_model *model, wadg_mesh **mesh, wadg_error *error);
wadg_status wadg_gmsh_fetch_nodes(gmsh_model *model, wadg_error *error);
wadg_status wadg_gmsh_nodes_of_type(long type, int *count, wadg_error *error);
/* Fills what a block's type says of it. */
wadg_status wadg_gmsh_describe_type(gmsh_block *block, wadg_error *error);
/* Lets Gmsh make prisms of every order. */
wadg_status wadg_gmsh_allow_prisms(wadg_error *error);
/* NULL if there is no such node. */
gmsh_node *wadg_gmsh_node(const gmsh_model *model, size_t tag);
void wadg_gmsh_sort_nodes(gmsh_model *model);
wadg_status wadg_gmsh_build_mesh(gmsh_model *model, wadg_mesh **mesh, wadg_error *error);
/* Adds the physical groups, links the periodic faces, and joins those of WADG_JOINTS_GROUP. */
wadg_status wadg_gmsh_annotate(const gmsh_model *model, wadg_mesh *mesh, wadg_error *error);

/* An entity of faces that is a copy of another, and each of its vertices' original. */
typedef struct {
  int entity, master;
  int *image_plus_one;
} gmsh_period;
typedef wadg_status period_visitor(const void *user, const gmsh_period *period, wadg_error *error);
wadg_status wadg_gmsh_visit_periods(const gmsh_model *model, period_visitor *visit,
                                    const void *user, wadg_error *error);

/* Does nothing for a later version of the format. `bytes` have been screened. */
wadg_status wadg_read_msh2_labels(const char *bytes, size_t size, gmsh_model *model,
                                  wadg_error *error);
/* Whether an element of an entity that is in the group is so itself. */
bool wadg_gmsh_has_label(const gmsh_model *model, const gmsh_block *block, size_t index, int group);

typedef struct {
  const gmsh_model *model;
  wadg_mesh *mesh;
  int tangled;
  bool has_cad;
  wadg_status (*deliver)(wadg_mesh *mesh, const void *user, wadg_error *error);
  const void *user;
} untangling;
/* Returns whether another process has mended the mesh and delivered it. */
bool wadg_try_optimiser(const untangling *job);

#endif
