#include "lua_access.h"

#include <math.h>

typedef struct {
  lua_State *lua;
  int reference, number;
  const char *name;
} callback;

static wadg_status pop_failure(lua_State *lua, wadg_error *error) {
  wadg_describe(error, "%s",
                lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1)
                                                 : "the case file raised an error");
  lua_pop(lua, 1);
  return WADG_ERROR_INPUT;
}

wadg_status wadg_protect(lua_State *lua, lua_CFunction function, void *user, wadg_error *error) {
  lua_pushcfunction(lua, function);
  lua_pushlightuserdata(lua, user);
  return lua_pcall(lua, 1, 0, 0) == LUA_OK ? WADG_OK : pop_failure(lua, error);
}

void *wadg_lua_memory(lua_State *lua, size_t count, size_t size) {
  void *memory = memset(lua_newuserdatauv(lua, count * size, 0), 0, count * size);
  luaL_ref(lua, LUA_REGISTRYINDEX);
  return memory;
}

static int push_member(lua_State *lua, const char *key) {
  if (lua_istable(lua, -1)) return lua_getfield(lua, -1, key);
  lua_pushnil(lua);
  return LUA_TNIL;
}

double wadg_number_at(lua_State *lua, const char *key, double otherwise) {
  const double value = push_member(lua, key) == LUA_TNUMBER ? lua_tonumber(lua, -1) : otherwise;
  lua_pop(lua, 1);
  return value;
}

const char *wadg_text_at(lua_State *lua, const char *key, const char *otherwise) {
  const char *value = push_member(lua, key) == LUA_TSTRING ? lua_tostring(lua, -1) : otherwise;
  lua_pop(lua, 1);
  return value;
}

bool wadg_flag_at(lua_State *lua, const char *key, bool otherwise) {
  const bool value = push_member(lua, key) == LUA_TBOOLEAN ? lua_toboolean(lua, -1) : otherwise;
  lua_pop(lua, 1);
  return value;
}

void wadg_point_at(lua_State *lua, const char *key, double point[3]) {
  const bool present = push_member(lua, key) == LUA_TTABLE;
  for (int d = 0; present && d < 3; d++) {
    lua_geti(lua, -1, d + 1);
    point[d] = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
  }
  lua_pop(lua, 1);
}

/* Results past the required ones are left alone if the function does not return them. */
static wadg_status call(const callback *self, const double position[3], double time, int required,
                        int count, double *results, wadg_error *error) {
  lua_State *lua = self->lua;
  const double arguments[4] = {position[0], position[1], position[2], time};
  wadg_chance *chance = wadg_chance_of(lua);
  chance->is_new_call = true;
  chance->function = self->number;
  memcpy(chance->arguments, arguments, sizeof arguments);
  lua_rawgeti(lua, LUA_REGISTRYINDEX, self->reference);
  for (int i = 0; i < 4; i++) lua_pushnumber(lua, arguments[i]);
  if (lua_pcall(lua, 4, count, 0) != LUA_OK) return pop_failure(lua, error);
  bool valid = true;
  for (int i = 0; i < count; i++) {
    const bool is_number = lua_type(lua, i - count) == LUA_TNUMBER;
    if (is_number) results[i] = lua_tonumber(lua, i - count);
    valid = valid && (is_number ? isfinite(results[i]) : i >= required);
  }
  lua_pop(lua, count);
  WADG_CHECK_INPUT(valid, "the function for %s does not return %s at (%g, %g, %g), t = %g",
                   self->name, count == 1 ? "a finite number" : "finite coordinates", arguments[0],
                   arguments[1], arguments[2], time);
  return WADG_OK;
}

static wadg_status evaluate(void *user, const double position[3], double time, double *value,
                            wadg_error *error) {
  return call(user, position, time, 1, 1, value, error);
}

wadg_status wadg_project_by_function(void *user, double *point, wadg_error *error) {
  return call(user, point, 0, 2, 3, point, error);
}

static wadg_field pop_field(lua_State *lua, const char *name) {
  if (!lua_isfunction(lua, -1)) {
    const wadg_field constant = {.constant =
                                     lua_type(lua, -1) == LUA_TNUMBER ? lua_tonumber(lua, -1) : 0};
    lua_pop(lua, 1);
    return constant;
  }
  callback *self = wadg_lua_memory(lua, 1, sizeof *self);
  *self = (callback){lua, luaL_ref(lua, LUA_REGISTRYINDEX), wadg_chance_of(lua)->function_count++,
                     name};
  return (wadg_field){0, evaluate, self};
}

wadg_field wadg_field_from(lua_State *lua, const char *key, const char *name) {
  push_member(lua, key);
  return pop_field(lua, name);
}

int wadg_fields_from(lua_State *lua, const char *name, const wadg_field **fields) {
  push_member(lua, "values");
  const int count = (int)lua_rawlen(lua, -1);
  wadg_field *each = wadg_lua_memory(lua, count, sizeof *each);
  for (int i = 0; i < count; i++) {
    lua_geti(lua, -1, i + 1);
    each[i] = pop_field(lua, name);
  }
  lua_pop(lua, 1);
  *fields = each;
  return count;
}
