/* A hook that stayed set would halve Lua's speed. So a thread watches for a call that lasts, and
   only then has the hook set, from a signal's handler, which is the one safe way. */
#include "lua_limits.h"

#include <lauxlib.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

static const double USUAL_SECONDS = 30, USUAL_GIGABYTES = 2;
/* What a call is given to finish once the run must end. */
static const double GRACE_SECONDS = 0.5;
static const long WATCH_NANOSECONDS = 50000000;

static struct {
  wadg_limits limits;
  lua_State *lua;
  size_t used_bytes, most_bytes;
  bool is_full; /* the limit refused the latest request that failed */
  /* Of the call in progress: when the hook last looked, and how long the user's code has run. */
  double last_look, spent;
  bool has_overrun; /* in any call */
  unsigned long calls;

  pthread_t owner, watcher;
  clockid_t owners_clock;
  pthread_mutex_t mutex;
  pthread_cond_t closing;
  bool is_watched;
  atomic_ulong running; /* the number of the call in progress, or 0 */
  atomic_ulong looks;
} state = {.mutex = PTHREAD_MUTEX_INITIALIZER, .closing = PTHREAD_COND_INITIALIZER};

static void *allocate(void *user, void *block, size_t old_size, size_t size) {
  (void)user;
  const size_t others = state.used_bytes - (block ? old_size : 0);
  if (size == 0) {
    free(block);
    state.used_bytes = others;
    return NULL;
  }
  const bool fits = size <= state.most_bytes - others;
  void *resized = fits ? realloc(block, size) : NULL;
  if (resized)
    state.used_bytes = others + size;
  else
    state.is_full = !fits;
  return resized;
}

void wadg_exempt_memory(size_t bytes) { state.most_bytes += bytes; }

