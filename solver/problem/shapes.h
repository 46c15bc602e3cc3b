/* The one or two shapes of a mesh, numbered as the engine's spaces are: the simplex comes last. */
#ifndef WADG_SHAPES_H
#define WADG_SHAPES_H

#include <wadg/geometry.h>

enum { WADG_MOST_SHAPES = 2 };

static inline int wadg_shape_count(const wadg_mesh *mesh) { return mesh->shapes ? 2 : 1; }

static inline wadg_shape wadg_shape_at(const wadg_mesh *mesh, int number) {
  return number ? wadg_simplex_of(mesh->shape) : mesh->shape;
}

static inline int wadg_shape_number(const wadg_mesh *mesh, int element) {
  return wadg_element_shape(mesh, element) != mesh->shape;
}

static inline int wadg_count_elements(const wadg_mesh *mesh, wadg_shape shape) {
  int count = 0;
  for (int e = 0; e < mesh->element_count; e++) count += wadg_element_shape(mesh, e) == shape;
  return count;
}

#endif
