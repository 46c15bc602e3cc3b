#include "bindings.h"

#include "numerics/operators.h"

#include <jansson.h>
#include <lauxlib.h>
#include <xxhash.h>

/* What a call holds. Lua owns it, so an error's long jump leaks nothing. */
typedef struct {
  wadg_operator_request request;
  wadg_operators operators;
  wadg_rule rule;
  json_t *json;
  char *text;
  wadg_error error;
} holdings;

static int release(lua_State *lua) {
  holdings *held = lua_touserdata(lua, 1);
  for (int i = 0; i < WADG_RULES; i++) wadg_rule_destroy(&held->request.given[i]);
  wadg_operators_destroy(&held->operators);
  wadg_rule_destroy(&held->rule);
  json_decref(held->json);
  free(held->text);
  return 0;
}

static holdings *hold(lua_State *lua) {
  holdings *held = memset(lua_newuserdatauv(lua, sizeof *held, 0), 0, sizeof *held);
  lua_newtable(lua);
  lua_pushcfunction(lua, release);
  lua_setfield(lua, -2, "__close");
  lua_setmetatable(lua, -2);
  lua_toclose(lua, -1);
  return held;
}

static void check(lua_State *lua, wadg_status status, const holdings *held) {
  if (status == WADG_OK) return;
  lua_pushstring(lua, held->error.message);
  lua_error(lua);
}

static wadg_shape shape_at(lua_State *lua, int index) {
  return (wadg_shape)luaL_checkoption(lua, index, NULL,
                                      (const char *[]){"tri", "quad", "tet", "hex", NULL});
}

static void push_row(lua_State *lua, const double *values, size_t count) {
  lua_createtable(lua, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    lua_pushnumber(lua, values[i]);
    lua_rawseti(lua, -2, (lua_Integer)i + 1);
  }
}

static void push_matrix(lua_State *lua, const double *values, size_t rows, size_t columns) {
  lua_createtable(lua, (int)rows, 0);
  for (size_t i = 0; i < rows; i++) {
    push_row(lua, values + i * columns, columns);
    lua_rawseti(lua, -2, (lua_Integer)i + 1);
  }
}

static void read_row(lua_State *lua, int count, double *values) {
  for (int i = 0; i < count; i++) {
    lua_geti(lua, -1, i + 1);
    values[i] = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
  }
  lua_pop(lua, 1);
}

/* Reads {points, weights} from the top of the stack. The Lua side has checked its form. */
static void read_rule(lua_State *lua, wadg_rule *rule, holdings *held) {
  lua_getfield(lua, -1, "points");
  lua_geti(lua, -1, 1);
  const int count = (int)luaL_len(lua, -2), dimension = (int)luaL_len(lua, -1);
  lua_pop(lua, 1);
  check(lua, wadg_rule_allocate(count, dimension, rule, &held->error), held);
  for (; rule->count < count; rule->count++) {
    lua_geti(lua, -1, rule->count + 1);
    read_row(lua, dimension, rule->points + rule->count * dimension);
  }
  lua_pop(lua, 1);
  lua_getfield(lua, -1, "weights");
  read_row(lua, count, rule->weights);
}

/* operators(element, order, geometry_order, face_nodes, degrees, rules, piola) */
static int operators(lua_State *lua) {
  lua_settop(lua, 7);
  holdings *held = hold(lua);
  wadg_operator_request *request = &held->request;
  request->shape = shape_at(lua, 1);
  request->order = (int)luaL_checkinteger(lua, 2);
  request->geometry_order = (int)luaL_checkinteger(lua, 3);
  request->face_nodes = lua_toboolean(lua, 4);
  request->piola = lua_toboolean(lua, 7);
  for (int i = 0; i < WADG_RULES; i++) {
    lua_geti(lua, 5, i + 1);
    request->degrees[i] = (int)lua_tointeger(lua, -1);
    if (lua_geti(lua, 6, i + 1) == LUA_TTABLE) read_rule(lua, &request->given[i], held);
    lua_pop(lua, 2);
  }
  check(lua, wadg_operators_create(request, &held->operators, &held->error), held);
  lua_newtable(lua);
  for (int i = 0; i < held->operators.count; i++) {
    const gsl_matrix *matrix = held->operators.entries[i].matrix;
    push_matrix(lua, matrix->data, matrix->size1, matrix->size2);
    lua_setfield(lua, -2, held->operators.entries[i].name);
  }
  return 1;
}

/* rule(element, degree) */
static int rule(lua_State *lua) {
  const wadg_shape shape = shape_at(lua, 1);
  const lua_Integer degree = luaL_checkinteger(lua, 2);
  holdings *held = hold(lua);
  check(lua, wadg_rule_create(shape, (int)WADG_MIN(degree, INT_MAX), &held->rule, &held->error),
        held);
  lua_newtable(lua);
  push_matrix(lua, held->rule.points, held->rule.count, held->rule.dimension);
  lua_setfield(lua, -2, "points");
  push_row(lua, held->rule.weights, held->rule.count);
  lua_setfield(lua, -2, "weights");
  return 1;
}

