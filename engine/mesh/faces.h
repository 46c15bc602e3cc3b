/* A mesh's faces and facets by their numbers, whatever its shapes. */
#ifndef WADG_FACES_H
#define WADG_FACES_H

#include "plain.h"
#include <wadg/geometry.h>

static inline const wadg_topology *wadg_element_topology(const wadg_mesh *mesh, int element) {
  return wadg_topology_of(wadg_element_shape(mesh, element));
}
static inline const int *wadg_element_vertices(const wadg_mesh *mesh, int element) {
  return mesh->vertices + (size_t)element * wadg_topology_of(mesh->shape)->vertices;
}

/* The number of an element's first face. After the last element's faces come the facets. */
static inline int wadg_first_face(const wadg_mesh *mesh, int element) {
  return element * wadg_topology_of(mesh->shape)->faces;
}
static inline int wadg_first_facet(const wadg_mesh *mesh) {
  return wadg_first_face(mesh, mesh->element_count);
}
/* NULL for an element's own face. */
static inline const wadg_mesh_facet *wadg_as_facet(const wadg_mesh *mesh, int face) {
  return face < wadg_first_facet(mesh) ? NULL : mesh->facets + (face - wadg_first_facet(mesh));
}
/* The face that a facet is part of, and any other face itself. */
static inline int wadg_whole_face(const wadg_mesh *mesh, int face) {
  return face < wadg_first_facet(mesh) ? face : wadg_as_facet(mesh, face)->face;
}
static inline int wadg_element_of_face(const wadg_mesh *mesh, int face) {
  return wadg_whole_face(mesh, face) / wadg_topology_of(mesh->shape)->faces;
}
/* Which of its element's faces it is, or is part of. */
static inline int wadg_face_in_element(const wadg_mesh *mesh, int face) {
  return wadg_whole_face(mesh, face) % wadg_topology_of(mesh->shape)->faces;
}
/* The shape of element whose faces have its outline. */
static inline wadg_shape wadg_face_shape(const wadg_mesh *mesh, int face) {
  const wadg_mesh_facet *facet = wadg_as_facet(mesh, face);
  return facet ? facet->shape : wadg_element_shape(mesh, wadg_element_of_face(mesh, face));
}
/* False for the spare faces of a simplex in a mixed mesh. */
static inline bool wadg_face_exists(const wadg_mesh *mesh, int face) {
  return wadg_face_in_element(mesh, face) <
         wadg_element_topology(mesh, wadg_element_of_face(mesh, face))->faces;
}

/* What a face is linked to; at a wall, itself. */
static inline int wadg_face_across(const wadg_mesh *mesh, int face) {
  return mesh->neighbors[face] == WADG_WALL ? face : mesh->neighbors[face] / WADG_LINK_STRIDE;
}
static inline int wadg_element_across(const wadg_mesh *mesh, int face) {
  return wadg_element_of_face(mesh, wadg_face_across(mesh, face));
}

static inline bool wadg_is_divided(const wadg_mesh *mesh, int face) {
  const wadg_mesh_facet *facet = wadg_as_facet(mesh, wadg_face_across(mesh, face));
  return facet && facet->face == face;
}
/* Whether it is a facet, a divided face, or linked to a facet. */
static inline bool wadg_is_at_joint(const wadg_mesh *mesh, int face) {
  return mesh->neighbors[face] != WADG_WALL &&
         WADG_MAX(face, wadg_face_across(mesh, face)) >= wadg_first_facet(mesh);
}

/* A face's parts are its facets if it is divided, and otherwise itself. -1 follows the last. */
static inline int wadg_first_part(const wadg_mesh *mesh, int face) {
  return wadg_is_divided(mesh, face) ? wadg_face_across(mesh, face) : face;
}
static inline int wadg_next_part(const wadg_mesh *mesh, int part) {
  const wadg_mesh_facet *facet = wadg_as_facet(mesh, part);
  return facet && facet + 1 < mesh->facets + mesh->facet_count && facet[1].face == facet->face
             ? part + 1
             : -1;
}
#define FOR_EACH_PART(part, mesh, face)                                                            \
  for (int part = wadg_first_part(mesh, face); (part) >= 0; (part) = wadg_next_part(mesh, part))

static inline int wadg_next_in_element(const wadg_mesh *mesh, int element, int part) {
  const int next = wadg_next_part(mesh, part), face = wadg_whole_face(mesh, part) + 1;
  if (next >= 0) return next;
  return face < wadg_first_face(mesh, element) + wadg_element_topology(mesh, element)->faces
             ? wadg_first_part(mesh, face)
             : -1;
}
/* The parts of all an element's faces. Each is a wall, or meets one neighbour. */
#define FOR_EACH_FACE_OF(face, mesh, element)                                                      \
  for (int face = wadg_first_part(mesh, wadg_first_face(mesh, element)); (face) >= 0;              \
       (face) = wadg_next_in_element(mesh, element, face))

#endif
