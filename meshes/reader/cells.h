/* A cell is an element of the top dimension as the file has it, which may be a prism or a pyramid.
   Their reference shapes are parts of the hexahedron's, on its vertices and its lattice. */
#ifndef WADG_CELLS_H
#define WADG_CELLS_H

#include "gmsh_model.h"

/* A block's kind is a wadg_shape, or one of these. */
enum { PRISM = WADG_HEX + 1, PYRAMID };

typedef struct {
  gmsh_block *block;
  size_t index;
  int vertices[WADG_MAX_VERTICES]; /* which repeat to fill their room */
  bool is_cut;
  bool is_bent;       /* its pieces follow its mapping, and are not straight */
  unsigned diagonals; /* bit f: face f is cut from its second vertex, and not from its first */
} cell;

static inline int64_t wadg_cell_tag(const cell *self) {
  return (int64_t)self->block->tags[self->index];
}
static inline bool wadg_is_simplex_kind(int kind) { return kind == WADG_TRI || kind == WADG_TET; }
/* An order of the vertices that depends on neither their numbers nor the origin. */
static inline bool wadg_vertex_precedes(const gmsh_model *model, int a, int b) {
  return wadg_generic_height(model->dimension, model->positions[a]) <
         wadg_generic_height(model->dimension, model->positions[b]);
}

/* ---- cells.c ---- */
/* Gives a block of the top dimension its kind and its nodes' places, or refuses it. */
wadg_status wadg_prepare_block(const gmsh_model *model, gmsh_block *block, wadg_error *error);
/* Fills the corners of a face, going round it. Returns how many, which is 0 past the last face. */
int wadg_cell_face(int kind, int face, int corners[WADG_MAX_FACE_VERTICES]);
/* A corner's reference point. The one after the last corner is the centre. */
void wadg_cell_corner(const gmsh_block *block, int corner, double point[3]);
/* The weight of each of a block's nodes in a reference point. */
void wadg_cell_weights(const gmsh_block *block, const double point[3], double *weights);
void wadg_cell_position(const gmsh_model *model, const cell *self, const double point[3],
                        double position[3]);
/* The positions of a cell's nodes, and a weighted sum of such. */
void wadg_cell_nodes(const gmsh_model *model, const cell *self, const double **positions);
void wadg_weigh_nodes(int count, const double *const *positions, const double *weights,
                      double position[3]);

/* ---- cell_faces.c ---- */
/* An affine face is a flat triangle or parallelogram with evenly spaced nodes. A flat one is any
   other plane quadrilateral with straight edges. */
typedef enum { AFFINE, FLAT, CURVED } face_form;
face_form wadg_cell_face_form(const gmsh_model *model, const cell *self, int face);

/* ---- cell_links.c. Face f of cell c has the number c * WADG_MAX_FACES + f. ---- */
typedef struct {
  int across;   /* the face that it meets, or one of two triangles, or WADG_WALL */
  int shift;    /* 1 if its first vertex is the second or fourth of a quadrilateral across */
  int halves;   /* how many triangles it meets, if it is a quadrilateral */
  int diagonal; /* the vertex from which those divide it: 0 or 1 */
  bool is_periodic;
} cell_link;
wadg_status wadg_link_cells(const gmsh_model *model, const cell *cells, int count, cell_link *links,
                            wadg_error *error);
/* Fills the vertices of a face, and returns how many it has. */
int wadg_cell_face_vertices(const cell *cells, int face, int vertices[WADG_MAX_FACE_VERTICES]);

/* ---- cut_plan.c ---- */
/* Decides which cells are cut, and how their faces are. `remark` receives lines that say why. */
wadg_status wadg_plan_cuts(const gmsh_model *model, cell *cells, int count, char *remark,
                           size_t size, wadg_error *error);

/* ---- cutting.c ---- */
enum { MOST_PIECES = 2 * WADG_MAX_FACES };
/* A simplex within a cell, by its corners as wadg_cell_corner numbers them. */
typedef struct {
  unsigned char corners[4];
} cell_piece;
/* Returns the number of pieces. */
int wadg_cut_cell(const gmsh_model *model, const cell *self, cell_piece pieces[MOST_PIECES]);
/* A piece's nodes, at the points of its lattice of that order. */
void wadg_piece_nodes(const gmsh_model *model, const cell *self, cell_piece piece, int order,
                      double *nodes);

#endif
