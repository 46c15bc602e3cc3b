/* The solver's state, which its files share. */
#ifndef WADG_STATE_H
#define WADG_STATE_H

#include "model.h"
#include "parallel.h"
#include "stepping/stepper.h"
#include <inttypes.h>
#include <wadg/profile.h>
#include <wadg/solver.h>

/* Elements of one level that run the same kernels at the same point of a stage form a batch. Those
   whose traces other ranks need come first. Those with a source or receiver are kept apart, so that
   touching them moves little data. */
typedef enum { CURVED, PLANAR_WEIGHTED, PLANAR, KINDS } element_kind;
typedef enum { PROBED_BORDER, BORDER, PROBED, INTERIOR, ROLES } element_role;
static inline bool wadg_is_border(element_role role) { return role <= BORDER; }
static inline bool wadg_is_probed(element_role role) {
  return role == PROBED_BORDER || role == PROBED;
}
enum { BATCHES = KINDS * ROLES }; /* of a level */
enum { CHUNK = 256 };             /* elements pass through the host at a time */

/* The arrays of a batch. Those up to INVERSE_B are filled during set-up. */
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

/* A batch's sources or receivers, as the kernels take them. */
typedef struct {
  int count;
  wadg_buffer *ranges, *shapes, *drives;
  wadg_buffer
      *values[MOST_STAGES + 1]; /* at each moment of a step, so that no stage waits for the host */
} point_table;

typedef struct {
  element_kind kind;
  element_role role;
  int level;
  int first, count;  /* in the local numbering */
  int sizes[ARRAYS]; /* entries per element; 0 if the batch has no such array */
  wadg_buffer *arrays[ARRAYS];
  point_table sources, receivers;
} batch;

#define FOR_BATCHES(b, solver, first_level, end_level)                                             \
  for (batch *b = (solver)->batches + (size_t)(first_level)*BATCHES;                               \
       (b) < (solver)->batches + (size_t)(end_level)*BATCHES; (b)++)                               \
    if ((b)->count)
#define FOR_EACH_BATCH(b, solver) FOR_BATCHES(b, solver, 0, (solver)->info.levels)
#define FOR_EACH_BATCH_OF(b, solver, level) FOR_BATCHES(b, solver, level, (level) + 1)

/* A receiver, or a point source's share in one element. */
typedef struct {
  int number, element, local;
  double point[3], share;
} probe;
typedef struct {
  size_t count, capacity;
  probe *items;
} probe_list;

typedef struct {
  double at_face[4], lowest, highest;
} impedance_survey;
/* What an element's material is like. It is all doubles, so that the ranks can add theirs up. */
typedef struct {
  impedance_survey of_family[MAX_FAMILIES];
  double varies, is_cut, is_singular; /* flags */
} material_survey;

struct wadg_solver {
  wadg_problem problem;
  wadg_method method;
  wadg_solver_info info;
  const wadg_topology *topology;
  wadg_device *device;
  wadg_set *set;
  wadg_host *host;
  wadg_program *program;
  int real_bytes, lanes, traces_size, face_size;
  /* The kernels see lengths in this unit, a power of two, which keeps their weights within f32. */
  double unit_length, unit_volume;
  equation equation;
  model model;
  double *material_scratch;
  wadg_basis *basis;
  wadg_sampler update, fine; /* the kernels' rule for the weights, and an accurate one */
  struct {
    const double *axes;   /* of the reference components; NULL in the other forms */
    wadg_sampler nodes;   /* whose to_modes interpolates */
    small_matrix *frames; /* at the centre of each local element */
    small_matrix *at_receivers;
  } piola;

