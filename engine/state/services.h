/* What the engine needs from its host: kernels, their kind of memory, and other ranks. A compiled
   set supplies these directly, and the solver supplies them through the runtime and MPI. */
#ifndef WADG_SERVICES_H
#define WADG_SERVICES_H

#include "plain.h"

/* A kernel's argument, by its name in the set's header: an array or a scalar. */
typedef struct {
  const char *name;
  void *array;
  double value;
} wadg_named;

typedef void (*wadg_set_function)(void);

/* One kernel set. Names are those of its header, without the prefix. What the set lacks gives -1 or
   NULL. */
typedef struct {
  void *user;
  int (*constant)(void *user, const char *name);
  const void *(*table)(void *user, const char *name);
  wadg_set_function (*function)(void *user, const char *name);
  /* Queues a kernel, and ignores the arguments that it does not take. */
  wadg_status (*launch)(void *user, const char *kernel, int count, const wadg_named *arguments,
                        wadg_error *error);
} wadg_descriptor;

/* Asynchronous copies that overlap the launches, as by the runtime's wadg_staging. */
typedef struct {
  wadg_status (*create)(void *user, size_t bytes, void **staging, char **host, wadg_error *error);
  void (*destroy)(void *staging);
  wadg_status (*copy)(void *staging, bool is_read, size_t at, void *array, size_t offset,
                      size_t bytes, wadg_error *error);
  wadg_status (*wait)(void *staging, wadg_error *error);
} wadg_staging_calls;

/* Where the kernels run. Its arrays start as zeros, and a copy is complete on return. */
typedef struct {
  void *user;
  bool queues; /* a launch returns before it is done */
  wadg_status (*create)(void *user, size_t bytes, void **array, wadg_error *error);
  void (*destroy)(void *array);
  wadg_status (*write)(void *user, void *array, size_t offset, size_t bytes, const void *host,
                       wadg_error *error);
  wadg_status (*read)(void *user, void *array, size_t offset, size_t bytes, void *host,
                      wadg_error *error);
  /* The rest may be NULL. These two surround the launches of a step, which may then be replayed. */
  void (*begin_step)(void *user);
  wadg_status (*end_step)(void *user, wadg_error *error);
  const wadg_staging_calls *staging;
} wadg_device_calls;

/* The MPI ranks that share a mesh. The functions are collective, and one rank alone needs none. */
typedef struct {
  void *user;
  int own, count;
  /* Gives every rank the failure of the lowest rank that has one. */
  wadg_status (*agree)(void *user, wadg_status status, wadg_error *error);
  void (*sum)(void *user, double *values, int count);
  /* `where`, unless NULL, becomes that of the rank with the largest value. */
  void (*max)(void *user, double *value, int *where);
  void (*broadcast)(void *user, void *bytes, size_t size);
  /* The halo exchange, of records of `size` bytes: sent[r] to and received[r] from each rank r,
     packed in the order of the ranks. One exchange is under way at a time. */
  void (*begin_swap)(void *user, size_t size, const int *sent, const char *outgoing,
                     const int *received, char *incoming);
  void (*finish_swap)(void *user);
} wadg_rank_calls;

#endif
