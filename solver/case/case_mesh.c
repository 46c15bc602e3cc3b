/* Finds or makes a case's mesh. */
#include "case_grids.h"
#include "parallel/parallel.h"

#include <strings.h>
#include <unistd.h>
#include <wadg/cubes.h>
#include <xxhash.h>

static bool has_ending(const char *path, const char *ending) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, ending) == 0;
}

bool wadg_is_geo(const char *path) { return has_ending(path, ".geo"); }

bool wadg_is_model(const char *path) {
  return wadg_is_geo(path) || has_ending(path, ".step") || has_ending(path, ".stp");
}

wadg_status wadg_open_mesh_file(const char *path, int order, double size, bool untangle,
                                wadg_mesh **mesh, wadg_error *error) {
  if (wadg_is_model(path))
    return (wadg_is_geo(path) ? wadg_mesh_run_geo : wadg_mesh_from_step)(path, order, size, mesh,
                                                                         error);
  WADG_REQUIRE(
      size == 0, WADG_ERROR_USAGE,
      "--size cannot change the mesh in '%s'; it is for .geo and STEP files and built-in domains",
      path);
  return (untangle ? wadg_mesh_read_untangled : wadg_mesh_read)(path, mesh, error);
}

wadg_status wadg_open_mixed_mesh(const char *path, int geometry_order, double size, bool untangle,
                                 int order, wadg_mesh **mesh, wadg_error *error) {
  if (wadg_is_model(path))
    return (wadg_is_geo(path) ? wadg_mesh_run_geo_mixed : wadg_mesh_from_step_mixed)(
        path, geometry_order, size, order, mesh, error);
  WADG_TRY(wadg_open_mesh_file(path, geometry_order, size, untangle, mesh, error));
  WADG_CHECK_INPUT(
      wadg_is_tensor((*mesh)->shape),
      "%s has only %s elements, and element = mixed cannot place cubes in a mesh. Give "
      "its .geo script or STEP model with --mesh, or give --element %s",
      path, wadg_topology_of((*mesh)->shape)->name, wadg_topology_of((*mesh)->shape)->name);
  return WADG_OK;
}

wadg_status wadg_curve_round(wadg_mesh *mesh, int order, const char *name,
                             const wadg_mesh_group *faces, wadg_sphere sphere, wadg_error *error) {
  sphere.dimension = strcmp(name, "sphere") == 0 ? 3 : 2;
  WADG_CHECK_INPUT(sphere.dimension == wadg_topology_of(mesh->shape)->dimension,
                   "a mesh in %d dimensions cannot be curved onto a %s",
                   wadg_topology_of(mesh->shape)->dimension, name);
  if (sphere.radius == 0) sphere.radius = 1;
  return wadg_mesh_curve(mesh, order, faces, wadg_project_on_sphere, &sphere, error);
}

static wadg_status choose_shape(const wadg_settings *settings, int *shape, wadg_error *error) {
  const char *element = settings->request.element;
  *shape = settings->dimension == 2 ? WADG_TRI : WADG_TET;
  if (wadg_places_cubes(settings)) {
    *shape = settings->dimension == 2 ? WADG_QUAD : WADG_HEX;
    return WADG_OK;
  }
  return element ? wadg_choose("the element", element, "tri|quad|tet|hex", shape, error) : WADG_OK;
}

/* Every rank needs the box's outline, to place points by its top. */
static wadg_status prepare_box(wadg_case *self, wadg_error *error) {
  int shape = 0;
  if (self->settings.mesh || strcmp(self->settings.domain, "box") != 0) return WADG_OK;
  WADG_TRY(choose_shape(&self->settings, &shape, error));
  WADG_TRY(wadg_outline_box(self, shape, error));
  return wadg_check_topography_grid(self, error);
}

