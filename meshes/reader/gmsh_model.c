/* Looks up a fetched model's nodes, the types of elements, and Gmsh's last error. */
#include "gmsh_model.h"

wadg_status wadg_gmsh_failure(wadg_error *error) {
  static const char harmless[] = "FaceClosureFull not implemented for prisms";
  char *reason = NULL;
  int failed = 0;
  gmshLoggerGetLastError(&reason, &failed);
  const bool has_reason = !failed && reason && *reason && !strstr(reason, harmless);
  return WADG_FAILURE(WADG_ERROR_INPUT, "Gmsh says: %s",
                      has_reason ? reason : "it cannot be read; a count in it may be absurd");
}

static bool is_high_prism(int type) {
  return type == 90 || type == 91 || (type >= 106 && type <= 117);
}

/* Gmsh raises an error when it makes the basis of a prism above order 2, for want of a table that
   nothing here needs. If it is let go on, it keeps the basis, and later meshes without complaint.
 */
wadg_status wadg_gmsh_describe_type(gmsh_block *block, wadg_error *error) {
  double aborts = 0, *values = NULL;
  size_t unused = 0;
  GMSH(gmshOptionGetNumber, "General.AbortOnError", &aborts);
  if (is_high_prism(block->type)) {
    GMSH(gmshOptionSetNumber, "General.AbortOnError", 0);
    GMSH(gmshModelMeshGetBasisFunctions, block->type, (double[3]){0}, 3, "Lagrange", &(int){0},
         &values, &unused, &(int){0}, NULL, 0);
  }
  GMSH(gmshModelMeshGetElementProperties, block->type, &block->name, &block->dimension,
       &block->order, &block->node_count, &block->local_nodes, &unused, &block->corner_count);
  GMSH(gmshOptionSetNumber, "General.AbortOnError", aborts);
  return WADG_OK;
}

wadg_status wadg_gmsh_allow_prisms(wadg_error *error) {
  for (int i = 2 * 3; i < 2 * (WADG_MESH_MAX_ORDER + 1); i++) {
    int unused = 0;
    const int type = gmshModelMeshGetElementType("Prism", i / 2, i % 2, &unused);
    WADG_TRY(wadg_gmsh_nodes_of_type(type, &unused, error));
  }
  return WADG_OK;
}

wadg_status wadg_gmsh_nodes_of_type(long type, int *count, wadg_error *error) {
  static gmsh_block known[256];
  WADG_CHECK_INPUT(type > 0 && type < WADG_COUNT(known), "it has the unknown element type %ld",
                   type);
  known[type].type = (int)type;
  if (!known[type].node_count) WADG_TRY(wadg_gmsh_describe_type(&known[type], error));
  *count = known[type].node_count;
  return WADG_OK;
}

static int compare_nodes(const void *left, const void *right) {
  const gmsh_node *a = left, *b = right;
  return (a->tag > b->tag) - (a->tag < b->tag);
}

void wadg_gmsh_sort_nodes(gmsh_model *model) {
  qsort(model->nodes, model->node_count, sizeof(gmsh_node), compare_nodes);
}

gmsh_node *wadg_gmsh_node(const gmsh_model *model, size_t tag) {
  /* Most files number their nodes without gaps. */
  const size_t guess = model->node_count ? tag - model->nodes[0].tag : 0;
  if (guess < model->node_count && model->nodes[guess].tag == tag) return &model->nodes[guess];
  return bsearch(&(gmsh_node){.tag = tag}, model->nodes, model->node_count, sizeof(gmsh_node),
                 compare_nodes);
}
