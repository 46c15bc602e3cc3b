/* Limits on the memory and the processor time of a case's Lua state. A process has one such state,
   which only the thread that opened it may use. */
#ifndef WADG_LUA_LIMITS_H
#define WADG_LUA_LIMITS_H

#include "support.h"

#include <lua.h>

typedef struct {
  const char *name;          /* of the case file, for messages */
  double seconds, gigabytes; /* 0 for the defaults */
  int (*stop_signal)(void);  /* the signal that has asked the run to stop, or 0 */
} wadg_limits;

wadg_status wadg_open_limited_state(wadg_limits limits, lua_State **lua, wadg_error *error);
void wadg_close_limited_state(lua_State **lua);
/* Raises the limit on memory by what the solver itself keeps in the state. */
void wadg_exempt_memory(size_t bytes);
/* As lua_pcall. A failure leaves nothing on the stack. */
wadg_status wadg_limited_call(lua_State *lua, int arguments, int results, wadg_error *error);

#endif
