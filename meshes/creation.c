/* Makes a mesh of a caller's elements, and checks its geometry. */
#include "mesh_internal.h"

wadg_status wadg_mesh_create(const wadg_mesh_source *source, wadg_mesh **result,
                             wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_mesh_assemble(source, &mesh, error));
  WADG_TRY(wadg_mesh_validate(mesh, "Refine there", error));
  WADG_TRY(wadg_mesh_find_contacts(mesh, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}
