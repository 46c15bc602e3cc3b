/* Puts cubes and the simplices around them into Gmsh's model, in place of its own mesh. The
   surfaces that cubes do not reach keep theirs, so Gmsh can curve the simplices at those. */
#include "gmsh_cubes.h"

#include <sys/resource.h>
#include <time.h>

typedef struct {
  gmsh_survey source;
  placed_mesh placed;
  int dimension;
  int anchor;   /* a point entity for the nodes that Gmsh's optimiser must not move */
  size_t *tags; /* of each point's node; 0 until Gmsh has one */
} placement;

static wadg_status find_free_tag(size_t *tag, wadg_error *error) {
  gmsh_model model = {.scale = 1};
  WADG_TRY(wadg_gmsh_fetch_nodes(&model, error));
  *tag = model.node_count ? model.nodes[model.node_count - 1].tag + 1 : 1;
  free(model.nodes);
  return WADG_OK;
}

static wadg_status clear_reached_parts(placement *self, wadg_error *error) {
  const model_survey *survey = &self->source.survey;
  FOR_EACH_IN (part, survey->parts)
    if (self->placed.plan->is_reached[part - survey->parts.items] && part->dimension)
      GMSH(gmshModelMeshClear, (int[]){part->dimension, part->entity}, 2);
  WADG_ALLOCATE(self->tags, self->placed.set.points.count);
  for (size_t p = 0; p < survey->points.count; p++)
    if (self->placed.point_of[p] >= 0)
      self->tags[self->placed.point_of[p]] = self->source.tags.items[p];
  return WADG_OK;
}

static wadg_status add_nodes(placement *self, const labelled_list *elements, int corners,
                             int dimension, int entity, wadg_error *error) {
  SCOPED_LIST LIST_OF(size_t) tags = {0};
  SCOPED_LIST point_list positions = {0};
  size_t next = 0;
  WADG_TRY(find_free_tag(&next, error));
  FOR_EACH_IN (element, *elements)
    for (const int *corner = element->corners; corner < element->corners + corners; corner++) {
      if (self->tags[*corner]) continue;
      APPEND(tags, self->tags[*corner] = next++);
      APPEND(positions, self->placed.set.points.items[*corner]);
      positions.items[positions.count - 1].at[2] += self->source.plane;
    }
  if (tags.count)
    GMSH(gmshModelMeshAddNodes, dimension, entity, tags.items, tags.count, positions.items->at,
         3 * tags.count, NULL, 0);
  return WADG_OK;
}

static int compare_labels(const void *left, const void *right) {
  const labelled *a = left, *b = right;
  return a->label != b->label ? a->label - b->label : memcmp(a, b, sizeof *a);
}

static size_t count_alike(const labelled_list *list, size_t first) {
  size_t end = first;
  while (end < list->count && list->items[end].label == list->items[first].label) end++;
  return end - first;
}

static wadg_status add_elements(const placement *self, const labelled *elements, size_t count,
                                int type, int entity, wadg_error *error) {
  int corners = 0;
  WADG_TRY(wadg_gmsh_nodes_of_type(type, &corners, error));
  WADG_SCRATCH(size_t, nodes, count * corners);
  for (size_t i = 0; i < count * corners; i++)
    nodes[i] = self->tags[elements[i / corners].corners[i % corners]];
  if (count) GMSH(gmshModelMeshAddElementsByType, entity, type, NULL, 0, nodes, count * corners);
  return WADG_OK;
}

static void sort_by_label(labelled_list *list) {
  if (list->count) qsort(list->items, list->count, sizeof *list->items, compare_labels);
}

/* Adds each element to its region, or each face to its surface. */
static wadg_status distribute(const placement *self, labelled_list *list, int type, bool are_faces,
                              wadg_error *error) {
  sort_by_label(list);
  for (size_t first = 0, count = 0; first < list->count; first += count) {
    const int label = list->items[first].label;
    count = count_alike(list, first);
    WADG_TRY(add_elements(self, list->items + first, count, type,
                          are_faces ? self->source.survey.parts.items[label].entity
                                    : self->source.entities[label],
                          error));
  }
  return WADG_OK;
}

