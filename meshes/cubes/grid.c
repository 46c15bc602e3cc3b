/* Goes between positions and a plan's lattice, blocks and cells. */
#include "plan.h"

void wadg_plan_destroy(cube_plan *plan) {
  for (int d = 0; d < 3; d++) free(plan->planes[d].items);
  free(plan->blocks);
  free(plan->cells.items);
  free(plan->is_reached);
  *plan = (cube_plan){0};
}

/* How many planes are at or below a coordinate. */
static int planes_below(const double_list *planes, double x) {
  int low = 0, high = (int)planes->count;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (planes->items[middle] <= x)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int wadg_plane_at(const cube_plan *plan, int axis, double x) {
  const double tolerance = plan->survey->tolerance;
  const int plane = planes_below(&plan->planes[axis], x + tolerance) - 1;
  return plane >= 0 && plan->planes[axis].items[plane] >= x - tolerance ? plane : -1;
}

int wadg_step_at(const cube_plan *plan, int axis, double x) {
  if (axis == plan->survey->dimension) return 0;
  const int block = planes_below(&plan->planes[axis], x) - 1;
  if (block < 0 || block == plan->counts[axis]) return block < 0 ? -1 : block * BLOCK_STEPS;
  const double *ends = plan->planes[axis].items + block;
  return block * BLOCK_STEPS +
         (int)fmin((x - ends[0]) / (ends[1] - ends[0]) * BLOCK_STEPS, BLOCK_STEPS - 1);
}

double wadg_coordinate_at(const cube_plan *plan, int axis, double steps) {
  const int block = (int)steps / BLOCK_STEPS;
  const double *ends = plan->planes[axis].items + block, within = steps - block * BLOCK_STEPS;
  return within == 0 ? ends[0] : ends[0] + (ends[1] - ends[0]) * within / BLOCK_STEPS;
}

model_point wadg_lattice_point(const cube_plan *plan, const int steps[3]) {
  model_point point;
  for (int d = 0; d < 3; d++) point.at[d] = wadg_coordinate_at(plan, d, steps[d]);
  return point;
}

model_point wadg_middle_of_cell(const cube_plan *plan, const grid_cell *cell) {
  model_point point;
  for (int d = 0; d < 3; d++)
    point.at[d] = wadg_coordinate_at(plan, d, (cell->low[d] + cell->high[d]) / 2.0);
  return point;
}

grid_block *wadg_block_at(const cube_plan *plan, const int steps[3]) {
  size_t number = 0;
  for (int d = 2; d >= 0; d--) {
    if (steps[d] < 0 || steps[d] >= plan->counts[d] * BLOCK_STEPS) return NULL;
    number = number * plan->counts[d] + steps[d] / BLOCK_STEPS;
  }
  return &plan->blocks[number];
}

grid_cell *wadg_cell_at(const cube_plan *plan, const int steps[3]) {
  const grid_block *block = wadg_block_at(plan, steps);
  if (!block || !block->counts[0]) return NULL;
  int number = 0;
  for (int d = 2; d >= 0; d--)
    number = number * block->counts[d] + steps[d] % BLOCK_STEPS * block->counts[d] / BLOCK_STEPS;
  return &plan->cells.items[block->first_cell + number];
}

grid_cell *wadg_cube_at(const cube_plan *plan, const int steps[3]) {
  grid_cell *cell = wadg_cell_at(plan, steps);
  return cell && cell->region ? cell : NULL;
}

const grid_cell *wadg_cube_around(const cube_plan *plan, const double position[3]) {
  int steps[3];
  for (int d = 0; d < 3; d++) steps[d] = wadg_step_at(plan, d, position[d]);
  return wadg_cube_at(plan, steps);
}

grid_cell wadg_face_of_cell(const grid_cell *cell, int face) {
  grid_cell flat = *cell;
  const int axis = face / 2;
  flat.low[axis] = flat.high[axis] = face % 2 ? cell->high[axis] : cell->low[axis];
  return flat;
}

int wadg_surface_of_face(const cube_plan *plan, const grid_cell *cell, int face) {
  const grid_cell flat = wadg_face_of_cell(cell, face);
  return flat.low[face / 2] % BLOCK_STEPS
             ? -1
             : wadg_surface_at(plan->survey, face / 2, wadg_middle_of_cell(plan, &flat).at);
}

void wadg_widths_of_cell(const cube_plan *plan, const grid_cell *cell, double widths[3]) {
  for (int d = 0; d < 3; d++)
    widths[d] =
        wadg_coordinate_at(plan, d, cell->high[d]) - wadg_coordinate_at(plan, d, cell->low[d]);
}

double wadg_measure_of_cell(const cube_plan *plan, const grid_cell *cell) {
  double widths[3], measure = 1;
  wadg_widths_of_cell(plan, cell, widths);
  for (int d = 0; d < 3; d++) measure *= widths[d] > 0 ? widths[d] : 1;
  return measure;
}

bool wadg_have_same_outline(const grid_cell *a, const grid_cell *b, int axis) {
  for (int d = 0; d < 3; d++)
    if (d != axis && (a->low[d] != b->low[d] || a->high[d] != b->high[d])) return false;
  return true;
}