  int local_count;
  int *owner, *local_of;  /* for each element of the mesh; local_of is -1 on other ranks */
  int *element_of, *seed; /* for each local one; seed is its place along the Hilbert curve */
  double *mean_weights;   /* for each local one: the groups' matrices of J W */
  double *rates;          /* and a guess at its largest eigenvalue */
  batch batches[WADG_MAX_LEVELS * BATCHES];
  wadg_buffer *traces[2];
  size_t slots; /* for faces in those: our own, then other ranks', then the ghosts */
  stepper stepper;
  material_survey *survey; /* for each element of the mesh, during set-up */
  double *speeds; /* the fastest in each, then the slowest, then those of limiting_cut_speed or 0 */
  probe_list point_sources, receivers;
  bool has_singular_weights;
  wadg_source_info *source_facts;
  int *source_levels; /* this and the next are in the model's memory */
  wadg_two_sided *two_sided;
  double *source_scales; /* what each source's shapes have been divided by */
};

/* ---- fields.c: user functions ---- */
wadg_status wadg_field_at(const wadg_field *field, const double position[3], double time,
                          double *value, wadg_error *error);
/* At the sampler's points, in the element last placed. */
wadg_status wadg_field_on(const wadg_field *field, const wadg_sampler *sampler, double time,
                          double *values, wadg_error *error);

/* ---- materials.c ---- */
/* A material at some points. It lasts until the next is asked for. */
typedef struct {
  double *inverse; /* W^-1, as [field][field] */
  double *weight;  /* W, as the groups' matrices */
  size_t stride;   /* from one point to the next; 0 if it is constant */
  bool is_singular;
} material_samples;
typedef struct {
  double impedance[MAX_FAMILIES], speed[MAX_FAMILIES];
} waves;
wadg_status wadg_prepare_materials(wadg_solver *solver, wadg_error *error);
medium *wadg_medium_in(const wadg_solver *solver, int element);
/* At a reference point. */
wadg_status wadg_material_at(const wadg_solver *solver, int element, const double *point,
                             material_samples *sample, wadg_error *error);
/* A little inside the probe's element, since on a face the material could be the neighbour's. */
wadg_status wadg_material_beside(const wadg_solver *solver, const probe *at,
                                 material_samples *sample, wadg_error *error);
/* The sampler must have been placed if the medium varies. */
wadg_status wadg_material_on(const wadg_solver *solver, int element, const wadg_sampler *sampler,
                             material_samples *samples, wadg_error *error);
/* Gives each of `count` points a copy that may be changed. */
void wadg_own_samples(const wadg_solver *solver, int count, material_samples *samples);
/* Where a fluid shares an element with a solid, f32 rounds stresses into a shear that nothing
   relaxes, and that would push the fluid for ever. This gives each point a trace of the element's
   mean inverse weight, which resists that. */
void wadg_blend_samples(const wadg_solver *solver, int count, material_samples *samples);
/* Along a unit normal, or along one fixed direction if that is NULL. */
waves wadg_waves_of(const wadg_solver *solver, const double *inverse, const double *normal);
/* Removes from values[field] what a singular material cannot hold, as a fluid holds no shear. For
   each block, sums[block] gathers the squares of what was given and of what was removed. */
void wadg_keep_in_range(const wadg_solver *solver, const material_samples *samples, int point,
                        int stride, double *values, double measure, double sums[][2]);
/* Whether that was more than a hundredth. */
bool wadg_is_out_of_range(double sums[][2]);

/* ---- layout.c, halo.c ---- */
element_kind wadg_kind_of(const wadg_solver *solver, int element); /* during set-up */
wadg_status wadg_lay_out(wadg_solver *solver, wadg_error *error);
/* Where in the traces the face is that meets one of ours, which is given in the mesh's numbering.
 */
int wadg_slot_across(const wadg_solver *solver, int face);
/* That face's link, as the kernels take it. */
int wadg_local_link(const wadg_solver *solver, int face);
/* The rank that holds the element across one of our faces, or -1 if no other does. */
int wadg_rank_across(const wadg_solver *solver, int face);
wadg_status wadg_plan_halo(wadg_solver *solver, int level, wadg_error *error);
/* The slot of another rank's face that meets one of ours. */
int wadg_halo_slot(const wadg_solver *solver, int face);
void wadg_halo_destroy(halo *halo);
/* The place of a number in an ascending list that holds it. */
int wadg_place_among(int count, const int *list, int number);

