/* A stand-in for the CUDA driver and NVRTC, for tests only. Its "CUBIN" is the .cu text compiled
   for the host against emulator.hpp. The environment steers it:
     STANDIN_ORDER=reverse       run a block's threads from the last to the first
     STANDIN_FAIL=FUNCTION:N     fail the N-th call of a function, counted from when this was set
     STANDIN_SHARED=BYTES        the most shared memory that a kernel can opt in to
     STANDIN_SPILL=THREADS       report spills for kernels of this block size
     STANDIN_VERSION=NUMBER      the driver's version
     STANDIN_DEVICES=COUNT       how many devices there are
     STANDIN_ARCHITECTURE=SM     theirs, by default 80
     STANDIN_EXCLUSIVE=FOLDER    one process at a time may have a context on each, by a lock there
     STANDIN_MODELLED=1          skip large grids, and tell the time by a model of a quick GPU
     STANDIN_REPORT=1            print some of the statistics at exit */
#ifndef WADG_STANDIN_H
#define WADG_STANDIN_H

#include <stddef.h>
#include <stdint.h>

/* A module exports one of these for each kernel, as NAME_entry, */
typedef struct {
  int most_threads, argument_count;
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
  int allocations, modules, events, streams, pinned, graphs, retained,
      context_depth; /* alive now */
  int launches, copies, opt_ins, waits, calls_on_default_stream;
  int graph_launches, staged_copies;
  int last_device;
  unsigned most_blocks;
  double last_timed; /* seconds between two events */
} standin_statistics;

/* What a module file starts with. Its magic is "cubin" or "ptx". */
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
