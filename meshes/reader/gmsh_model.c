/* Looks up a fetched model's nodes, the types of elements, and Gmsh's last error. */
#include "gmsh_model.h"

wadg_status wadg_gmsh_failure(wadg_error *error) {
  char *reason = NULL;
  int failed = 0;
  gmshLoggerGetLastError(&reason, &failed);
  const char *said =
      !failed && reason && *reason ? reason : "it cannot be read; a count in it may be absurd";
  return WADG_FAILURE(WADG_ERROR_INPUT, "Gmsh says: %s%s", said,
                      strstr(said, "not implemented for prisms")
                          ? ". Extruded triangles become prisms, so a surface was probably not "
                            "recombined: add Recombine Surface before Extrude"
                          : "");
}

wadg_status wadg_gmsh_nodes_of_type(long type, int *count, wadg_error *error) {
  static int known[256];
  char *name = NULL;
  double *local = NULL;
  size_t length = 0;
  int unused = 0;
  WADG_CHECK_INPUT(type > 0 && type < WADG_COUNT(known), "it has the unknown element type %ld",
                   type);
  if (!known[type])
    GMSH(gmshModelMeshGetElementProperties, (int)type, &name, &unused, &unused, &known[type],
         &local, &length, &unused);
  *count = known[type];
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
