/* Gmsh's part in placing cubes in a model. */
#ifndef WADG_GMSH_CUBES_H
#define WADG_GMSH_CUBES_H

#include "cubes/shell.h"
#include "gmsh_model.h"

/* Gmsh's numbers for the first-order elements of one, two and three dimensions. */
static inline int wadg_simplex_type(int dimension) { return dimension == 3 ? 4 : dimension; }
static inline int wadg_cube_type(int dimension) { return 2 * dimension - 1; }

/* The elements of an entity that has only one type. Each has `size` nodes. */
typedef struct {
  int type;
  size_t count, size, *nodes;
} gmsh_elements;

static inline wadg_status wadg_gmsh_elements_of(int dimension, int entity, gmsh_elements *found,
                                                wadg_error *error) {
  int *types = NULL;
  size_t type_count = 0, *tags = NULL, length = 0;
  *found = (gmsh_elements){0};
  GMSH(gmshModelMeshGetElementTypes, &types, &type_count, dimension, entity);
  if (!type_count) return WADG_OK;
  GMSH(gmshModelMeshGetElementsByType, found->type = types[0], &tags, &found->count, &found->nodes,
       &length, entity, 0, 1);
  found->size = length / WADG_MAX(found->count, 1);
  return WADG_OK;
}

typedef struct {
  model_survey survey;
  double plane;         /* the z of a model in two dimensions */
  int *entities;        /* of each region */
  LIST_OF(size_t) tags; /* of each point's node */
} gmsh_survey;

/* Meshes the surfaces of the current model at order 1, and leaves its regions empty. */
wadg_status wadg_gmsh_survey(gmsh_survey *self, wadg_error *error);
patch_mesher wadg_gmsh_fill;
/* Meshes the current model with cubes for polynomials of the degree `order`, and simplices. It
   fails with the reason if they would not pay, and any failure spoils the model. */
wadg_status wadg_gmsh_place_cubes(gmsh_model *model, int order, wadg_error *error);

#endif
