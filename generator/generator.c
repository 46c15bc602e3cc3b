/* Runs the generator's Lua in a protected call, and delivers the files that it returns. */
#include "bindings.h"
#include "support.h"

#include <errno.h>
#include <lauxlib.h>
#include <lualib.h>
#include <wadg/generator.h>

typedef struct {
  const wadg_request *request;
  const char *script, *folder;
  bool is_for_disk, is_for_runtime;
} job;

static void set_text(lua_State *lua, const char *key, const char *value) {
  lua_pushstring(lua, value);
  lua_setfield(lua, -2, key);
}

static void set_nonzero(lua_State *lua, const char *key, int value, bool is_flag) {
  if (!value) return;
  if (is_flag)
    lua_pushboolean(lua, true);
  else
    lua_pushinteger(lua, value);
  lua_setfield(lua, -2, key);
}

static void push_request(lua_State *lua, const wadg_request *request) {
  lua_newtable(lua);
  set_nonzero(lua, "order", request->order, false);
  set_nonzero(lua, "geometry_order", request->geometry_order, false);
  set_nonzero(lua, "under_integrate", request->under_integrate, true);
  set_nonzero(lua, "any_tau", request->any_tau, true);
  set_nonzero(lua, "lane_bytes", request->lane_bytes, false);
  set_nonzero(lua, "npy", request->export_npy, true);
  set_nonzero(lua, "anisotropic", request->anisotropic, true);
  set_nonzero(lua, "upwind", request->upwind, true);
  set_nonzero(lua, "collocated", request->collocated, true);
  set_text(lua, "equation", request->equation);
  set_text(lua, "equation_text", request->equation_text);
  set_text(lua, "bindings", request->bindings);
  set_text(lua, "form", request->form);
  set_text(lua, "element", request->element);
  set_text(lua, "geometry", request->geometry);
  set_text(lua, "precision", request->precision);
  set_text(lua, "target", request->target);
  set_text(lua, "prefix", request->prefix);
  set_text(lua, "templates", request->templates);
}

/* Makes each embedded NAME.lua loadable as wadggen.NAME, whatever its folder. */
static void preload_modules(lua_State *lua) {
  luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(lua, wadg_open_native);
  lua_setfield(lua, -2, "wadggen.native");
  for (const wadg_file *file = wadg_generator_files; file->name; file++) {
    if (strncmp(file->name, "generator/", strlen("generator/")) != 0) continue;
    char chunk[80];
    const char *stem = strrchr(file->name, '/') + 1;
    snprintf(chunk, sizeof chunk, "=wadggen.%.*s", (int)strcspn(stem, "."), stem);
    if (luaL_loadbuffer(lua, file->text, strlen(file->text), chunk) != LUA_OK) lua_error(lua);
    lua_setfield(lua, -2, chunk + 1);
  }
}

static void push_module(lua_State *lua, const char *name) {
  lua_getglobal(lua, "require");
  lua_pushstring(lua, name);
  lua_call(lua, 1, 1);
}

/* Where run leaves its lists on the stack. ownership.lua describes their items. */
enum { OUTPUTS = 1, SET_FOLDERS, WARNINGS, CLEARANCES };

static int run_protected(lua_State *lua) {
  const job *work = lua_touserdata(lua, 1);
  luaL_openlibs(lua);
  preload_modules(lua);
  push_module(lua, "wadggen.main");
  push_request(lua, work->request);
  lua_pushstring(lua, work->script);
  lua_pushstring(lua, work->folder);
  lua_pushboolean(lua, work->is_for_runtime);
  lua_call(lua, 4, 3);
  for (int i = 1; work->request->note && lua_rawgeti(lua, -1, i) != LUA_TNIL; i++) {
    work->request->note(work->request->user, lua_tostring(lua, -1));
    lua_pop(lua, 1);
  }
  if (work->request->note) lua_pop(lua, 1);
  if (!work->is_for_disk) return 3;
  push_module(lua, "wadggen.ownership");
  lua_pushvalue(lua, -4);
  lua_call(lua, 1, 1);
  return 4;
}

static void close_lua(lua_State **lua) {
  if (*lua) lua_close(*lua);
}

static wadg_status run(job work, lua_State **lua, wadg_error *error) {
  WADG_C_LOCALE;
  WADG_CHECK_MEMORY(*lua = luaL_newstate());
  lua_pushcfunction(*lua, run_protected);
  lua_pushlightuserdata(*lua, &work);
  if (lua_pcall(*lua, 1, 4, 0) == LUA_OK) return WADG_OK;
  const char *message = lua_isstring(*lua, -1) ? lua_tostring(*lua, -1) : "the script failed";
  static const char usage[] = "usage: ";
  if (strncmp(message, usage, strlen(usage)) == 0)
    return WADG_FAILURE(WADG_ERROR_USAGE, "%s", message + strlen(usage));
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s", message);
}

