/* Which cubes a model gets. Planes along the axes cut it into blocks, and each block is divided
   into cells of its own size. A cell becomes a cube if it is clear of every surface that does not
   lie in a plane. The rest is the shell, which is left to simplices. */
#ifndef WADG_PLAN_H
#define WADG_PLAN_H

#include "survey.h"

/* A block has this many steps of the lattice along each axis, and a cell a whole number of them. */
enum { BLOCK_STEPS = 24 };

typedef struct {
  int low[3], high[3]; /* in steps */
  int region;          /* 0 if the cell is no cube */
} grid_cell;

typedef struct {
  int counts[3], first_cell; /* it has no cells if the counts are zero */
} grid_block;

typedef struct {
  const model_survey *survey;
  int order;             /* of the polynomials */
  double_list planes[3]; /* in two dimensions, both of z's are at zero */
  int counts[3];         /* of blocks */
  grid_block *blocks;
  LIST_OF(grid_cell) cells;
  bool *is_reached; /* for each part, whether cubes may touch it. Its mesh is then made again. */
  double gain;      /* how many times sooner than on simplices alone a run should end */
  double share;     /* of the model's volume that is in cubes */
} cube_plan;

/* ---- planning.c ---- */
/* Tries several grids, and keeps the best. None may have more than `most_cells`. */
wadg_status wadg_plan_cubes(const model_survey *survey, int order, double most_cells,
                            cube_plan *plan, wadg_error *error);
bool wadg_plan_pays(const cube_plan *plan);

/* ---- planes.c ---- */
/* Blocks are at most `edge` long. If `gap` is positive, planes are also tried at that many sizes
   from the surfaces that cubes cannot reach. */
wadg_status wadg_choose_planes(cube_plan *plan, double edge, double gap, wadg_error *error);

/* ---- cells.c ---- */
/* The least distance between a cube and a surface that it does not reach, in sizes. */
#define WADG_CLEARANCE 0.42
wadg_status wadg_choose_cells(cube_plan *plan, double most_cells, wadg_error *error);

/* ---- grid.c ---- */
void wadg_plan_destroy(cube_plan *plan);
/* The plane at a coordinate, or -1. */
int wadg_plane_at(const cube_plan *plan, int axis, double x);
/* The step that holds a coordinate. Beyond the grid it is -1, or the number of steps. */
int wadg_step_at(const cube_plan *plan, int axis, double x);
double wadg_coordinate_at(const cube_plan *plan, int axis, double steps);
model_point wadg_lattice_point(const cube_plan *plan, const int steps[3]);
model_point wadg_middle_of_cell(const cube_plan *plan, const grid_cell *cell);
/* The block or the cell that holds a step, or NULL. */
grid_block *wadg_block_at(const cube_plan *plan, const int steps[3]);
grid_cell *wadg_cell_at(const cube_plan *plan, const int steps[3]);
/* The same for a cell that is a cube. */
grid_cell *wadg_cube_at(const cube_plan *plan, const int steps[3]);
const grid_cell *wadg_cube_around(const cube_plan *plan, const double position[3]);
/* Faces are numbered 2 * axis, and one more on the upper side. The result is flat along the axis.
 */
grid_cell wadg_face_of_cell(const grid_cell *cell, int face);
/* The surface that a face lies in, or -1. */
int wadg_surface_of_face(const cube_plan *plan, const grid_cell *cell, int face);
void wadg_widths_of_cell(const cube_plan *plan, const grid_cell *cell, double widths[3]);
/* Of a cell or a face. */
double wadg_measure_of_cell(const cube_plan *plan, const grid_cell *cell);
bool wadg_have_same_outline(const grid_cell *a, const grid_cell *b, int axis);

/* ---- work.c. The work of stepping through unit time at unit speed, for each unit of volume. ----
 */
double wadg_work_of_simplices(int dimension, double size);
double wadg_work_of_cubes(int dimension, int order, const double widths[3]);
/* The inverse of its step, as a simplex's is of its inradius. */
double wadg_rate_of_cube(int dimension, int order, const double widths[3]);
wadg_status wadg_check_cube_order(int order, wadg_error *error);
/* The longest edge that a cube may have where simplices would have this size. */
double wadg_longest_edge(const cube_plan *plan, double size);

#endif
