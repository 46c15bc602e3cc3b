/* libwadg: loads a kernel set, compiles and caches it, launches its kernels, and tunes them.

   The library never prints, exits or aborts, and keeps no global state. A set is read-only and
   may be shared among threads. A device, with its buffers, programs and host modules, belongs to
   one thread at a time; different devices are independent. Processes may share a cache.

   A destroy function takes the handle's address, accepts an empty handle, and clears it. Destroy
   what was made from a device or a set before the device or set itself. */
#ifndef WADG_RUNTIME_H
#define WADG_RUNTIME_H

#include <stddef.h>
#include <wadg/status.h>

#ifdef __cplusplus
extern "C" {
#endif

WADG_API const char *wadg_version(void);

/* ---- Kernel sets ---- */

typedef struct wadg_set wadg_set;
WADG_API wadg_status wadg_set_load(const char *folder, wadg_set **set, wadg_error *error);
/* Copies a set's files from memory. One of them is manifest.json. */
WADG_API wadg_status wadg_set_create(int count, const wadg_file *files, wadg_set **set,
                                     wadg_error *error);
WADG_API void wadg_set_destroy(wadg_set **set);
WADG_API const char *wadg_set_name(const wadg_set *set);
WADG_API const char *wadg_set_target(const wadg_set *set);
/* A constant of the set's header, without the prefix, such as "NP"; -1 if there is none. */
WADG_API int wadg_set_constant(const wadg_set *set, const char *name);
/* The name of a kernel, or NULL past the last. */
WADG_API const char *wadg_set_kernel(const wadg_set *set, int index);
/* Makes `parameters` the defaults of the set in a folder, for builds without this library. */
WADG_API wadg_status wadg_set_write_defaults(const char *folder, const char *parameters,
                                             wadg_error *error);

/* ---- Devices ---- */

/* A zero or NULL member takes its default. */
typedef struct {
  const char *backend; /* "auto" (a GPU if there is one, else the CPU), "cpu", "cuda", "opencl" */
  int index;           /* among the back end's devices; OpenCL lists GPUs first */
  int threads;         /* CPU threads; the default is OpenMP's */
  const char *cache;   /* default: WADG_CACHE_DIR, else wadg under XDG_CACHE_HOME or ~/.cache */
  void *context;       /* the caller's CUcontext; the default is the device's primary context */
  void *stream;        /* the caller's CUstream; the default is the default stream */
  void (*note)(void *user, const char *message); /* hears of things that are not failures */
  void *user;
} wadg_device_options;

typedef struct {
  const char *backend;
  const char *target; /* the sets that it runs: "c", "cuda" or "opencl" */
  char name[256];
  int is_gpu;
  int count;      /* devices of this back end and kind */
  int lane_bytes; /* the layout that suits a CPU's vectors, for wadggen; 0 for the default */
} wadg_device_info;

typedef struct wadg_device wadg_device;
WADG_API wadg_status wadg_device_open(const wadg_device_options *options, wadg_device **device,
                                      wadg_error *error);
/* The same for a process that has others beside it, or a set in mind. It takes the GPU `turn`
   places after `index`, going round, and touches no other. With "auto", `trial` may try each GPU on
   the way, as by building a program. If that fails for want of something or in the device or its
   compiler, a note says why and the next back end has its turn. */
typedef wadg_status wadg_device_trial(void *user, wadg_device *device, wadg_error *error);
WADG_API wadg_status wadg_device_choose(const wadg_device_options *options, int turn,
                                        wadg_device_trial *trial, void *user, wadg_device **device,
                                        wadg_error *error);
WADG_API void wadg_device_destroy(wadg_device **device);
WADG_API const wadg_device_info *wadg_device_describe(const wadg_device *device);
WADG_API wadg_status wadg_device_synchronize(wadg_device *device, wadg_error *error);
/* Times the launches between the two calls; on CUDA, with events. */
WADG_API wadg_status wadg_timer_start(wadg_device *device, wadg_error *error);
WADG_API wadg_status wadg_timer_stop(wadg_device *device, double *seconds, wadg_error *error);

/* Launches between these two may be held back until the second, or until something waits for them.
   On CUDA, a run of launches that comes again with the same arguments is then replayed as a graph.
 */
WADG_API void wadg_sequence_begin(wadg_device *device);
WADG_API wadg_status wadg_sequence_end(wadg_device *device, wadg_error *error);

/* ---- Device memory. Copies wait for earlier launches, and are complete on return. ---- */

typedef struct wadg_buffer wadg_buffer;
/* The memory starts as zeros. */
WADG_API wadg_status wadg_buffer_create(wadg_device *device, size_t bytes, wadg_buffer **buffer,
                                        wadg_error *error);
/* Borrows the caller's memory: a host pointer on the CPU, a device pointer on CUDA. */
WADG_API wadg_status wadg_buffer_wrap(wadg_device *device, void *memory, size_t bytes,
                                      wadg_buffer **buffer, wadg_error *error);
WADG_API void wadg_buffer_destroy(wadg_buffer **buffer);
WADG_API wadg_status wadg_buffer_write(wadg_buffer *buffer, size_t offset, size_t bytes,
                                       const void *host, wadg_error *error);
WADG_API wadg_status wadg_buffer_read(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                                      wadg_error *error);

/* ---- Copies beside the launches. On CUDA they use pinned memory and a second stream; elsewhere
   they are complete on return. ---- */

typedef struct wadg_staging wadg_staging;
WADG_API wadg_status wadg_staging_create(wadg_device *device, size_t bytes, wadg_staging **staging,
                                         wadg_error *error);
WADG_API void wadg_staging_destroy(wadg_staging **staging);
WADG_API void *wadg_staging_memory(const wadg_staging *staging);
/* Queues a copy to that memory, from its byte `at` on. It follows earlier launches, and holds up
 * none. */
WADG_API wadg_status wadg_staging_read(wadg_staging *staging, size_t at, wadg_buffer *buffer,
                                       size_t offset, size_t bytes, wadg_error *error);
/* Queues a copy from it, which follows the last read. Later launches wait for it. */
WADG_API wadg_status wadg_staging_write(wadg_staging *staging, size_t at, wadg_buffer *buffer,
                                        size_t offset, size_t bytes, wadg_error *error);
/* Waits for the copies alone. Until then their parts of the memory are not yours. */
WADG_API wadg_status wadg_staging_wait(wadg_staging *staging, wadg_error *error);

/* ---- Programs: a set compiled for a device ---- */

typedef struct wadg_program wadg_program;
/* `kernels` is a list such as "stage_curved,trace_curved", or NULL for all. `parameters` is a
   list such as "VARIANT=dense,TILE=12"; those left out take the set's defaults. NULL asks for the
   remembered tuning, or the defaults if there is none. */
WADG_API wadg_status wadg_program_create(wadg_device *device, const wadg_set *set,
                                         const char *kernels, const char *parameters,
                                         wadg_program **program, wadg_error *error);
WADG_API void wadg_program_destroy(wadg_program **program);
WADG_API const char *wadg_program_parameters(const wadg_program *program);

/* An array is given by `buffer`, and a scalar by `value`. */
typedef struct {
  const char *name;
  wadg_buffer *buffer;
  double value;
} wadg_argument;

/* Queues a kernel with the arguments that its header names, in any order; others are ignored.
   Buffers that are too small for `count` and `first` are refused. */
WADG_API wadg_status wadg_program_launch(wadg_program *program, const char *kernel,
                                         int argument_count, const wadg_argument *arguments,
                                         wadg_error *error);

/* What one kernel costs. A figure that is not known is -1. */
typedef struct {
  int elements_per_block, threads, shared_bytes;
  int flops, bytes; /* per element */
  int registers, spill_bytes;
  double occupancy; /* from static analysis, 0 to 1 */
} wadg_cost;
WADG_API wadg_status wadg_program_cost(wadg_program *program, const char *kernel, wadg_cost *cost,
                                       wadg_error *error);

/* The set's set-up functions, compiled by CC. Cast a symbol to the type in the set's header. */
typedef struct wadg_host wadg_host;
typedef void (*wadg_function)(void);
WADG_API wadg_status wadg_host_create(wadg_device *device, const wadg_set *set, wadg_host **host,
                                      wadg_error *error);
WADG_API void wadg_host_destroy(wadg_host **host);
/* `name` has no prefix. Returns NULL if the set has no such function. */
WADG_API wadg_function wadg_host_function(const wadg_host *host, const char *name);
/* Likewise for an array, such as "nodes". */
WADG_API const void *wadg_host_table(const wadg_host *host, const char *name);

/* ---- Checking and tuning. Both work on scratch data, never on the caller's. ---- */

/* Compares each of a program's kernels with the set's plain reference, on `elements` elements. */
WADG_API wadg_status wadg_program_check(wadg_program *program, int elements, wadg_error *error);

typedef struct {
  const char *kernel, *parameters;
  const char *rejection; /* why it cannot win, or NULL */
  double nanoseconds;    /* per element, or -1 if it was not timed */
  wadg_cost cost;
  double progress; /* 0 to 1 */
} wadg_candidate;

typedef struct {
  const char *kernels; /* NULL for all */
  double seconds;      /* the budget; the default is 30 */
  int retune;          /* ignore what is remembered */
  int defaults_only;   /* wadg_analyze: each variant at its default block sizes only */
  void (*report)(void *user, const wadg_candidate *candidate);
  void *user;
} wadg_tune_options;

typedef struct {
  char parameters[1024]; /* for wadg_program_create */
  int remembered;        /* they came from the cache, and nothing was timed */
} wadg_tune_result;

WADG_API wadg_status wadg_tune(wadg_device *device, const wadg_set *set,
                               const wadg_tune_options *options, wadg_tune_result *result,
                               wadg_error *error);
/* What an earlier tuning of these kernels chose, or else the defaults. It times nothing. */
WADG_API wadg_status wadg_tune_recall(wadg_device *device, const wadg_set *set, const char *kernels,
                                      wadg_tune_result *result, wadg_error *error);
/* Compiles every candidate of a CUDA set for an architecture such as "sm_80" and reports its
   resources. It needs NVRTC but no GPU, and times nothing. */
WADG_API wadg_status wadg_analyze(const wadg_set *set, const char *architecture,
                                  const wadg_tune_options *options, wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
