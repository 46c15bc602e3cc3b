/* The collective operations of a build without MPI: one rank, which has no one to talk to. */
#include "parallel.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

wadg_status wadg_parallel_start(wadg_error *error) {
  return wadg_check_alone("this build has no MPI", error);
}

void wadg_parallel_stop(void) {}
int wadg_rank(void) { return 0; }
int wadg_ranks(void) { return 1; }
int wadg_local_rank(void) { return 0; }
wadg_status wadg_agree(wadg_status status, wadg_error *error) { return status; }
void wadg_sum_over_ranks(double *values, int count) {}
void wadg_max_over_ranks(double *value, int *where) {}
void wadg_broadcast(void *bytes, size_t size) {}

void wadg_gather(const double *own, double *all, const int *counts, const int *starts) {
  memcpy(all, own, counts[0] * sizeof *own);
}

wadg_status wadg_swap_create(wadg_swap **swap, wadg_error *error) {
  return WADG_FAILURE(WADG_ERROR_UNAVAILABLE, "this build has no MPI");
}
void wadg_swap_begin(wadg_swap *swap, size_t size, const int *sent, const char *outgoing,
                     const int *received, char *incoming) {}
void wadg_swap_finish(wadg_swap *swap) {}
