/* Builds the problem that a case describes on a mesh. */
#include "case_grids.h"
#include "lua_access.h"

#include <math.h>

typedef struct {
  wadg_case *self;
  const wadg_mesh *mesh;
  const char *name;
  /* How to curve: onto a named shape, or by a function. */
  const char *shape;
  wadg_field surface;
  wadg_sphere sphere;
  int curved_group;
  /* Of the sources and the receivers, under the box's top; not a number for a plain position. */
  double *source_depths, *receiver_depths, (*receivers)[3];
} binding;

static void push_groups(lua_State *lua, const wadg_mesh *mesh) {
  lua_newtable(lua);
  for (int g = 0; g < mesh->group_count; g++) {
    lua_newtable(lua);
    lua_pushstring(lua, mesh->groups[g].name);
    lua_setfield(lua, -2, "name");
    lua_pushinteger(lua, mesh->groups[g].tag);
    lua_setfield(lua, -2, "tag");
    lua_pushinteger(lua, mesh->groups[g].dimension);
    lua_setfield(lua, -2, "dimension");
    lua_rawseti(lua, -2, g + 1);
  }
}

/* Pushes a member of the case, and returns its length if it is a list. */
static int push_list(lua_State *lua, const char *key) {
  lua_settop(lua, 2);
  lua_getfield(lua, 2, key);
  return (int)lua_rawlen(lua, -1);
}

/* For each element, or each wall face, which entry of the list on the stack applies to it.
   `group_of` receives each entry's group. */
static int *assign(lua_State *lua, const binding *job, int entries, bool faces,
                   const int **group_of) {
  const wadg_mesh *mesh = job->mesh;
  const int per_element = faces ? wadg_topology_of(mesh->shape)->faces : 1,
            total = mesh->element_count * per_element;
  const char *what = faces ? "walls" : "materials";
  int *entry_of = wadg_lua_memory(lua, total, sizeof(int)),
      *groups = wadg_lua_memory(lua, entries, sizeof(int)), fallback = -1;
  memset(entry_of, -1, total * sizeof(int));
  *group_of = groups;
  for (int entry = 0; entry < entries; entry++) {
    lua_geti(lua, -1, entry + 1);
    groups[entry] = (int)wadg_number_at(lua, "group", -1);
    lua_pop(lua, 1);
    if (groups[entry] < 0) {
      fallback = entry;
      continue;
    }
    const wadg_mesh_group *group = &mesh->groups[groups[entry]];
    int applied = 0;
    job->self->is_wall[groups[entry]] = faces;
    for (const int *member = group->members; member < group->members + group->count; member++) {
      if (faces && wadg_mesh_is_periodic(mesh, *member)) continue;
      if (entry_of[*member] >= 0)
        luaL_error(lua, "%s: %s gives both '%s' and '%s', which overlap in element %I", job->name,
                   what, mesh->groups[groups[entry_of[*member]]].name, group->name,
                   (lua_Integer)mesh->tags[*member / per_element]);
      entry_of[*member] = entry;
      applied++;
    }
    if (!applied)
      luaL_error(lua, "%s: %s gives '%s', which holds no %s", job->name, what, group->name,
                 faces ? "faces that are not periodic" : "elements");
  }
  for (int i = 0; i < total; i++) {
    if (entry_of[i] >= 0) continue;
    if (fallback < 0 && (!faces || mesh->neighbors[i] == WADG_WALL))
      luaL_error(lua, "%s: %s does not cover element %I; add its group, or a 'default'", job->name,
                 what, (lua_Integer)mesh->tags[i / per_element]);
    entry_of[i] = WADG_MAX(fallback, 0);
  }
  return entry_of;
}

/* From the list on top of the stack. */
static wadg_quantities read_quantities(lua_State *lua) {
  const int count = (int)lua_rawlen(lua, -1);
  wadg_quantity *items = wadg_lua_memory(lua, count, sizeof *items);
  for (int i = 0; i < count; i++) {
    lua_geti(lua, -1, i + 1);
    items[i].name = wadg_text_at(lua, "name", "");
    items[i].count =
        wadg_fields_from(lua, wadg_text_at(lua, "label", items[i].name), &items[i].values);
    lua_pop(lua, 1);
  }
  return (wadg_quantities){count, items};
}

