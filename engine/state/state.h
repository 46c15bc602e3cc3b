/* The engine's state. Each folder above this one declares the functions of one job on it. */
#ifndef WADG_STATE_H
#define WADG_STATE_H

#include "numerics/coupling.h"
#include "pool.h"
#include "problem.h"
#include "services.h"
#include <inttypes.h>
#include <wadg/stages.h>

/* In local time stepping, level 0 takes the shortest steps, and each next level takes steps twice
   as long. Neighbouring elements are at most MOST_GAP levels apart. */
enum { MOST_GAP = 2, MOST_STAGES = 8 };
enum { MOST_SPACES = 2, MOST_SETS = 4, MOST_KINDS = 8, MOST_GHOST_KINDS = 8 };
enum { CHUNK = 256 }; /* the most elements in one copy between host and device */

/* ---- Kernel sets ---- */

/* A block of fields that the kernels hold in reference components. */
typedef struct {
  int first;
  bool is_covariant;
} mapped_block;

/* The equation: what a set's header calls its model. All of an engine's sets have the same. */
typedef struct {
  const char *(*name)(const char *list, int index);
  const char *(*medium)(int medium, const double *given, double *inverse);
  void (*waves)(const double *inverse, const double *normal, double *impedances, double *speeds);
  const char *(*wall)(int wall, double value, const double *own, double *other);
  const char *(*source)(int kind, const double *given, double *load, int *is_rate);
  const char *field_names[MAX_FIELDS], *vector_names[MAX_FIELDS];
  const int *weight_slots; /* for each pair of fields */
  const double *B;
  int fields, block_a, families;
  coupling coupled;
  int mapped_count; /* none, except in the Piola form */
  mapped_block mapped[2];
} wave_equation;

/* What belongs to one shape of element: its basis, and its traces. A slot is the place of one face
   in those: first this rank's faces, then its facets that meet this shape, and then the ghosts. */
typedef struct {
  wadg_shape shape;
  const wadg_topology *topology;
  const wadg_descriptor *set; /* the first that has this shape */
  int modes, face_points, face_size;
  bool is_collocated; /* each mode belongs to a quadrature point */
  void (*basis)(const double *point, double *values);
  const double *axes;  /* of the Piola form's reference components */
  wadg_sampler update; /* the kernels' rule for the weights */
  int slots;
  void *traces[2];
} element_space;

/* The arrays of a batch. Those before FIELDS are filled during set-up. */
enum {
  METRIC,
  NORMALS,
  COEFFICIENTS,
  WEIGHTS,
  NEIGHBORS,
  INVERSE_A,
  INVERSE_B,
  FIELDS,
  RESIDUAL,
  RHS,
  ARRAYS
};

/* A kind of batch, as a row of the table in sets/kinds.c. */
typedef struct {
  bool is_curved, is_weighted, stores_inverse, is_box; /* what its elements may be */
  double cost;                    /* of a stage, with a planar element's as 1 */
  const char *geometry, *weights; /* the set's functions for those */
  const char *sizes[FIELDS];      /* the set's constant for each of those arrays */
  const char *kernels[WADG_PHASES];
} kind_row;

/* Such a row, with the set that serves it. */
typedef struct {
  const kind_row *row;
  const wadg_descriptor *set;
  element_space *space;
  int lanes;
  int sizes[ARRAYS]; /* entries per element; 0 if it has no such array */
} batch_kind;

/* ---- Batches and levels ---- */

/* A batch is the elements of one level that have one kind and one role. BORDER elements, whose
   traces other ranks need, come first. PROBED elements, which hold a source or receiver, are kept
   apart so that the point kernels move little data. */
enum { PROBED_BORDER, BORDER, PROBED, INTERIOR, ROLES };
enum { BATCHES = MOST_KINDS * ROLES }; /* of a level */

/* A batch's sources or receivers, as the kernels take them. */
typedef struct {
  int count;
  void *ranges, *shapes, *drives;
  void *values[MOST_STAGES + 1]; /* at each stage and the step's end, so none waits for the host */
} point_table;

typedef struct {
  const batch_kind *kind;
  int role, level;
  int first, count; /* in the local numbering */
  int first_row;    /* in its space's traces */
  void *arrays[ARRAYS];
  point_table sources, receivers;
} batch;

/* A level's consecutive slots, of which those of BORDER elements come first. */
typedef struct {
  int first, on_border;
} slot_range;

typedef struct {
  int first, count; /* of its elements, in the local numbering */
  slot_range faces[MOST_SPACES], facets[MOST_SPACES];
  int parity;                 /* which of the two arrays holds its current traces */
  int stages_taken;           /* in the current step of the coarsest level */
  int source_count, *sources; /* those that act on it on any rank, ascending */
  size_t first_amplitude;
  int first_receiver, receiver_count;
  int next_time; /* of the times at which to sample the receivers */
  bool is_listening;
  double *heard; /* receiver values [stage][receiver][field], and then at the step's end */
} step_level;

#define FOR_BATCHES(b, engine, first_level, end_level)                                             \
  for (batch *b = (engine)->batches + (size_t)(first_level)*BATCHES;                               \
       (b) < (engine)->batches + (size_t)(end_level)*BATCHES; (b)++)                               \
    if ((b)->count)
#define FOR_EACH_BATCH(b, engine) FOR_BATCHES(b, engine, 0, (engine)->level_count)
#define FOR_EACH_BATCH_OF(b, engine, level) FOR_BATCHES(b, engine, level, (level) + 1)