/* nodes(element, order) */
static int nodes(lua_State *lua) {
  const wadg_shape shape = shape_at(lua, 1);
  const lua_Integer order = luaL_checkinteger(lua, 2);
  luaL_argcheck(lua, order >= 1 && order <= WADG_MAX_ORDER, 2, "out of range");
  const size_t count = wadg_space_size(shape, (int)order),
               dimension = wadg_topology_of(shape)->dimension;
  double *points = lua_newuserdatauv(lua, count * dimension * sizeof *points, 0);
  wadg_nodes(shape, (int)order, points);
  push_matrix(lua, points, count, dimension);
  return 1;
}

static void set_index_rows(lua_State *lua, const char *name,
                           const int (*rows)[WADG_MAX_FACE_VERTICES], int count, int width) {
  double values[WADG_LINK_STRIDE * WADG_MAX_FACE_VERTICES] = {0};
  for (int i = 0; i < count; i++)
    for (int j = 0; j < width; j++) values[i * width + j] = rows[i][j];
  push_matrix(lua, values, count, width);
  lua_setfield(lua, -2, name);
}

/* topology(element) */
static int topology(lua_State *lua) {
  const wadg_topology *shape = wadg_topology_of(shape_at(lua, 1));
  lua_newtable(lua);
  set_index_rows(lua, "faces", shape->face, shape->faces, shape->face_vertices);
  set_index_rows(lua, "orientations", shape->orientation, shape->orientations,
                 shape->face_vertices);
  lua_newtable(lua);
  for (int v = 0; v < shape->vertices; v++) {
    push_row(lua, shape->vertex[v], shape->dimension);
    lua_rawseti(lua, -2, v + 1);
  }
  lua_setfield(lua, -2, "vertices");
  return 1;
}

/* Pops a value. A table with a first element is an array. Nothing here raises an error. */
static json_t *pop_json(lua_State *lua) {
  json_t *json = NULL;
  if (lua_isboolean(lua, -1)) {
    json = json_boolean(lua_toboolean(lua, -1));
  } else if (lua_type(lua, -1) == LUA_TNUMBER) {
    json = json_integer(llround(lua_tonumber(lua, -1)));
  } else if (lua_isstring(lua, -1)) {
    json = json_string(lua_tostring(lua, -1));
  } else if (lua_rawlen(lua, -1) > 0) {
    json = json_array();
    for (lua_Integer i = 1; lua_rawgeti(lua, -1, i) != LUA_TNIL; i++)
      json_array_append_new(json, pop_json(lua));
    lua_pop(lua, 1);
  } else {
    json = json_object();
    for (lua_pushnil(lua); lua_next(lua, -2);) {
      const char *key = lua_tostring(lua, -2);
      json_object_set_new(json, key, pop_json(lua));
    }
  }
  lua_pop(lua, 1);
  return json;
}

/* json(table): text with sorted keys and whole numbers */
static int json(lua_State *lua) {
  luaL_checkstack(lua, 64, NULL);
  holdings *held = hold(lua);
  lua_pushvalue(lua, 1);
  held->json = pop_json(lua);
  held->text = json_dumps(held->json, JSON_INDENT(1) | JSON_SORT_KEYS);
  if (!held->text) return luaL_error(lua, "out of memory");
  lua_pushfstring(lua, "%s\n", held->text);
  return 1;
}

/* hash(bytes) */
static int hash(lua_State *lua) {
  size_t size = 0;
  const char *bytes = luaL_checklstring(lua, 1, &size);
  char digits[17];
  snprintf(digits, sizeof digits, "%016llx", (unsigned long long)XXH64(bytes, size, 0));
  lua_pushstring(lua, digits);
  return 1;
}

/* read_text(path) */
static int read_text(lua_State *lua) {
  const char *path = luaL_checkstring(lua, 1);
  holdings *held = hold(lua);
  check(lua, wadg_read_text(path, &held->text, &held->error), held);
  lua_pushstring(lua, held->text);
  return 1;
}

int wadg_open_native(lua_State *lua) {
  static const luaL_Reg functions[] = {
      {"operators", operators}, {"rule", rule},           {"nodes", nodes}, {"topology", topology},
      {"json", json},           {"read_text", read_text}, {"hash", hash},   {NULL, NULL}};
  luaL_newlib(lua, functions);
  lua_pushliteral(lua, WADG_VERSION);
  lua_setfield(lua, -2, "version");
  lua_newtable(lua);
  for (const wadg_file *file = wadg_generator_files; file->name; file++) {
    lua_pushstring(lua, file->text);
    lua_setfield(lua, -2, file->name);
  }
  lua_setfield(lua, -2, "files");
  return 1;
}
