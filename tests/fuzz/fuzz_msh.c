/* The screening of .msh files. What it lets through must start as a mesh, or Gmsh would run it. */
#include "mesh_internal.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  WADG_SCOPED char *bytes = wadg_allocate(size + 2, 1);
  memcpy(bytes, data, size);
  size_t kept = size;
  if (wadg_msh_screen(bytes, &kept, &(wadg_error){""}) == WADG_OK &&
      (kept > size + 1 || memcmp(bytes, "$MeshFormat", 11) != 0))
    abort();
  return 0;
}