static wadg_status obtain(const wadg_case *self, wadg_mesh **mesh, wadg_error *error) {
  const wadg_settings *settings = &self->settings;
  const wadg_request *request = &settings->request;
  int shape = 0;
  WADG_TRY(choose_shape(settings, &shape, error));
  if (settings->mesh && wadg_places_cubes(settings))
    return wadg_open_mixed_mesh(settings->mesh, request->geometry_order, settings->size,
                                settings->untangle, request->order, mesh, error);
  if (settings->mesh) {
    WADG_TRY(wadg_open_mesh_file(settings->mesh, request->geometry_order, settings->size,
                                 settings->untangle, mesh, error));
    const char *found = (*mesh)->shapes ? "mixed" : wadg_topology_of((*mesh)->shape)->name;
    WADG_CHECK_INPUT(
        !request->element || strcmp(found, request->element) == 0, "%s has %s elements, not %s%s",
        settings->mesh, found, request->element,
        shape == WADG_HEX
            ? ". For hexahedra, a script must recombine its surfaces and extrude them or be "
              "transfinite, or subdivide its tetrahedra: see docs/meshes.md#hexahedra"
            : "");
    return WADG_OK;
  }
  if (strcmp(settings->domain, "box") == 0) return wadg_mesh_fill_box(&self->box, mesh, error);
  const double size = settings->size > 0 ? settings->size : 0.25;
  return wadg_places_cubes(settings)
             ? wadg_mesh_ball_mixed(wadg_topology_of(shape)->dimension, request->geometry_order,
                                    size, request->order, mesh, error)
             : wadg_mesh_ball(shape, request->geometry_order, size, mesh, error);
}

static bool is_made_by_gmsh(const wadg_settings *settings) {
  return settings->mesh ? wadg_is_model(settings->mesh) || settings->untangle
                        : strcmp(settings->domain, "ball") == 0;
}

static wadg_status hash_recipe(const wadg_settings *settings, uint64_t *recipe, wadg_error *error) {
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  char options[128];
  if (settings->mesh) WADG_TRY(wadg_read_file(settings->mesh, &bytes, &size, error));
  snprintf(options, sizeof options, "%s %d %d %.17g",
           settings->request.element ? settings->request.element : "-", settings->dimension,
           settings->request.geometry_order, settings->size);
  if (wadg_places_cubes(settings))
    wadg_append(options, sizeof options, " %d", settings->request.order);
  *recipe = XXH64(bytes, size, XXH64(options, strlen(options), 0));
  return WADG_OK;
}

/* If it fails, the mesh is made again, which suits the checkpoint as often as not. */
static void recall(wadg_case *self, const char *restart, uint64_t recipe, wadg_mesh **mesh) {
  char folder[WADG_PATH_SIZE], path[WADG_PATH_SIZE];
  wadg_error failure;
  wadg_parent_folder(folder, restart);
  if (wadg_join_path(path, folder, WADG_KEPT_MESH_NAME, NULL) != WADG_OK || access(path, F_OK) != 0)
    return;
  if (wadg_read_kept_mesh(path, recipe, mesh, &failure) == WADG_OK)
    snprintf(self->mesh_note, sizeof self->mesh_note, "going on with the mesh in '%s'", path);
  else
    snprintf(self->mesh_note, sizeof self->mesh_note, "%s, so the mesh is made again",
             failure.message);
}

static wadg_status obtain_and_keep(wadg_case *self, const char *restart, wadg_mesh **mesh,
                                   wadg_error *error) {
  const wadg_settings *settings = &self->settings;
  uint64_t recipe = 0;
  /* A file that cannot be read is left for the mesh's reader to explain. */
  const bool is_kept = (settings->out || restart) && is_made_by_gmsh(settings) &&
                       hash_recipe(settings, &recipe, NULL) == WADG_OK;
  if (is_kept && restart) recall(self, restart, recipe, mesh);
  if (!*mesh) WADG_TRY(obtain(self, mesh, error));
  return is_kept && settings->out ? wadg_keep_mesh(*mesh, recipe, &self->made_mesh, error)
                                  : WADG_OK;
}

static wadg_status make_room(char **bytes, size_t size, wadg_error *error) {
  WADG_ALLOCATE(*bytes, size);
  return WADG_OK;
}

wadg_status wadg_case_mesh(wadg_case *self, const char *restart, wadg_mesh **mesh,
                           wadg_error *error) {
  const bool is_root = wadg_rank() == 0;
  WADG_TOGETHER(prepare_box(self, error));
  WADG_TOGETHER(is_root ? obtain_and_keep(self, restart, mesh, error) : WADG_OK);
  if (wadg_ranks() == 1) return WADG_OK;
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  WADG_TOGETHER(is_root ? wadg_mesh_pack(*mesh, &bytes, &size, error) : WADG_OK);
  wadg_broadcast(&size, sizeof size);
  WADG_TOGETHER(is_root ? WADG_OK : make_room(&bytes, size, error));
  wadg_broadcast(bytes, size);
  return wadg_agree(is_root ? WADG_OK : wadg_mesh_unpack(bytes, size, mesh, error), error);
}
