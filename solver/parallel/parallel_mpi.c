/* MPI's own failures end the job through its default error handler. */
#include "parallel.h"

#include <mpi.h>

struct wadg_swap {
  int count;
  MPI_Request *requests; /* in the same allocation */
};

static bool is_running(void) {
  int started = 0, stopped = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&stopped);
  return started && !stopped;
}

wadg_status wadg_parallel_start(wadg_error *error) {
  if (!wadg_launcher_offers_mpi())
    return wadg_check_alone("there is no PMI, by which MPI joins them. Use mpirun, or srun with "
                            "--mpi=pmix or --mpi=pmi2",
                            error);
  int provided = 0;
  WADG_REQUIRE(MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) == MPI_SUCCESS,
               WADG_ERROR_SYSTEM, "MPI did not start");
  if (wadg_ranks() > 1) return WADG_OK;
  /* Under another MPI's launcher, each process believes that it is alone. */
  char library[MPI_MAX_LIBRARY_VERSION_STRING], cause[256] = "";
  int length = 0;
  MPI_Get_library_version(library, &length);
  wadg_append(cause, sizeof cause,
              "MPI sees one. Use the mpirun of the MPI that this was built with, %.*s",
              (int)strcspn(library, ",\n"), library);
  return wadg_check_alone(cause, error);
}

void wadg_parallel_stop(void) {
  if (is_running()) MPI_Finalize();
}

int wadg_rank(void) {
  int rank = 0;
  if (is_running()) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int wadg_ranks(void) {
  int ranks = 1;
  if (is_running()) MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return ranks;
}

int wadg_local_rank(void) {
  if (wadg_ranks() == 1) return 0;
  int rank = 0;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &rank);
  MPI_Comm_free(&machine);
  return rank;
}

wadg_status wadg_agree(wadg_status status, wadg_error *error) {
  const int ranks = wadg_ranks();
  if (ranks == 1) return status;
  int first = status == WADG_OK ? ranks : wadg_rank();
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == ranks) return WADG_OK;
  struct {
    wadg_status status;
    wadg_error error;
  } failure = {status, {""}};
  if (error && first == wadg_rank()) failure.error = *error;
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, MPI_COMM_WORLD);
  if (first > 0)
    return WADG_FAILURE(failure.status, "on rank %d: %s", first, failure.error.message);
  return WADG_FAILURE(failure.status, "%s", failure.error.message);
}

void wadg_sum_over_ranks(double *values, int count) {
  if (wadg_ranks() > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void wadg_max_over_ranks(double *value, int *where) {
  struct {
    double value;
    int where;
  } pair = {*value, where ? *where : 0};
  if (wadg_ranks() > 1)
    MPI_Allreduce(MPI_IN_PLACE, &pair, 1, MPI_DOUBLE_INT, MPI_MAXLOC, MPI_COMM_WORLD);
  *value = pair.value;
  if (where) *where = pair.where;
}

void wadg_broadcast(void *bytes, size_t size) {
  const size_t piece = (size_t)1 << 30; /* counts are ints */
  for (size_t sent = 0; wadg_ranks() > 1 && sent < size; sent += piece)
    MPI_Bcast((char *)bytes + sent, (int)WADG_MIN(piece, size - sent), MPI_BYTE, 0, MPI_COMM_WORLD);
}

void wadg_gather(const double *own, double *all, const int *counts, const int *starts) {
  if (wadg_ranks() == 1)
    memcpy(all, own, counts[0] * sizeof *own);
  else
    MPI_Gatherv(own, counts[wadg_rank()], MPI_DOUBLE, all, counts, starts, MPI_DOUBLE, 0,
                MPI_COMM_WORLD);
}

wadg_status wadg_swap_create(wadg_swap **swap, wadg_error *error) {
  WADG_CHECK_MEMORY(*swap =
                        wadg_allocate(sizeof **swap + 2 * sizeof(MPI_Request) * wadg_ranks(), 1));
  (*swap)->requests = (MPI_Request *)(*swap + 1);
  return WADG_OK;
}

void wadg_swap_begin(wadg_swap *swap, size_t size, const int *sent, const char *outgoing,
                     const int *received, char *incoming) {
  MPI_Datatype record = MPI_DATATYPE_NULL;
  MPI_Type_contiguous((int)size, MPI_BYTE, &record);
  MPI_Type_commit(&record);
  for (int r = 0, ranks = wadg_ranks(); r < ranks; r++) {
    if (received[r])
      MPI_Irecv(incoming, received[r], record, r, 0, MPI_COMM_WORLD,
                &swap->requests[swap->count++]);
    if (sent[r])
      MPI_Isend(outgoing, sent[r], record, r, 0, MPI_COMM_WORLD, &swap->requests[swap->count++]);
    incoming += size * received[r], outgoing += size * sent[r];
  }
  MPI_Type_free(&record);
}

void wadg_swap_finish(wadg_swap *swap) {
  MPI_Waitall(swap->count, swap->requests, MPI_STATUSES_IGNORE);
  swap->count = 0;
}
