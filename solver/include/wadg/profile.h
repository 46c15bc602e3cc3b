/* A solver's kernels one by one, for timing them. As in solver.h, the calls are collective. */
#ifndef WADG_PROFILE_H
#define WADG_PROFILE_H

#include <wadg/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* This rank's. */
typedef struct {
  wadg_device *device;
  wadg_program *program; /* of the mesh's own shape */
  int real_bytes, elements, sent_faces;
} wadg_solver_parts;
WADG_API wadg_solver_parts wadg_solver_show_parts(wadg_solver *solver);
/* The program of either shape of a mixed mesh. NULL if the mesh has no such elements. */
WADG_API wadg_program *wadg_solver_show_program(wadg_solver *solver, wadg_shape shape);

/* Queues a phase on all elements, and leaves the fields as they are. */
WADG_API wadg_status wadg_solver_run_phase(wadg_solver *solver, wadg_phase which,
                                           wadg_error *error);
/* Its flops and bytes, over all ranks. A split method's stage counts as its four parts. */
WADG_API void wadg_solver_phase_work(wadg_solver *solver, wadg_phase which, double *flops,
                                     double *bytes);
/* One exchange of the finest level's traces, with nothing to overlap. */
WADG_API wadg_status wadg_solver_exchange(wadg_solver *solver, wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