static void read_materials(lua_State *lua, const binding *job, wadg_physics *physics) {
  physics->medium_count = push_list(lua, "materials");
  if (!physics->medium_count) return;
  wadg_quantities *media = wadg_lua_memory(lua, physics->medium_count, sizeof *media);
  for (int m = 0; m < physics->medium_count; m++) {
    lua_geti(lua, -1, m + 1);
    lua_getfield(lua, -1, "value");
    media[m] = read_quantities(lua);
    for (const wadg_quantity *key = media[m].items; key < media[m].items + media[m].count; key++)
      for (int i = 0; i < key->count; i++)
        wadg_require_steady(&key->values[i], job->self->settings.end_time);
    lua_pop(lua, 2);
  }
  physics->media = media;
  job->self->problem.material_of =
      assign(lua, job, physics->medium_count, false, &job->self->group_of_medium);
}

static void read_walls(lua_State *lua, const binding *job, wadg_physics *physics) {
  physics->wall_count = push_list(lua, "walls");
  if (!physics->wall_count) return;
  wadg_wall *walls = wadg_lua_memory(lua, physics->wall_count, sizeof *walls);
  for (int w = 0; w < physics->wall_count; w++) {
    lua_geti(lua, -1, w + 1);
    lua_getfield(lua, -1, "value");
    walls[w] = (wadg_wall){wadg_text_at(lua, "name", ""), wadg_number_at(lua, "value", 0)};
    lua_pop(lua, 2);
  }
  physics->walls = walls;
  physics->wall_of = assign(lua, job, physics->wall_count, true, &job->self->group_of_wall);
}

/* That of the source on top of the stack. */
static wadg_load read_load(lua_State *lua) {
  wadg_load load = {0};
  if (lua_getfield(lua, -1, "load") == LUA_TTABLE) {
    const wadg_field *values = NULL;
    load.name = wadg_text_at(lua, "name", "");
    load.count = wadg_fields_from(lua, load.name, &values);
    double *components = wadg_lua_memory(lua, load.count, sizeof *components);
    for (int i = 0; i < load.count; i++) components[i] = values[i].constant;
    load.components = components;
  }
  lua_pop(lua, 1);
  return load;
}

static void read_exact(lua_State *lua, wadg_case *self) {
  self->exact_count = push_list(lua, "exact");
  const wadg_quantities given = read_quantities(lua);
  self->exact = wadg_lua_memory(lua, given.count, sizeof *self->exact);
  for (int i = 0; i < given.count; i++) {
    lua_geti(lua, -1, i + 1);
    self->exact[i] =
        (wadg_solution){(int)wadg_number_at(lua, "field", 0), given.items[i].values[0]};
    lua_pop(lua, 1);
  }
}

static void read_equation(lua_State *lua, wadg_case *self) {
  wadg_request *request = &self->settings.request;
  lua_pushvalue(lua, 2);
  /* The Piola form conserves no mapped block, so Maxwell's equations conserve in the other. */
  self->has_piola = wadg_flag_at(lua, "has_piola", false) &&
                    !(self->settings.conserve && wadg_flag_at(lua, "is_covariant", false));
  push_list(lua, "request");
  request->equation = wadg_text_at(lua, "equation", NULL);
  request->equation_text = wadg_text_at(lua, "equation_text", NULL);
  request->anisotropic = wadg_flag_at(lua, "anisotropic", false);
}

static wadg_lines read_lines(lua_State *lua, const char *key) {
  const int count = push_list(lua, key);
  const char **items = wadg_lua_memory(lua, count, sizeof(char *));
  for (int i = 0; i < count; i++) {
    lua_geti(lua, -1, i + 1);
    items[i] = lua_tostring(lua, -1);
    lua_pop(lua, 1);
  }
  return (wadg_lines){count, items};
}

