/* The steps of a solver's creation. */
#ifndef WADG_SETUP_H
#define WADG_SETUP_H

#include "state/solver_state.h"

/* ---- kernels.c ---- */
/* Refuses what one of a mixed mesh's shapes lacks. */
wadg_status wadg_check_mixed_method(const wadg_solver *solver, wadg_error *error);
/* Opens the device, and generates a set for each shape. Collective. */
wadg_status wadg_open_kernels(wadg_solver *solver, wadg_error *error);
/* Generates the sets again, if the materials need a flux that they lack. */
wadg_status wadg_allow_for_cuts(wadg_solver *solver, bool *has_changed, wadg_error *error);
wadg_status wadg_build_programs(wadg_solver *solver, wadg_error *error); /* collective */
void wadg_drop_sets(wadg_solver *solver);
bool wadg_is_piola(const wadg_solver *solver);

/* ---- posing.c ---- */
/* Matches the model to the equation, and gives the engine its problem. */
wadg_status wadg_pose_problem(wadg_solver *solver, wadg_error *error);

/* ---- profiles.c ---- */
/* The engine's `spread`. */
wadg_status wadg_spread_profile(void *user, int element, int source, bool *acts, double *integrals,
                                wadg_error *error);
/* After the sources are tabulated, records each profile's relative projection error. Collective. */
void wadg_judge_profiles(wadg_solver *solver);

/* ---- mass.c ---- */
/* Fails unless the weights suit the method's mass matrix. */
wadg_status wadg_check_mass(const wadg_solver *solver, wadg_error *error);
/* Whether both blocks have the same weight everywhere, and so share a mass matrix. */
bool wadg_blocks_share_mass(const wadg_solver *solver);
/* The engine's `adjust_weights`: makes J W a polynomial of order N, in the blocks that are not
 * mapped. */
wadg_status wadg_project_weights(void *user, int element, const double *jacobian,
                                 material_samples *samples, wadg_error *error);
/* The engine's `invert_masses`. */
wadg_status wadg_invert_masses(void *user, int element, int blocks, double *inverses,
                               wadg_error *error);

/* ---- initial.c ---- */
wadg_status wadg_set_initial_fields(wadg_solver *solver, wadg_error *error); /* collective */

#endif
