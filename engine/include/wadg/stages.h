/* The phases of a Runge-Kutta stage, which the engine shares with the solver's callers. */
#ifndef WADG_STAGES_H
#define WADG_STAGES_H

enum { WADG_MAX_LEVELS = 12 };

/* A solver runs the first four if its method is split, and otherwise the last. */
typedef enum {
  WADG_VOLUME,
  WADG_SURFACE,
  WADG_UPDATE,
  WADG_TRACE,
  WADG_STAGE,
  WADG_PHASES
} wadg_phase;

#endif
