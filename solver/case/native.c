/* What the case's Lua modules need from C. */
#include "case_grids.h"
#include "lua_access.h"

#include <math.h>

static int bessel(lua_State *lua) {
  lua_pushnumber(lua, j0(luaL_checknumber(lua, 1)));
  return 1;
}

static int bessel_of_order(lua_State *lua) {
  const lua_Integer order = luaL_checkinteger(lua, 1);
  luaL_argcheck(lua, order >= -1000 && order <= 1000, 1, "the order is out of range");
  lua_pushnumber(lua, jn((int)order, luaL_checknumber(lua, 2)));
  return 1;
}

static int read_text(lua_State *lua) {
  char *text = NULL;
  wadg_error error;
  if (wadg_read_text(luaL_checkstring(lua, 1), &text, &error) != WADG_OK)
    return luaL_error(lua, "%s", error.message);
  lua_pushstring(lua, text);
  free(text);
  return 1;
}

/* Calls an upvalue with the arguments on the stack. */
static int pass_on(lua_State *lua, int upvalue) {
  lua_pushvalue(lua, lua_upvalueindex(upvalue));
  lua_insert(lua, 1);
  lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
  return lua_gettop(lua);
}

enum { RANDOM = 1, RANDOMSEED };

/* Ranks and restarts call a case's functions at different points and in different orders. So the
   numbers that one call draws depend on the function and its arguments, and on no earlier call. */
static int draw(lua_State *lua) {
  wadg_chance *chance = wadg_chance_of(lua);
  if (chance->is_new_call) {
    uint64_t seed = chance->salt + (uint64_t)chance->function;
    for (int i = 0; i < WADG_COUNT(chance->arguments); i++) {
      uint64_t bits = 0;
      memcpy(&bits, &(double){chance->arguments[i] + 0.0}, sizeof bits);
      seed = (uint64_t)(wadg_random(&seed) * 0x1p53) ^ bits;
    }
    lua_pushvalue(lua, lua_upvalueindex(RANDOMSEED));
    lua_pushinteger(lua, (lua_Integer)(wadg_random(&seed) * 0x1p53));
    lua_call(lua, 1, 0);
    chance->is_new_call = false;
  }
  return pass_on(lua, RANDOM);
}

/* Without a seed, Lua would take one from the clock. */
static int set_seed(lua_State *lua) {
  wadg_chance_of(lua)->is_new_call = false;
  if (lua_isnone(lua, 1)) lua_pushinteger(lua, 0);
  return pass_on(lua, RANDOMSEED);
}

int wadg_open_case_native(lua_State *lua) {
  static const luaL_Reg functions[] = {{"j0", bessel},           {"jn", bessel_of_order},
                                       {"read_text", read_text}, {"read_sound", wadg_read_sound},
                                       {"grid", wadg_new_grid},  {"random", draw},
                                       {"randomseed", set_seed}, {NULL, NULL}};
  *(wadg_chance **)lua_getextraspace(lua) = wadg_lua_memory(lua, 1, sizeof(wadg_chance));
  lua_newtable(lua);
  lua_getglobal(lua, "math");
  lua_getfield(lua, -1, "random");
  lua_getfield(lua, -2, "randomseed");
  lua_remove(lua, -3);
  luaL_setfuncs(lua, functions, 2);
  return 1;
}