static double processor_seconds(void) {
  struct timespec now = {0};
  clock_gettime(state.owners_clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The project's own modules, which read the signal files, are not named by a path. */
static bool find_users_code(lua_State *lua, lua_Debug *place) {
  enum { DEEPEST = 32 };
  for (int level = 0; level < DEEPEST && lua_getstack(lua, level, place); level++)
    if (lua_getinfo(lua, "Sl", place) && place->source[0] == '@') return true;
  return false;
}

static void look(lua_State *lua, lua_Debug *event) {
  (void)event;
  lua_sethook(lua, NULL, 0, 0);
  state.looks++;
  lua_Debug place;
  const double now = processor_seconds(), before = state.last_look;
  state.last_look = now;
  if (before == 0 || !find_users_code(lua, &place)) return;
  state.spent += now - before;
  const int stop = state.limits.stop_signal();
  if (state.spent <= (stop || state.has_overrun ? GRACE_SECONDS : state.limits.seconds)) return;
  state.has_overrun = true;
  char message[512];
  if (stop)
    snprintf(message, sizeof message, "stopped by signal %d in a function that had not returned",
             stop);
  else
    snprintf(message, sizeof message,
             "the case has not returned within its limit of %g s; look for a loop that never ends, "
             "or raise --case-seconds",
             state.limits.seconds);
  lua_pushfstring(lua, "%s:%d: %s", place.source + 1, place.currentline, message);
  lua_error(lua);
}

static void ask_for_look(int number) {
  (void)number;
  /* NOLINTNEXTLINE(bugprone-signal-handler): Lua allows this call in a handler. */
  if (state.lua) lua_sethook(state.lua, look, LUA_MASKCOUNT, 1);
}

/* No hook runs within a function of Lua's library, and so nothing can unwind it. */
static void abandon(void) {
  fprintf(stderr,
          "wadg: %s: a function of Lua's library, such as a pattern's match, has not returned "
          "within the case's limit of %g s; --case-seconds raises it\n",
          state.limits.name, state.limits.seconds);
  _exit(1);
}

static void *watch(void *user) {
  unsigned long running = 0, looks = 0;
  double answered = 0;
  pthread_mutex_lock(&state.mutex);
  while (state.is_watched) {
    struct timespec until = {0};
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + WATCH_NANOSECONDS) / 1000000000;
    until.tv_nsec = (until.tv_nsec + WATCH_NANOSECONDS) % 1000000000;
    pthread_cond_timedwait(&state.closing, &state.mutex, &until);
    const bool lasts = running && running == state.running;
    if (!lasts || looks != state.looks) answered = processor_seconds();
    running = state.running, looks = state.looks;
    if (processor_seconds() - answered > state.limits.seconds + GRACE_SECONDS) abandon();
    if (lasts) pthread_kill(state.owner, SIGVTALRM);
  }
  pthread_mutex_unlock(&state.mutex);
  return user;
}

/* The watcher takes none of the process's signals. */
static bool start_watcher(void) {
  struct sigaction action = {.sa_handler = ask_for_look, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(SIGVTALRM, &action, NULL);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  state.owner = pthread_self();
  state.is_watched = pthread_getcpuclockid(state.owner, &state.owners_clock) == 0;
  if (state.is_watched && pthread_create(&state.watcher, NULL, watch, NULL) != 0)
    state.is_watched = false;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return state.is_watched;
}

wadg_status wadg_open_limited_state(wadg_limits limits, lua_State **lua, wadg_error *error) {
  if (limits.seconds == 0) limits.seconds = USUAL_SECONDS;
  if (limits.gigabytes == 0) limits.gigabytes = USUAL_GIGABYTES;
  state.limits = limits;
  state.most_bytes = (size_t)(1e9 * limits.gigabytes);
  WADG_CHECK_MEMORY(*lua = state.lua = lua_newstate(allocate, NULL));
  WADG_REQUIRE(start_watcher(), WADG_ERROR_SYSTEM, "cannot start a thread to watch the case");
  return WADG_OK;
}

void wadg_close_limited_state(lua_State **lua) {
  pthread_mutex_lock(&state.mutex);
  const bool was_watched = state.is_watched;
  state.is_watched = false;
  pthread_cond_signal(&state.closing);
  pthread_mutex_unlock(&state.mutex);
  if (was_watched) pthread_join(state.watcher, NULL);
  state.lua = NULL;
  if (*lua) lua_close(*lua);
  *lua = NULL;
}

/* Lua's messages for its own limits name neither the file nor the limit. */
static void explain(const char *message, wadg_error *error) {
  const wadg_limits *limits = &state.limits;
  if (strstr(message, "not enough memory") && state.is_full)
    wadg_describe(error,
                  "%s: the case needs more memory than its limit of %g GB; look for a table or a "
                  "string that grows without end, or raise --case-gigabytes",
                  limits->name, limits->gigabytes);
  else if (strstr(message, "not enough memory"))
    wadg_describe(error, "%s: the system has no more memory for the case, which holds %.2g GB",
                  limits->name, 1e-9 * (double)state.used_bytes);
  else if (strstr(message, "C stack overflow"))
    wadg_describe(error, "%s: calls through Lua's library nest deeper than the limit of about 190",
                  limits->name);
  else if (strstr(message, "stack overflow"))
    wadg_describe(error, "%s: calls nest deeper than the limit of about 200,000", message);
  else
    wadg_describe(error, "%s", message);
}

wadg_status wadg_limited_call(lua_State *lua, int arguments, int results, wadg_error *error) {
  state.last_look = state.spent = 0;
  atomic_store_explicit(&state.running, ++state.calls, memory_order_relaxed);
  const int status = lua_pcall(lua, arguments, results, 0);
  atomic_store_explicit(&state.running, 0, memory_order_relaxed);
  if (status == LUA_OK) return WADG_OK;
  explain(lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1)
                                           : "the case file raised an error",
          error);
  lua_pop(lua, 1);
  return WADG_ERROR_INPUT;
}