static wadg_status add_entity(int dimension, int *entity, wadg_error *error) {
  int failed = 0;
  *entity = gmshModelAddDiscreteEntity(dimension, -1, NULL, 0, &failed);
  return failed ? wadg_gmsh_failure(error) : WADG_OK;
}

/* Joints and the surfaces that cubes reach lie in the lattice's planes. A triangle's node could
   move only if it had a place on its surface. */
static bool may_move(const cube_plan *plan, const double position[3]) {
  const double tolerance = 4 * plan->survey->tolerance;
  for (int d = 0; d < 3; d++)
    if (wadg_step_at(plan, d, position[d] - tolerance) !=
        wadg_step_at(plan, d, position[d] + tolerance))
      return false;
  return plan->survey->dimension == 3;
}

static wadg_status rehouse_nodes(const placement *self, const size_t *tags, size_t count,
                                 const double *positions, wadg_error *error) {
  for (int is_free = 0; is_free < 2; is_free++) {
    SCOPED_LIST LIST_OF(size_t) chosen = {0};
    SCOPED_LIST point_list points = {0};
    for (size_t i = 0; i < count; i++) {
      const double *x = positions + 3 * i;
      if (may_move(self->placed.plan, x) != is_free) continue;
      APPEND(chosen, tags[i]);
      APPEND(points, (model_point){{x[0], x[1], x[2]}});
    }
    if (chosen.count)
      GMSH(gmshModelMeshAddNodes, is_free ? 3 : 0,
           is_free ? self->source.entities[1] : self->anchor, chosen.items, chosen.count,
           points.items->at, 3 * chosen.count, NULL, 0);
  }
  return WADG_OK;
}

/* The order is raised in an entity that has no geometry, so that only the edges and faces on kept
   surfaces bend, and the joints' nodes stay evenly spaced. */
static wadg_status add_simplices(placement *self, int order, wadg_error *error) {
  labelled_list *simplices = &self->placed.simplices;
  const int dimension = self->dimension;
  int stand_in = 0;
  if (!simplices->count) return WADG_OK;
  sort_by_label(simplices);
  WADG_TRY(add_entity(dimension, &stand_in, error));
  WADG_TRY(add_nodes(self, simplices, dimension + 1, dimension, stand_in, error));
  WADG_TRY(add_elements(self, simplices->items, simplices->count, wadg_simplex_type(dimension),
                        stand_in, error));
  GMSH(gmshModelMeshSetOrder, order);
  gmsh_elements raised;
  WADG_TRY(wadg_gmsh_elements_of(dimension, stand_in, &raised, error));
  WADG_CHECK_INPUT(raised.count == simplices->count,
                   "Gmsh lost elements when it raised their order");
  size_t *tags = NULL, count = 0, length = 0, unused = 0;
  double *positions = NULL, *parameters = NULL;
  GMSH(gmshModelMeshGetNodes, &tags, &count, &positions, &length, &parameters, &unused, dimension,
       stand_in, 0, 0);
  GMSH(gmshModelMeshClear, (int[]){dimension, stand_in}, 2);
  GMSH(gmshModelRemoveEntities, (int[]){dimension, stand_in}, 2, 0);
  WADG_TRY(rehouse_nodes(self, tags, count, positions, error));
  for (size_t first = 0; first < simplices->count; first += count) {
    count = count_alike(simplices, first);
    GMSH(gmshModelMeshAddElementsByType, self->source.entities[simplices->items[first].label],
         raised.type, NULL, 0, raised.nodes + first * raised.size, count * raised.size);
  }
  return WADG_OK;
}

static wadg_status add_group(int dimension, int entity, int tag, const char *name,
                             wadg_error *error) {
  int failed = 0;
#if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 10
  tag = gmshModelAddPhysicalGroup(dimension, &entity, 1, tag, "", &failed);
#else
  tag = gmshModelAddPhysicalGroup(dimension, &entity, 1, tag, &failed);
#endif
  if (failed) return wadg_gmsh_failure(error);
  if (name) GMSH(gmshModelSetPhysicalName, dimension, tag, name);
  return WADG_OK;
}

