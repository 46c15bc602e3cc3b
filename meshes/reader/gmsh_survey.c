/* Surveys Gmsh's model. Its volume is meshed only if it may ask for finer elements somewhere. */
#include "gmsh_cubes.h"

typedef struct {
  gmsh_survey *result;
  gmsh_model nodes; /* each one's `vertex` is its point in the survey */
  bool has_embedded_sizes;
} surveyor;

/* The entities of a dimension, as pairs of that and a tag. */
typedef struct {
  int *items;
  size_t length;
} entity_list;

static model_part *find_surface(model_survey *survey, int entity) {
  FOR_EACH_IN (part, survey->parts)
    if (part->entity == abs(entity) && wadg_is_surface(survey, part)) return part;
  return NULL;
}

static wadg_status add_side(model_survey *survey, int entity, int region, wadg_error *error) {
  model_part *part = find_surface(survey, entity);
  if (!part) {
    APPEND(survey->parts,
           (model_part){.dimension = survey->dimension - 1, .entity = abs(entity), .twin = -1});
    part = &survey->parts.items[survey->parts.count - 1];
  }
  int *sides = part->sides;
  WADG_CHECK_INPUT(!sides[1] || sides[0] == region, "more than two regions meet at a surface");
  sides[sides[0] != 0] = region;
  return WADG_OK;
}

static wadg_status list_regions(surveyor *self, wadg_error *error) {
  model_survey *survey = &self->result->survey;
  const int dimension = survey->dimension;
  entity_list regions, found;
  GMSH(gmshModelGetEntities, &regions.items, &regions.length, dimension);
  survey->region_count = (int)regions.length / 2 + 1;
  WADG_ALLOCATE(self->result->entities, survey->region_count);
  for (int r = 1; r < survey->region_count; r++) {
    int *pair = regions.items + 2 * (r - 1);
    self->result->entities[r] = pair[1];
    GMSH(gmshModelGetBoundary, pair, 2, &found.items, &found.length, 0, 0, 0);
    for (size_t i = 0; i < found.length; i += 2)
      WADG_TRY(add_side(survey, found.items[i + 1], r, error));
    GMSH(gmshModelMeshGetEmbedded, dimension, pair[1], &found.items, &found.length);
    for (size_t i = 0; i < 2 * found.length; i += 2) {
      const int *embedded = found.items + i % found.length; /* twice, for its two sides */
      if (embedded[0] == dimension - 1)
        WADG_TRY(add_side(survey, embedded[1], r, error));
      else
        self->has_embedded_sizes = true;
    }
  }
  FOR_EACH_IN (part, survey->parts) {
    GMSH(gmshModelMeshGetEmbedded, part->dimension, part->entity, &found.items, &found.length);
    for (size_t i = 0; i < found.length; i += 2) self->has_embedded_sizes |= found.items[i] == 0;
  }
  return WADG_OK;
}

/* A plugin, such as Crack, adds surfaces that no region knows of. */
static wadg_status refuse_added_surfaces(model_survey *survey, wadg_error *error) {
  entity_list found;
  GMSH(gmshModelGetEntities, &found.items, &found.length, survey->dimension - 1);
  for (size_t i = 0; i < found.length; i += 2) {
    char *kind = NULL;
    GMSH(GMSH_GET_ENTITY_TYPE, found.items[i], found.items[i + 1], &kind);
    WADG_CHECK_INPUT(strncmp(kind, "Discrete", 8) != 0 || find_surface(survey, found.items[i + 1]),
                     "the script has a mesh of faces that bound no region");
  }
  return WADG_OK;
}

static wadg_status number_node(surveyor *self, size_t tag, int *point, wadg_error *error) {
  model_survey *survey = &self->result->survey;
  gmsh_node *node = wadg_gmsh_node(&self->nodes, tag);
  if (node->vertex < 0) {
    const double *x = node->position;
    node->vertex = (int)survey->points.count;
    APPEND(survey->points, (model_point){{x[0], x[1], survey->dimension == 3 ? x[2] : 0}});
    APPEND(self->result->tags, tag);
  }
  *point = node->vertex;
  return WADG_OK;
}