typedef struct {
  const char *folder, *name, *bytes;
  size_t size;
} output;

/* The strings stay alive in the list at the bottom of the stack. */
static output output_at(lua_State *lua, int index) {
  output file = {0};
  lua_rawgeti(lua, OUTPUTS, index + 1);
  for (int i = 1; i <= 3; i++) lua_rawgeti(lua, -i, i);
  file.folder = lua_tostring(lua, -3);
  file.name = lua_tostring(lua, -2);
  file.bytes = lua_tolstring(lua, -1, &file.size);
  lua_pop(lua, 4);
  return file;
}

static wadg_status generate_in_memory(const wadg_request *request, bool is_for_runtime,
                                      wadg_sources *result, wadg_error *error) {
  wadg_request text_only = *request;
  text_only.export_npy = 0;
  WADG_CLEANUP(close_lua) lua_State *lua = NULL;
  WADG_TRY(run((job){&text_only, NULL, NULL, false, is_for_runtime}, &lua, error));
  WADG_CLEANUP(wadg_sources_destroy) wadg_sources sources = {0};
  const int count = (int)lua_rawlen(lua, OUTPUTS);
  WADG_ALLOCATE(sources.files, count);
  while (sources.count < count) {
    const output file = output_at(lua, sources.count);
    wadg_file *copy = &sources.files[sources.count++];
    WADG_CHECK_MEMORY(copy->name = wadg_format("%s", file.name));
    WADG_CHECK_MEMORY(copy->text = wadg_format("%s", file.bytes));
  }
  *result = sources;
  memset(&sources, 0, sizeof sources);
  return WADG_OK;
}

wadg_status wadg_generate(const wadg_request *request, wadg_sources *sources, wadg_error *error) {
  return generate_in_memory(request, false, sources, error);
}

wadg_status wadg_generate_for_runtime(const wadg_request *request, wadg_sources *sources,
                                      wadg_error *error) {
  return generate_in_memory(request, true, sources, error);
}

void wadg_sources_destroy(wadg_sources *sources) {
  for (int i = 0; i < sources->count; i++) {
    free((char *)sources->files[i].name);
    free((char *)sources->files[i].text);
  }
  free(sources->files);
  *sources = (wadg_sources){0};
}

static wadg_status clear_the_way(lua_State *lua, const wadg_request *request, wadg_error *error) {
  for (int c = 1; lua_rawgeti(lua, CLEARANCES, c) != LUA_TNIL; c++) {
    for (int i = 1; i <= 3; i++) lua_rawgeti(lua, -i, i);
    const char *path = lua_tostring(lua, -3), *copy = lua_tostring(lua, -2);
    WADG_REQUIRE((copy ? rename(path, copy) : remove(path)) == 0, WADG_ERROR_SYSTEM,
                 "cannot move '%s' out of the way: %s", path, strerror(errno));
    if (copy && request->note) request->note(request->user, lua_tostring(lua, -1));
    lua_pop(lua, 4);
  }
  return WADG_OK;
}

static wadg_status write_outputs(lua_State *lua, const wadg_request *request, int count,
                                 wadg_draft *drafts, wadg_error *error) {
  for (int i = 0; i < count; i++) {
    const output file = output_at(lua, i);
    char path[WADG_PATH_SIZE], parent[WADG_PATH_SIZE];
    WADG_TRY(wadg_join_path(path, file.folder, file.name, error));
    wadg_parent_folder(parent, path);
    WADG_TRY(wadg_make_folders(parent, error));
    WADG_TRY(wadg_draft_open(&drafts[i], path, error));
    fwrite(file.bytes, 1, file.size, drafts[i].stream);
    WADG_TRY(wadg_draft_close(&drafts[i], error));
  }
  WADG_TRY(clear_the_way(lua, request, error));
  for (int i = 0; i < count; i++) WADG_TRY(wadg_draft_commit(&drafts[i], error));
  return WADG_OK;
}

wadg_status wadg_generate_folder(const wadg_request *request, const char *script,
                                 const char *folder, void (*report)(const char *folder),
                                 wadg_error *error) {
  WADG_CLEANUP(close_lua) lua_State *lua = NULL;
  WADG_TRY(run((job){request, script, folder, true, false}, &lua, error));
  const int count = (int)lua_rawlen(lua, OUTPUTS);
  WADG_SCRATCH(wadg_draft, drafts, count);
  const wadg_status status = write_outputs(lua, request, count, drafts, error);
  for (int i = 0; i < count; i++) wadg_draft_discard(&drafts[i]);
  WADG_TRY(status);
  for (int i = 1; report && lua_rawgeti(lua, SET_FOLDERS, i) != LUA_TNIL; i++) {
    report(lua_tostring(lua, -1));
    lua_pop(lua, 1);
  }
  return WADG_OK;
}
