/* How a mesh is laid out in an MSH file: its nodes, and the entities that hold its elements. */
#ifndef WADG_MSH_LAYOUT_H
#define WADG_MSH_LAYOUT_H

#include "mesh_internal.h"

/* ---- msh_nodes.c ---- */
typedef struct {
  int orders[2];     /* that simplices, and the other shape, are written at */
  int count;         /* the nodes' tags go from 1 to this */
  int *first;        /* each element's place in `tags` */
  int *tags;         /* of each element's lattice points */
  double *positions; /* three coordinates for each tag */
} msh_nodes;

/* Elements share the nodes of their common edges and faces. */
wadg_status wadg_msh_nodes_create(const wadg_mesh *mesh, msh_nodes *nodes, wadg_error *error);
void wadg_msh_nodes_destroy(msh_nodes *nodes);

/* An element of a shape, or one of its faces, as Gmsh has it. */
typedef struct {
  int type, count;
  int places[MAX_NODES]; /* of its nodes in the element's lattice, in Gmsh's order */
} msh_type;
enum { WHOLE_ELEMENT = -1 };
void wadg_msh_type(wadg_shape shape, int order, int face, msh_type *type);

/* ---- msh_entities.c ---- */
/* Elements of one shape, or faces of one, that are in the same groups. */
typedef struct {
  int first, count; /* in `members` */
  int master;       /* the entity that it is a periodic copy of, or 0 */
} msh_entity;

/* An entity's tag is its place here, from 1. */
typedef struct {
  int count;
  msh_entity *entities;
  int *members;   /* elements or faces, entity by entity */
  int *entity_of; /* each element or face; 0 for a face that need not be written */
} msh_entities;

wadg_status wadg_msh_element_entities(const wadg_mesh *mesh, msh_entities *entities,
                                      wadg_error *error);
/* Those of the faces that are in groups, periodic, or at joints. */
wadg_status wadg_msh_face_entities(const wadg_mesh *mesh, msh_entities *entities,
                                   wadg_error *error);
void wadg_msh_entities_destroy(msh_entities *entities);

/* Numbers the records' keys from 1, in the order of their first owners, which are 0 to count - 1.
   It sorts the records, and returns how many keys there are. */
static inline int wadg_number_keys(vertex_record *records, int count, int *numbers) {
  wadg_sort_records(records, count);
  for (const vertex_record *at = records, *run = records; at < records + count; at++) {
    if (!wadg_same_vertices(run, at)) run = at;
    numbers[at->owner] = run->owner;
  }
  int keys = 0;
  for (int i = 0; i < count; i++) numbers[i] = numbers[i] == i ? ++keys : numbers[numbers[i]];
  return keys;
}

static inline vertex_record wadg_wide_record(uint64_t wide, int third, int fourth, int owner) {
  vertex_record record = {{0, 0, third, fourth}, owner};
  memcpy(record.key, &wide, sizeof wide);
  return record;
}

#endif
