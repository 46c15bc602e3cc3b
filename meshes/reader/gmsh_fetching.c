/* Fetches nodes and elements from Gmsh. */
#include "gmsh_model.h"

wadg_status wadg_gmsh_fetch_nodes(gmsh_model *model, wadg_error *error) {
  size_t *tags = NULL, coordinate_count = 0, parameter_count = 0;
  double *coordinates = NULL, *parameters = NULL;
  GMSH(gmshModelMeshGetNodes, &tags, &model->node_count, &coordinates, &coordinate_count,
       &parameters, &parameter_count, -1, -1, 0, 0);
  for (size_t i = 0; i < coordinate_count; i++) coordinates[i] *= model->scale;
  WADG_ALLOCATE(model->nodes, model->node_count);
  for (size_t i = 0; i < model->node_count; i++)
    model->nodes[i] = (gmsh_node){tags[i], coordinates + 3 * i, -1};
  wadg_gmsh_sort_nodes(model);
  return WADG_OK;
}

/* Undoes wadg_pad_incomplete_solids. Gmsh lists the nodes of vertices and edges first. */
static void drop_padding(gmsh_block *block) {
  const size_t padded = block->node_count;
  if (!(block->corner_count == 8 && block->order > 3) &&
      !(block->corner_count == 5 && block->order > 2))
    return;
  for (size_t i = 0; i < block->count; i++)
    if (block->nodes[(i + 1) * padded - 1] != block->nodes[i * padded]) return;
  block->node_count = wadg_incomplete_size(block);
  for (size_t i = 0; i < block->count; i++)
    memmove(block->nodes + i * block->node_count, block->nodes + i * padded,
            block->node_count * sizeof *block->nodes);
}

static wadg_status add_block(gmsh_model *model, gmsh_block block, wadg_error *error) {
  gmsh_block *grown = realloc(model->blocks, (model->block_count + 1) * sizeof *grown);
  WADG_CHECK_MEMORY(grown);
  model->blocks = grown;
  grown[model->block_count++] = block;
  model->dimension = WADG_MAX(model->dimension, block.dimension);
  return WADG_OK;
}

enum { GMSH_HEXAHEDRON = 5, GMSH_PRISM, GMSH_PYRAMID };

/* The prisms and pyramids of Medit and UNV files come as hexahedra that repeat their first node. */
static int type_under_padding(const size_t *nodes) {
  return nodes[7] != nodes[0] || nodes[6] != nodes[0] ? GMSH_HEXAHEDRON
         : nodes[5] != nodes[0]                       ? GMSH_PRISM
                                                      : GMSH_PYRAMID;
}

/* Each run of one type becomes a block. */
static wadg_status add_padded(gmsh_model *model, gmsh_block all, wadg_error *error) {
  for (size_t first = 0; first < all.count;) {
    gmsh_block run = {.entity = all.entity,
                      .tags = all.tags + first,
                      .nodes = all.nodes + first * all.node_count};
    run.type = type_under_padding(run.nodes);
    WADG_TRY(wadg_gmsh_describe_type(&run, error));
    for (; first < all.count && type_under_padding(all.nodes + first * all.node_count) == run.type;
         first++)
      memmove(run.nodes + run.count++ * run.node_count, all.nodes + first * all.node_count,
              run.node_count * sizeof *run.nodes);
    WADG_TRY(add_block(model, run, error));
  }
  return WADG_OK;
}

static wadg_status fetch_entity(gmsh_model *model, int dimension, int entity, wadg_error *error) {
  char *kind = NULL;
  GMSH(GMSH_GET_ENTITY_TYPE, dimension, entity, &kind);
  if (strncmp(kind, "Ghost", 5) == 0) return WADG_OK;
  int *types = NULL;
  size_t type_count = 0, **tags = NULL, *counts = NULL, **nodes = NULL, *node_counts = NULL,
         unused = 0;
  GMSH(gmshModelMeshGetElements, &types, &type_count, &tags, &counts, &unused, &nodes, &node_counts,
       &unused, dimension, entity);
  for (size_t t = 0; t < type_count; t++) {
    if (!counts[t]) continue;
    gmsh_block block = {
        .entity = entity, .type = types[t], .count = counts[t], .tags = tags[t], .nodes = nodes[t]};
    WADG_TRY(wadg_gmsh_describe_type(&block, error));
    WADG_CHECK_INPUT(node_counts[t] == counts[t] * block.node_count,
                     "elements of the type '%s' are not supported", block.name);
    for (size_t i = 0; i < node_counts[t]; i++)
      WADG_CHECK_INPUT(wadg_gmsh_node(model, nodes[t][i]), "element %zu has the unknown node %zu",
                       tags[t][i / block.node_count], nodes[t][i]);
    drop_padding(&block);
    WADG_TRY((block.type == GMSH_HEXAHEDRON ? add_padded : add_block)(model, block, error));
  }
  return WADG_OK;
}

wadg_status wadg_gmsh_take_mesh(gmsh_model *model, wadg_mesh **mesh, wadg_error *error) {
  WADG_TRY(wadg_gmsh_fetch_nodes(model, error));
  int *entities = NULL;
  size_t length = 0;
  GMSH(gmshModelGetEntities, &entities, &length, -1);
  for (size_t i = 0; i < length; i += 2)
    WADG_TRY(fetch_entity(model, entities[i], entities[i + 1], error));
  WADG_TRY(wadg_gmsh_build_mesh(model, mesh, error));
  return wadg_gmsh_annotate(model, *mesh, error);
}
