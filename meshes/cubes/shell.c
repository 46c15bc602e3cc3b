/* Fills the shell: first what the cubes leave of each flat surface, and then the space. */
#include "shell.h"

/* A patch of the mesh, in coordinates of its own. A plane's are the two after its axis. */
typedef struct {
  patch patch;
  placed_mesh *mesh;
  int axis, plane;  /* the axis is -1 for the whole shell */
  int *number_here; /* of each of the mesh's points, counted from 1 */
  int_list numbers; /* in the mesh, of each of the patch's points; -1 if it has none yet */
} filling;

static void release(filling *self) {
  wadg_patch_destroy(&self->patch);
  free(self->number_here);
  free(self->numbers.items);
}

static double level_of(const filling *self) {
  return self->mesh->plan->planes[self->axis].items[self->plane];
}

static model_point into_patch(const filling *self, const double x[3]) {
  return self->axis < 0 ? (model_point){{x[0], x[1], x[2]}}
                        : (model_point){{x[(self->axis + 1) % 3], x[(self->axis + 2) % 3], 0}};
}

static model_point out_of_patch(const filling *self, const double x[3]) {
  model_point point;
  for (int d = 0; d < 3; d++) point.at[(self->axis + 1 + d) % 3] = x[d];
  if (self->axis >= 0) point.at[self->axis] = level_of(self);
  return point;
}

static int region_to_fill(const patch *own, const double position[3], double *size) {
  const cube_plan *plan = ((const filling *)own->user)->mesh->plan;
  const int region = wadg_cube_around(plan, position) ? 0 : wadg_region_at(plan->survey, position);
  if (region) *size = wadg_size_at(plan->survey, region, position);
  return region ? region : -1;
}

static int surface_to_fill(const patch *own, const double position[3], double *size) {
  const filling *self = own->user;
  const cube_plan *plan = self->mesh->plan;
  const model_point point = out_of_patch(self, position);
  int steps[3];
  for (int d = 0; d < 3; d++) steps[d] = wadg_step_at(plan, d, point.at[d]);
  for (int side = 0; side < 2; side++) {
    steps[self->axis] = self->plane * BLOCK_STEPS - side;
    if (wadg_cube_at(plan, steps)) return -1;
  }
  const int surface = wadg_surface_at(plan->survey, self->axis, point.at);
  if (surface < 0 || !plan->is_reached[surface]) return -1;
  const model_part *part = &plan->survey->parts.items[surface];
  *size = fmin(wadg_size_at(plan->survey, part->sides[0], point.at),
               wadg_size_beside(plan->survey, part));
  return part->is_copy ? -1 : surface;
}

static wadg_status add_facet(filling *self, model_piece facet, wadg_error *error) {
  for (int i = 0; i < self->patch.dimension; i++) {
    int *number = &self->number_here[facet.corners[i]];
    if (!*number) {
      APPEND(self->patch.points,
             into_patch(self, self->mesh->set.points.items[facet.corners[i]].at));
      APPEND(self->numbers, facet.corners[i]);
      *number = ++self->patch.fixed_count;
    }
    facet.corners[i] = *number - 1;
    const model_point bulge = into_patch(self, facet.bulges[i]),
                      skew = into_patch(self, facet.skews[i]);
    memcpy(facet.bulges[i], bulge.at, sizeof bulge.at);
    memcpy(facet.skews[i], skew.at, sizeof skew.at);
  }
  APPEND(self->patch.facets, facet);
  return WADG_OK;
}

/* The finest spot of each block. */
static wadg_status add_seeds(filling *self, wadg_error *error) {
  const cube_plan *plan = self->mesh->plan;
  if (!plan->survey->spots.count) return WADG_OK;
  WADG_SCRATCH(int, seed_plus_one, (size_t)plan->counts[0] * plan->counts[1] * plan->counts[2]);
  FOR_EACH_IN (spot, plan->survey->spots) {
    fine_spot seed = *spot;
    int steps[3];
    for (int d = 0; d < 3; d++) steps[d] = wadg_step_at(plan, d, spot->at[d]);
    memcpy(seed.at, into_patch(self, spot->at).at, sizeof seed.at);
    const grid_block *block = wadg_block_at(plan, steps);
    if (!block || (self->axis >= 0 && fabs(spot->at[self->axis] - level_of(self)) > spot->size) ||
        self->patch.label_at(&self->patch, seed.at, &(double){0}) < 0)
      continue;
    int *number = &seed_plus_one[block - plan->blocks];
    if (!*number) {
      APPEND(self->patch.seeds, seed);
      *number = (int)self->patch.seeds.count;
    }
    if (seed.size < self->patch.seeds.items[*number - 1].size)
      self->patch.seeds.items[*number - 1] = seed;
  }
  return WADG_OK;
}

