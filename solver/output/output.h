/* The files that a run writes. Each writer of fields is collective, and rank 0 does the writing. */
#ifndef WADG_OUTPUT_H
#define WADG_OUTPUT_H

#include "measures/sampling.h"
#include "parallel/parallel.h"
#include "problem/shapes.h"
#include <jansson.h>
#include <wadg/solver.h>

#define WADG_CHECKPOINT_NAME "checkpoint.wadg"
#define WADG_RECORD_NAME "receivers.csv"
#define WADG_COLLECTION_NAME "fields.pvd"
#define WADG_FRAME_NAME "fields_%04zu"

/* What the writers share. */
typedef struct {
  wadg_solver *solver;
  const wadg_problem *problem;
  const wadg_method *method;
  const wadg_mesh *mesh;
  int order;
  bool is_single; /* in precision */
} wadg_scene;

/* All that a run needs to go on, besides the fields and the record. The time is that of the last
   change of dt plus whole steps, so a restarted run meets the same times to the last bit. */
typedef struct {
  int step, origin_step;
  double origin_time, dt;
  size_t frame_count, frame_capacity;
  double *frames; /* their times */
} wadg_history;

static inline double wadg_time_at(const wadg_history *history, int step) {
  return history->origin_time + (step - history->origin_step) * history->dt;
}

/* ---- folder.c: not collective ---- */

/* Holds a folder against other runs until the process ends. */
wadg_status wadg_lock_folder(const char *folder, int *lock, wadg_error *error);
/* A file in the folder that has no name, and so vanishes when it is closed. */
wadg_status wadg_open_spool(const char *folder, FILE **spool, wadg_error *error);
/* Copies the start of a spool, and leaves it at its end. */
wadg_status wadg_copy_spool(FILE *spool, size_t bytes,
                            wadg_status (*put)(void *, const void *, size_t, wadg_error *),
                            void *user, wadg_error *error);
/* A subfolder for what an earlier run left, made when the first file needs it. */
typedef struct {
  const char *folder;
  char path[WADG_PATH_SIZE];
  int files;
} wadg_attic;
wadg_status wadg_set_aside(wadg_attic *attic, const char *name, wadg_error *error);
wadg_status wadg_set_frames_aside(wadg_attic *attic, size_t first, wadg_error *error);
/* Links the history's frames into a folder from another, where they are found to be its own. */
void wadg_adopt_frames(const char *from, const char *folder, const wadg_history *history);

/* ---- cells.c, arrays.c, vtk.c, collection.c, gmsh_view.c ---- */

/* Cells have the higher of the fields' and the geometry's order, so both are exact. */
typedef enum { VTK_NODES, GMSH_NODES } wadg_node_convention;
int wadg_cell_order(const wadg_scene *scene);
typedef struct {
  wadg_sampler of_shape[WADG_MOST_SHAPES];
  size_t nodes; /* of all the elements, which share none */
} wadg_cells;
wadg_status wadg_cells_create(const wadg_scene *scene, wadg_node_convention convention,
                              wadg_cells *cells, wadg_error *error);
void wadg_cells_destroy(wadg_cells *cells);
static inline wadg_sampler *wadg_cell_of(wadg_cells *cells, int element) {
  return &cells->of_shape[wadg_shape_number(cells->of_shape->mesh, element)];
}

/* A scalar field or a vector, as a viewer takes it. A vector has three components even in a plane.
 */
typedef struct {
  const char *name;
  int first, fields, components;
  size_t field_stride; /* in the solver's modes */
} wadg_array;
int wadg_list_arrays(const wadg_scene *scene, wadg_array arrays[MAX_FIELDS]);
/* Leaves values[component][node] in the sampler, from an element's modes[field][mode]. */
void wadg_sample_array(const wadg_array *array, const double *modes, wadg_sampler *cell);

/* Keeps the compressed geometry from one frame to the next. It starts as NULL. */
typedef struct wadg_vtk wadg_vtk;
wadg_status wadg_write_vtk(const wadg_scene *scene, wadg_vtk **writer, const char *path,
                           double time, wadg_error *error);
