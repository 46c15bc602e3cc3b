/* Checks that each grid has finite values wherever the mesh reads it. This goes by the mesh's nodes
   and the grid's points, so that it does not depend on where an order's quadrature points fall. */
#include "case_grids.h"

#include <math.h>

/* The position that lies farthest beyond a grid. */
typedef struct {
  const wadg_case_grid *source;
  int axis; /* -1 if none does */
  double distance, position[3];
} shortfall;

static void try_position(shortfall *worst, const double position[3]) {
  const wadg_grid *grid = &worst->source->grid;
  const int axis = wadg_grid_missed_axis(grid, position);
  if (axis < 0) return;
  double ends[2];
  wadg_grid_reach(grid, axis, ends);
  const double distance = fmin(fabs(position[axis] - ends[0]), fabs(position[axis] - ends[1]));
  if (worst->axis < 0 || distance > worst->distance)
    *worst = (shortfall){worst->source, axis, distance, {position[0], position[1], position[2]}};
}

static wadg_status judge_shortfall(const shortfall *worst, wadg_error *error) {
  const wadg_grid *grid = &worst->source->grid;
  if (worst->axis < 0) return WADG_OK;
  char place[WADG_POSITION_SIZE];
  double ends[2];
  wadg_grid_reach(grid, worst->axis, ends);
  return WADG_FAILURE(WADG_ERROR_INPUT,
                      "the grid %s does not cover the mesh at %s: its %c runs from %.10g to %.10g",
                      worst->source->name,
                      wadg_name_position(grid->dimension, worst->position, place),
                      'x' + worst->axis, ends[0], ends[1]);
}

static wadg_status try_nodes(const wadg_case *self, int element, shortfall *worst,
                             wadg_error *error) {
  const wadg_mesh *mesh = self->problem.mesh;
  const int dimension = wadg_topology_of(mesh->shape)->dimension;
  double nodes[WADG_MESH_MAX_NODES * 3];
  const int count =
      wadg_space_size(wadg_element_shape(mesh, element), wadg_mesh_nodes(mesh, element, nodes));
  for (int node = 0; node < count; node++) {
    double position[3] = {0}, ground = INFINITY;
    memcpy(position, nodes + node * dimension, dimension * sizeof *nodes);
    if (wadg_grid_missed_axis(&worst->source->grid, position) < 0) continue;
    /* The mesh's top swings a little above the true one, where a grid need not reach. */
    if (self->box.topography) WADG_TRY(wadg_topography_at(self, position, &ground, error));
    position[dimension - 1] = fmin(position[dimension - 1], ground);
    try_position(worst, position);
  }
  return WADG_OK;
}

static wadg_status check_values(const wadg_case_grid *source, const wadg_mesh *mesh, int element,
                                wadg_error *error) {
  double low[3], high[3];
  wadg_mesh_bounds(mesh, element, low, high);
  wadg_grid_window window;
  if (!wadg_grid_points_within(&source->grid, low, high, &window)) return WADG_OK;
  size_t index[3] = {window.first[0], window.first[1], window.first[2]};
  do {
    double position[3] = {0}, point[3] = {0};
    if (isfinite(wadg_grid_value(&source->grid, index))) continue;
    wadg_grid_position(&source->grid, index, position);
    if (wadg_mesh_invert(mesh, element, position, point) < 1e-6)
      return wadg_refuse_grid_value(source, index, error);
  } while (wadg_grid_next(&window, index));
  return WADG_OK;
}

static wadg_status check_use(const wadg_case *self, const wadg_grid_use *use, wadg_error *error) {
  const wadg_mesh *mesh = self->problem.mesh;
  WADG_TRY(wadg_place_grid(use->grid, wadg_topology_of(mesh->shape)->dimension, error));
  shortfall worst = {.source = use->grid, .axis = -1};
  for (int e = 0; e < mesh->element_count; e++) {
    if (use->medium >= 0 && self->problem.material_of[e] != use->medium) continue;
    WADG_TRY(try_nodes(self, e, &worst, error));
    if (!use->grid->summary.is_finite) WADG_TRY(check_values(use->grid, mesh, e, error));
  }
  return judge_shortfall(&worst, error);
}

wadg_status wadg_check_grids(const wadg_case *self, wadg_error *error) {
  for (int i = 0; i < self->grid_use_count; i++)
    WADG_TRY(wadg_at_key(self, self->grid_uses[i].label,
                         check_use(self, &self->grid_uses[i], error), error));
  return WADG_OK;
}

/* The ground is lowest at a point of the grid, or where a side of the box cuts a cell. So the
   points just outside the box are tried too, moved onto its sides. */
static wadg_status check_heights(const wadg_box_outline *box, const wadg_case_grid *source,
                                 wadg_error *error) {
  const wadg_grid *grid = &source->grid;
  const double bottom = box->low[grid->dimension];
  double low[3] = {0}, high[3] = {0};
  for (int d = 0; d < grid->dimension; d++) {
    low[d] = box->low[d] - fabs(grid->spacing[d]);
    high[d] = box->high[d] + fabs(grid->spacing[d]);
  }
  wadg_grid_window window;
  if (!wadg_grid_points_within(grid, low, high, &window)) return WADG_OK;
  size_t index[3] = {window.first[0], window.first[1], window.first[2]};
  do {
    double position[3] = {0}, height = wadg_grid_value(grid, index);
    bool is_outside = false;
    wadg_grid_position(grid, index, position);
    for (int d = 0; d < grid->dimension; d++) {
      is_outside = is_outside || position[d] < box->low[d] || position[d] > box->high[d];
      position[d] = fmin(fmax(position[d], box->low[d]), box->high[d]);
    }
    if (is_outside)
      WADG_TRY(source->field.evaluate(source->field.user, position, 0, &height, error));
    if (!isfinite(height)) return wadg_refuse_grid_value(source, index, error);
    char place[WADG_POSITION_SIZE];
    WADG_CHECK_INPUT(height > bottom,
                     "the grid %s is %.10g at %s, which is not above the box's bottom at %.10g. "
                     "Lower the extent, or if a value there marks a gap, fill it in the file",
                     source->name, height, wadg_name_position(grid->dimension, position, place),
                     bottom);
  } while (wadg_grid_next(&window, index));
  return WADG_OK;
}

static wadg_status check_top(const wadg_box_outline *box, wadg_case_grid *source,
                             wadg_error *error) {
  WADG_TRY(wadg_place_grid(source, wadg_topology_of(box->shape)->dimension - 1, error));
  shortfall worst = {.source = source, .axis = -1};
  try_position(&worst, box->low);
  try_position(&worst, box->high);
  WADG_TRY(judge_shortfall(&worst, error));
  return check_heights(box, source, error);
}

wadg_status wadg_check_topography_grid(const wadg_case *self, wadg_error *error) {
  wadg_case_grid *source = self->box.topography ? wadg_grid_of(&self->topography) : NULL;
  return source ? wadg_at_key(self, "topography", check_top(&self->box, source, error), error)
                : WADG_OK;
}
