/* A case: a Lua file or a built-in name, turned into settings and a problem. */
#ifndef WADG_CASE_H
#define WADG_CASE_H

#include "lua_limits.h"
#include <wadg/box.h>
#include <wadg/solver.h>

enum { WADG_DEFAULT_ORDER = 4 };

/* What both a case and the command line can set. Unset is NULL, 0 or, where 0 is a value, -1. */
typedef struct {
  wadg_request request;
  const char *mesh, *curve, *mass, *out, *field, *stepping;
  bool under_integrate, conserve, untangle, gmsh, png, no_vtk, fast;
  double size, tau, end_time, dt, every, sample, checkpoint_seconds, scale;
  int steps, levels;
  /* From the case alone. */
  const char *domain;
  int dimension, slice_axis; /* -1 for the middle of the mesh in z */
  double slice_at;
} wadg_settings;
#define WADG_UNSET_SETTINGS                                                                        \
  { .tau = -1, .end_time = -1, .steps = -1, .slice_axis = -1 }

static inline bool wadg_is_fast(const wadg_settings *settings) {
  return strcmp(settings->stepping, "fast") == 0;
}

static inline bool wadg_places_cubes(const wadg_settings *settings) {
  return settings->request.element && strcmp(settings->request.element, "mixed") == 0;
}

typedef struct {
  int field;
  wadg_field value;
} wadg_solution;

typedef struct {
  int count;
  const char **items;
} wadg_lines;

/* A mesh as the bytes of its file. */
#define WADG_KEPT_MESH_NAME "mesh.wadg"
typedef struct {
  char *bytes;
  size_t size;
} wadg_kept_mesh;

typedef struct {
  lua_State *lua;
  wadg_limits limits;
  wadg_settings settings;
  wadg_problem problem;
  wadg_physics physics;
  /* The problem's sources, whose signals may come to be filtered; and the same as they were given.
   */
  wadg_source *played_sources, *given_sources;
  struct wadg_filter *filters;
  wadg_kept_mesh made_mesh; /* on rank 0, if Gmsh made or mended it and there is an output folder */
  char mesh_note[2 * WADG_PATH_SIZE]; /* what became of the mesh beside a checkpoint, or nothing */
  int exact_count;
  wadg_solution *exact;              /* for the fields whose solution is known */
  wadg_lines warnings, signal_files; /* the latter say what was understood of each */
  double *frequencies; /* the root mean square of each source's; not a number for a function */
  int *is_wall;        /* for each group of the mesh, whether `walls` names it */
  /* For each of the physics' media and walls: -1 for `default`. NULL if the case gives none. */
  const int *group_of_medium, *group_of_wall;
  bool has_piola; /* the Piola form suits the equation, the element and the settings */
  bool form_is_given;
  int interior_walls; /* faces that this has made walls on both sides */

  wadg_box_outline box; /* it has no cells unless the mesh is the built-in box */
  bool has_extent, has_topography;
  wadg_field topography;
  int lowered_points; /* from the topography onto the mesh's top */
  double farthest_lowering;
  int grid_count, grid_use_count;
  struct wadg_case_grid **grids;
  struct wadg_grid_use *grid_uses;
} wadg_case;

/* Puts the case's name and a key before a failure's message. */
static inline wadg_status wadg_at_key(const wadg_case *self, const char *key, wadg_status status,
                                      wadg_error *error) {
  if (status != WADG_OK) wadg_add_context(error, key), wadg_add_context(error, self->limits.name);
  return status;
}

/* Sums over a signal, from which its root-mean-square frequency follows. */
typedef struct {
  double duration, sum, squares, slopes;
} wadg_spectrum;
void wadg_spectrum_add(wadg_spectrum *spectrum, double before, double after, double interval);
double wadg_spectrum_frequency(const wadg_spectrum *spectrum);

/* Fills the settings that are still unset in `self`. Everything it hands out lives in its Lua
 * state. */
wadg_status wadg_case_load(wadg_case *self, const char *name, wadg_error *error);
/* Reads the files of its grids. Collective. */
wadg_status wadg_case_read_grids(wadg_case *self, wadg_error *error);
/* Reads or makes the mesh, on rank 0, and shares it. One that is kept beside the checkpoint
   `restart`, which may be NULL, is not made again. Collective. */
wadg_status wadg_case_mesh(wadg_case *self, const char *restart, wadg_mesh **mesh,
                           wadg_error *error);
/* Curves the mesh if that is asked for, builds the problem on it, and completes the settings. */
wadg_status wadg_case_bind(wadg_case *self, wadg_mesh *mesh, wadg_error *error);
/* How many signals are filtered, and the lowest of their steps' Nyquist frequencies. */
typedef struct {
  int count;
  double frequency;
} wadg_filtered;
/* Filters the recordings and wavelets that steps of `dt`, counted from `origin`, would alias. */
wadg_status wadg_case_filter_signals(wadg_case *self, const wadg_solver_info *info, double origin,
                                     double dt, wadg_filtered *filtered, wadg_error *error);
/* The group that the case gives a medium for, or "default". */
const char *wadg_name_of_medium(const wadg_case *self, int medium);
void wadg_case_destroy(wadg_case *self);

/* Divides the case's box into cells. */
wadg_status wadg_outline_box(wadg_case *self, wadg_shape shape, wadg_error *error);
/* The height that the case gives over a position. */
wadg_status wadg_topography_at(const wadg_case *self, const double position[3], double *height,
                               wadg_error *error);
/* Puts a source or a receiver at `depth` under the box's top. If that is not a number, it lowers
   one that is above the mesh but not above the topography. */
wadg_status wadg_settle_point(wadg_case *self, double depth, double position[3], wadg_error *error);

/* `recipe` is a hash of what the mesh was made from. A kept mesh with another is refused. */
wadg_status wadg_keep_mesh(wadg_mesh *mesh, uint64_t recipe, wadg_kept_mesh *kept,
                           wadg_error *error);
wadg_status wadg_read_kept_mesh(const char *path, uint64_t recipe, wadg_mesh **mesh,
                                wadg_error *error);

/* A .geo file is run and a STEP file is meshed: those are models. Any other is read as a mesh. */
bool wadg_is_geo(const char *path);
bool wadg_is_model(const char *path);
wadg_status wadg_open_mesh_file(const char *path, int order, double size, bool untangle,
                                wadg_mesh **mesh, wadg_error *error);
/* The same for --element mixed, with cubes for polynomials of the degree `order`. A mesh file must
   have cubes already. */
wadg_status wadg_open_mixed_mesh(const char *path, int geometry_order, double size, bool untangle,
                                 int order, wadg_mesh **mesh, wadg_error *error);
/* Onto the unit sphere or circle, unless `sphere` says otherwise. */
wadg_status wadg_curve_round(wadg_mesh *mesh, int order, const char *name,
                             const wadg_mesh_group *faces, wadg_sphere sphere, wadg_error *error);

#endif
