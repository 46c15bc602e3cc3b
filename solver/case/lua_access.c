#include "lua_access.h"

#include <math.h>
#include <xxhash.h>

typedef struct {
  lua_State *lua;
  int reference, number;
  const char *name;
  bool is_steady;  /* it could read t, and must not depend on it */
  double end_time; /* of the run, or negative if that is not known */
} callback;

wadg_status wadg_protect(lua_State *lua, lua_CFunction function, void *user, wadg_error *error) {
  lua_pushcfunction(lua, function);
  lua_pushlightuserdata(lua, user);
  return wadg_limited_call(lua, 1, 0, error);
}

void *wadg_lua_memory(lua_State *lua, size_t count, size_t size) {
  wadg_exempt_memory(count * size);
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
static wadg_status call_at(const callback *self, const double position[3], double time,
                           int required, int count, double *results, wadg_error *error) {
  lua_State *lua = self->lua;
  const double arguments[4] = {position[0], position[1], position[2], time};
  wadg_chance *chance = wadg_chance_of(lua);
  chance->is_new_call = true;
  chance->function = self->number;
  memcpy(chance->arguments, arguments, sizeof arguments);
  if (self->is_steady) chance->arguments[3] = 0;
  lua_rawgeti(lua, LUA_REGISTRYINDEX, self->reference);
  for (int i = 0; i < 4; i++) lua_pushnumber(lua, arguments[i]);
  WADG_TRY(wadg_limited_call(lua, 4, count, error));
  bool valid = true;
  for (int i = 0; i < count; i++) {
    const bool is_number = lua_type(lua, i - count) == LUA_TNUMBER;
    if (is_number) results[i] = lua_tonumber(lua, i - count);
    valid = valid && (is_number ? isfinite(results[i]) : i >= required);
  }
  lua_pop(lua, count);
  WADG_CHECK_INPUT(valid, "the function for %s does not return %s at (%.10g, %.10g, %.10g), t = %g",
                   self->name, count == 1 ? "a finite number" : "finite coordinates", arguments[0],
                   arguments[1], arguments[2], time);
  return WADG_OK;
}

/* Each position has its own, so a mesh's points between them try the whole run, and its start the
   more closely. */
static double another_time(const callback *self, const double position[3]) {
  uint64_t seed = XXH64(position, 3 * sizeof *position, 0);
  const double share = wadg_random(&seed);
  if (self->end_time < 0) return pow(10, 27 * share - 18);
  return self->end_time * (wadg_random(&seed) < 0.75 ? share : pow(1e-6, share));
}

static wadg_status call(const callback *self, const double position[3], double time, int required,
                        int count, double *results, wadg_error *error) {
  const double x[3] = {position[0], position[1], position[2]}; /* the results may replace it */
  WADG_TRY(call_at(self, x, time, required, count, results, error));
  if (!self->is_steady) return WADG_OK;
  const double later = another_time(self, x);
  const size_t bytes = count * sizeof *results;
  double other[3];
  memcpy(other, results, bytes);
  if (call_at(self, x, later, required, count, other, NULL) == WADG_OK &&
      memcmp(other, results, bytes) == 0)
    return WADG_OK;
  /* A function that keeps a state differs at the same time too. */
  WADG_TRY(call_at(self, x, time, required, count, other, error));
  WADG_CHECK_INPUT(
      memcmp(other, results, bytes) != 0,
      "%s cannot vary in time, but at (%.10g, %.10g, %.10g) its function gives another value at "
      "t = %g than at t = 0. Only a signal and an exact solution may depend on t",
      self->name, x[0], x[1], x[2], later);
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
    const wadg_field *grid = lua_touserdata(lua, -1);
    const double constant = lua_type(lua, -1) == LUA_TNUMBER ? lua_tonumber(lua, -1) : 0;
    lua_pop(lua, 1);
    return grid ? *grid : (wadg_field){.constant = constant};
  }
  callback *self = wadg_lua_memory(lua, 1, sizeof *self);
  *self = (callback){
      lua, luaL_ref(lua, LUA_REGISTRYINDEX), wadg_chance_of(lua)->function_count++, name, false, 0};
  return (wadg_field){0, evaluate, self};
}

void wadg_require_steady(const wadg_field *field, double end_time) {
  callback *self = field->user;
  lua_Debug facts;
  if (field->evaluate != evaluate) return;
  lua_rawgeti(self->lua, LUA_REGISTRYINDEX, self->reference);
  lua_getinfo(self->lua, ">u", &facts);
  self->is_steady = facts.nparams >= 4 || facts.isvararg;
  self->end_time = end_time;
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
