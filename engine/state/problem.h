/* What the engine is to solve, and how. Kinds of medium and wall are a kernel set's numbers. */
#ifndef WADG_PROBLEM_H
#define WADG_PROBLEM_H

#include "numerics/sampler.h"
#include <wadg/points.h>

#ifndef WADG_MAX_GIVEN
#define WADG_MAX_GIVEN 512 /* a kernel set with more values in a medium defines its own */
#endif
enum { MAX_FAMILIES = 2, MAX_GIVEN = WADG_MAX_GIVEN };

typedef struct {
  int kind, count; /* of its values */
  bool varies;     /* within an element, or from one to the next */
} engine_medium;

typedef struct {
  int kind;
  double value;
} engine_wall;

/* A point at which a material is evaluated. */
typedef struct {
  int element;
  int quadrature_point;    /* of the set's, or -1 */
  const double *reference; /* for any other point; NULL if that is in a rule of the caller's */
  double position[3];
} material_site;

/* A material's weights at some points, valid until the next material is evaluated. */
typedef struct {
  double *inverse; /* W^-1, as [field][field] */
  double *weight;  /* W, as the groups' matrices */
  size_t stride;   /* from one point to the next; 0 if it is constant */
  bool is_singular;
} material_samples;

typedef struct {
  double position[3];
  wadg_side side;
  const char *name; /* for messages; may be NULL */
  bool is_spread;   /* a distributed source: a profile in place of a position */
} engine_point;

/* As a set's `source` gives it. */
typedef struct {
  double of_field[MAX_FIELDS];
  int is_rate;
} source_load;

typedef struct {
  void *user;
  int medium_count;
  const engine_medium *media;
  const int *medium_of; /* each element's; NULL for the first everywhere */
  /* Fills a medium's values, in the order that the set takes them. */
  wadg_status (*material)(void *user, const material_site *site, double *given, wadg_error *error);

  const engine_wall *walls;
  const int *wall_of; /* each face's; NULL for the first everywhere */

  int source_count, receiver_count, load_count;
  const engine_point *sources, *receivers;
  const wadg_mesh_index *index; /* of the mesh, if the caller has one */
  const source_load *loads;     /* for each source, or one for all */
  wadg_status (*signal)(void *user, int source, double time, double *value, wadg_error *error);
  /* For a spread source: its integrals[field][mode] in an element, unless it clears `acts`. */
  wadg_status (*spread)(void *user, int element, int source, bool *acts, double *integrals,
                        wadg_error *error);
} engine_problem;

typedef struct {
  double tau;
  bool is_fast, split;
  int most_levels; /* of local time stepping; 0 for as many as save work */
  /* Set by a caller that launches kernels on the batches itself. The engine then keeps the mesh's
     unit of length, and on one rank and level has a single batch of each kind. */
  bool lends_batches;
  bool keeps_residual; /* when the fields are replaced, for a caller that does so between stages */
  /* These may be NULL, and take the problem's `user`. The first gives one or both blocks' inverse
     mass matrices, which are then stored in place of weights. The second may change the inverse
     weights at the quadrature points. */
  wadg_status (*invert_masses)(void *user, int element, int blocks, double *inverses,
                               wadg_error *error);
  wadg_status (*adjust_weights)(void *user, int element, const double *jacobian,
                                material_samples *samples, wadg_error *error);
  bool blocks_share_mass;
} engine_method;

#endif