/* That of the source or receiver on top of the stack. */
static wadg_side read_side(lua_State *lua, const wadg_mesh *mesh) {
  const int group = (int)wadg_number_at(lua, "group", -1);
  wadg_side side = {.group = group < 0 ? NULL : &mesh->groups[group]};
  wadg_point_at(lua, "side", side.direction);
  return side;
}

/* That of the source or receiver on top of the stack. Returns its depth. */
static double read_position(lua_State *lua, double position[3]) {
  wadg_point_at(lua, "position", position);
  lua_getfield(lua, -1, "position");
  const double depth = wadg_number_at(lua, "depth", NAN);
  lua_pop(lua, 1);
  return depth;
}

static void read_probes(lua_State *lua, binding *job) {
  wadg_case *self = job->self;
  wadg_problem *problem = &self->problem;
  problem->source_count = push_list(lua, "sources");
  wadg_source *sources = wadg_lua_memory(lua, problem->source_count, sizeof *sources);
  wadg_load *loads = wadg_lua_memory(lua, problem->source_count, sizeof *loads);
  wadg_side *sides = wadg_lua_memory(lua, problem->source_count, sizeof *sides);
  problem->source_sides = sides;
  self->frequencies = wadg_lua_memory(lua, problem->source_count, sizeof(double));
  job->source_depths = wadg_lua_memory(lua, problem->source_count, sizeof(double));
  for (int s = 0; s < problem->source_count; s++) {
    lua_geti(lua, -1, s + 1);
    job->source_depths[s] = read_position(lua, sources[s].position);
    sources[s].profile = wadg_field_from(lua, "profile", "a source's profile");
    wadg_require_steady(&sources[s].profile, self->settings.end_time);
    loads[s] = read_load(lua);
    sides[s] = read_side(lua, problem->mesh);
    sources[s].signal = wadg_signal_from(lua, &self->frequencies[s]);
    lua_pop(lua, 1);
  }
  problem->sources = self->played_sources = sources;
  self->given_sources = wadg_lua_memory(lua, problem->source_count, sizeof *sources);
  self->physics.loads = loads;
  problem->receiver_count = push_list(lua, "receivers");
  job->receivers = wadg_lua_memory(lua, problem->receiver_count, sizeof *job->receivers);
  job->receiver_depths = wadg_lua_memory(lua, problem->receiver_count, sizeof(double));
  const char **names = wadg_lua_memory(lua, problem->receiver_count, sizeof(char *));
  problem->receiver_sides = sides = wadg_lua_memory(lua, problem->receiver_count, sizeof *sides);
  for (int r = 0; r < problem->receiver_count; r++) {
    lua_geti(lua, -1, r + 1);
    job->receiver_depths[r] = read_position(lua, job->receivers[r]);
    sides[r] = read_side(lua, problem->mesh);
    names[r] = wadg_text_at(lua, "name", "");
    lua_pop(lua, 1);
  }
  problem->receiver_names = names;
  problem->receivers = (const double(*)[3])job->receivers;
}

static int bind_protected(lua_State *lua) {
  binding *job = lua_touserdata(lua, 1);
  wadg_physics *physics = &job->self->physics;
  lua_getfield(lua, LUA_REGISTRYINDEX, "case");
  job->name = wadg_text_at(lua, "name", "");
  lua_getfield(lua, LUA_REGISTRYINDEX, "bind");
  lua_pushvalue(lua, 2);
  lua_pushinteger(lua, wadg_topology_of(job->mesh->shape)->dimension);
  push_groups(lua, job->mesh);
  lua_call(lua, 3, 0);

  job->self->problem.mesh = job->mesh;
  job->self->problem.physics = physics;
  job->self->is_wall = wadg_lua_memory(lua, job->mesh->group_count, sizeof(int));
  read_equation(lua, job->self);
  job->self->warnings = read_lines(lua, "warnings");
  job->self->signal_files = read_lines(lua, "signal_files");
  read_exact(lua, job->self);
  read_materials(lua, job, physics);
  read_walls(lua, job, physics);
  read_probes(lua, job);
  push_list(lua, "initial");
  physics->initial = read_quantities(lua);
  push_list(lua, "curve");
  job->shape = wadg_text_at(lua, "surface", NULL);
  job->surface = wadg_field_from(lua, "surface", "curve.surface");
  wadg_require_steady(&job->surface, job->self->settings.end_time);
  job->sphere.radius = wadg_number_at(lua, "radius", 1);
  wadg_point_at(lua, "centre", job->sphere.centre);
  job->curved_group = (int)wadg_number_at(lua, "group", -1);
  return 0;
}

