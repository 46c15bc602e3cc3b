/* Divides the blocks into cells, chooses those that become cubes, and weighs the result. */
#include "plan.h"

/* Simplices that must fit a cube's face cost as much more as a layer of this many sizes. */
static const double JOINT_LAYER = 0.5;

typedef struct {
  double size;     /* the smallest that is asked for in it; infinite if it is outside the model */
  double refining; /* the work that its fine spots add to a plain mesh, for each unit of volume */
  int region;      /* at its middle */
  bool is_cut;
} block_survey;

typedef struct {
  cube_plan *plan;
  block_survey *blocks;
} chooser;

typedef void point_visitor(chooser *self, const model_part *part, const double position[3],
                           double clearance);

static block_survey *survey_of_block(const chooser *self, const int steps[3]) {
  return &self->blocks[wadg_block_at(self->plan, steps) - self->plan->blocks];
}

static grid_cell whole_block(const int index[3]) {
  grid_cell cell = {{0}, {0}, 0};
  for (int d = 0; d < 3; d++) cell.high[d] = (cell.low[d] = index[d] * BLOCK_STEPS) + BLOCK_STEPS;
  return cell;
}

/* The steps within a distance of a position along each axis, as far as the grid goes. */
static grid_cell steps_around(const cube_plan *plan, const double position[3], double distance) {
  grid_cell range = {{0}, {0}, 0};
  for (int d = 0; d < 3; d++) {
    const int last = plan->counts[d] * BLOCK_STEPS - 1,
              low = wadg_step_at(plan, d, position[d] - distance),
              high = wadg_step_at(plan, d, position[d] + distance);
    range.low[d] = WADG_MIN(WADG_MAX(low, 0), last);
    range.high[d] = WADG_MIN(WADG_MAX(high, 0), last) + 1;
  }
  return range;
}

/* Visits points all over a piece, closely enough that no cube fits between their clearances. */
static void visit_piece(chooser *self, const model_piece *piece, point_visitor *visit) {
  const model_survey *survey = self->plan->survey;
  const model_part *part = &survey->parts.items[piece->part];
  const int count = part->dimension + 1;
  const double *corners[3] = {NULL};
  double longest = 0;
  for (int i = 0; i < 3; i++) corners[i] = survey->points.items[piece->corners[i % count]].at;
  for (int i = 0; i < 3; i++)
    longest = fmax(longest, wadg_distance(3, corners[i], corners[(i + 1) % 3]));
  double size = wadg_size_beside(survey, part);
  if (count > 1) size = fmin(size, 1.5 * longest);
  if (isinf(size)) { /* a point in two dimensions */
    const block_survey *block = survey_of_block(self, steps_around(self->plan, corners[0], 0).low);
    size = isinf(block->size) ? 0 : block->size;
  }
  const int steps = longest > 0 ? (int)fmin(ceil(2 * longest / (WADG_CLEARANCE * size)), 1000) : 1;
  for (int i = 0; i <= (count > 1 ? steps : 0); i++)
    for (int j = 0; j <= (count > 2 ? steps - i : 0); j++) {
      const double shares[3] = {(double)(steps - i - j) / steps, (double)i / steps,
                                (double)j / steps};
      double position[3] = {corners[0][0], corners[0][1], corners[0][2]};
      for (int k = 0; k < 9; k++)
        position[k % 3] +=
            shares[k / 3] * (corners[k / 3][k % 3] - corners[0][k % 3] +
                             4 * shares[(k / 3 + 1) % 3] * piece->bulges[k / 3][k % 3]);
      visit(self, part, position, WADG_CLEARANCE * size + wadg_largest_bulge(piece));
    }
}

static void visit_obstacles(chooser *self, point_visitor *visit) {
  FOR_EACH_IN (piece, self->plan->survey->pieces)
    if (!self->plan->is_reached[piece->part]) visit_piece(self, piece, visit);
}

static void cut_block(chooser *self, const model_part *part, const double position[3],
                      double clearance) {
  (void)clearance;
  block_survey *block = survey_of_block(self, steps_around(self->plan, position, 0).low);
  block->size = fmin(block->size, wadg_size_beside(self->plan->survey, part));
  block->is_cut = true;
}

