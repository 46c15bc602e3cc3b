/* The cubes, and what bounds the shell: the faces that they turn to it, the surfaces that keep
   their meshes, and the straight lines that cubes reach. */
#include "shell.h"

/* The corners of a cell or a face, in Gmsh's order. */
static wadg_status number_corners(placed_mesh *mesh, const grid_cell *cell, labelled *element,
                                  wadg_error *error) {
  int axes[3] = {0}, count = 0;
  for (int d = 0; d < mesh->plan->survey->dimension; d++)
    if (cell->high[d] > cell->low[d]) axes[count++] = d;
  for (int v = 0; v < 1 << count; v++) {
    int steps[3] = {cell->low[0], cell->low[1], cell->low[2]};
    for (int i = 0; i < count; i++)
      if (wadg_topology_of(WADG_HEX)->vertex[v][i] > 0) steps[axes[i]] = cell->high[axes[i]];
    WADG_TRY(wadg_number_point(&mesh->set, wadg_lattice_point(mesh->plan, steps),
                               &element->corners[v], error));
  }
  return WADG_OK;
}

/* A part of a cube's face that meets simplices. */
typedef struct {
  grid_cell outline;
  int axis, surface;
} window;
typedef LIST_OF(window) window_list;

static int next_division(const grid_block *block, int axis, int step, int end) {
  const int width = block && block->counts[0] ? BLOCK_STEPS / block->counts[axis] : BLOCK_STEPS;
  return WADG_MIN((step / width + 1) * width, end);
}

/* Cuts a face along the cells beyond it, and lists the parts that no cube covers. */
static wadg_status find_windows(const cube_plan *plan, window whole, int beyond,
                                window_list *windows, wadg_error *error) {
  const int axis = whole.axis, p = (axis + 1) % 3, q = (axis + 2) % 3;
  const size_t before = windows->count;
  const int *end = whole.outline.high;
  window part = whole;
  int *low = part.outline.low, *high = part.outline.high, steps[3] = {low[0], low[1], low[2]};
  bool meets_a_cube = false;
  steps[axis] = beyond;
  const grid_block *block = wadg_block_at(plan, steps);
  for (low[p] = whole.outline.low[p]; low[p] < end[p]; low[p] = high[p])
    for (low[q] = whole.outline.low[q]; low[q] < end[q]; low[q] = high[q]) {
      high[p] = next_division(block, p, steps[p] = low[p], end[p]);
      high[q] = next_division(block, q, steps[q] = low[q], end[q]);
      if (wadg_cube_at(plan, steps))
        meets_a_cube = true;
      else
        APPEND(*windows, part);
    }
  if (meets_a_cube) return WADG_OK;
  windows->count = before;
  APPEND(*windows, whole);
  return WADG_OK;
}

static wadg_status add_face(placed_mesh *mesh, const grid_cell *cube, int face,
                            window_list *windows, wadg_error *error) {
  const cube_plan *plan = mesh->plan;
  const int axis = face / 2;
  const window whole = {wadg_face_of_cell(cube, face), axis,
                        wadg_surface_of_face(plan, cube, face)};
  grid_cell beyond = whole.outline;
  beyond.low[axis] -= !(face % 2);
  const grid_cell *other = wadg_cube_at(plan, beyond.low);
  const bool is_wall = whole.surface >= 0 && !plan->survey->parts.items[whole.surface].sides[1],
             is_joint = !is_wall && !(other && wadg_have_same_outline(cube, other, axis));
  if (whole.surface < 0 && !is_joint) return WADG_OK;
  labelled square = {.label = whole.surface};
  WADG_TRY(number_corners(mesh, &whole.outline, &square, error));
  if (whole.surface >= 0) APPEND(mesh->squares, square);
  if (!is_joint) return WADG_OK;
  APPEND(mesh->joined_squares, square);
  return find_windows(plan, whole, beyond.low[axis], windows, error);
}

static wadg_status add_joined(placed_mesh *mesh, int a, int b, int c, int surface,
                              wadg_error *error) {
  APPEND(mesh->facets, (model_piece){.corners = {a, b, c}, .part = surface});
  APPEND(mesh->joined_triangles, (labelled){{a, b, c}, surface});
  return WADG_OK;
}