/* From the two ends and then the two inner nodes of a cubic edge. */
static void find_bend(const surveyor *self, const size_t tags[4], double bulge[3], double skew[3]) {
  const double *x[4];
  double chord[3] = {0}, along = 0;
  for (int i = 0; i < 4; i++) x[i] = wadg_gmsh_node(&self->nodes, tags[i])->position;
  for (int d = 0; d < self->result->survey.dimension; d++) {
    chord[d] = x[1][d] - x[0][d];
    const double first = x[2][d] - x[0][d] - chord[d] / 3,
                 second = x[3][d] - x[1][d] + chord[d] / 3;
    bulge[d] = 9.0 / 16 * (first + second), skew[d] = 27.0 / 4 * (first - second);
    along += bulge[d] * chord[d] / pow(wadg_distance(3, x[0], x[1]), 2);
  }
  /* Nodes that only slide along an edge do not bend it. */
  for (int d = 0; d < 3 && isfinite(along); d++) bulge[d] -= along * chord[d];
}

/* The elements are of order 3. A rim counts only if it lies on surfaces. */
static wadg_status add_pieces(surveyor *self, int number, wadg_error *error) {
  model_survey *survey = &self->result->survey;
  const model_part *part = &survey->parts.items[number];
  const int corners = part->dimension + 1;
  gmsh_elements found;
  WADG_TRY(wadg_gmsh_elements_of(part->dimension, part->entity, &found, error));
  WADG_CHECK_INPUT(found.count || !wadg_is_surface(survey, part), "a surface has no mesh");
  for (size_t i = 0; !wadg_is_surface(survey, part) && i < found.count * corners; i++)
    if (wadg_gmsh_node(&self->nodes, found.nodes[i / corners * found.size + i % corners])->vertex <
        0)
      found.count = 0;
  survey->parts.count -= !found.count;
  for (const size_t *own = found.nodes; found.count--; own += found.size) {
    model_piece piece = {.part = number};
    for (int i = 0; i < corners; i++) WADG_TRY(number_node(self, own[i], &piece.corners[i], error));
    for (int i = 0; i < wadg_edges_of_simplex(part->dimension); i++)
      find_bend(self,
                (size_t[]){own[i], own[(i + 1) % corners], own[corners + 2 * i],
                           own[corners + 2 * i + 1]},
                piece.bulges[i], piece.skews[i]);
    APPEND(survey->pieces, piece);
  }
  return WADG_OK;
}

static bool shifts_along(const double *transform, size_t entries, int axis) {
  for (size_t i = 0; i < entries && i < 12; i++) {
    const double allowed = i % 4 == 3 ? 1e-9 * fabs(transform[4 * axis + 3]) : 1e-12;
    if ((int)i != 4 * axis + 3 && fabs(transform[i] - (i % 5 == 0)) > allowed) return false;
  }
  return entries >= 12;
}

/* Cubes reach two periodic walls only if the period is along an axis, and at right angles to them.
 */
static wadg_status find_periods(model_survey *survey, wadg_error *error) {
  FOR_EACH_IN (part, survey->parts) {
    if (!wadg_is_surface(survey, part)) continue;
    int entity = 0;
    size_t *copies = NULL, *originals = NULL, unused = 0, entries = 0;
    double *transform = NULL;
    GMSH(gmshModelMeshGetPeriodicNodes, part->dimension, part->entity, &entity, &copies, &unused,
         &originals, &unused, &transform, &entries, 0);
    model_part *master = find_surface(survey, entity);
    if (!master || master == part) continue;
    bool is_simple = false;
    for (int d = 0; d < survey->dimension; d++)
      is_simple |= part->is_level[d] && shifts_along(transform, entries, d);
    if (!is_simple || part->sides[1] || master->sides[1] || part->twin >= 0 || master->twin >= 0) {
      part->is_pinned = master->is_pinned = true;
      continue;
    }
    part->twin = (int)(master - survey->parts.items);
    master->twin = (int)(part - survey->parts.items);
    part->is_copy = true;
  }
  return WADG_OK;
}

static wadg_status read_surfaces(surveyor *self, wadg_error *error) {
  model_survey *survey = &self->result->survey;
  const int dimension = survey->dimension;
  const model_survey blank = {.dimension = dimension, .largest_size = survey->largest_size};
  wadg_survey_destroy(survey);
  *survey = blank;
  self->result->tags.count = 0;
  entity_list found;
  GMSH(gmshModelGetEntities, &found.items, &found.length, dimension);
  GMSH(gmshModelMeshClear, found.items, found.length);
  GMSH(gmshModelMeshSetOrder, 3);
  WADG_TRY(wadg_gmsh_fetch_nodes(&self->nodes, error));
  WADG_TRY(list_regions(self, error));
  WADG_TRY(refuse_added_surfaces(survey, error));
  for (int p = 0; p < (int)survey->parts.count; p++) WADG_TRY(add_pieces(self, p, error));
  GMSH(gmshModelGetEntities, &found.items, &found.length, dimension - 2);
  for (size_t i = 0; i < found.length; i += 2) {
    APPEND(survey->parts,
           (model_part){.dimension = dimension - 2, .entity = found.items[i + 1], .twin = -1});
    WADG_TRY(add_pieces(self, (int)survey->parts.count - 1, error));
  }
  GMSH(gmshModelMeshSetOrder, 1);
  WADG_TRY(wadg_survey_complete(survey, error));
  return find_periods(survey, error);
}

