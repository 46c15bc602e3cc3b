/* A stand-in for the CUDA driver and NVRTC, for tests only. Its "CUBIN" is the .cu text compiled
   for the host against emulator.hpp. The environment steers it:
     STANDIN_ORDER=reverse       run a block's threads from the last to the first
     STANDIN_FAIL=FUNCTION:N     fail the N-th call of a function, counted from when this was set
     STANDIN_SHARED=BYTES        the most shared memory that a kernel can opt in to
     STANDIN_SPILL=THREADS       report spills for kernels of this block size
     STANDIN_VERSION=NUMBER      the driver's version
     STANDIN_DEVICES=COUNT       how many devices there are */
#ifndef WADG_STANDIN_H
#define WADG_STANDIN_H

#include <stddef.h>
#include <stdint.h>

/* A module exports one of these for each kernel, as NAME_entry, */
typedef struct {
  int most_threads;
  unsigned pointer_arguments; /* a bit for each */
  void (*call)(void **arguments);
} standin_kernel;

/* and one of these, as standin_thread. */
typedef struct {
  struct {
    unsigned x;
  } thread, block;
  void (*barrier)(void);
} standin_position;

/* The driver exports this as standin_record. */
typedef struct {
  int allocations, modules, events, retained, context_depth; /* alive now */
  int launches, copies, opt_ins, waits, calls_on_default_stream;
  int last_device;
} standin_statistics;

/* What a module file starts with. */
typedef struct {
  char magic[8];
  uint64_t architecture, size;
} standin_cubin;

/* Runs a grid with barriers and poisoned shared memory. Returns 0 if threads part ways at a
 * barrier. */
int standin_run_grid(const standin_kernel *kernel, standin_position *position,
                     void **shared_pointer, unsigned blocks, unsigned threads, size_t shared_bytes,
                     void **arguments);
/* Poisoned memory that ends at a guard page. `base` and `length` are those of the usable pages. */
typedef struct {
  char *base, *start;
  size_t length, bytes;
} guarded;
guarded standin_map(size_t bytes);
void standin_unmap(guarded *memory);

#endif