/* Leaves the simplices with the mesh's numbers for their corners. */
static wadg_status fill(filling *self, patch_mesher *mesher, int *sides, wadg_error *error) {
  patch *own = &self->patch;
  own->user = self;
  own->label_at = self->axis < 0 ? region_to_fill : surface_to_fill;
  if (!own->facets.count) return WADG_OK;
  WADG_TRY(add_seeds(self, error));
  WADG_TRY(mesher(own, error));
  WADG_TRY(wadg_trim_patch(own, sides, error));
  WADG_TRY(wadg_improve_patch(own, error));
  while (self->numbers.count < own->points.count) APPEND(self->numbers, -1);
  FOR_EACH_IN (simplex, own->simplices)
    for (int *corner = simplex->corners; corner <= simplex->corners + own->dimension; corner++) {
      int *number = &self->numbers.items[*corner];
      if (*number < 0)
        WADG_TRY(wadg_number_point(
            &self->mesh->set, out_of_patch(self, own->points.items[*corner].at), number, error));
      *corner = *number;
    }
  return WADG_OK;
}

typedef LIST_OF(vertex_record) record_list;

/* The owner of a joint's edge is -1, and that of a rim its number. */
static wadg_status note_edge(const filling *self, int a, int b, int owner, record_list *edges,
                             wadg_error *error) {
  const point_set *set = &self->mesh->set;
  if (fabs(set->points.items[a].at[self->axis] - level_of(self)) <= set->tolerance &&
      fabs(set->points.items[b].at[self->axis] - level_of(self)) <= set->tolerance)
    APPEND(*edges, wadg_vertex_record(2, (int[]){a, b}, owner));
  return WADG_OK;
}

static wadg_status outline_plane(filling *self, wadg_error *error) {
  const placed_mesh *mesh = self->mesh;
  SCOPED_LIST record_list edges = {0};
  FOR_EACH_IN (triangle, mesh->joined_triangles)
    for (int i = 0; i < 3; i++)
      WADG_TRY(
          note_edge(self, triangle->corners[i], triangle->corners[(i + 1) % 3], -1, &edges, error));
  FOR_EACH_IN (rim, mesh->rims)
    if (mesh->plan->survey->parts.items[rim->part].is_level[self->axis])
      WADG_TRY(note_edge(self, rim->corners[0], rim->corners[1], (int)(rim - mesh->rims.items),
                         &edges, error));
  if (edges.count) wadg_sort_records(edges.items, edges.count);
  FOR_EACH_IN (edge, edges) {
    if (edge > edges.items && wadg_same_vertices(edge, edge - 1)) continue;
    model_piece piece = {.corners = {edge->key[0], edge->key[1]}};
    WADG_TRY(add_facet(self, edge->owner < 0 ? piece : mesh->rims.items[edge->owner], error));
  }
  return WADG_OK;
}

static wadg_status add_image(placed_mesh *mesh, int axis, model_piece facet, wadg_error *error) {
  const cube_plan *plan = mesh->plan;
  const model_part *parts = plan->survey->parts.items;
  facet.part = parts[facet.part].twin;
  for (int i = 0; i < 3; i++) {
    model_point image = mesh->set.points.items[facet.corners[i]];
    image.at[axis] =
        plan->planes[axis].items[wadg_plane_at(plan, axis, parts[facet.part].box.low[axis])];
    WADG_TRY(wadg_number_point(&mesh->set, image, &facet.corners[i], error));
  }
  APPEND(mesh->facets, facet);
  return WADG_OK;
}

static wadg_status fill_plane(placed_mesh *mesh, int axis, int plane, patch_mesher *mesher,
                              wadg_error *error) {
  WADG_CLEANUP(release) filling self = {{.dimension = 2}, mesh, axis, plane, NULL, {0}};
  WADG_ALLOCATE(self.number_here, mesh->set.points.count);
  WADG_TRY(outline_plane(&self, error));
  WADG_SCRATCH(int, sides, self.patch.facets.count);
  WADG_TRY(fill(&self, mesher, sides, error));
  FOR_EACH_IN (triangle, self.patch.simplices) {
    model_piece facet = {.part = triangle->label};
    memcpy(facet.corners, triangle->corners, sizeof facet.corners);
    APPEND(mesh->facets, facet);
    if (mesh->plan->survey->parts.items[facet.part].twin >= 0)
      WADG_TRY(add_image(mesh, axis, facet, error));
  }
  return WADG_OK;
}

