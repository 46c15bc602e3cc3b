/* How far the faces of cells are from straight and flat. */
#include "cells.h"

#include <float.h>

/* As a share of a face's shortest edge. It is stricter than wadg_face_is_affine, from whichever
   vertex that measures, so a joint that passes here can be made. */
static const double CLOSE = 2e-7;

typedef struct {
  int count;
  double points[WADG_MAX_FACE_VERTICES][3];
  const double *positions[WADG_MAX_FACE_VERTICES];
  double tolerance;
} outline;

static outline outline_of(const gmsh_model *model, const cell *self, int face) {
  int corners[WADG_MAX_FACE_VERTICES] = {0};
  outline found = {.count = wadg_cell_face(self->block->kind, face, corners)};
  for (int i = 0; i < WADG_MAX_FACE_VERTICES; i++) {
    wadg_cell_corner(self->block, corners[i], found.points[i]);
    found.positions[i] = model->positions[self->vertices[corners[i]]];
  }
  double shortest = INFINITY;
  for (int i = 0; i < found.count; i++)
    shortest = fmin(shortest,
                    wadg_distance(3, found.positions[i], found.positions[(i + 1) % found.count]));
  found.tolerance =
      CLOSE * shortest + 32 * DBL_EPSILON * wadg_distance(3, found.positions[0], (double[3]){0});
  return found;
}

/* Whether its nodes are where its vertices alone would put them. */
static bool is_straight(const gmsh_model *model, const cell *self, const outline *face) {
  const int order = self->block->order;
  const double *points[] = {face->points[0], face->points[1], face->points[2], face->points[3]};
  for (int j = 0; j <= (face->count > 2 ? order : 0); j++)
    for (int i = 0; i <= (face->count == 3 ? order - j : order); i++) {
      double shares[WADG_MAX_FACE_VERTICES], point[3], straight[3], mapped[3];
      wadg_vertex_weights(face->count == 4 ? WADG_QUAD : WADG_TRI,
                          (double[]){2.0 * i / order - 1, 2.0 * j / order - 1}, shares);
      wadg_weigh_nodes(face->count, points, shares, point);
      wadg_weigh_nodes(face->count, face->positions, shares, straight);
      wadg_cell_position(model, self, point, mapped);
      if (!(wadg_distance(3, straight, mapped) <= face->tolerance)) return false;
    }
  return true;
}

face_form wadg_cell_face_form(const gmsh_model *model, const cell *self, int face) {
  const outline found = outline_of(model, self, face);
  if (!is_straight(model, self, &found)) return CURVED;
  if (found.count < 4) return AFFINE;
  const double *const *x = found.positions;
  double rows[3][3], normal[3]; /* the diagonals, and what keeps them from halving each other */
  for (int d = 0; d < 3; d++) {
    rows[0][d] = x[2][d] - x[0][d], rows[1][d] = x[3][d] - x[1][d];
    rows[2][d] = (x[0][d] - x[1][d]) + (x[2][d] - x[3][d]);
  }
  if (wadg_distance(3, rows[2], (double[3]){0}) <= found.tolerance) return AFFINE;
  for (int d = 0; d < 3; d++)
    normal[d] =
        rows[0][(d + 1) % 3] * rows[1][(d + 2) % 3] - rows[0][(d + 2) % 3] * rows[1][(d + 1) % 3];
  return fabs(wadg_determinant(3, rows)) <=
                 found.tolerance * wadg_distance(3, normal, (double[3]){0})
             ? FLAT
             : CURVED;
}
