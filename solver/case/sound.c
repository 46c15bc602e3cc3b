/* Reads a channel of a sound file, for the case's Lua modules. */
#include "lua_access.h"

#ifdef WADG_WITH_SNDFILE
#include <math.h>
#include <sndfile.h>

static int close_sound(lua_State *lua) {
  SNDFILE **file = lua_touserdata(lua, 1);
  if (*file) sf_close(*file);
  *file = NULL;
  return 0;
}

/* libsndfile reads what there is of a file that was cut short, and logs the size that it should
   have stated: of a WAV file's data, or of an RF64 or a W64 file. A streamed file states none. */
static bool is_truncated(SNDFILE *file) {
  static const char *const labels[] = {"\ndata : ", " Riff size : ", "\nriff : "};
  static const char doubt[] = " (should be ";
  char log[4096];
  sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
  for (int i = 0; i < WADG_COUNT(labels); i++) {
    char *at = strstr(log, labels[i]);
    if (!at) continue;
    const double stated = strtod(at + strlen(labels[i]), &at);
    if (stated > 0 && stated < 2e9 && strncmp(at, doubt, strlen(doubt)) == 0 &&
        stated > strtod(at + strlen(doubt), NULL))
      return true;
  }
  return false;
}

int wadg_read_sound(lua_State *lua) {
  const char *path = luaL_checkstring(lua, 1);
  const lua_Integer channel = luaL_checkinteger(lua, 2);
  SF_INFO info = {0};
  SNDFILE **file = lua_newuserdatauv(lua, sizeof(SNDFILE *), 0);
  *file = NULL;
  lua_newtable(lua);
  lua_pushcfunction(lua, close_sound);
  lua_setfield(lua, -2, "__close");
  lua_setmetatable(lua, -2);
  lua_toclose(lua, -1);
  *file = sf_open(path, SFM_READ, &info);
  if (!*file) return luaL_error(lua, "cannot read '%s': %s", path, sf_strerror(NULL));
  if (is_truncated(*file)) return luaL_error(lua, "it is truncated");
  if (channel > info.channels)
    return luaL_error(lua, "it has no channel %I, only %d", channel, info.channels);
  double *frame = lua_newuserdatauv(lua, info.channels * sizeof *frame, 0);
  lua_newtable(lua);
  for (lua_Integer i = 1; sf_readf_double(*file, frame, 1) == 1; i++) {
    for (int other = 1; !channel && other < info.channels; other++)
      if (frame[other] != frame[0])
        return luaL_error(lua, "its %d channels differ; give channel = 1 to %d", info.channels,
                          info.channels);
    const double value = frame[channel ? channel - 1 : 0];
    if (!isfinite(value)) return luaL_error(lua, "sample %I is not a finite number", i);
    lua_pushnumber(lua, value);
    lua_rawseti(lua, -2, i);
  }
  lua_pushinteger(lua, info.samplerate);
  return 2;
}
#else
int wadg_read_sound(lua_State *lua) {
  return luaL_error(lua, "this build has no libsndfile, so it cannot read WAV files");
}
#endif
