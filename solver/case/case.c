/* Loads a case, and merges its settings under the command line's. */
#include "case_grids.h"
#include "lua_access.h"

#include <lualib.h>
#include <math.h>
#include <unistd.h>

extern const wadg_file wadg_case_files[];

typedef struct {
  wadg_case *self;
  const char *name, *text, *folder; /* a built-in case has no folder */
} loading;

static const char *built_in(const char *name) {
  char path[128];
  snprintf(path, sizeof path, "solver/cases/%s.lua", name);
  const wadg_file *file = wadg_case_files;
  while (file->name && strcmp(file->name, path) != 0) file++;
  return file->text;
}

/* Makes the Lua modules of this folder, and the generator's that they share, loadable by name. */
static void preload_modules(lua_State *lua) {
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(lua, wadg_open_case_native);
  lua_setfield(lua, -2, "native");
  for (const wadg_file *file = wadg_case_files; file->name; file++) {
    if (strstr(file->name, "/cases/")) continue;
    char chunk[80];
    const char *stem = strrchr(file->name, '/') + 1;
    snprintf(chunk, sizeof chunk, "=%s%.*s", strstr(file->name, "generator/") ? "wadggen." : "",
             (int)strcspn(stem, "."), stem);
    if (luaL_loadbuffer(lua, file->text, strlen(file->text), chunk) != LUA_OK) lua_error(lua);
    lua_setfield(lua, -2, chunk + 1);
  }
  lua_pop(lua, 1);
}

static const char *beside_case(lua_State *lua, const loading *job, const char *path) {
  if (!path || path[0] == '/') return path;
  const char *joined = lua_pushfstring(lua, "%s/%s", job->folder, path);
  luaL_ref(lua, LUA_REGISTRYINDEX);
  return joined;
}

#define MERGE_TEXT(member, key) ((member) = (member) ? (member) : wadg_text_at(lua, key, NULL))
#define MERGE_NUMBER(member, key, unset)                                                           \
  ((member) = (member) != (unset) ? (member) : (__typeof__(member))wadg_number_at(lua, key, unset))
#define MERGE_FLAG(member, key) ((member) = (member) || wadg_flag_at(lua, key, false))

static void merge_output(lua_State *lua, const loading *job, wadg_settings *settings) {
  const bool has_receivers = lua_getfield(lua, -1, "receivers") == LUA_TTABLE;
  const bool has_output = lua_getfield(lua, -2, "output") == LUA_TTABLE;
  if (!settings->out && (has_receivers || has_output) && job->folder) {
    const char *slash = strrchr(job->name, '/'), *stem = slash ? slash + 1 : job->name,
               *dot = strrchr(stem, '.');
    char usual[WADG_PATH_SIZE];
    snprintf(usual, sizeof usual, "%.*s-out", (int)(dot ? (size_t)(dot - stem) : strlen(stem)),
             stem);
    const char *named = wadg_text_at(lua, "folder", NULL);
    settings->out = beside_case(lua, job, named ? named : usual);
    /* An installed case has no room beside it. */
    if (!named && access(job->folder, W_OK) != 0 && access(settings->out, W_OK) != 0)
      settings->out += strlen(job->folder) + 1;
  }
  MERGE_NUMBER(settings->every, "every", 0);
  MERGE_NUMBER(settings->sample, "sample", 0);
  MERGE_NUMBER(settings->checkpoint_seconds, "checkpoint_seconds", 0);
  MERGE_NUMBER(settings->scale, "scale", 0);
  MERGE_TEXT(settings->field, "field");
  MERGE_FLAG(settings->gmsh, "gmsh");
  MERGE_FLAG(settings->png, "png");
  settings->no_vtk = settings->no_vtk || !wadg_flag_at(lua, "vtk", true);
  if (has_output) lua_getfield(lua, -1, "slice");
  for (int axis = 0; axis < 3; axis++) {
    const double at = wadg_number_at(lua, (char[]){"xyz"[axis], '\0'}, NAN);
    if (isnan(at)) continue;
    settings->slice_axis = axis;
    settings->slice_at = at;
    settings->png = true;
  }
}

