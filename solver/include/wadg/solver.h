/* The reference solver, for any equation that the generator takes. The default is acoustics:
     p_t / (rho c^2) + div u = s,   rho u_t + grad p = 0.

   If MPI is initialised, a solver spans MPI_COMM_WORLD: every rank passes the same problem and
   makes the same calls, and a failure on one rank is returned on all. A solver belongs to one
   thread at a time. The problem and what it points to must outlive it. */
#ifndef WADG_SOLVER_H
#define WADG_SOLVER_H

#include <wadg/generator.h>
#include <wadg/mesh.h>
#include <wadg/points.h>
#include <wadg/runtime.h>
#include <wadg/stages.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A function of position and time, or a constant if `evaluate` is NULL. */
typedef struct {
  double constant;
  wadg_status (*evaluate)(void *user, const double position[3], double time, double *value,
                          wadg_error *error);
  void *user;
} wadg_field;

/* ---- Any equation, by the names in its file ---- */

/* One of a material's keys, or an initial field. `count` is 1 unless the key takes a list. */
typedef struct {
  const char *name;
  int count;
  const wadg_field *values;
} wadg_quantity;
typedef struct {
  int count;
  const wadg_quantity *items;
} wadg_quantities;

typedef struct {
  const char *name;
  double value; /* if the wall takes one */
} wadg_wall;

/* A kind of source and its components. A NULL name is the equation's only kind, of strength 1. */
typedef struct {
  const char *name;
  int count;
  const double *components;
} wadg_load;

typedef struct {
  int medium_count, wall_count;
  const wadg_quantities *media; /* without any, every value of the equation's first medium is 1 */
  const wadg_wall *walls;       /* without any, all are the equation's first */
  const int *wall_of;           /* for each face of each element; NULL for the first everywhere */
  wadg_quantities initial;      /* others start at zero; a NULL name is the first field */
  const wadg_load *loads;       /* for each source; may be NULL if their names would be */
  const wadg_field *unit_value; /* unless NULL, it stands for that 1 where there are no media */
} wadg_physics;

/* ---- Shorthand for acoustics ---- */

typedef struct {
  wadg_field rho, c;
} wadg_material;

/* A wall holds p = Z u.n. Besides these, Z may be any positive impedance. */
#define WADG_PRESSURE_RELEASE 0.0
#define WADG_RIGID (1e300 * 1e300)
#define WADG_ABSORBING (-1.0) /* the impedance of the material at the wall */

/* ---- The problem ---- */

/* Its load times signal(t) profile(x), or times signal(t) and a delta at `position` if there is no
   profile. */
typedef struct {
  double position[3];
  wadg_field profile, signal;
} wadg_source;

typedef struct {
  const wadg_mesh *mesh;
  const wadg_material *materials; /* NULL for rho = c = 1 */
  const int *material_of;         /* for each element; NULL for the first everywhere */
  const double *walls;            /* Z for each face of each element; NULL for pressure release */
  wadg_field initial[4];          /* p, then u */
  int source_count, receiver_count;
  const wadg_source *sources;
  const double (*receivers)[3];
  const char *const *receiver_names; /* for messages; may be NULL */
  const wadg_physics *physics;       /* unless NULL, in place of materials, walls and initial */
  const wadg_side *source_sides, *receiver_sides; /* for each; either may be NULL */
} wadg_problem;

/* Appends a source's or a receiver's number, name and position to a message. */
WADG_API void wadg_name_point(const wadg_problem *problem, int is_source, int number, char *text,
                              size_t size);

typedef struct {
  wadg_request request; /* the mesh and the device decide its element, geometry and target */
  wadg_device_options device;
  double tau;             /* 1 is upwind, 0 central */
  int exact_mass;         /* conventional DG, with stored inverse mass matrices */
  int conserve;           /* project the weights J W to P^N, for exact local conservation */
  int split;              /* separate kernels instead of the fused stage */
  const char *parameters; /* of the kernels, as in docs/tuning.md; overrides tuning */
  wadg_tune_options tune; /* a budget of zero seconds means no tuning; `kernels` is ignored */
  const char *stepping;   /* "classic", which NULL means too, or "fast": see docs/stepping.md */
  int most_levels;        /* of fast stepping: 1 for global steps, 0 for as many as pay */
} wadg_method;