static void clear_cells(chooser *self, const model_part *part, const double position[3],
                        double clearance) {
  (void)part;
  const cube_plan *plan = self->plan;
  const grid_cell range = steps_around(plan, position, clearance);
  int first[3], end[3];
  for (int d = 0; d < 3; d++)
    first[d] = range.low[d] / BLOCK_STEPS, end[d] = (range.high[d] - 1) / BLOCK_STEPS + 1;
  FOR_EACH_INDEX (index, first, end) {
    const grid_cell whole = whole_block(index);
    const int *counts = wadg_block_at(plan, whole.low)->counts;
    if (!counts[0]) continue;
    int low[3], high[3];
    for (int d = 0; d < 3; d++) {
      low[d] = WADG_MAX(range.low[d] - whole.low[d], 0) * counts[d] / BLOCK_STEPS;
      high[d] =
          (WADG_MIN(range.high[d] - whole.low[d], BLOCK_STEPS) - 1) * counts[d] / BLOCK_STEPS + 1;
    }
    grid_cell *cells = wadg_cell_at(plan, whole.low);
    FOR_EACH_INDEX (within, low, high) {
      grid_cell *cell = cells + within[0] + counts[0] * (within[1] + counts[1] * within[2]);
      if (!cell->region) continue;
      double nearest[3];
      for (int d = 0; d < 3; d++)
        nearest[d] = fmin(fmax(position[d], wadg_coordinate_at(plan, d, cell->low[d])),
                          wadg_coordinate_at(plan, d, cell->high[d]));
      if (wadg_distance(3, position, nearest) < clearance) cell->region = 0;
    }
  }
}

static void survey_blocks(chooser *self) {
  const cube_plan *plan = self->plan;
  const model_survey *survey = plan->survey;
  FOR_EACH_INDEX (index, (int[3]){0}, plan->counts) {
    const grid_cell whole = whole_block(index);
    const int region = wadg_region_at(survey, wadg_middle_of_cell(plan, &whole).at);
    *survey_of_block(self, whole.low) = (block_survey){survey->sizes[region], 0, region, false};
  }
  visit_obstacles(self, cut_block);
  FOR_EACH_IN (spot, survey->spots) {
    int index[3];
    for (int d = 0; d < 3; d++) index[d] = steps_around(plan, spot->at, 0).low[d] / BLOCK_STEPS;
    const grid_cell whole = whole_block(index);
    block_survey *block = survey_of_block(self, whole.low);
    block->size = fmin(block->size, spot->size);
    block->refining += spot->measure / wadg_measure_of_cell(plan, &whole) *
                       wadg_work_of_simplices(survey->dimension, spot->size);
  }
}

/* The work of simplices in place of a cube, for each unit of its volume. In a thin block they would
   be thin too. A plain mesh has such simplices only between two surfaces. */
static double work_without(const chooser *self, const grid_cell *cell, bool in_plain_mesh) {
  const cube_plan *plan = self->plan;
  const int dimension = plan->survey->dimension;
  const double size = plan->survey->sizes[cell->region];
  double widths[3], count = 1, rate = 0;
  wadg_widths_of_cell(plan, cell, widths);
  for (int d = 0; d < dimension; d++) {
    const bool is_thin = widths[d] < 0.7 * size && cell->high[d] - cell->low[d] == BLOCK_STEPS &&
                         (!in_plain_mesh || (wadg_surface_of_face(plan, cell, 2 * d) >= 0 &&
                                             wadg_surface_of_face(plan, cell, 2 * d + 1) >= 0));
    const double squeeze = is_thin ? size / widths[d] : 1;
    count *= squeeze, rate += squeeze / dimension;
  }
  return fmax(count * rate * wadg_work_of_simplices(dimension, size),
              survey_of_block(self, cell->low)->refining);
}

static double work_with(const cube_plan *plan, const grid_cell *cube) {
  double widths[3];
  wadg_widths_of_cell(plan, cube, widths);
  return wadg_work_of_cubes(plan->survey->dimension, plan->order, widths);
}

static wadg_status divide_block(chooser *self, const int index[3], double most_cells,
                                wadg_error *error) {
  cube_plan *plan = self->plan;
  const grid_cell whole = whole_block(index);
  const block_survey *found = survey_of_block(self, whole.low);
  const double edge = wadg_longest_edge(plan, found->size);
  grid_block block = {{1, 1, 1}, (int)plan->cells.count};
  double widths[3];
  wadg_widths_of_cell(plan, &whole, widths);
  for (int d = 0; d < 3; d++) {
    if (isinf(edge) || widths[d] > BLOCK_STEPS * edge) return WADG_OK;
    while (BLOCK_STEPS % block.counts[d] || widths[d] > (1 + 1e-6) * block.counts[d] * edge)
      block.counts[d]++;
  }
  *wadg_block_at(plan, whole.low) = block;
  FOR_EACH_INDEX (within, (int[3]){0}, block.counts) {
    grid_cell cell = {.region = found->region};
    for (int d = 0; d < 3; d++) {
      cell.low[d] = whole.low[d] + within[d] * BLOCK_STEPS / block.counts[d];
      cell.high[d] = cell.low[d] + BLOCK_STEPS / block.counts[d];
    }
    if (found->is_cut)
      cell.region = wadg_region_at(plan->survey, wadg_middle_of_cell(plan, &cell).at);
    if (cell.region && work_with(plan, &cell) >= work_without(self, &cell, false)) cell.region = 0;
    APPEND(plan->cells, cell);
  }
  WADG_CHECK_INPUT(plan->cells.count <= most_cells, "the grid would have over %.0f cells",
                   most_cells);
  return WADG_OK;
}