/* The joints are a physical group, so a model's parts must become such groups too. */
static wadg_status group_entities(int dimension, wadg_error *error) {
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, -1);
  for (size_t i = 0; i < length; i += 2)
    if (entities[i] >= dimension - 1)
      WADG_TRY(add_group(entities[i], entities[i + 1], entities[i + 1], NULL, error));
  return WADG_OK;
}

/* These faces only name the elements' own, so their corners are enough. */
static wadg_status add_faces(placement *self, wadg_error *error) {
  placed_mesh *placed = &self->placed;
  const int dimension = self->dimension - 1;
  SCOPED_LIST labelled_list triangles = {0};
  FOR_EACH_IN (facet, placed->facets)
    if (facet->part >= 0 && placed->plan->is_reached[facet->part])
      APPEND(triangles,
             (labelled){{facet->corners[0], facet->corners[1], facet->corners[2]}, facet->part});
  WADG_TRY(distribute(self, &triangles, wadg_simplex_type(dimension), true, error));
  WADG_TRY(distribute(self, &placed->squares, wadg_cube_type(dimension), true, error));
  if (!placed->joined_squares.count) return WADG_OK;
  int joints = 0;
  WADG_TRY(add_entity(dimension, &joints, error));
  WADG_TRY(add_elements(self, placed->joined_squares.items, placed->joined_squares.count,
                        wadg_cube_type(dimension), joints, error));
  WADG_TRY(add_elements(self, placed->joined_triangles.items, placed->joined_triangles.count,
                        wadg_simplex_type(dimension), joints, error));
  return add_group(dimension, joints, -1, WADG_JOINTS_GROUP, error);
}

/* Gmsh can run without end on a shell that it cannot fill. */
static void limit_time(const cube_plan *plan) {
  const model_survey *survey = plan->survey;
  double elements =
      (double)survey->pieces.count + (double)survey->spots.count + (double)plan->cells.count;
  for (int r = 1; r < survey->region_count; r++)
    elements +=
        (1 - plan->share) * survey->measures[r] *
        pow(wadg_size_of_simplex(survey->dimension, 1) / survey->sizes[r], survey->dimension);
  struct rlimit limit;
  const rlim_t seconds = (rlim_t)(60 + (double)clock() / CLOCKS_PER_SEC + elements / 100);
  if (getrlimit(RLIMIT_CPU, &limit) == 0 && limit.rlim_cur > seconds)
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, limit.rlim_max});
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

wadg_status wadg_gmsh_place_cubes(gmsh_model *model, int order, wadg_error *error) {
  static placement self;
  static cube_plan plan;
  double geometry_order = 1;
  GMSH(gmshOptionGetNumber, "Mesh.ElementOrder", &geometry_order);
  GMSH(gmshOptionSetNumber, "Mesh.ElementOrder", 1);
  GMSH(gmshOptionSetNumber, "Mesh.HighOrderOptimize", 0);
  GMSH(gmshOptionSetNumber, "Mesh.Renumber", 0);
  GMSH(gmshOptionSetNumber, "General.NumThreads", 1);
  WADG_TRY(wadg_gmsh_survey(&self.source, error));
  self.dimension = self.source.survey.dimension;
  WADG_TRY(
      wadg_plan_cubes(&self.source.survey, order, wadg_mesh_max_elements(WADG_HEX), &plan, error));
  WADG_CHECK_INPUT(wadg_plan_pays(&plan), "they would not pay. They would fill %.0f%% of the model",
                   100 * plan.share);
  limit_time(&plan);
  WADG_TRY(wadg_place_elements(&plan, wadg_gmsh_fill, &self.placed, error));
  WADG_TRY(clear_reached_parts(&self, error));
  if (model->entities_are_groups) WADG_TRY(group_entities(self.dimension, error));
  model->entities_are_groups = false;
  WADG_TRY(add_entity(0, &self.anchor, error));
  WADG_TRY(add_simplices(&self, (int)geometry_order, error));
  WADG_TRY(add_nodes(&self, &self.placed.cubes, 1 << self.dimension, 0, self.anchor, error));
  WADG_TRY(distribute(&self, &self.placed.cubes, wadg_cube_type(self.dimension), false, error));
  return add_faces(&self, error);
}
