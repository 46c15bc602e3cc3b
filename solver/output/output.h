/* The files that a run writes. Each writer is collective, and rank 0 does the writing. */
#ifndef WADG_OUTPUT_H
#define WADG_OUTPUT_H

#include "core/parallel.h"
#include "core/sampler.h"
#include <wadg/solver.h>

/* What the writers of fields share. */
typedef struct {
  wadg_solver *solver;
  const wadg_mesh *mesh;
  const wadg_basis *basis;
  int order;
} wadg_scene;

/* Cells have the higher of the fields' and the geometry's order, so both are exact. */
typedef enum { VTK_NODES, GMSH_NODES } wadg_node_convention;
int wadg_cell_order(const wadg_scene *scene);
wadg_status wadg_cell_sampler(const wadg_scene *scene, wadg_node_convention convention,
                              wadg_sampler *sampler, wadg_error *error);

wadg_status wadg_write_vtk(const wadg_scene *scene, const char *path, double time,
                           wadg_error *error);
wadg_status wadg_write_gmsh_view(const wadg_scene *scene, const char *path, double time,
                                 wadg_error *error);

/* A plane of pixels. They are located in the mesh once, for all frames. */
typedef struct {
  int axis; /* the plane's normal, or -1 for the middle of the mesh in z */
  double at;
  int width, height, pixel_count;
  struct wadg_pixel *pixels;
} wadg_slice;
wadg_status wadg_locate_slice(const wadg_mesh *mesh, wadg_slice *slice, wadg_error *error);
wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             wadg_error *error);

/* A growing table of numbers. */
typedef struct {
  int columns;
  size_t rows, capacity;
  double *values;
} wadg_table;
/* Points `row` at a new row. */
wadg_status wadg_table_add(wadg_table *table, double **row, wadg_error *error);

#define WADG_FRAME_NAME "fields_%04zu"
/* These two are not collective. `frames` holds times, and `samples` a time and each receiver's
 * fields. */
wadg_status wadg_write_collection(const wadg_table *frames, const char *path, wadg_error *error);
wadg_status wadg_write_receivers(const wadg_table *samples, int receivers, const char *const *names,
                                 int digits, const char *path, wadg_error *error);

/* All that a run needs to go on, besides the fields. The time is that of the last change of dt
   plus whole steps, so a restarted run meets the same times to the last bit. */
typedef struct {
  int step, origin_step;
  double origin_time, dt;
  wadg_table frames, samples;
} wadg_history;

wadg_status wadg_write_checkpoint(const wadg_scene *scene, const wadg_history *history,
                                  const char *path, wadg_error *error);
/* `history` says how many columns the samples must have. */
wadg_status wadg_read_checkpoint(const wadg_scene *scene, wadg_history *history, const char *path,
                                 wadg_error *error);

#endif