/* A periodic face needs an image that is just like it. */
static bool lacks_an_image(const cube_plan *plan, const grid_cell *cube, int face) {
  const int axis = face / 2, surface = wadg_surface_of_face(plan, cube, face);
  const model_part *parts = plan->survey->parts.items;
  if (surface < 0 || parts[surface].twin < 0) return false;
  grid_cell across = *cube;
  across.low[axis] =
      wadg_plane_at(plan, axis, parts[parts[surface].twin].box.low[axis]) * BLOCK_STEPS -
      !(face % 2);
  const grid_cell *image = wadg_cube_at(plan, across.low);
  return !image || !wadg_have_same_outline(cube, image, axis);
}

static void match_periods(cube_plan *plan) {
  bool is_changing = false;
  FOR_EACH_IN (part, plan->survey->parts) is_changing |= part->twin >= 0;
  while (is_changing) {
    is_changing = false;
    FOR_EACH_IN (cell, plan->cells)
      for (int face = 0; cell->region && face < 2 * plan->survey->dimension; face++)
        if (lacks_an_image(plan, cell, face)) cell->region = 0, is_changing = true;
  }
}

static bool meets_simplices(const cube_plan *plan, const grid_cell *cube, int face) {
  grid_cell across = wadg_face_of_cell(cube, face);
  across.low[face / 2] -= !(face % 2);
  if (wadg_cube_at(plan, across.low)) return false;
  const int surface = wadg_surface_of_face(plan, cube, face);
  return surface < 0 || plan->survey->parts.items[surface].sides[1];
}

static double work_of_joints(const chooser *self, const grid_cell *cube) {
  const int dimension = self->plan->survey->dimension;
  const double size = survey_of_block(self, cube->low)->size;
  double area = 0;
  for (int face = 0; face < 2 * dimension; face++) {
    const grid_cell flat = wadg_face_of_cell(cube, face);
    if (meets_simplices(self->plan, cube, face)) area += wadg_measure_of_cell(self->plan, &flat);
  }
  return area > 0 ? area * JOINT_LAYER * size * wadg_work_of_simplices(dimension, size) : 0;
}

static void weigh(const chooser *self) {
  cube_plan *plan = self->plan;
  const model_survey *survey = plan->survey;
  const int dimension = survey->dimension;
  double volume = 0, shell = 0, replaced = 0, cubes = 0;
  for (int r = 1; r < survey->region_count; r++) {
    volume += survey->measures[r];
    shell += survey->measures[r] * wadg_work_of_simplices(dimension, survey->sizes[r]);
  }
  FOR_EACH_IN (spot, survey->spots)
    if (!wadg_cube_around(plan, spot->at))
      shell += spot->measure * wadg_work_of_simplices(dimension, spot->size);
  FOR_EACH_IN (cell, plan->cells) {
    if (!cell->region) continue;
    const double measure = wadg_measure_of_cell(plan, cell);
    plan->share += measure / volume;
    shell -= measure * wadg_work_of_simplices(dimension, survey->sizes[cell->region]);
    replaced += measure * work_without(self, cell, true);
    cubes += measure * work_with(plan, cell) + work_of_joints(self, cell);
  }
  plan->gain = (shell + replaced) / (fmax(shell, 0) + cubes);
}

wadg_status wadg_choose_cells(cube_plan *plan, double most_cells, wadg_error *error) {
  const double count = (double)plan->counts[0] * plan->counts[1] * plan->counts[2];
  WADG_CHECK_INPUT(count <= most_cells, "the grid would have over %.0f cells", most_cells);
  WADG_ALLOCATE(plan->blocks, count);
  WADG_SCRATCH(block_survey, blocks, count);
  chooser self = {plan, blocks};
  survey_blocks(&self);
  FOR_EACH_INDEX (index, (int[3]){0}, plan->counts)
    WADG_TRY(divide_block(&self, index, most_cells, error));
  visit_obstacles(&self, clear_cells);
  match_periods(plan);
  weigh(&self);
  return WADG_OK;
}