/* ---- periods.c ---- */
/* Whether a face of the mesh is periodic by something other than a translation. */
bool wadg_face_is_turned(const wadg_mesh *mesh, int face);
wadg_status wadg_check_periods(const wadg_solver *solver, wadg_error *error);

/* ---- thickness.c ---- */
/* The time that each element's fastest wave takes through its thinnest place. */
wadg_status wadg_crossing_times(const wadg_mesh *mesh, const double *speeds, double *times,
                                wadg_error *error);

/* ---- survey.c, flux.c ---- */
wadg_status wadg_survey_materials(wadg_solver *solver, wadg_error *error); /* collective */
/* Notes a cut element as what sets the step, if the operator's largest mode is in it or beside it.
 */
void wadg_blame_cut(wadg_solver *solver, int element_of_mode);
/* The arguments of a set's family_coefficients. */
typedef struct {
  double own, other, tau;
} flux_choice;
/* For a face of the mesh. */
wadg_status wadg_choose_flux(const wadg_solver *solver, int face, int family, flux_choice *flux,
                             wadg_error *error);

/* ---- elements.c, mass.c, initial.c ---- */
wadg_status wadg_fill_batches(wadg_solver *solver, wadg_error *error);
wadg_status wadg_set_initial_fields(wadg_solver *solver, wadg_error *error); /* collective */
/* Fails unless the weights suit the method's mass matrix. */
wadg_status wadg_check_mass(const wadg_solver *solver, wadg_error *error);
/* Gives inverse weights at the update's points, with the kernels' `jacobian`, whose J W are in P^N.
   In the Piola form only block a's weight changes. */
wadg_status wadg_project_weights(wadg_solver *solver, int element, const double *jacobian,
                                 material_samples *samples, wadg_error *error);
/* Whether both blocks have the same weight everywhere, and so share a mass matrix. */
bool wadg_blocks_share_mass(const wadg_solver *solver);
/* The inverses of one or both blocks' mass matrices, one after the other. */
wadg_status wadg_invert_masses(wadg_solver *solver, int element, int blocks, double *inverses,
                               wadg_error *error);

/* ---- transfer.c, reals.c: between the kernels' layout and doubles ---- */
static inline size_t wadg_entry_bytes(const wadg_solver *solver, int array) {
  return array == NEIGHBORS ? sizeof(int) : (size_t)solver->real_bytes;
}
/* The bytes that `count` elements take in one of a batch's arrays. */
size_t wadg_span(const wadg_solver *solver, const batch *part, int array, int count);
void wadg_to_reals(const wadg_solver *solver, size_t count, const double *values, void *reals);
void wadg_from_reals(const wadg_solver *solver, size_t count, const void *reals, double *values);
/* Copy one element's `rows` x `columns` entries to or from doubles, transposing them. */
void wadg_unpack_element(const wadg_solver *solver, const void *packed, int element, int rows,
                         int columns, double *values);
void wadg_pack_element(const wadg_solver *solver, const double *values, int element, int rows,
                       int columns, void *packed);
/* A local element with its modes[field][mode]. */
typedef struct {
  const batch *batch;
  int local, element;
  double *modes;
  const double *weighting; /* if asked for: its weights or two inverse mass matrices, in the
                              kernels' unit of length */
} element_state;
typedef wadg_status element_function(wadg_solver *solver, const element_state *state, void *user,
                                     wadg_error *error);
/* Neither is collective. */
wadg_status wadg_visit_batch(wadg_solver *solver, const batch *part, bool with_weighting,
                             element_function *visit, void *user, wadg_error *error);