void wadg_vtk_destroy(wadg_vtk **writer);
bool wadg_vtk_is_of_time(const char *path, double time);
/* The collection lists those of the history's frames that are in the folder. Not collective. */
wadg_status wadg_write_collection(const char *folder, const wadg_history *history,
                                  wadg_error *error);
wadg_status wadg_extend_collection(const char *folder, const wadg_history *history,
                                   wadg_error *error);

wadg_status wadg_write_gmsh_view(const wadg_scene *scene, const char *path, double time,
                                 wadg_error *error);

/* ---- slice.c, legend.c ---- */

/* A plane of pixels. They are located in the mesh once, for all frames. */
typedef struct {
  int axis; /* the plane's normal, or -1 for the middle of the mesh in z */
  double at;
  double scale; /* the value of the deepest colour, or 0 for each frame's largest */
  int field;
  struct wadg_pixels *pixels;
} wadg_slice;
wadg_status wadg_locate_slice(const wadg_scene *scene, wadg_slice *slice, wadg_error *error);
wadg_status wadg_write_slice(const wadg_scene *scene, wadg_slice *slice, const char *path,
                             double time, wadg_error *error);
void wadg_slice_destroy(wadg_slice *slice);

enum { WADG_PICTURE_WIDTH = 512, WADG_LEGEND_HEIGHT = 48, WADG_SHADES = 255 };
typedef struct {
  unsigned char red, green, blue, alpha;
} wadg_colour;
/* From blue through white to red. */
void wadg_make_shades(wadg_colour shades[WADG_SHADES]);
/* Fills WADG_LEGEND_HEIGHT rows with the field's name, the time and a colour bar from -scale to
 * scale. */
void wadg_draw_legend(wadg_colour *rows, const wadg_colour shades[WADG_SHADES], const char *name,
                      double time, double scale);

/* ---- record.c: not collective ---- */

/* The receivers' samples. A row is a time and each receiver's fields. Rows go to the CSV file, and
   exactly to a spool for the checkpoints, so that memory holds none. */
typedef struct {
  int columns, digits, descriptor; /* of the CSV file, plus one */
  size_t rows, pending, capacity;  /* bytes of text not yet written, and the room for them */
  char *text, path[WADG_PATH_SIZE];
  FILE *spool;
  double last_flush;
} wadg_record;
/* Fills a row of an earlier run. */
typedef wadg_status wadg_row_source(void *user, double *row, wadg_error *error);
/* Starts with `count` earlier rows. A CSV file that holds anything else goes to the attic. */
wadg_status wadg_record_open(wadg_record *record, const wadg_scene *scene, wadg_attic *attic,
                             size_t count, wadg_row_source *next, void *user, wadg_error *error);
wadg_status wadg_record_add(wadg_record *record, const double *row, wadg_error *error);
wadg_status wadg_record_flush(wadg_record *record, wadg_error *error);
void wadg_record_close(wadg_record *record);

/* ---- fingerprint.c: not collective ---- */

/* What a restart must not change unawares, up to `time`. `*fingerprint` starts as NULL, and keeps
   the parts that do not depend on the time. */
wadg_status wadg_take_fingerprint(const wadg_scene *scene, double time, json_t **fingerprint,
                                  wadg_error *error);
/* Lists the parts that differ. */
void wadg_compare_fingerprints(const json_t *before, const json_t *now, char *changes, size_t size);
/* A string even if the text is not UTF-8. */
json_t *wadg_json_text(const char *text);

/* ---- checkpoint.c ---- */

wadg_status wadg_write_checkpoint(const wadg_scene *scene, const wadg_history *history,
                                  const wadg_record *record, json_t **fingerprint, const char *path,
                                  wadg_error *error);

/* A checkpoint whose fields have been restored, and whose record is still to be read. */
typedef struct {
  FILE *file;
  const char *path;
  int version, fields, receivers;
  size_t rows;
  int *place_of;     /* each of the case's receivers among the checkpoint's */
  double *row;       /* scratch */
  char changes[512]; /* to the physics since */
} wadg_restart;
wadg_status wadg_read_checkpoint(const wadg_scene *scene, const char *path, wadg_history *history,
                                 json_t **fingerprint, wadg_restart *restart, wadg_error *error);
wadg_row_source wadg_next_stored_row; /* `user` is the restart */
void wadg_restart_close(wadg_restart *restart);

#endif
