/* The `native` module: numerics, JSON and embedded files, for the generator's Lua. */
#ifndef WADG_BINDINGS_H
#define WADG_BINDINGS_H

#include <lua.h>
#include <wadg/status.h>

/* The Lua modules and templates. The list ends with a NULL name. */
extern const wadg_file wadg_generator_files[];

int wadg_open_native(lua_State *lua);

#endif