wadg_status wadg_visit_elements(wadg_solver *solver, bool with_weighting, element_function *visit,
                                void *user, wadg_error *error);
/* Fills the fields, whose modes start as zeros, and refreshes the traces. Collective. */
wadg_status wadg_set_fields(wadg_solver *solver, element_function *fill, void *user,
                            wadg_error *error);

/* ---- piola.c: in the other forms the mappings do nothing ---- */
typedef enum { TO_PHYSICAL, TO_REFERENCE, AS_LOAD /* by the transpose of the first */ } mapping_way;
wadg_status wadg_prepare_piola(wadg_solver *solver, wadg_error *error);
wadg_status wadg_record_frames(wadg_solver *solver, wadg_error *error);
/* F / J, from the tangents along the reference element's own axes. */
small_matrix wadg_frame_of(const wadg_solver *solver, small_matrix tangents);
void wadg_apply_frame(small_matrix frame, mapping_way way, int dimension, int count, int stride,
                      double *vectors);
/* Multiplies `count` vectors, whose components are `stride` apart. */
void wadg_map_vectors(const small_matrix *matrix, int dimension, int count, int stride,
                      double *vectors);
/* Maps vectors[d][point] in the element that the sampler last placed with its metric. */
void wadg_map_at_points(const wadg_solver *solver, const wadg_sampler *points, mapping_way way,
                        double *vectors);
/* Maps an element's modes by interpolation at the nodes, so that each way undoes the other. */
void wadg_map_modes(wadg_solver *solver, const element_state *state, mapping_way way);
/* The same by the frame at its centre, which is quick, and exact if it is planar. */
void wadg_map_roughly(const wadg_solver *solver, const element_state *state, mapping_way way);

/* ---- launch.c ---- */
typedef struct {
  double rk_a, rk_b, dt;
  size_t first_amplitude; /* of those that add_points takes */
  const point_table *points;
  int moment; /* of their values */
} stage_values;
const char *wadg_kernel_for(const wadg_solver *solver, const batch *part, wadg_phase which);
wadg_status wadg_launch(wadg_solver *solver, const batch *part, const char *kernel,
                        stage_values values, wadg_error *error);

/* ---- probes.c, point_tables.c, sources.c, receivers.c ---- */
wadg_status wadg_locate_probes(wadg_solver *solver, wadg_error *error);
static inline const source_load *wadg_load_of(const wadg_solver *solver, int source) {
  return &solver->model.loads[solver->model.load_count > 1 ? source : 0];
}
/* Drops the probes of other ranks, and sorts the rest by their local elements. */
void wadg_keep_own_probes(const wadg_solver *solver, probe_list *list);
/* A point_table on the host. */
typedef struct {
  size_t count, drive_capacity, shape_capacity;
  int (*ranges)[2], (*drives)[2];
  char *shapes;
} table_draft;
void wadg_table_draft_destroy(table_draft *draft);
/* Points must come in the order of their elements. */
wadg_status wadg_draft_point(const wadg_solver *solver, const batch *part, table_draft *draft,
                             int local, const double *shape, int field, int signal,
                             wadg_error *error);
wadg_status wadg_upload_points(const wadg_solver *solver, const batch *part,
                               const table_draft *draft, bool are_read, point_table *table,
                               wadg_error *error);
void wadg_point_table_destroy(point_table *table);
wadg_status wadg_prepare_sources(wadg_solver *solver, wadg_error *error); /* collective */
wadg_status wadg_prepare_receivers(wadg_solver *solver, wadg_error *error);
/* The first queues a look at this rank's receivers on a level. The second then fills
   values[receiver][field] for them, in their local order. */
wadg_status wadg_sample_receivers(wadg_solver *solver, int level, int moment, wadg_error *error);
wadg_status wadg_read_receivers(wadg_solver *solver, int level, int moment, double *values,
                                wadg_error *error);

#endif
