/* The few collective operations that the solver needs. Without MPI there is one rank. */
#ifndef WADG_PARALLEL_H
#define WADG_PARALLEL_H

#include "support.h"

/* Initialises MPI only under a launcher, so that an ordinary run never depends on it. */
wadg_status wadg_parallel_start(wadg_error *error);
void wadg_parallel_stop(void);
int wadg_rank(void);
int wadg_ranks(void);
/* This rank's number among those on its machine. */
int wadg_local_rank(void);

/* Gives every rank the failure of the lowest rank that has one. A step that can fail on one rank
   alone must pass through here before the next collective operation. */
wadg_status wadg_agree(wadg_status status, wadg_error *error);
#define WADG_TOGETHER(call) WADG_TRY(wadg_agree(call, error))

void wadg_sum_over_ranks(double *values, int count);
/* `where`, if not NULL, becomes that of the rank with the largest value. */
void wadg_max_over_ranks(double *value, int *where);
void wadg_broadcast(void *bytes, size_t size);
/* Rank 0 receives counts[r] values from rank r at starts[r]. */
void wadg_gather(const double *own, double *all, const int *counts, const int *starts);

/* Swaps records of `size` bytes: sent[r] to and received[r] from each rank r, packed in the order
   of the ranks. */
typedef struct wadg_swap wadg_swap;
wadg_status wadg_swap_create(wadg_swap **swap, wadg_error *error);
void wadg_swap_begin(wadg_swap *swap, size_t size, const int *sent, const char *outgoing,
                     const int *received, char *incoming);
void wadg_swap_finish(wadg_swap *swap);

#endif
