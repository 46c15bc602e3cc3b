/* Serves the engine through the runtime and MPI. */
#include "solver_state.h"

static int find_constant(void *user, const char *name) {
  return wadg_set_constant(((solver_space *)user)->set, name);
}

static const void *find_table(void *user, const char *name) {
  return wadg_host_table(((solver_space *)user)->host, name);
}

static wadg_set_function find_function(void *user, const char *name) {
  return wadg_host_function(((solver_space *)user)->host, name);
}

static wadg_status launch(void *user, const char *kernel, int count, const wadg_named *given,
                          wadg_error *error) {
  wadg_argument arguments[count];
  for (int i = 0; i < count; i++)
    arguments[i] = (wadg_argument){given[i].name, given[i].array, given[i].value};
  return wadg_program_launch(((solver_space *)user)->program, kernel, count, arguments, error);
}

wadg_descriptor wadg_describe_set(solver_space *space) {
  return (wadg_descriptor){space, find_constant, find_table, find_function, launch};
}

static wadg_status create_array(void *device, size_t bytes, void **array, wadg_error *error) {
  wadg_buffer *buffer = NULL;
  WADG_TRY(wadg_buffer_create(device, bytes, &buffer, error));
  *array = buffer;
  return WADG_OK;
}

static void destroy_array(void *array) { wadg_buffer_destroy(&(wadg_buffer *){array}); }

static wadg_status write_array(void *device, void *array, size_t offset, size_t bytes,
                               const void *host, wadg_error *error) {
  (void)device;
  return wadg_buffer_write(array, offset, bytes, host, error);
}

static wadg_status read_array(void *device, void *array, size_t offset, size_t bytes, void *host,
                              wadg_error *error) {
  (void)device;
  return wadg_buffer_read(array, offset, bytes, host, error);
}

static void begin_step(void *device) { wadg_sequence_begin(device); }

static wadg_status end_step(void *device, wadg_error *error) {
  return wadg_sequence_end(device, error);
}

static wadg_status create_staging(void *device, size_t bytes, void **staging, char **host,
                                  wadg_error *error) {
  wadg_staging *made = NULL;
  WADG_TRY(wadg_staging_create(device, bytes, &made, error));
  *staging = made, *host = wadg_staging_memory(made);
  return WADG_OK;
}

static void destroy_staging(void *staging) { wadg_staging_destroy(&(wadg_staging *){staging}); }

static wadg_status copy_staged(void *staging, bool is_read, size_t at, void *array, size_t offset,
                               size_t bytes, wadg_error *error) {
  return (is_read ? wadg_staging_read : wadg_staging_write)(staging, at, array, offset, bytes,
                                                            error);
}

static wadg_status wait_for_staging(void *staging, wadg_error *error) {
  return wadg_staging_wait(staging, error);
}

wadg_device_calls wadg_describe_device(const wadg_solver *solver) {
  static const wadg_staging_calls staging = {create_staging, destroy_staging, copy_staged,
                                             wait_for_staging};
  const bool queues = strcmp(solver->info.device->target, "c") != 0;
  return (wadg_device_calls){solver->device, queues,     create_array, destroy_array, write_array,
                             read_array,     begin_step, end_step,     &staging};
}

/* The solver spans MPI_COMM_WORLD, so only the halo exchange has any state. */
static wadg_status agree(void *swap, wadg_status status, wadg_error *error) {
  (void)swap;
  return wadg_agree(status, error);
}

static void sum(void *swap, double *values, int count) {
  (void)swap;
  wadg_sum_over_ranks(values, count);
}

static void max(void *swap, double *value, int *where) {
  (void)swap;
  wadg_max_over_ranks(value, where);
}

static void broadcast(void *swap, void *bytes, size_t size) {
  (void)swap;
  wadg_broadcast(bytes, size);
}

static void begin_swap(void *swap, size_t size, const int *sent, const char *outgoing,
                       const int *received, char *incoming) {
  wadg_swap_begin(swap, size, sent, outgoing, received, incoming);
}

static void finish_swap(void *swap) { wadg_swap_finish(swap); }

wadg_status wadg_describe_ranks(wadg_solver *solver, wadg_rank_calls *ranks, wadg_error *error) {
  if (wadg_ranks() > 1) WADG_TRY(wadg_swap_create(&solver->swap, error));
  *ranks = (wadg_rank_calls){solver->swap, wadg_rank(), wadg_ranks(), agree,      sum,
                             max,          broadcast,   begin_swap,   finish_swap};
  return WADG_OK;
}