/* The corners of smaller cubes may lie on a window's edges, and simplices must have them too. */
static wadg_status divide_window(placed_mesh *mesh, const window *self, wadg_error *error) {
  const int axes[2] = {(self->axis + 1) % 3, (self->axis + 2) % 3};
  const grid_cell *outline = &self->outline;
  int ring[4 * BLOCK_STEPS], count = 0, steps[3];
  memcpy(steps, outline->low, sizeof steps);
  for (int side = 0; side < 4; side++) {
    const int d = axes[side % 2];
    for (; steps[d] != (side < 2 ? outline->high : outline->low)[d]; steps[d] += side < 2 ? 1 : -1)
      count +=
          (ring[count] = wadg_find_point(&mesh->set, wadg_lattice_point(mesh->plan, steps))) >= 0;
  }
  if (count == 4) {
    WADG_TRY(add_joined(mesh, ring[0], ring[1], ring[2], self->surface, error));
    return add_joined(mesh, ring[0], ring[2], ring[3], self->surface, error);
  }
  int middle = 0;
  WADG_TRY(wadg_number_point(&mesh->set, wadg_middle_of_cell(mesh->plan, outline), &middle, error));
  for (int i = 0; i < count; i++)
    WADG_TRY(add_joined(mesh, ring[i], ring[(i + 1) % count], middle, self->surface, error));
  return WADG_OK;
}

static wadg_status add_cubes(placed_mesh *mesh, wadg_error *error) {
  const int dimension = mesh->plan->survey->dimension;
  SCOPED_LIST window_list windows = {0};
  FOR_EACH_IN (cell, mesh->plan->cells) {
    if (!cell->region) continue;
    labelled cube = {.label = cell->region};
    WADG_TRY(number_corners(mesh, cell, &cube, error));
    APPEND(mesh->cubes, cube);
    for (int face = 0; face < 2 * dimension; face++)
      WADG_TRY(add_face(mesh, cell, face, &windows, error));
  }
  FOR_EACH_IN (each, windows) {
    labelled ends = {{0}, 0};
    WADG_TRY(number_corners(mesh, &each->outline, &ends, error));
    if (dimension == 2)
      WADG_TRY(add_joined(mesh, ends.corners[0], ends.corners[1], 0, each->surface, error));
  }
  FOR_EACH_IN (each, windows)
    if (dimension == 3) WADG_TRY(divide_window(mesh, each, error));
  return WADG_OK;
}

static wadg_status add_kept_pieces(placed_mesh *mesh, wadg_error *error) {
  const model_survey *survey = mesh->plan->survey;
  WADG_ALLOCATE(mesh->point_of, survey->points.count);
  memset(mesh->point_of, -1, survey->points.count * sizeof *mesh->point_of);
  FOR_EACH_IN (piece, survey->pieces) {
    const model_part *part = &survey->parts.items[piece->part];
    if (mesh->plan->is_reached[piece->part] || !part->dimension) continue;
    model_piece kept = *piece;
    for (int i = 0; i <= part->dimension; i++) {
      const model_point point = survey->points.items[piece->corners[i]];
      int *number = &mesh->point_of[piece->corners[i]];
      WADG_CHECK_INPUT(*number >= 0 || wadg_find_point(&mesh->set, point) < 0,
                       "parts of the model touch, but are not joined");
      WADG_TRY(wadg_number_point(&mesh->set, point, number, error));
      kept.corners[i] = *number;
    }
    APPEND(*(wadg_is_surface(survey, part) ? &mesh->facets : &mesh->rims), kept);
  }
  return WADG_OK;
}

/* A straight part along the grid. */
typedef struct {
  placed_mesh *mesh;
  int part, axis, steps[3];
  double_list nodes; /* where its own mesh has them along the axis, in order */
} straight_line;

static void release_line(straight_line *self) { free(self->nodes.items); }

static model_point point_on(const straight_line *self, double x) {
  model_point point = wadg_lattice_point(self->mesh->plan, self->steps);
  point.at[self->axis] = x;
  return point;
}

