/* Reading the checked case table. These run inside wadg_protect. */
#ifndef WADG_LUA_ACCESS_H
#define WADG_LUA_ACCESS_H

#include "case.h"

#include <lauxlib.h>

/* Calls `function` with `user` as a light userdata, and turns a Lua error into a status. */
wadg_status wadg_protect(lua_State *lua, lua_CFunction function, void *user, wadg_error *error);
/* Zeroed memory that lives as long as the state. */
void *wadg_lua_memory(lua_State *lua, size_t count, size_t size);

/* A member of the table on top of the stack, or `otherwise` if it or the table is absent. */
double wadg_number_at(lua_State *lua, const char *key, double otherwise);
const char *wadg_text_at(lua_State *lua, const char *key, const char *otherwise);
bool wadg_flag_at(lua_State *lua, const char *key, bool otherwise);
void wadg_point_at(lua_State *lua, const char *key, double point[3]);
/* A number, a grid, or a function of x, y, z and t. `name` is for messages, and must last. */
wadg_field wadg_field_from(lua_State *lua, const char *key, const char *name);
/* The same for each of the list under "values". Returns how many. */
int wadg_fields_from(lua_State *lua, const char *name, const wadg_field **fields);
/* Makes such a field fail where it is seen to depend on t. `end_time` is negative if unknown. */
void wadg_require_steady(const wadg_field *field, double end_time);
/* A projection whose `user` is that of a field. */
wadg_projection wadg_project_by_function;

/* The extent and the topography of the case on top of the stack. */
void wadg_read_box(lua_State *lua, wadg_case *self);
/* The signal of the source on top of the stack. `frequency` is as in wadg_case. */
wadg_field wadg_signal_from(lua_State *lua, double *frequency);
/* read_sound(path, channel): the samples and their rate. Channel 0 asks that all be the same. */
int wadg_read_sound(lua_State *lua);
int wadg_open_case_native(lua_State *lua);

/* The call of a case's function that is under way, which seeds any random numbers that it draws. */
typedef struct {
  bool is_new_call;
  int function, function_count;
  double arguments[4];
  uint64_t salt; /* from the case's own seed */
} wadg_chance;
static inline wadg_chance *wadg_chance_of(lua_State *lua) {
  return *(wadg_chance **)lua_getextraspace(lua);
}

#endif
