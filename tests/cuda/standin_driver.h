/* What the files of the stand-in's libcuda.so.1 share. */
#ifndef WADG_STANDIN_DRIVER_H
#define WADG_STANDIN_DRIVER_H

#include "cuda_api.h"
#include "standin.h"
#include "support.h"

#define DECLARE(name, ...) WADG_API CUresult name(__VA_ARGS__);
WADG_DRIVER_FUNCTIONS(DECLARE)

WADG_API extern standin_statistics standin_record;
extern CUresult standin_sticky; /* a failed launch spoils its context */
int standin_setting(const char *name, int otherwise);
CUresult standin_injected(const char *function);

#define REQUIRE(condition, result)                                                                 \
  do {                                                                                             \
    if (!(condition)) return result;                                                               \
  } while (0)
#define ENTER()                                                                                    \
  do {                                                                                             \
    const CUresult failure = standin_injected(__func__);                                           \
    REQUIRE(!failure, failure);                                                                    \
  } while (0)
#define ENTER_IN_CONTEXT(stream)                                                                   \
  do {                                                                                             \
    REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);                         \
    REQUIRE(!standin_sticky, standin_sticky);                                                      \
    standin_record.calls_on_default_stream += !(stream);                                           \
    ENTER();                                                                                       \
  } while (0)
#define NO_STREAM true

struct CUfunc_st {
  const standin_kernel *kernel;
  void *library;
  int most_shared;
};

/* Work runs at once, and the streams keep count of what they are ordered after. A stream that was
   not made here is the one of the launches. */
typedef struct {
  int launches, staged_writes, fills;
} progress;
progress *standin_progress_of(CUstream stream);
extern progress standin_done;
extern double standin_modelled_seconds;

typedef struct {
  guarded memory;
  progress last; /* that touched it */
} allocation;
allocation *standin_allocation_of(CUdeviceptr address, size_t bytes);
void standin_expose(const allocation *which, bool exposed);

typedef struct {
  CUfunction function;
  unsigned blocks, threads, shared_bytes;
} grid_launch;
/* True if the stream is being captured, and has taken the launch. */
bool standin_capture(CUstream stream, grid_launch launch, void **arguments);
bool standin_is_beside(CUstream stream);
/* Has a copy reach the host only when its stream is waited for. */
void standin_deliver_later(void *host, size_t bytes);

#endif
