/* The built-in box: its cells, its topography, and the points that go by its top. */
#include "lua_access.h"

#include <float.h>
#include <math.h>
#include <wadg/cubes.h>

void wadg_read_box(lua_State *lua, wadg_case *self) {
  wadg_box_outline *box = &self->box;
  *box = (wadg_box_outline){.high = {1, 1, 1}};
  self->has_extent = lua_getfield(lua, -1, "extent") == LUA_TTABLE;
  wadg_point_at(lua, "low", box->low);
  wadg_point_at(lua, "high", box->high);
  self->has_topography = lua_getfield(lua, -2, "topography") != LUA_TNIL;
  lua_pop(lua, 2);
  self->topography = wadg_field_from(lua, "topography", "topography");
  wadg_require_steady(&self->topography, self->settings.end_time);
}

wadg_status wadg_topography_at(const wadg_case *self, const double position[3], double *height,
                               wadg_error *error) {
  const wadg_field *field = &self->topography;
  const bool has_y = wadg_topology_of(self->box.shape)->dimension == 3;
  *height = field->constant;
  return field->evaluate
             ? field->evaluate(field->user, (double[]){position[0], has_y ? position[1] : 0, 0}, 0,
                               height, error)
             : WADG_OK;
}

static wadg_status find_height(void *user, const double position[3], double *height,
                               wadg_error *error) {
  return wadg_topography_at(user, position, height, error);
}

/* The fewest that are no longer than `size`, but for the rounding of the corners. */
static int count_cells(double low, double high, double size) {
  const double rounding = 1e-9 + 2 * DBL_EPSILON * fabs(low) / size;
  return (int)fmin(fmax(ceil((high - low) / size - rounding), 1), 1e9);
}

wadg_status wadg_outline_box(wadg_case *self, wadg_shape shape, wadg_error *error) {
  const wadg_settings *settings = &self->settings;
  const wadg_topology *topology = wadg_topology_of(shape);
  wadg_box_outline *box = &self->box;
  WADG_CHECK_INPUT(!self->has_extent || topology->dimension == settings->dimension,
                   "%s: its extent has %d dimensions, and %s elements have %d", self->limits.name,
                   settings->dimension, topology->name, topology->dimension);
  double shortest = INFINITY;
  for (int d = 0; d < topology->dimension; d++)
    shortest = fmin(shortest, box->high[d] - box->low[d]);
  double size = settings->size > 0 ? settings->size : shortest / 4;
  /* The box's own simplices have right angles, and are less accurate than Gmsh's. */
  if (wadg_places_cubes(settings))
    size *= wadg_cube_edge(topology->dimension, settings->request.order) *
            (topology->dimension == 3 ? 1.05 : 1.25);
  for (int d = 0; d < topology->dimension; d++)
    box->cells[d] = count_cells(box->low[d], box->high[d], size);
  box->shape = shape;
  box->order = settings->request.geometry_order;
  box->topography = self->has_topography ? find_height : NULL;
  box->user = self;
  return WADG_OK;
}

wadg_status wadg_settle_point(wadg_case *self, double depth, double position[3],
                              wadg_error *error) {
  const wadg_box_outline *box = &self->box;
  const int up = wadg_topology_of(box->shape)->dimension - 1;
  if (isnan(depth) && !box->topography) return WADG_OK;
  const double top = wadg_mesh_box_top(box, self->problem.mesh, position),
               cell = (box->high[up] - box->low[up]) / box->cells[up];
  if (!isnan(depth)) position[up] = top - depth;
  if (position[up] <= top + 1e-9 * cell) return WADG_OK;
  /* A point on the true ground can lie above the mesh's. One far above both is left to be refused.
   */
  double inside[3] = {0}, ground = 0;
  for (int d = 0; d < up; d++) inside[d] = fmin(fmax(position[d], box->low[d]), box->high[d]);
  WADG_TRY(wadg_topography_at(self, inside, &ground, error));
  if (position[up] > ground + 0.01 * cell) return WADG_OK;
  self->lowered_points++;
  self->farthest_lowering = fmax(self->farthest_lowering, position[up] - top);
  position[up] = top;
  return WADG_OK;
}