typedef struct {
  int modes, fields; /* per element; in a mixed mesh, the most modes that one has */
  int ranks, rank;
  const wadg_device_info *device;
  const char *parameters;
  const double *fastest, *slowest;     /* wave speeds in each element of the mesh */
  int cut_elements, first_cut_element; /* those through which a material interface passes */
  const wadg_source_info *sources;
  const char *equation, *equation_digest;
  const char *const *field_names;
  const char *const *vector_names; /* of the vector that each field is in, or "" */
  int families;                    /* of waves: 1 or 2 */
  const wadg_physics *physics;     /* the problem's, with its defaults filled in */
  const char *stepping;
  int stages; /* of a step */
  /* Level 0 takes the shortest steps, each next one twice as long, and the last the whole step. */
  int levels, level_sizes[WADG_MAX_LEVELS];
  const int *level_of; /* each element of the mesh */
  double local_gain; /* the estimated work of global steps over that of local ones, taken or not */
  /* What local steps remember: how many numbers, and a hash of what they mean. */
  size_t memory_size;
  uint64_t memory_digest;
  int two_sided_count;
  const wadg_two_sided *two_sided;
  int moved_points; /* onto their side */
  double farthest_move;
  /* For each source, the coarsest level that it acts on or beside. A signal that changes faster
     than that level's step can follow is aliased, unless the caller filters it. */
  const int *source_levels;
  /* A cut element that sets the step, or -1; and the speed of its stiffest part at the density of
     its lightest, which bounds how fast it acts. */
  int limiting_cut_element;
  double limiting_cut_speed;
  /* Names the modes that the kernels hold, or is NULL if wadg_solver_read gives the same. */
  const char *own_modes;
  int order;
} wadg_solver_info;

typedef struct wadg_solver wadg_solver;
/* The solver starts with the weight-adjusted projection of the initial fields. */
WADG_API wadg_status wadg_solver_create(const wadg_problem *problem, const wadg_method *method,
                                        wadg_solver **solver, wadg_error *error);
WADG_API void wadg_solver_destroy(wadg_solver **solver);
WADG_API const wadg_solver_info *wadg_solver_describe(const wadg_solver *solver);
/* Each family's impedance beyond one of those physics' walls, from the material's own. */
WADG_API void wadg_solver_wall(const wadg_solver *solver, int wall, const double *own,
                               double *other);

/* A stable step, which creation has found from the operator itself. */
WADG_API double wadg_solver_stable_step(const wadg_solver *solver);
/* Queues one step of a fourth-order Runge-Kutta method, within which the finer levels take several.
   If a signal fails, the status is WADG_ERROR_INPUT and the fields are as they were. */
WADG_API wadg_status wadg_solver_step(wadg_solver *solver, double time, double dt,
                                      wadg_error *error);
/* The same, and fills values[time][receiver][field] at `count` ascending times within the step. */
WADG_API wadg_status wadg_solver_step_and_listen(wadg_solver *solver, double time, double dt,
                                                 int count, const double *times, double *values,
                                                 wadg_error *error);
WADG_API wadg_status wadg_solver_wait(wadg_solver *solver, wadg_error *error);
/* Replaces the fields by `scale` times their rate of change without sources. */
WADG_API wadg_status wadg_solver_differentiate(wadg_solver *solver, double scale,
                                               wadg_error *error);

/* Elements in the mesh's order, as modes[element][field][mode] in the basis of numerics.h.
   Fields are physical in every form. On a curved element the Piola form's vectors are no
   polynomials, and the modes are those of their interpolants at the nodes, which on a hexahedron
   are the Gauss points. In a mixed mesh every element has room for the modes of the mesh's own
   shape, and a simplex has the first of each field's. */
typedef wadg_status wadg_chunk_function(void *user, int first, int count, double *modes,
                                        wadg_error *error);
/* Shows every element to `function`, on rank 0. */
WADG_API wadg_status wadg_solver_read(wadg_solver *solver, wadg_chunk_function *function,
                                      void *user, wadg_error *error);