static wadg_status mesh_in_simplices(int dimension, wadg_error *error) {
  int *types = NULL;
  size_t count = 0;
  double subdivision = 0;
  GMSH(gmshOptionGetNumber, "Mesh.SubdivisionAlgorithm", &subdivision);
  GMSH(gmshModelMeshGetElementTypes, &types, &count, dimension, -1);
  /* A script may have made and refined a mesh itself. */
  if (count)
    GMSH(gmshModelMeshSetOrder, 1);
  else if (subdivision == 0)
    GMSH(gmshModelMeshGenerate, dimension);
  GMSH(gmshModelMeshGetElementTypes, &types, &count, dimension, -1);
  WADG_CHECK_INPUT(count || subdivision != 0, "the model has nothing to mesh");
  WADG_CHECK_INPUT(subdivision == 0 && count == 1 && types[0] == wadg_simplex_type(dimension),
                   "the script chooses its own shapes of element");
  return WADG_OK;
}

static bool has_one_size(const model_survey *survey) {
  for (int r = 2; r < survey->region_count; r++)
    if (survey->sizes[r] != survey->sizes[1]) return false;
  return true;
}

static wadg_status take_plain_mesh(int dimension, wadg_mesh **plain, wadg_error *error) {
  WADG_TRY(mesh_in_simplices(dimension, error));
  return wadg_gmsh_take_mesh(&(gmsh_model){.scale = 1}, plain, error);
}

/* Gmsh 4.8 cannot list the fields, but gives a new one the next number. */
static wadg_status has_fields(bool *has, wadg_error *error) {
  int failed = 0;
  const int tag = gmshModelMeshFieldAdd("Box", -1, &failed);
  if (failed) return wadg_gmsh_failure(error);
  GMSH(gmshModelMeshFieldRemove, tag);
  *has = tag > 1;
  return WADG_OK;
}

wadg_status wadg_gmsh_survey(gmsh_survey *result, wadg_error *error) {
  surveyor self = {result, {.scale = 1}, false};
  model_survey *survey = &result->survey;
  const int dimension = survey->dimension = gmshModelGetDimension(&(int){0});
  WADG_CHECK_INPUT(dimension >= 2, "the model has nothing to mesh");
  double largest = 0, factor = 1, extends = 1;
  bool is_graded = false, may_refine = false;
  GMSH(gmshOptionGetNumber, "Mesh.MeshSizeMax", &largest);
  GMSH(gmshOptionGetNumber, "Mesh.MeshSizeFactor", &factor);
  GMSH(gmshOptionGetNumber, "Mesh.MeshSizeExtendFromBoundary", &extends);
  survey->largest_size = largest * factor;
  WADG_TRY(has_fields(&may_refine, error));
  wadg_mesh *plain = NULL;
  WADG_TRY(dimension == 2 ? take_plain_mesh(2, &plain, error) : mesh_in_simplices(2, error));
  result->plane = plain ? plain->plane : 0;
  WADG_TRY(read_surfaces(&self, error));
  WADG_TRY(wadg_survey_find_sizes(survey, error));
  WADG_TRY(wadg_survey_is_graded(survey, &is_graded, error));
  if (!is_graded && !self.has_embedded_sizes && extends != 0) {
    if (!may_refine) return WADG_OK;
    /* Only the fields' refinement is wanted, and not what spreads from curved walls. */
    if (has_one_size(survey)) {
      GMSH(gmshOptionSetNumber, "Mesh.MeshSizeExtendFromBoundary", 0);
      GMSH(gmshOptionSetNumber, "Mesh.MeshSizeMax", survey->sizes[1] / factor);
    }
  }
  GMSH(gmshOptionSetNumber, "Mesh.Optimize", 0);
  WADG_TRY(take_plain_mesh(dimension, &plain, error));
  WADG_TRY(read_surfaces(&self, error)); /* Gmsh may have divided them */
  return wadg_survey_measure_sizes(survey, plain, error);
}
