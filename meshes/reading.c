/* Gets meshes from the helper program, which alone links Gmsh. */
#include "cubes/plan.h"

#include <errno.h>
#include <wadg/cubes.h>

extern const wadg_file wadg_mesh_recipes[];

/* `degree` is that of the polynomials for which a model gets cubes, or 0 for none. */
typedef struct {
  const char *kind, *input;
  int order;
  double size;
  int degree;
} request;

static wadg_status ask_helper(request asked, wadg_mesh **mesh, wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char helper[WADG_PATH_SIZE], order[16], size[32] = "", degree[16], result[WADG_PATH_SIZE];
  wadg_find_helper("wadg-gmsh", "WADG_GMSH_HELPER", helper);
  snprintf(order, sizeof order, "%d", asked.order);
  snprintf(degree, sizeof degree, "%d", asked.degree);
  wadg_append(size, sizeof size, "%.17g", asked.size);
  WADG_SCOPED char *output = NULL;
  int exit_code = 0;
  const wadg_status status = wadg_run_program(
      (const char *[]){helper, WADG_VERSION, asked.kind, asked.input, workspace.path, order, size,
                       asked.degree ? degree : NULL, NULL},
      &output, &exit_code, error);
  if (status == WADG_ERROR_UNAVAILABLE)
    wadg_add_context(error, "meshes are read by wadg-gmsh, which is built where Gmsh is installed");
  WADG_TRY(status);
  WADG_CHECK_INPUT(exit_code >= 0 || !asked.degree, "Gmsh stopped (%s)", strsignal(-exit_code));
  WADG_CHECK_INPUT(exit_code >= 0, "Gmsh could not read it (%s); the file is probably damaged",
                   strsignal(-exit_code));
  WADG_CHECK_INPUT(exit_code == 0, "%s", output);
  WADG_SCOPED char *bytes = NULL;
  size_t length = 0;
  WADG_TRY(wadg_join_path(result, workspace.path, "mesh.packed", error));
  WADG_TRY(wadg_read_file(result, &bytes, &length, error));
  return wadg_mesh_unpack(bytes, length, mesh, error);
}

/* Whatever goes wrong in placing cubes, a new helper makes the plain mesh. */
static wadg_status obtain(request asked, wadg_mesh **mesh, wadg_error *error) {
  if (!asked.degree) return ask_helper(asked, mesh, error);
  wadg_error reason;
  if (ask_helper(asked, mesh, &reason) == WADG_OK) return WADG_OK;
  asked.degree = 0;
  WADG_TRY(ask_helper(asked, mesh, error));
  wadg_mesh_remark(*mesh, false, "no %s were placed: %s",
                   wadg_topology_of((*mesh)->shape)->dimension == 3 ? "cubes" : "squares",
                   reason.message);
  return WADG_OK;
}

static wadg_status read_named(request asked, wadg_mesh **mesh, wadg_error *error) {
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(asked.input, "rbe");
  WADG_CHECK_INPUT(file, "cannot read '%s': %s", asked.input, strerror(errno));
  const wadg_status status = obtain(asked, mesh, error);
  if (status != WADG_OK) wadg_add_context(error, asked.input);
  return status;
}

wadg_status wadg_mesh_read(const char *path, wadg_mesh **mesh, wadg_error *error) {
  return read_named((request){"msh", path, 1, 0, 0}, mesh, error);
}

wadg_status wadg_mesh_read_untangled(const char *path, wadg_mesh **mesh, wadg_error *error) {
  return read_named((request){"untangle", path, 1, 0, 0}, mesh, error);
}

wadg_status wadg_mesh_from_step(const char *path, int order, double size, wadg_mesh **mesh,
                                wadg_error *error) {
  return read_named((request){"step", path, order, size, 0}, mesh, error);
}

wadg_status wadg_mesh_run_geo(const char *path, int order, double size, wadg_mesh **mesh,
                              wadg_error *error) {
  return read_named((request){"geo", path, order, size, 0}, mesh, error);
}

static wadg_status make_ball(wadg_shape shape, int order, double size, int degree,
                             wadg_mesh **result, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(shape);
  WADG_CHECK_INPUT(size > 0 && 20 / pow(size, topology->dimension) < WADG_MESH_MAX_ELEMENTS,
                   "an element size of %g would pass the limit of %d elements", size,
                   WADG_MESH_MAX_ELEMENTS);
  const wadg_file *recipe = wadg_mesh_recipes;
  while (!strstr(recipe->name, topology->name)) recipe++;
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, workspace.path, "ball.geo", error));
  WADG_TRY(wadg_write_file(path, recipe->text, strlen(recipe->text), error));
  /* Blending gives smoother mappings than Gmsh's own high-order nodes. */
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(obtain((request){"geo", path, 1, size, degree}, &mesh, error));
  WADG_TRY(wadg_mesh_curve(mesh, order, NULL, wadg_project_on_sphere,
                           &(wadg_sphere){topology->dimension, {0}, 1}, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}

wadg_status wadg_mesh_ball(wadg_shape shape, int order, double size, wadg_mesh **mesh,
                           wadg_error *error) {
  return shape == WADG_HEX ? wadg_mesh_hex_ball(order, size, mesh, error)
                           : make_ball(shape, order, size, 0, mesh, error);
}

wadg_status wadg_mesh_run_geo_mixed(const char *path, int geometry_order, double size, int order,
                                    wadg_mesh **mesh, wadg_error *error) {
  WADG_TRY(wadg_check_cube_order(order, error));
  return read_named((request){"geo", path, geometry_order, size, order}, mesh, error);
}

wadg_status wadg_mesh_from_step_mixed(const char *path, int geometry_order, double size, int order,
                                      wadg_mesh **mesh, wadg_error *error) {
  WADG_TRY(wadg_check_cube_order(order, error));
  return read_named((request){"step", path, geometry_order, size, order}, mesh, error);
}

wadg_status wadg_mesh_ball_mixed(int dimension, int geometry_order, double size, int order,
                                 wadg_mesh **mesh, wadg_error *error) {
  WADG_TRY(wadg_check_cube_order(order, error));
  WADG_CHECK_INPUT(dimension == 2 || dimension == 3, "a ball has 2 or 3 dimensions, not %d",
                   dimension);
  return make_ball(dimension == 3 ? WADG_TET : WADG_TRI, geometry_order, size, order, mesh, error);
}