static bool is_curved(const binding *job) {
  return job->self->settings.curve || job->shape || job->surface.evaluate;
}

static wadg_status settle(const binding *job, double depth, double position[3], wadg_error *error) {
  WADG_CHECK_INPUT(isnan(depth) || (job->self->box.cells[0] && !is_curved(job)),
                   "%s: a position's depth is from the top of domain = \"box\", so it goes with no "
                   "other mesh and no curve",
                   job->name);
  return wadg_settle_point(job->self, depth, position, error);
}

static wadg_status settle_points(const binding *job, wadg_error *error) {
  wadg_case *self = job->self;
  for (int s = 0; s < self->problem.source_count; s++) {
    wadg_source *source = &self->played_sources[s];
    if (!source->profile.evaluate)
      WADG_TRY(settle(job, job->source_depths[s], source->position, error));
    self->given_sources[s] = *source;
  }
  for (int r = 0; r < self->problem.receiver_count; r++)
    WADG_TRY(settle(job, job->receiver_depths[r], job->receivers[r], error));
  return WADG_OK;
}

static wadg_status curve(const binding *job, wadg_mesh *mesh, wadg_error *error) {
  const wadg_settings *settings = &job->self->settings;
  const int order = settings->request.geometry_order;
  const wadg_mesh_group *faces = job->curved_group < 0 ? NULL : &mesh->groups[job->curved_group];
  WADG_CHECK_INPUT(!job->self->box.topography || !is_curved(job),
                   "%s: give either topography or curve", job->name);
  if (settings->curve)
    return wadg_curve_round(mesh, order, settings->curve, NULL, (wadg_sphere){0}, error);
  if (job->shape) return wadg_curve_round(mesh, order, job->shape, faces, job->sphere, error);
  return job->surface.evaluate ? wadg_mesh_curve(mesh, order, faces, wadg_project_by_function,
                                                 job->surface.user, error)
                               : WADG_OK;
}

/* Acoustics keeps its released defaults unless `fast` is asked for. */
static void choose_defaults(wadg_case *self, const wadg_mesh *mesh) {
  wadg_settings *settings = &self->settings;
  wadg_request *request = &settings->request;
  const bool is_acoustic = request->equation && strcmp(request->equation, "acoustics") == 0;
  if (mesh->shape == WADG_QUAD || (settings->mass && strcmp(settings->mass, "exact") == 0))
    self->has_piola = false;
  self->form_is_given = request->form;
  if (!request->form) request->form = settings->fast && self->has_piola ? "piola" : "strong-weak";
  if (!settings->stepping) settings->stepping = settings->fast || !is_acoustic ? "fast" : "classic";
}

wadg_status wadg_case_bind(wadg_case *self, wadg_mesh *mesh, wadg_error *error) {
  binding job = {.self = self, .mesh = mesh};
  WADG_TRY(wadg_protect(self->lua, bind_protected, &job, error));
  choose_defaults(self, mesh);
  /* Curving comes first, since it takes all walls to be outer ones. */
  WADG_TRY(curve(&job, mesh, error));
  for (int g = 0; g < mesh->group_count; g++)
    if (self->is_wall[g]) self->interior_walls += wadg_mesh_separate(mesh, &mesh->groups[g]);
  WADG_TRY(settle_points(&job, error));
  return wadg_check_grids(self, error);
}

const char *wadg_name_of_medium(const wadg_case *self, int medium) {
  const int group = self->group_of_medium ? self->group_of_medium[medium] : -1;
  return group < 0 ? "default" : self->problem.mesh->groups[group].name;
}
