/* The engine's kernel sets: their kinds of batch, set-up functions, layout and launches. */
#ifndef WADG_SETS_H
#define WADG_SETS_H

#include "state/calls.h"

/* ---- opening.c ---- */
/* The sets must have one equation, order, precision and flux, and those of a shape one layout of
   traces. Each kind of batch goes to the first that has it. Until the engine is laid out, others
   may take their place. */
wadg_status wadg_open_sets(wadg_engine *engine, int count, const wadg_descriptor *sets,
                           wadg_error *error);
bool wadg_set_is_for(const wadg_descriptor *set, const element_space *space);
static inline int wadg_constant_of(const wadg_descriptor *set, const char *name) {
  return set->constant(set->user, name);
}
static inline const double *wadg_table_of(const wadg_descriptor *set, const char *name) {
  return (const double *)set->table(set->user, name);
}
/* A sampler with a space's basis, which the pool destroys. */
wadg_status wadg_sample_basis(const wadg_engine *engine, const element_space *space,
                              wadg_pool *pool, int count, const double *points,
                              const double *weights, wadg_sampler *sampler, wadg_error *error);
/* The same for geometry alone. */
wadg_status wadg_sample_geometry(const wadg_engine *engine, const element_space *space,
                                 wadg_pool *pool, int count, const double *points,
                                 wadg_sampler *sampler, wadg_error *error);

/* ---- kinds.c ---- */
/* The stage kernel of a set that asks most of a device. */
const char *wadg_largest_stage(const wadg_descriptor *set);
void wadg_list_kinds(wadg_engine *engine);
/* The cheapest kind that can hold an element, after the survey; NULL if there is none. */
const batch_kind *wadg_kind_of(const wadg_engine *engine, int element);

/* The work of a stage on one element, with that of a planar simplex as 1 if the mesh has any. */
double wadg_cost_of(const wadg_engine *engine, const batch_kind *kind);

/* ---- setup.c: a set's functions for one element, behind one interface for every form ---- */
typedef struct {
  const wadg_engine *engine;
  const batch_kind *kind;
  wadg_set_function geometry, weights, coefficients, from_nodal, to_nodal;
  wadg_sampler nodes; /* the set's geometry nodes */
  double *mapping;    /* of the element last given, in the Piola form; NULL in the others */
  double *jacobian;   /* at its quadrature points */
} element_setup;
wadg_status wadg_setup_create(const wadg_engine *engine, wadg_pool *pool, const batch_kind *kind,
                              element_setup **setup, wadg_error *error);
/* Computes the geometry of a mesh element, at `place` in the arrays. Call it before the rest. */
wadg_status wadg_setup_geometry(element_setup *setup, int element, int place, void *metric,
                                void *normals, wadg_error *error);
/* From `count` inverse weights, `stride` apart: one for each quadrature point, or one for all. */
void wadg_setup_weights(const element_setup *setup, int place, int count, const double *inverses,
                        size_t stride, void *weights);
/* Stores one face's flux coefficients. `tau` must be 1 unless engine->takes_tau. */
void wadg_setup_face(const element_setup *setup, int place, int face, int family, double own,
                     double other, double tau, void *coefficients);
/* Between modes[field][mode] and physical values[field][node]. The Piola form needs the geometry
   first. `reals` is room for the fields of one element in the kernels' layout. */
void wadg_modes_from_nodes(const element_setup *setup, const double *values, void *reals,
                           double *modes);
void wadg_nodes_from_modes(const element_setup *setup, const double *modes, void *reals,
                           double *values);

/* ---- packing.c: between the kernels' layout and doubles ---- */
/* The bytes that `count` elements take in one of a batch's arrays. */
size_t wadg_span(const wadg_engine *engine, const batch_kind *kind, int array, int count);
void wadg_to_reals(const wadg_engine *engine, size_t count, const double *values, void *reals);
void wadg_from_reals(const wadg_engine *engine, size_t count, const void *reals, double *values);
/* Copy the `rows` x `columns` entries at one place to or from doubles, transposing them. */
void wadg_unpack_element(const wadg_engine *engine, const batch_kind *kind, const void *packed,
                         int place, int rows, int columns, double *values);
void wadg_pack_element(const wadg_engine *engine, const batch_kind *kind, const double *values,
                       int place, int rows, int columns, void *packed);
/* An element's weights as [slot][point], or [slot] if they are constant, however its kind holds
 * them. */
int wadg_weighting_size(const wadg_engine *engine, const batch_kind *kind);
void wadg_unpack_weights(const wadg_engine *engine, const batch_kind *kind, const void *packed,
                         int place, double *weights);

/* ---- frames.c: the Piola form's reference components. Other forms' values stay as they are. ----
 */
typedef enum { TO_PHYSICAL, TO_REFERENCE, AS_LOAD /* by the transpose of the first */ } mapping_way;
/* The frame: the mapping's Jacobian matrix along the set's axes, from that along the reference
   element's own. */
small_matrix wadg_frame_of(const element_space *space, small_matrix tangents);
small_matrix wadg_frame_at(const wadg_engine *engine, int element, const double *point);
const mapped_block *wadg_mapping_of(const wadg_engine *engine, int field);
/* Maps values[field][i] for `count` of i. Fields are `stride` apart. */
void wadg_map_values(const wadg_engine *engine, const small_matrix *frame, mapping_way way,
                     int count, int stride, double *values);
/* Maps values[field][point] in the element that the sampler last placed with its metric. */
void wadg_map_at_points(const wadg_engine *engine, const wadg_sampler *points, mapping_way way,
                        double *values);
/* Maps an element's modes by the frame at its centre, which is quick, and exact if it is planar. */
void wadg_map_roughly(const wadg_engine *engine, const element_state *state, mapping_way way);

/* ---- launch.c ---- */
typedef struct {
  double rk_a, rk_b, dt;
  size_t first_amplitude; /* of those that add_points takes */
  const point_table *points;
  int moment; /* which of points->values to use */
} stage_values;
wadg_status wadg_launch(const wadg_engine *engine, const batch *part, const char *kernel,
                        stage_values values, wadg_error *error);

#endif