/* The area of each surface that no element has as a face yet, on its one or two sides. */
static void subtract_squares(const placed_mesh *mesh, double *bare) {
  const model_survey *survey = mesh->plan->survey;
  FOR_EACH_IN (part, survey->parts)
    bare[part - survey->parts.items] = part->measure * (!!part->sides[0] + !!part->sides[1]);
  FOR_EACH_IN (square, mesh->squares)
    bare[square->label] -=
        (survey->dimension - 1) *
        wadg_simplex_measure(mesh->set.points.items, survey->dimension - 1, square->corners);
}

static bool is_negligible(double difference, double whole) {
  return fabs(difference) <= 1e-5 * whole;
}

static wadg_status fill_planes(placed_mesh *mesh, const double *bare, patch_mesher *mesher,
                               wadg_error *error) {
  const cube_plan *plan = mesh->plan;
  for (int axis = 0; axis < 3; axis++) {
    WADG_SCRATCH(bool, is_filled, plan->planes[axis].count);
    for (size_t p = 0; p < plan->survey->parts.count; p++) {
      const model_part *part = &plan->survey->parts.items[p];
      if (!plan->is_reached[p] || part->dimension != 2 || !part->is_level[axis] || part->is_copy ||
          fabs(bare[p]) <= 1e-9 * part->measure)
        continue;
      const int plane = wadg_plane_at(plan, axis, part->box.low[axis]);
      if (!is_filled[plane]) WADG_TRY(fill_plane(mesh, axis, plane, mesher, error));
      is_filled[plane] = true;
    }
  }
  return WADG_OK;
}

static wadg_status fill_space(placed_mesh *mesh, double *bare, patch_mesher *mesher,
                              wadg_error *error) {
  const int dimension = mesh->plan->survey->dimension;
  WADG_CLEANUP(release) filling self = {{.dimension = dimension}, mesh, -1, 0, NULL, {0}};
  WADG_ALLOCATE(self.number_here, mesh->set.points.count);
  FOR_EACH_IN (facet, mesh->facets) WADG_TRY(add_facet(&self, *facet, error));
  WADG_SCRATCH(int, sides, mesh->facets.count);
  WADG_TRY(fill(&self, mesher, sides, error));
  FOR_EACH_IN (facet, mesh->facets)
    if (facet->part >= 0)
      bare[facet->part] -=
          sides[facet - mesh->facets.items] *
          wadg_simplex_measure(mesh->set.points.items, dimension - 1, facet->corners);
  mesh->simplices = self.patch.simplices;
  self.patch.simplices.items = NULL;
  return WADG_OK;
}

static wadg_status check_measures(const placed_mesh *mesh, const double *bare, wadg_error *error) {
  const model_survey *survey = mesh->plan->survey;
  FOR_EACH_IN (part, survey->parts)
    WADG_CHECK_INPUT(is_negligible(bare[part - survey->parts.items], part->measure),
                     "the elements' faces do not cover %s %d once. Parts may touch there "
                     "without being joined",
                     survey->dimension == 3 ? "surface" : "curve", part->entity);
  WADG_SCRATCH(double, filled, survey->region_count);
  FOR_EACH_IN (cell, mesh->plan->cells)
    filled[cell->region] += wadg_measure_of_cell(mesh->plan, cell);
  FOR_EACH_IN (simplex, mesh->simplices)
    filled[simplex->label] +=
        wadg_simplex_measure(mesh->set.points.items, survey->dimension, simplex->corners);
  for (int r = 1; r < survey->region_count; r++)
    WADG_CHECK_INPUT(is_negligible(filled[r] - survey->measures[r], filled[r]),
                     "the elements of a region measure %.7g, and should %.7g", filled[r],
                     survey->measures[r]);
  return WADG_OK;
}

wadg_status wadg_place_elements(const cube_plan *plan, patch_mesher *mesher, placed_mesh *mesh,
                                wadg_error *error) {
  *mesh = (placed_mesh){.plan = plan};
  WADG_TRY(wadg_outline_shell(mesh, error));
  WADG_SCRATCH(double, bare, plan->survey->parts.count);
  subtract_squares(mesh, bare);
  WADG_TRY(fill_planes(mesh, bare, mesher, error));
  WADG_TRY(fill_space(mesh, bare, mesher, error));
  return check_measures(mesh, bare, error);
}

void wadg_placed_destroy(placed_mesh *mesh) {
  void *const arrays[] = {
      mesh->set.points.items,       mesh->point_of,      mesh->cubes.items,
      mesh->simplices.items,        mesh->squares.items, mesh->joined_squares.items,
      mesh->joined_triangles.items, mesh->facets.items,  mesh->rims.items};
  for (int i = 0; i < WADG_COUNT(arrays); i++) free(arrays[i]);
  wadg_free_buckets(&mesh->set.table);
}
