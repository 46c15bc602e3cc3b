/* The state of time stepping, which is part of the solver's. */
#ifndef WADG_STEPPER_H
#define WADG_STEPPER_H

#include "core/parallel.h"
#include <wadg/solver.h>

/* Level 0 takes the shortest steps, and each next one takes steps twice as long. Neighbours are at
   most MOST_GAP levels apart. */
enum { MOST_GAP = 2, MOST_STAGES = 8, MOST_DEPTH = 12 << MOST_GAP };

/* The traces of one level's elements that pass between ranks, in the order of the ranks. */
typedef struct {
  int sent_count, *sent_to, *sent;               /* our faces, counted from the level's first */
  int received_count, *received_from, *received; /* theirs, in the mesh's numbering */
  int first_slot;                                /* of those in the traces */
  int border_elements;
  wadg_staging *staging; /* what comes in, and then the traces of those elements */
  char *outgoing;
  wadg_swap *swap;
} halo;

/* Our faces at which one level reads another. Each has a ghost in the traces, and a ring of the
   other side's latest stages. */
typedef struct {
  int reader, writer;
  int count, *faces; /* the reader's, in the local numbering and ascending */
  int first_slot;    /* of the ghosts */
  int depth, newest;
  wadg_buffer *originals, *ghosts, *history;
  /* With equal steps the shares repeat. They have a row for each stage of a period, and a spare. */
  int period;
  bool is_known[MOST_STAGES << MOST_GAP];
  wadg_buffer *shares;
} crossing;

typedef struct {
  int first;        /* element, in the local numbering */
  int parity;       /* which of the two arrays holds its current traces */
  int stages_taken; /* in the current step of the coarsest level */
  halo halo;
  int source_count, *sources; /* those that act on it on any rank, ascending */
  size_t first_amplitude;
  int first_receiver, receiver_count;
  int next_time; /* of those to listen at */
  bool is_listening;
  double *heard; /* [stage][receiver][field] in its current step, and then at that step's end */
} level;

/* Times within a step at which to sample the receivers. */
typedef struct {
  int count;
  const double *times;
  double *values;
} listening;

/* One step of the coarsest level. */
typedef struct {
  double time, dt;
  bool with_sources;
  bool is_last; /* of the parts that a step is taken in */
  listening listen;
} stride;

typedef struct {
  const double *rk; /* [stage][rk_a, rk_b, time] */
  int (*stage_shares)(const double *rk, int count, const double *known, const double *trust,
                      const double *wanted, int degree, double *shares);
  int *level_of; /* each element of the mesh */
  level levels[WADG_MAX_LEVELS];
  int crossing_count;
  crossing crossings[2 * MOST_GAP * WADG_MAX_LEVELS];
  double earlier_dt[2]; /* of the last steps that the rings hold, the latest first; else 0 */
  double stable_step;
  size_t amplitude_count;
  double *signals;         /* a level's dt times a source's, at each of its stages in a stride */
  wadg_buffer *amplitudes; /* the same, for the kernels */
  int *levels_driven;      /* by each source */
  double forcing;
} stepper;

#define FOR_EACH_CROSSING(c, solver)                                                               \
  for (crossing *c = (solver)->stepper.crossings;                                                  \
       (c) < (solver)->stepper.crossings + (solver)->stepper.crossing_count; (c)++)

#endif
