/* Makes a mesh of a caller's elements, and checks its geometry. */
#include "mesh_internal.h"

static wadg_status create(const wadg_mesh_source *source, const wadg_shape *shapes, bool renumbers,
                          wadg_mesh **result, wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_mesh_assemble(source, shapes, renumbers, &mesh, error));
  WADG_TRY(wadg_mesh_validate(mesh, "Refine there", error));
  WADG_TRY(wadg_mesh_find_contacts(mesh, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}

wadg_status wadg_mesh_create(const wadg_mesh_source *source, wadg_mesh **mesh, wadg_error *error) {
  return create(source, NULL, true, mesh, error);
}

wadg_status wadg_mesh_create_mixed(const wadg_mesh_source *source, const wadg_shape *shapes,
                                   wadg_mesh **mesh, wadg_error *error) {
  return create(source, shapes, true, mesh, error);
}

wadg_status wadg_mesh_create_as_numbered(const wadg_mesh_source *source, wadg_mesh **mesh,
                                         wadg_error *error) {
  return create(source, NULL, false, mesh, error);
}
