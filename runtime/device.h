/* Devices, programs, and the table of functions that each back end fills. */
#ifndef WADG_DEVICE_H
#define WADG_DEVICE_H

#include "set.h"

typedef struct {
  const char *name, *target;
  /* Sets the device's info, limits and state. `close` is called even if this fails. */
  wadg_status (*open)(wadg_device *device, wadg_error *error);
  void (*close)(wadg_device *device);
  /* What compiled code depends on besides source and flags: the compiler and the hardware. */
  wadg_status (*identify)(wadg_device *device, const char **identity, wadg_error *error);
  wadg_status (*allocate)(wadg_buffer *buffer, wadg_error *error);
  void (*release)(wadg_buffer *buffer);
  wadg_status (*copy)(wadg_buffer *buffer, size_t offset, size_t bytes, void *host, bool to_device,
                      wadg_error *error);
  /* Compiles and loads, and completes the program's costs. `unload` is called even if this fails.
   */
  wadg_status (*load)(wadg_program *program, wadg_error *error);
  void (*unload)(wadg_program *program);
  /* values[i] is the address of a scalar, or a buffer's memory. */
  wadg_status (*launch)(wadg_program *program, int kernel, int count, void **values,
                        wadg_error *error);
  wadg_status (*synchronize)(wadg_device *device, wadg_error *error);
  /* Starts the timer if `seconds` is NULL, else stops it. Without it the host's clock is used. */
  wadg_status (*timer)(wadg_device *device, double *seconds, wadg_error *error);
  /* Compiles into the cache, if that can be done on several threads at once. Failures are left for
     `load` to report. */
  void (*precompile)(wadg_program *program);
  /* The rest are for a back end that can hold launches back, and copy beside them. */
  wadg_status (*submit)(wadg_device *device, wadg_error *error);
  wadg_status (*pin)(wadg_staging *staging, wadg_error *error);
  void (*unpin)(wadg_staging *staging);
  wadg_status (*copy_beside)(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                             bool to_device, wadg_error *error);
  wadg_status (*wait_beside)(wadg_device *device, wadg_error *error);
} backend;

extern const backend wadg_cpu_backend, wadg_cuda_backend, wadg_opencl_backend;

struct wadg_device {
  const backend *backend;
  wadg_device_options options;
  wadg_device_info info;
  int turn; /* as in wadg_device_choose */
  int max_threads, max_shared_bytes;
  bool is_in_sequence;
  char cache[WADG_PATH_SIZE]; /* empty if there is none */
  bool warned_of_cache;
  char *compiler_identity; /* of CC, once it has been asked */
  bool has_tried_flags;
  unsigned rejected_flags; /* by CC, as bits */
  double started;
  void *state;
};

struct wadg_buffer {
  wadg_device *device;
  void *memory;
  size_t bytes;
  bool owned;
};

struct wadg_staging {
  wadg_device *device;
  void *memory;
  size_t bytes;
};

struct wadg_program {
  wadg_device *device;
  const wadg_set *set;
  configuration choice;
  char parameters[PARAMETERS_TEXT];
  wadg_cost costs[MAX_KERNELS];
  void *module, *functions[MAX_KERNELS];
  wadg_buffer *tables; /* if the set's kernels take them as an argument */
};

void wadg_note(const wadg_device *device, const char *format, ...) WADG_PRINTF(2, 3);
/* Fails with WADG_ERROR_COMPILE if a kernel's launch is beyond the device. */
wadg_status wadg_check_limits(const wadg_device *device, const char *kernel, const wadg_cost *cost,
                              wadg_error *error);
wadg_status wadg_check_target(const wadg_device *device, const wadg_set *set, wadg_error *error);
wadg_status wadg_program_build(wadg_device *device, const wadg_set *set,
                               const configuration *choice, wadg_program **program,
                               wadg_error *error);
/* The entry point of a GPU kernel. */
enum { SYMBOL_SIZE = 256 };
void wadg_kernel_symbol(const wadg_set *set, int kernel, char symbol[SYMBOL_SIZE]);
/* Stores a library's function at `address`, a function pointer's. */
wadg_status wadg_bind(void *library, const char *name, void *address, wadg_error *error);

/* The C compiler, as used for CPU kernels and for every set's host functions. */
wadg_status wadg_compiler_identify(wadg_device *device, const char **identity, wadg_error *error);
/* Compiles one of the set's files, or takes it from the cache, and loads it. */
wadg_status wadg_compiler_load(wadg_device *device, const wadg_set *set, int role,
                               const configuration *choice, void **library, wadg_error *error);

#endif
