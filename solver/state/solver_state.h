/* The solver is the engine, with the runtime and MPI beneath it and a problem in the user's names.
 */
#ifndef WADG_SOLVER_STATE_H
#define WADG_SOLVER_STATE_H

#include "engine.h"
#include "measures/sampling.h"
#include "parallel/parallel.h"
#include "problem/model.h"
#include <wadg/profile.h>

/* A source profile's squared norm, and that of its projection error. They are summed over the
   ranks. */
typedef struct {
  double whole, missed;
} profile_sums;

/* What the solver holds for each of the engine's spaces. */
typedef struct {
  wadg_set *set;
  wadg_host *host;
  wadg_program *program;
  wadg_sampler fine; /* a quadrature rule of high degree */
  /* The basis of numerics.h, at a collocated set's points. Otherwise, in the Piola form, it is at
     the set's nodes, and its to_modes interpolates. */
  wadg_sampler nodes;
} solver_space;

struct wadg_solver {
  wadg_problem problem;
  wadg_method method;
  wadg_solver_info info;
  model model;

  wadg_device *device;
  wadg_swap *swap;
  solver_space spaces[MOST_SPACES];

  int profiled_element;   /* in which a `fine` was last placed for the profiles */
  profile_sums *profiles; /* for each source */
  wadg_engine engine;
};

static inline solver_space *wadg_space_holding(wadg_solver *solver, int element) {
  return &solver->spaces[wadg_space_of(&solver->engine, element)];
}

/* ---- services.c: what the engine needs, from the solver's device and set and from MPI ---- */
wadg_descriptor wadg_describe_set(solver_space *space);
wadg_device_calls wadg_describe_device(const wadg_solver *solver);
wadg_status wadg_describe_ranks(wadg_solver *solver, wadg_rank_calls *ranks, wadg_error *error);

/* ---- results/conversion.c ---- */
void wadg_convert_modes(wadg_solver *solver, const element_state *state, mapping_way way);

/* ---- results/history.c ---- */
void wadg_describe_history(wadg_solver *solver);

#endif