static void merge_settings(lua_State *lua, const loading *job, wadg_settings *settings) {
  const char *mesh = wadg_text_at(lua, "mesh", NULL);
  if (!settings->mesh && mesh && wadg_is_geo(mesh))
    luaL_error(
        lua, "%s: a .geo file is a program, so a case file cannot run it; give it with --mesh '%s'",
        job->name, beside_case(lua, job, mesh));
  if (!settings->mesh) settings->mesh = beside_case(lua, job, mesh);
  if (!settings->mesh) MERGE_NUMBER(settings->size, "size", 0);
  MERGE_TEXT(settings->domain, "domain");
  MERGE_TEXT(settings->mass, "mass");
  MERGE_TEXT(settings->stepping, "stepping");
  MERGE_NUMBER(settings->levels, "levels", 0);
  MERGE_FLAG(settings->fast, "fast");
  MERGE_TEXT(settings->request.element, "element");
  MERGE_TEXT(settings->request.form, "form");
  MERGE_TEXT(settings->request.precision, "precision");
  MERGE_NUMBER(settings->request.order, "order", 0);
  MERGE_NUMBER(settings->request.geometry_order, "geometry_order", 0);
  MERGE_NUMBER(settings->dimension, "dimension", 0);
  MERGE_NUMBER(settings->tau, "tau", -1);
  MERGE_NUMBER(settings->dt, "dt", 0);
  MERGE_FLAG(settings->under_integrate, "under_integrate");
  MERGE_FLAG(settings->untangle, "untangle");
  MERGE_FLAG(settings->conserve, "conserve");
  if (settings->end_time < 0 && settings->steps < 0) {
    MERGE_NUMBER(settings->end_time, "end_time", -1);
    MERGE_NUMBER(settings->steps, "steps", -1);
  }
  merge_output(lua, job, settings);
}

static int load_protected(lua_State *lua) {
  const loading *job = lua_touserdata(lua, 1);
  luaL_openlibs(lua);
  preload_modules(lua);
  lua_getglobal(lua, "require");
  lua_pushliteral(lua, "schema");
  lua_call(lua, 1, 1);
  lua_getfield(lua, -1, "bind");
  lua_setfield(lua, LUA_REGISTRYINDEX, "bind");
  lua_getfield(lua, -1, "load");
  lua_pushstring(lua, job->text);
  lua_pushstring(lua, job->name);
  lua_pushstring(lua, job->folder);
  lua_pushstring(lua, job->self->settings.request.equation);
  lua_call(lua, 4, 2);
  wadg_chance_of(lua)->salt = (uint64_t)lua_tointeger(lua, -1);
  lua_pop(lua, 1);
  lua_pushvalue(lua, -1);
  lua_setfield(lua, LUA_REGISTRYINDEX, "case");
  wadg_list_grids(lua, job->self);
  const int the_case = lua_gettop(lua);
  merge_settings(lua, job, &job->self->settings);
  lua_settop(lua, the_case);
  wadg_read_box(lua, job->self);
  return 0;
}

wadg_status wadg_case_load(wadg_case *self, const char *name, wadg_error *error) {
  loading job = {self, name, built_in(name), NULL};
  WADG_SCOPED char *text = NULL;
  char folder[WADG_PATH_SIZE];
  if (!job.text) {
    WADG_CHECK_INPUT(access(name, F_OK) == 0,
                     "there is no case file '%s', and the built-in cases are sphere, disk, box, "
                     "box-rigid and pulse",
                     name);
    WADG_TRY(wadg_read_text(name, &text, error));
    wadg_parent_folder(folder, name);
    job.text = text;
    job.folder = folder;
  }
  self->limits.name = name;
  WADG_TRY(wadg_open_limited_state(self->limits, &self->lua, error));
  WADG_TRY(wadg_protect(self->lua, load_protected, &job, error));

  wadg_settings *settings = &self->settings;
  wadg_request *request = &settings->request;
  if (!request->order) request->order = WADG_DEFAULT_ORDER;
  if (!request->geometry_order) request->geometry_order = request->order;
  if (!request->precision) request->precision = "f32";
  if (settings->tau < 0) settings->tau = 1;
  if (!settings->checkpoint_seconds) settings->checkpoint_seconds = 600;
  request->under_integrate = settings->under_integrate;
  WADG_CHECK_INPUT(settings->mesh || settings->domain,
                   "%s: it has no mesh; set mesh or domain, or give --mesh", name);
  WADG_CHECK_INPUT(settings->end_time >= 0 || settings->steps >= 0,
                   "%s: it has no end; set end_time or steps", name);
  return WADG_OK;
}

void wadg_case_destroy(wadg_case *self) {
  for (int i = 0; i < self->grid_count; i++) wadg_array_free(&self->grids[i]->array);
  wadg_close_limited_state(&self->lua);
  free(self->filters);
  free(self->made_mesh.bytes);
}