/* A local element with its modes[field][mode]. */
typedef struct {
  const batch *part;
  element_space *space;
  int local, element;
  double *modes;
  const double *weighting; /* if asked for: its weights or two inverse mass matrices, in the
                              kernels' unit of length */
} element_state;

/* ---- Materials and points ---- */

typedef struct {
  double at_face[WADG_MAX_FACES], lowest, highest;
} impedance_survey;
/* A summary of one element's material. It is all doubles, so that it can be summed over the ranks.
   An element is "cut" if a material interface runs through it. */
typedef struct {
  impedance_survey of_family[MAX_FAMILIES];
  double varies, is_cut, is_singular; /* flags */
} material_survey;

/* A receiver, or a point source's share in one element. */
typedef struct {
  int number, element, local;
  double point[3], share;
} probe;
typedef struct {
  size_t count, capacity;
  probe *items;
} probe_list;

/* Integrals of one source. They are all doubles, so that they can be summed over the ranks. */
typedef struct {
  double change[WADG_MAX_LEVELS]; /* a source's squared norm as a change of each level's fields */
  double range[2][2];             /* as wadg_keep_in_range has it */
} source_sums;

/* What a caller may want to report. wadg_solver_info describes each. */
typedef struct {
  int cut_elements, first_cut_element, limiting_cut_element;
  double limiting_cut_speed, local_gain;
  wadg_source_info *sources;
  int *source_levels;
  int two_sided_count, moved_points;
  wadg_two_sided *two_sided;
  double farthest_move;
} engine_findings;

typedef struct {
  /* The caller fills these, and leaves the rest as zeros. */
  const wadg_mesh *mesh;
  engine_problem problem;
  engine_method method;
  wadg_device_calls device;
  wadg_rank_calls ranks;

  /* Pools, by lifetime: that of the engine, of its layout, of the located sources and receivers, of
     their kernel tables, and of one step of the set-up. */
  wadg_pool lasting, of_layout, of_places, of_tables, passing;
  char *scratch; /* for copies to and from the device */
  size_t scratch_bytes;
  engine_findings found;

  const wadg_topology *topology; /* of the mesh's own shape, by which faces are numbered */
  int space_count, set_count, kind_count;
  element_space spaces[MOST_SPACES]; /* that shape, which has the most modes; then any simplices */
  wadg_descriptor sets[MOST_SETS];
  batch_kind kinds[MOST_KINDS];
  wave_equation equation;
  int order, fields, real_bytes;
  bool takes_tau; /* the sets allow other fluxes than the upwind one */
  /* The kernels see lengths in this unit, a power of two, which keeps their weights within f32. */
  double unit_length, unit_volume;

  material_samples *constants; /* of each medium that does not vary, once they are known */
  double *material_scratch;

  material_survey *survey; /* for each element of the mesh */
  double *speeds; /* [3][element]: fastest wave, slowest wave, and mixed_speed() if cut or 0 */
  bool has_singular_weights;
  int *flux_faces; /* NULL without joints; else for each face, the one whose flux it takes */

  bool is_broken; /* a new layout has failed, after the old one was dropped */
  int level_count, local_count;
  int *level_of, *owner,
      *local_of;          /* for each element of the mesh; local_of is -1 on other ranks */
  int *element_of, *seed; /* for each local one; seed is its place along the Hilbert curve */
  double *mean_weights;   /* for each local one: the groups' matrices of J W */
  double *rates;          /* a guess at its spectral radius */
  small_matrix *frames;   /* and in the Piola form, the mapping's derivative at its centre */
  step_level levels[WADG_MAX_LEVELS];
  batch batches[WADG_MAX_LEVELS * BATCHES];

  /* Only during set-up: each local face's own slot, and the one that it reads. The local faces are
     those of the local elements, and then all the mesh's facets. */
  int *own_slot, *slot_read;
  void *ghosts[MOST_GHOST_KINDS]; /* each kind's own state; NULL where none is needed */

  probe_list placed_sources, placed_receivers; /* on all ranks */
  probe_list receivers;                        /* on this one, by their local elements */
  small_matrix *receiver_frames;
  source_sums *sums;
  double *source_scales; /* what each source's shapes have been divided by */
  int *levels_driven;    /* by each source */
  size_t amplitude_count;
  double *signals;  /* a level's dt times a source's, at each of its stages in a coarse step */
  void *amplitudes; /* the same, for the kernels */
  double forcing;   /* a bound on what the sources have added to sqrt(energy) */

  int stages;
  const double *rk; /* [stage][rk_a, rk_b, time] */
  int (*stage_shares)(const double *rk, int count, const double *known, const double *trust,
                      const double *wanted, int degree, double *shares);
  double earlier_dt[2]; /* the last two coarse steps in the rings, latest first; else 0 */
  double stable_step;
} wadg_engine;

/* The numbers of the spaces that hold an element, and the traces of a face or facet. */
static inline int wadg_space_of(const wadg_engine *engine, int element) {
  return wadg_element_shape(engine->mesh, element) != engine->mesh->shape;
}
static inline int wadg_space_of_face(const wadg_engine *engine, int face) {
  return wadg_face_shape(engine->mesh, face) != engine->mesh->shape;
}
#define FOR_EACH_SPACE(s, engine) for (int s = 0; (s) < (engine)->space_count; (s)++)

/* How many steps a level takes in one of the coarsest. */
static inline int wadg_steps_of(const wadg_engine *engine, int level) {
  return 1 << (engine->level_count - 1 - level);
}

#endif
