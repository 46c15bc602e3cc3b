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
/* A number, or a function of x, y, z and t. `name` is for messages, and must last. */
wadg_field wadg_field_from(lua_State *lua, const char *key, const char *name);
/* A projection whose `user` is that of a field. */
wadg_projection wadg_project_by_function;

#endif
