/* What the files of the CUDA back end share. Every operation makes its context current and then
   restores the caller's. */
#ifndef WADG_CUDA_DRIVER_H
#define WADG_CUDA_DRIVER_H

#include "device.h"
#include "nvrtc_compiler.h"

/* Every byte counts in a comparison of two, so the unused ones are zero. */
typedef struct {
  CUfunction function;
  unsigned blocks, threads, shared_bytes, argument_count;
  uint64_t arguments[MAX_ARGUMENTS];
} cuda_launch;

enum { MOST_HELD = 512, MOST_RUNS = 256 };
enum { TIMER_STARTED, TIMER_STOPPED, LAUNCHED, COPIED, EVENTS };

typedef struct {
  void *library;
#define WADG_DRIVER_MEMBER(name, ...) CUresult (*name)(__VA_ARGS__);
  WADG_DRIVER_FUNCTIONS(WADG_DRIVER_MEMBER)
  CUdevice device;
  CUcontext context;
  CUstream stream; /* of all launches */
  CUstream beside; /* of staged copies, and of the capture of graphs */
  CUevent events[EVENTS];
  bool retained;
  int shared_without_opt_in;
  nvrtc_compiler compiler;
  char identity[400];
  int held_count, next_run;
  cuda_launch held[MOST_HELD];
  struct cuda_run {
    uint64_t hash[2];
    CUgraphExec graph; /* once it has come twice */
  } runs[MOST_RUNS];
} driver;

wadg_status wadg_cuda_explain(const driver *cuda, const char *call, CUresult result,
                              wadg_error *error);
#define CHECK_CUDA(name, ...)                                                                      \
  WADG_TRY(wadg_cuda_explain(cuda, #name, cuda->name(__VA_ARGS__), error))
/* Clean-up cannot fail its caller, so its failures become notes. */
void wadg_cuda_note(const wadg_device *device, const char *call, CUresult result);
#define NOTE_CUDA(name, ...) wadg_cuda_note(device, #name, cuda->name(__VA_ARGS__))

void wadg_cuda_leave(const wadg_device **entered);
#define ENTER_CONTEXT(device)                                                                      \
  driver *cuda = (device)->state;                                                                  \
  CHECK_CUDA(cuCtxPushCurrent_v2, cuda->context);                                                  \
  WADG_CLEANUP(wadg_cuda_leave) __attribute__((unused)) const wadg_device *entered = (device)
/* For work that must follow the launches so far. */
#define ENTER_STREAM(device)                                                                       \
  WADG_TRY(wadg_cuda_submit(device, error));                                                       \
  ENTER_CONTEXT(device)

/* ---- cuda_graphs.c ---- */
wadg_status wadg_cuda_launch(wadg_program *program, int kernel, int count, void **values,
                             wadg_error *error);
wadg_status wadg_cuda_submit(wadg_device *device, wadg_error *error);
/* Within the context. */
void wadg_cuda_forget_graphs(driver *cuda);

/* ---- cuda_memory.c ---- */
wadg_status wadg_cuda_allocate(wadg_buffer *buffer, wadg_error *error);
void wadg_cuda_release(wadg_buffer *buffer);
void wadg_cuda_unload(wadg_program *program);
wadg_status wadg_cuda_copy(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                           bool to_device, wadg_error *error);
wadg_status wadg_cuda_pin(wadg_staging *staging, wadg_error *error);
void wadg_cuda_unpin(wadg_staging *staging);
wadg_status wadg_cuda_copy_beside(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                                  bool to_device, wadg_error *error);
wadg_status wadg_cuda_wait_beside(wadg_device *device, wadg_error *error);

#endif
