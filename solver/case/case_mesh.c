/* Finds or makes a case's mesh. */
#include "case.h"
#include "core/parallel.h"

#include <math.h>
#include <strings.h>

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

wadg_status wadg_curve_round(wadg_mesh *mesh, int order, const char *name,
                             const wadg_mesh_group *faces, wadg_sphere sphere, wadg_error *error) {
  sphere.dimension = strcmp(name, "sphere") == 0 ? 3 : 2;
  WADG_CHECK_INPUT(sphere.dimension == wadg_topology_of(mesh->shape)->dimension,
                   "a mesh in %d dimensions cannot be curved onto a %s",
                   wadg_topology_of(mesh->shape)->dimension, name);
  if (sphere.radius == 0) sphere.radius = 1;
  return wadg_mesh_curve(mesh, order, faces, wadg_project_on_sphere, &sphere, error);
}

static wadg_status obtain(const wadg_settings *settings, wadg_mesh **mesh, wadg_error *error) {
  const wadg_request *request = &settings->request;
  int shape = settings->dimension == 2 ? WADG_TRI : WADG_TET;
  if (request->element)
    WADG_TRY(wadg_choose("the element", request->element, "tri|quad|tet", &shape, error));
  if (settings->mesh) {
    WADG_TRY(wadg_open_mesh_file(settings->mesh, request->geometry_order, settings->size,
                                 settings->untangle, mesh, error));
    WADG_CHECK_INPUT(!request->element || (int)(*mesh)->shape == shape,
                     "%s has %s elements, not %s", settings->mesh,
                     wadg_topology_of((*mesh)->shape)->name, request->element);
    return WADG_OK;
  }
  const double size = settings->size > 0 ? settings->size : 0.25;
  if (strcmp(settings->domain, "ball") == 0)
    return wadg_mesh_ball(shape, request->geometry_order, size, mesh, error);
  return wadg_mesh_box(shape, (int)fmin(ceil(1 / size - 1e-9), 1e6), 1, 0, mesh, error);
}

static wadg_status make_room(char **bytes, size_t size, wadg_error *error) {
  WADG_ALLOCATE(*bytes, size);
  return WADG_OK;
}

wadg_status wadg_case_mesh(const wadg_case *self, wadg_mesh **mesh, wadg_error *error) {
  const bool is_root = wadg_rank() == 0;
  WADG_TOGETHER(is_root ? obtain(&self->settings, mesh, error) : WADG_OK);
  if (wadg_ranks() == 1) return WADG_OK;
  WADG_SCOPED char *bytes = NULL;
  size_t size = 0;
  WADG_TOGETHER(is_root ? wadg_mesh_pack(*mesh, &bytes, &size, error) : WADG_OK);
  wadg_broadcast(&size, sizeof size);
  WADG_TOGETHER(is_root ? WADG_OK : make_room(&bytes, size, error));
  wadg_broadcast(bytes, size);
  return wadg_agree(is_root ? WADG_OK : wadg_mesh_unpack(bytes, size, mesh, error), error);
}
