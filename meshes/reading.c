/* Gets meshes from the helper program, which alone links Gmsh. */
#include "mesh_internal.h"

#include <errno.h>

extern const wadg_file wadg_mesh_recipes[];

static wadg_status ask_helper(const char *kind, const char *input, int order, double size,
                              wadg_mesh **mesh, wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char helper[WADG_PATH_SIZE], order_text[16], size_text[32] = "", result[WADG_PATH_SIZE];
  wadg_find_helper("wadg-gmsh", "WADG_GMSH_HELPER", helper);
  snprintf(order_text, sizeof order_text, "%d", order);
  wadg_append(size_text, sizeof size_text, "%.17g", size);
  WADG_SCOPED char *output = NULL;
  int exit_code = 0;
  const wadg_status status =
      wadg_run_program((const char *[]){helper, WADG_VERSION, kind, input, workspace.path,
                                        order_text, size_text, NULL},
                       &output, &exit_code, error);
  if (status == WADG_ERROR_UNAVAILABLE)
    wadg_add_context(error, "meshes are read by wadg-gmsh, which is built where Gmsh is installed");
  WADG_TRY(status);
  WADG_CHECK_INPUT(exit_code >= 0, "Gmsh could not read it (%s); the file is probably damaged",
                   strsignal(-exit_code));
  WADG_CHECK_INPUT(exit_code == 0, "%s", output);
  WADG_SCOPED char *bytes = NULL;
  size_t length = 0;
  WADG_TRY(wadg_join_path(result, workspace.path, "mesh.packed", error));
  WADG_TRY(wadg_read_file(result, &bytes, &length, error));
  return wadg_mesh_unpack(bytes, length, mesh, error);
}

static wadg_status read_named(const char *kind, const char *path, int order, double size,
                              wadg_mesh **mesh, wadg_error *error) {
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(path, "rbe");
  WADG_CHECK_INPUT(file, "cannot read '%s': %s", path, strerror(errno));
  const wadg_status status = ask_helper(kind, path, order, size, mesh, error);
  if (status != WADG_OK) wadg_add_context(error, path);
  return status;
}

wadg_status wadg_mesh_read(const char *path, wadg_mesh **mesh, wadg_error *error) {
  return read_named("msh", path, 1, 0, mesh, error);
}

wadg_status wadg_mesh_read_untangled(const char *path, wadg_mesh **mesh, wadg_error *error) {
  return read_named("untangle", path, 1, 0, mesh, error);
}

wadg_status wadg_mesh_from_step(const char *path, int order, double size, wadg_mesh **mesh,
                                wadg_error *error) {
  return read_named("step", path, order, size, mesh, error);
}

wadg_status wadg_mesh_run_geo(const char *path, int order, double size, wadg_mesh **mesh,
                              wadg_error *error) {
  return read_named("geo", path, order, size, mesh, error);
}

wadg_status wadg_mesh_ball(wadg_shape shape, int order, double size, wadg_mesh **result,
                           wadg_error *error) {
  if (shape == WADG_HEX) return wadg_mesh_hex_ball(order, size, result, error);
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
  WADG_TRY(ask_helper("geo", path, 1, size, &mesh, error));
  WADG_TRY(wadg_mesh_curve(mesh, order, NULL, wadg_project_on_sphere,
                           &(wadg_sphere){topology->dimension, {0}, 1}, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}
