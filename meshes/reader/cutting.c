/* Cuts a cell into simplices, once the diagonals of its faces are chosen. The pieces join one apex
   to the triangles of every face that does not hold it. */
#include "cells.h"

/* The apex is a corner, unless the pieces around the centre would be so many times fuller. */
static const double CENTRE_GAIN = 10;

/* Returns the number of pieces, or 0 if a face at the apex is not cut from there. */
static int cone(const cell *self, int apex, cell_piece pieces[MOST_PIECES]) {
  int count = 0, face[WADG_MAX_FACE_VERTICES];
  for (int f = 0, corners = 0; (corners = wadg_cell_face(self->block->kind, f, face)); f++) {
    const int start = corners == 4 && (self->diagonals >> f & 1);
    int at = 0;
    while (at < corners && face[at] != apex) at++;
    if (at < corners && corners == 4 && at % 2 != start) return 0;
    for (int half = 0; at == corners && half < (corners == 4 ? 2 : 1); half++, count++) {
      pieces[count].corners[0] = (unsigned char)apex;
      for (int i = 0; i < 3; i++)
        pieces[count].corners[1 + i] = (unsigned char)face[(start + 2 * half + i) % corners];
    }
  }
  return count;
}

/* A cell's corners, and then its centre. */
typedef struct {
  double points[WADG_MAX_VERTICES + 1][3], positions[WADG_MAX_VERTICES + 1][3];
} landmarks;

static double signed_volume(int dimension, double at[][3], cell_piece piece) {
  double edges[3][3] = {{0}};
  for (int k = 0; k < dimension; k++)
    for (int d = 0; d < dimension; d++)
      edges[k][d] = at[piece.corners[k + 1]][d] - at[piece.corners[0]][d];
  return wadg_determinant(dimension, edges);
}

/* The least |J| of the straight pieces. It is negative if one of them is turned over. */
static double least_jacobian(int dimension, landmarks *marks, int count, const cell_piece *pieces) {
  double lowest = INFINITY, highest = -INFINITY;
  for (int i = 0; i < count; i++) {
    const double J = signed_volume(dimension, marks->positions, pieces[i]) /
                     signed_volume(dimension, marks->points, pieces[i]);
    lowest = fmin(lowest, J), highest = fmax(highest, J);
  }
  return fmax(lowest, -highest);
}

int wadg_cut_cell(const gmsh_model *model, const cell *self, cell_piece pieces[MOST_PIECES]) {
  const int centre = self->block->corner_count, dimension = self->block->dimension;
  landmarks marks = {0};
  for (int v = 0; v <= centre; v++) {
    wadg_cell_corner(self->block, v, marks.points[v]);
    for (int d = 0; d < 3 && v < centre; d++) {
      marks.positions[v][d] = model->positions[self->vertices[v]][d];
      marks.positions[centre][d] += marks.positions[v][d] / centre;
    }
  }
  const double enough =
      least_jacobian(dimension, &marks, cone(self, centre, pieces), pieces) / CENTRE_GAIN;
  int apex = centre;
  for (int v = 0; v < centre; v++) {
    const int count = cone(self, v, pieces);
    if (count && least_jacobian(dimension, &marks, count, pieces) >= enough &&
        (apex == centre || wadg_vertex_precedes(model, self->vertices[v], self->vertices[apex])))
      apex = v;
  }
  return cone(self, apex, pieces);
}

/* A piece's lattice is part of its cell's, unless it has the centre. So it takes the file's nodes.
 */
void wadg_piece_nodes(const gmsh_model *model, const cell *self, cell_piece piece, int order,
                      double *nodes) {
  const int dimension = self->block->dimension;
  double points[4][3] = {{0}}, positions[4][3] = {{0}};
  for (int v = 0; v <= dimension; v++) {
    wadg_cell_corner(self->block, piece.corners[v], points[v]);
    wadg_cell_position(model, self, points[v], positions[v]);
  }
  double(*corners)[3] = self->is_bent ? points : positions;
  int steps[MAX_NODES][3];
  const int count = wadg_lattice_steps(dimension == 3 ? WADG_TET : WADG_TRI, order, steps);
  for (int node = 0; node < count; node++) {
    const int *step = steps[node];
    double shares[4] = {order - step[0] - step[1] - step[2], step[0], step[1], step[2]}, blend[3],
           bent[3];
    for (int v = 0; v < 4; v++) shares[v] /= order;
    wadg_weigh_nodes(4, (const double *[]){corners[0], corners[1], corners[2], corners[3]}, shares,
                     blend);
    if (self->is_bent) wadg_cell_position(model, self, blend, bent);
    memcpy(nodes + node * dimension, self->is_bent ? bent : blend, dimension * sizeof *nodes);
  }
}