static bool touches_a_cube(const straight_line *self, double x) {
  const cube_plan *plan = self->mesh->plan;
  int low[3], high[3];
  for (int d = 0; d < 3; d++) {
    low[d] = d == self->axis ? wadg_step_at(plan, d, x) : self->steps[d] - 1;
    high[d] = low[d] + (d == self->axis ? 1 : 2);
  }
  FOR_EACH_INDEX (steps, low, high)
    if (wadg_cube_at(plan, steps)) return true;
  return false;
}

/* How many of the line's own elements come before a coordinate, with a fraction. */
static double elements_before(const straight_line *self, double x) {
  const double *nodes = self->nodes.items;
  size_t i = 0;
  while (i + 2 < self->nodes.count && nodes[i + 1] < x) i++;
  return i + (x - nodes[i]) / (nodes[i + 1] - nodes[i]);
}

/* Between cubes, the line is divided as finely as it was. */
static wadg_status add_stretch(straight_line *self, double from, double to, wadg_error *error) {
  placed_mesh *mesh = self->mesh;
  const bool is_touched = touches_a_cube(self, (from + to) / 2),
             is_rim = mesh->plan->survey->dimension == 3;
  if (is_touched && !is_rim) return WADG_OK;
  const double first = is_touched ? 0 : elements_before(self, from),
               span = is_touched ? 1 : elements_before(self, to) - first;
  const int count = (int)fmax(span + 0.6123, 1);
  model_piece piece = {.part = self->part};
  WADG_TRY(wadg_number_point(&mesh->set, point_on(self, from), &piece.corners[1], error));
  for (int i = 1; i <= count; i++) {
    const double place = first + span * i / count,
                 *nodes = self->nodes.items + (i < count ? (int)place : 0),
                 x = i < count ? nodes[0] + (place - floor(place)) * (nodes[1] - nodes[0]) : to;
    piece.corners[0] = piece.corners[1];
    WADG_TRY(wadg_number_point(&mesh->set, point_on(self, x), &piece.corners[1], error));
    APPEND(*(is_rim ? &mesh->rims : &mesh->facets), piece);
  }
  return WADG_OK;
}

static wadg_status add_line(placed_mesh *mesh, int number, wadg_error *error) {
  const cube_plan *plan = mesh->plan;
  const model_survey *survey = plan->survey;
  const model_part *part = &survey->parts.items[number];
  WADG_CLEANUP(release_line) straight_line self = {.mesh = mesh, .part = number};
  for (int d = 0; d < survey->dimension; d++)
    if (part->is_level[d])
      self.steps[d] = wadg_plane_at(plan, d, part->box.low[d]) * BLOCK_STEPS;
    else
      self.axis = d;
  const int axis = self.axis;
  double from = part->box.low[axis];
  const double end = part->box.high[axis];
  APPEND(self.nodes, from);
  for (int i = 0; i < part->piece_count; i++) {
    const int *ends = survey->pieces.items[part->first_piece + i].corners;
    APPEND(self.nodes,
           fmax(survey->points.items[ends[0]].at[axis], survey->points.items[ends[1]].at[axis]));
  }
  SORT_BY_FIRST(self.nodes);
  for (int step = wadg_step_at(plan, axis, from + mesh->set.tolerance) + 1;
       step <= wadg_step_at(plan, axis, end - mesh->set.tolerance); step++) {
    const double x = wadg_coordinate_at(plan, axis, step);
    if (wadg_find_point(&mesh->set, point_on(&self, x)) < 0) continue;
    WADG_TRY(add_stretch(&self, from, x, error));
    from = x;
  }
  return add_stretch(&self, from, end, error);
}

wadg_status wadg_outline_shell(placed_mesh *mesh, wadg_error *error) {
  const cube_plan *plan = mesh->plan;
  const model_survey *survey = plan->survey;
  WADG_TRY(wadg_point_set_create(&mesh->set, plan->cells.count + 2 * survey->points.count,
                                 4 * survey->tolerance, error));
  WADG_TRY(add_cubes(mesh, error));
  WADG_TRY(add_kept_pieces(mesh, error));
  for (int p = 0; p < (int)survey->parts.count; p++)
    if (plan->is_reached[p] && survey->parts.items[p].dimension == 1)
      WADG_TRY(add_line(mesh, p, error));
  return WADG_OK;
}
