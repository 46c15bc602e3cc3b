/* Turns the grids that a case describes into fields, which never call Lua. */
#include "case_grids.h"
#include "lua_access.h"
#include "parallel/parallel.h"

#include <math.h>

const char *wadg_name_position(int dimension, const double *position,
                               char text[WADG_POSITION_SIZE]) {
  *text = '\0';
  for (int d = 0; d < dimension; d++)
    wadg_append(text, WADG_POSITION_SIZE, "%s%.10g", d ? ", " : "(", position[d] + 0.0);
  wadg_append(text, WADG_POSITION_SIZE, ")");
  return text;
}

/* Appends "[i][j][k]", with all of the file's axes in its own order. */
static void name_stored_index(const wadg_stored_array *array, size_t offset, char *text,
                              size_t size) {
  size_t index[WADG_ARRAY_MAX_RANK] = {0};
  for (int i = 0; i < array->rank; i++) {
    const int a = array->is_fortran ? i : array->rank - 1 - i;
    index[a] = offset % array->axes[a].count;
    offset /= array->axes[a].count;
  }
  for (int a = 0; a < array->rank; a++) wadg_append(text, size, "[%zu]", index[a]);
}

wadg_status wadg_refuse_grid_value(const wadg_case_grid *self, const size_t index[3],
                                   wadg_error *error) {
  const double value = wadg_grid_value(&self->grid, index);
  double position[3];
  char place[WADG_POSITION_SIZE], indices[96] = "";
  wadg_grid_position(&self->grid, index, position);
  name_stored_index(&self->array, wadg_grid_offset(&self->grid, index), indices, sizeof indices);
  const char *cure =
      strcmp(self->label, "topography") == 0
          ? "Fill the gap in the file"
          : "If that is in the air, continue the model a cell of the grid above the ground";
  return WADG_FAILURE(WADG_ERROR_INPUT,
                      "the grid %s has a value that is not finite where the mesh needs one: its "
                      "point %s, at %s, is %s. %s",
                      self->name, indices,
                      wadg_name_position(self->grid.dimension, position, place),
                      isnan(value) ? "missing or NaN" : "infinite", cure);
}

static wadg_status evaluate(void *user, const double position[3], double time, double *value,
                            wadg_error *error) {
  (void)time;
  const wadg_case_grid *self = user;
  size_t fault[3];
  return wadg_grid_interpolate(&self->grid, position, value, fault)
             ? WADG_OK
             : wadg_refuse_grid_value(self, fault, error);
}

wadg_case_grid *wadg_grid_of(const wadg_field *field) {
  return field->evaluate == evaluate ? field->user : NULL;
}

bool wadg_has_linear_grid(const wadg_case *self, int medium) {
  for (int i = 0; i < self->grid_use_count; i++)
    if (self->grid_uses[i].medium == medium && !self->grid_uses[i].grid->is_nearest) return true;
  return false;
}

int wadg_new_grid(lua_State *lua) {
  wadg_case_grid *self = lua_newuserdatauv(lua, sizeof *self, 2);
  lua_pushvalue(lua, 1);
  *self =
      (wadg_case_grid){.field = {0, evaluate, self},
                       .path = wadg_text_at(lua, "path", ""),
                       .dataset = wadg_text_at(lua, "dataset", NULL),
                       .name = wadg_text_at(lua, "name", ""),
                       .label = luaL_checkstring(lua, 2),
                       .given_dimension = (int)wadg_number_at(lua, "dimension", 0),
                       .is_nearest = strcmp(wadg_text_at(lua, "interpolation", ""), "nearest") == 0,
                       .nodata = wadg_number_at(lua, "nodata", NAN),
                       .placement.axes = wadg_text_at(lua, "axes", NULL)};
  self->placement.is_given = self->given_dimension > 0;
  wadg_point_at(lua, "origin", self->placement.origin);
  wadg_point_at(lua, "spacing", self->placement.spacing);
  /* The texts last as long as the grid holds them. */
  lua_setiuservalue(lua, -2, 1);
  lua_pushvalue(lua, 2);
  lua_setiuservalue(lua, -2, 2);
  return 1;
}

void wadg_list_grids(lua_State *lua, wadg_case *self) {
  lua_getfield(lua, -1, "grids");
  const int count = (int)lua_rawlen(lua, -1);
  self->grids = wadg_lua_memory(lua, count, sizeof(wadg_case_grid *));
  for (; self->grid_count < count; lua_pop(lua, 1)) {
    lua_geti(lua, -1, self->grid_count + 1);
    self->grids[self->grid_count++] = lua_touserdata(lua, -1);
  }
  lua_getfield(lua, -2, "grid_uses");
  self->grid_use_count = (int)lua_rawlen(lua, -1);
  self->grid_uses = wadg_lua_memory(lua, self->grid_use_count, sizeof *self->grid_uses);
  for (int i = 0; i < self->grid_use_count; i++, lua_pop(lua, 2)) {
    lua_geti(lua, -1, i + 1);
    self->grid_uses[i].label = wadg_text_at(lua, "label", "");
    self->grid_uses[i].medium = (int)wadg_number_at(lua, "medium", -1);
    lua_getfield(lua, -1, "grid");
    self->grid_uses[i].grid = lua_touserdata(lua, -1);
  }
  lua_pop(lua, 2);
}

static wadg_status blame(const wadg_case_grid *self, wadg_status status, wadg_error *error) {
  char context[WADG_PATH_SIZE] = "";
  wadg_append(context, sizeof context, "cannot use the grid %s", self->name);
  if (status != WADG_OK) wadg_add_context(error, context);
  return status;
}

static wadg_status share(wadg_case_grid *self, wadg_error *error) {
  wadg_stored_array *array = &self->array;
  const bool is_root = wadg_rank() == 0;
  WADG_TOGETHER(is_root ? wadg_read_array(self->path, self->dataset, array, error) : WADG_OK);
  wadg_broadcast(array, offsetof(wadg_stored_array, values));
  WADG_TOGETHER(is_root ? WADG_OK : wadg_array_allocate(array, error));
  wadg_broadcast(array->values, (size_t)wadg_array_bytes(array));
  if (!isnan(self->nodata)) wadg_mark_missing(array, self->nodata);
  return WADG_OK;
}

wadg_status wadg_case_read_grids(wadg_case *self, wadg_error *error) {
  for (int i = 0; i < self->grid_count; i++) {
    wadg_case_grid *grid = self->grids[i];
    WADG_TRY(wadg_at_key(self, grid->label, blame(grid, share(grid, error), error), error));
  }
  return WADG_OK;
}

static wadg_status place(wadg_case_grid *self, int dimension, wadg_error *error) {
  WADG_CHECK_INPUT(!self->given_dimension || self->given_dimension == dimension,
                   "its origin and its spacing must have %d number%s here, not %d", dimension,
                   dimension == 1 ? "" : "s", self->given_dimension);
  self->placement.dimension = dimension;
  WADG_TRY(wadg_place_array(&self->array, &self->placement, &self->grid, self->account,
                            sizeof self->account, error));
  self->grid.is_nearest = self->is_nearest;
  self->summary = wadg_grid_summarise(&self->grid);
  return WADG_OK;
}

wadg_status wadg_place_grid(wadg_case_grid *self, int dimension, wadg_error *error) {
  return self->grid.dimension == dimension ? WADG_OK
                                           : blame(self, place(self, dimension, error), error);
}
