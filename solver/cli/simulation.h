/* The time loop of `wadg run`, with its outputs, checkpoints and watch for blow-up. */
#ifndef WADG_SIMULATION_H
#define WADG_SIMULATION_H

#include "case/case.h"
#include "output/output.h"

typedef struct {
  int steps;
  double dt, end_time, energy_start, energy_end;
  int steps_taken; /* by this run: fewer than `steps` after a restart */
  double seconds_stepping, started_stepping;
} wadg_outcome;

/* `restart` is a checkpoint's path, or NULL. */
wadg_status wadg_simulate(const wadg_case *the_case, wadg_solver *solver, const char *restart,
                          wadg_outcome *outcome, wadg_error *error);

#endif