/* Has `function` supply every element, on every rank. If it fails, write the fields again. */
WADG_API wadg_status wadg_solver_write(wadg_solver *solver, wadg_chunk_function *function,
                                       void *user, wadg_error *error);
/* The same with the modes that the kernels hold, which restore a state to the last bit. */
WADG_API wadg_status wadg_solver_read_own(wadg_solver *solver, wadg_chunk_function *function,
                                          void *user, wadg_error *error);
WADG_API wadg_status wadg_solver_write_own(wadg_solver *solver, wadg_chunk_function *function,
                                           void *user, wadg_error *error);
/* Local steps remember the last stages on the faces between levels. Writing or differentiating the
   fields makes them start afresh, at the cost of a small error. To go on to the last bit, write the
   memory after the fields, to a solver with the same memory_digest. `function` is called as above,
   for memory_size numbers in all. */
typedef wadg_status wadg_numbers_function(void *user, size_t count, double *numbers,
                                          wadg_error *error);
WADG_API wadg_status wadg_solver_read_memory(wadg_solver *solver, wadg_numbers_function *function,
                                             void *user, wadg_error *error);
WADG_API wadg_status wadg_solver_write_memory(wadg_solver *solver, wadg_numbers_function *function,
                                              void *user, wadg_error *error);
/* Fills values[receiver][field]. */
WADG_API wadg_status wadg_solver_listen(wadg_solver *solver, double *values, wadg_error *error);

/* The energy in the method's own norm, which the flux never lets grow. */
WADG_API wadg_status wadg_solver_energy(wadg_solver *solver, double *energy, wadg_error *error);
/* The same by each element's mean weights, which is far quicker. `element`, unless NULL, receives
   the one with the most. */
WADG_API wadg_status wadg_solver_estimate_energy(wadg_solver *solver, double *energy, int *element,
                                                 wadg_error *error);
/* The most that the sources can have added to the root of the energy, over all steps so far. */
WADG_API double wadg_solver_forcing(const wadg_solver *solver);
/* The L2 norm of the first field less `exact`, with a rule of degree at least 2N+4. */
WADG_API wadg_status wadg_solver_error(wadg_solver *solver, const wadg_field *exact, double time,
                                       double *norm, wadg_error *error);
/* The same for any field, counted from 0. */
WADG_API wadg_status wadg_solver_field_error(wadg_solver *solver, int field,
                                             const wadg_field *exact, double time, double *norm,
                                             wadg_error *error);
/* The integral of the first field of W_a a: in acoustics p / (rho c^2), which rigid walls conserve.
 */
WADG_API wadg_status wadg_solver_mass(wadg_solver *solver, double *mass, wadg_error *error);
/* The largest coefficient, infinite if one is not finite, and its element. */
WADG_API wadg_status wadg_solver_peak(wadg_solver *solver, double *peak, int *element,
                                      wadg_error *error);

/* With P the projection on the reference element: the true L2 projection, P(u sqrt J) / sqrt J,
   and P(P(u J) / J). */
typedef enum { WADG_L2, WADG_LSC_DG, WADG_WEIGHT_ADJUSTED } wadg_projection_kind;
/* The L2 error of projecting a field, with every integral by a rule of `degree`. Not collective. */
WADG_API wadg_status wadg_projection_error(const wadg_mesh *mesh, int order, int degree,
                                           wadg_projection_kind kind, const wadg_field *field,
                                           double *norm, wadg_error *error);

/* The element that a wave crosses soonest, and which therefore sets the time step. */
typedef struct {
  int element;
  double position[3];
  double ratio; /* the median element's step over its own */
} wadg_step_limit;
/* `speeds` holds each element's largest, or is NULL for one speed everywhere. */
WADG_API wadg_status wadg_mesh_step_limit(const wadg_mesh *mesh, const double *speeds,
                                          wadg_step_limit *limit, wadg_error *error);

/* kappa_J = max |1/J| * sum over |alpha| <= order + 1 of max |D^alpha J|. `each` receives it for
   each element; `overall` takes every maximum over the whole mesh. */
WADG_API wadg_status wadg_mesh_kappa(const wadg_mesh *mesh, int order, double *each,
                                     double *overall, wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
