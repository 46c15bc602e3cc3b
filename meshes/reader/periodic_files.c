/* Recent versions of Gmsh move each periodic node to its master's image when they read a file. But
   Gmsh saves the transforms without Mesh.ScalingFactor, and other programs move a mesh and leave
   them alone. The file's coordinates are the truth, so they are put back. */
#include "gmsh_model.h"
#include "inputs.h"

static wadg_status open_without(const input_file *file, const char *start, const char *end,
                                wadg_error *error) {
  WADG_SCOPED char *path = wadg_format("%s.plain.msh", file->path);
  WADG_CHECK_MEMORY(path);
  WADG_DRAFT(draft);
  WADG_TRY(wadg_draft_open(&draft, path, error));
  fwrite(file->bytes, 1, start - file->bytes, draft.stream);
  fwrite(end, 1, file->bytes + file->size - end, draft.stream);
  WADG_TRY(wadg_draft_commit(&draft, error));
  GMSH(gmshOpen, path);
  return WADG_OK;
}

/* A move within rounding only makes the two sides match better, and stays. */
static wadg_status restore_nodes(const gmsh_model *as_written, wadg_error *error) {
  static gmsh_model as_read = {.scale = 1};
  WADG_TRY(wadg_gmsh_fetch_nodes(&as_read, error));
  double farthest = 0;
  for (size_t i = 0; i < as_written->node_count; i++)
    farthest = fmax(farthest, wadg_distance(3, as_written->nodes[i].position, (double[3]){0}));
  for (const gmsh_node *node = as_read.nodes; node < as_read.nodes + as_read.node_count; node++) {
    const gmsh_node *written = wadg_gmsh_node(as_written, node->tag);
    if (written && wadg_distance(3, written->position, node->position) > 1e-9 * farthest)
      GMSH(gmshModelMeshSetNode, node->tag, (double *)written->position, 3, NULL, 0);
  }
  return WADG_OK;
}

wadg_status wadg_open_mesh_file(const input_file *file, wadg_error *error) {
  static const char opening[] = "\n$Periodic", closing[] = "$EndPeriodic";
  static gmsh_model as_written = {.scale = 1};
  const char *start = file->format == MSH
                          ? memmem(file->bytes, file->size, opening, strlen(opening))
                          : NULL,
             *end = start
                        ? memmem(start, file->bytes + file->size - start, closing, strlen(closing))
                        : NULL;
  if (end) {
    WADG_TRY(open_without(file, start, end + strlen(closing), error));
    WADG_TRY(wadg_gmsh_fetch_nodes(&as_written, error));
    gmshClear(&(int){0});
  }
  /* Gmsh skips the periodic section of MSH 2 files unless it is told not to. */
  GMSH(gmshOptionSetNumber, "Mesh.IgnorePeriodicity", 0);
  GMSH(gmshOpen, file->path);
  return end ? restore_nodes(&as_written, error) : WADG_OK;
}
