/* Time stepping: what its files share, and what the rest of the solver calls. */
#ifndef WADG_STEPPING_H
#define WADG_STEPPING_H

#include "core/state.h"

/* How many steps a level takes in one of the coarsest. */
static inline int wadg_steps_of(const wadg_solver *solver, int level) {
  return 1 << (solver->info.levels - 1 - level);
}

/* ---- methods.c, step.c ---- */
bool wadg_steps_fast(const wadg_solver *solver);
/* Takes the method's coefficients from the kernel set. */
wadg_status wadg_choose_method(wadg_solver *solver, wadg_error *error);
wadg_status wadg_find_stable_step(wadg_solver *solver, wadg_error *error); /* collective */
wadg_status wadg_take_step(wadg_solver *solver, stride whole, wadg_error *error);
void wadg_stepper_destroy(stepper *self);

/* ---- classic.c, fast.c: each method's table in the set, and its longest step ---- */
wadg_status wadg_limit_classic(wadg_solver *solver, double *dt, wadg_error *error);
const char *wadg_fast_table(const wadg_solver *solver);
wadg_status wadg_limit_fast(wadg_solver *solver, double *dt, wadg_error *error);
/* Below this penalty a flux damps too little for local steps. */
static const double WADG_LEAST_DAMPING = 0.5;

/* ---- local.c ---- */
/* The parts that a step must be taken in, and how many they are. */
enum { MOST_PARTS = 3 };
int wadg_divide_step(wadg_solver *solver, stride whole, stride parts[MOST_PARTS]);
wadg_status wadg_step_levels(wadg_solver *solver, const stride *step, wadg_status status,
                             wadg_error *error);

/* ---- levels.c: collective, after the survey ---- */
wadg_status wadg_assign_levels(wadg_solver *solver, wadg_error *error);

/* ---- ghosts.c ---- */
/* Lists the crossings, and gives their ghosts slots in the traces. */
wadg_status wadg_plan_crossings(wadg_solver *solver, wadg_error *error);
wadg_status wadg_create_rings(wadg_solver *solver, wadg_error *error);
int wadg_ring_depth(int reader, int writer);
size_t wadg_ring_bytes(const wadg_solver *solver, const crossing *faces);
/* The crossing of one of our faces in the mesh, and its place there; NULL if it is in none. */
const crossing *wadg_find_crossing(const wadg_solver *solver, int face, int *place);
wadg_status wadg_record_faces(wadg_solver *solver, int writer, wadg_error *error);
/* For a level's next stage, in a stride of `dt`. */
wadg_status wadg_blend_ghosts(wadg_solver *solver, int reader, double dt, wadg_error *error);

/* ---- memory.c ---- */
void wadg_describe_memory(wadg_solver *solver);

/* ---- passes.c. A `status` is that of the work before: a rank that has failed still exchanges, so
   that the others reach the point where they all hear of it. ---- */
wadg_status wadg_run_stage(wadg_solver *solver, int level, const stride *step, wadg_status status,
                           wadg_error *error);
/* After the fields have been replaced. Collective. */
wadg_status wadg_refresh_traces(wadg_solver *solver, wadg_error *error);
/* As wadg_solver_differentiate, with each level's rates scaled by its share of the step. */
wadg_status wadg_differentiate_by_level(wadg_solver *solver, double scale, wadg_error *error);
/* One exchange with nothing to overlap, for timing. It leaves the current traces alone. */
wadg_status wadg_exchange_alone(wadg_solver *solver, wadg_error *error);

/* ---- radius.c: collective, and they replace the fields ---- */
wadg_status wadg_randomise_fields(wadg_solver *solver, wadg_error *error);
/* The spectral radius of the operator of wadg_differentiate_by_level. */
wadg_status wadg_estimate_radius(wadg_solver *solver, double *radius, wadg_error *error);
double wadg_keep_three_digits(double step);

/* ---- amplitudes.c ---- */
/* While the point sources of all ranks are still listed. */
wadg_status wadg_prepare_amplitudes(wadg_solver *solver, wadg_error *error);
int wadg_place_of_source(const wadg_solver *solver, int level, int source);
/* `forcing` grows by the most that they can add to the root of the energy. */
wadg_status wadg_evaluate_signals(wadg_solver *solver, const stride *step, double *forcing,
                                  wadg_error *error);
wadg_status wadg_load_signals(wadg_solver *solver, const stride *step, wadg_error *error);

/* ---- listening.c ---- */
wadg_status wadg_listen_before_stage(wadg_solver *solver, int level, const stride *step,
                                     wadg_error *error);
wadg_status wadg_listen_after_step(wadg_solver *solver, int level, const stride *step,
                                   wadg_error *error);

#endif
