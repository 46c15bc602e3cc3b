/* The stand-in's second stream, its events and its graphs. */
#include "standin_driver.h"

enum { MOST_NODES = 1024, MOST_ARGUMENTS = 32 };

struct CUevent_st {
  bool keeps_time;
  double recorded;
  progress after;
};
struct CUgraph_st {
  int count;
  struct {
    grid_launch launch;
    uint64_t arguments[MOST_ARGUMENTS];
  } nodes[MOST_NODES];
};
struct CUgraphExec_st {
  struct CUgraph_st graph;
};
static struct CUstream_st {
  progress after;
  CUgraph capture;
  void *late_host, *late_data;
  size_t late_bytes;
} beside, of_launches;

progress standin_done;
double standin_modelled_seconds = 1;

bool standin_is_beside(CUstream stream) { return stream == &beside; }
progress *standin_progress_of(CUstream stream) {
  return stream == &beside ? &beside.after : &of_launches.after;
}

static void deliver(void) {
  if (beside.late_data) memcpy(beside.late_host, beside.late_data, beside.late_bytes);
  free(beside.late_data);
  beside.late_data = NULL;
}

void standin_deliver_later(void *host, size_t bytes) {
  deliver();
  if (!(beside.late_data = malloc(bytes))) abort();
  memcpy(beside.late_data, beside.late_host = host, beside.late_bytes = bytes);
  memset(host, 0xFF, bytes);
}

/* One that blocks would wait for the default stream. */
CUresult cuStreamCreate(CUstream *stream, unsigned flags) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(flags == CU_STREAM_NON_BLOCKING, CUDA_ERROR_INVALID_VALUE);
  *stream = &beside;
  standin_record.streams++;
  return CUDA_SUCCESS;
}

CUresult cuStreamDestroy_v2(CUstream stream) {
  REQUIRE(stream == &beside && !beside.capture, CUDA_ERROR_INVALID_HANDLE);
  standin_record.streams--;
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  if (stream == &beside) deliver();
  ENTER_IN_CONTEXT(stream);
  REQUIRE(!beside.capture, CUDA_ERROR_INVALID_VALUE);
  standin_record.waits += stream != &beside;
  return CUDA_SUCCESS;
}

CUresult cuStreamWaitEvent(CUstream stream, CUevent event, unsigned flags) {
  ENTER_IN_CONTEXT(stream);
  REQUIRE(!flags, CUDA_ERROR_INVALID_VALUE);
  progress *own = standin_progress_of(stream);
  own->launches = WADG_MAX(own->launches, event->after.launches);
  own->fills = WADG_MAX(own->fills, event->after.fills);
  own->staged_writes = WADG_MAX(own->staged_writes, event->after.staged_writes);
  return CUDA_SUCCESS;
}

CUresult cuEventCreate(CUevent *event, unsigned flags) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE((flags == CU_EVENT_DEFAULT || flags == CU_EVENT_DISABLE_TIMING) &&
              (*event = wadg_allocate(1, sizeof **event)),
          CUDA_ERROR_INVALID_VALUE);
  (*event)->keeps_time = flags == CU_EVENT_DEFAULT;
  standin_record.events++;
  return CUDA_SUCCESS;
}

CUresult cuEventDestroy_v2(CUevent event) {
  free(event);
  standin_record.events--;
  return CUDA_SUCCESS;
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  if (event->keeps_time)
    event->recorded =
        standin_setting("STANDIN_MODELLED", 0) ? standin_modelled_seconds : wadg_seconds();
  event->after = *standin_progress_of(stream);
  return CUDA_SUCCESS;
}

CUresult cuEventSynchronize(CUevent event) {
  ENTER_IN_CONTEXT(NO_STREAM);
  return event ? CUDA_SUCCESS : CUDA_ERROR_INVALID_HANDLE;
}

CUresult cuEventElapsedTime(float *milliseconds, CUevent start, CUevent end) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(start->recorded > 0 && end->recorded > 0, CUDA_ERROR_INVALID_HANDLE);
  standin_record.last_timed = end->recorded - start->recorded;
  *milliseconds = (float)(1e3 * standin_record.last_timed);
  return CUDA_SUCCESS;
}

CUresult cuStreamBeginCapture_v2(CUstream stream, CUstreamCaptureMode mode) {
  ENTER_IN_CONTEXT(stream);
  REQUIRE(stream == &beside && !beside.capture && mode == CU_STREAM_CAPTURE_MODE_THREAD_LOCAL,
          CUDA_ERROR_INVALID_VALUE);
  REQUIRE(beside.capture = wadg_allocate(1, sizeof *beside.capture), CUDA_ERROR_OUT_OF_MEMORY);
  standin_record.graphs++;
  return CUDA_SUCCESS;
}

/* A node keeps the values that its arguments have now. */
bool standin_capture(CUstream stream, grid_launch launch, void **arguments) {
  CUgraph graph = stream == &beside ? beside.capture : NULL;
  if (!graph) return false;
  if (graph->count == MOST_NODES) abort();
  for (int i = 0; i < launch.function->kernel->argument_count; i++)
    memcpy(&graph->nodes[graph->count].arguments[i], arguments[i], sizeof(uint64_t));
  graph->nodes[graph->count++].launch = launch;
  return true;
}

CUresult cuStreamEndCapture(CUstream stream, CUgraph *graph) {
  REQUIRE(stream == &beside && beside.capture, CUDA_ERROR_INVALID_VALUE);
  WADG_MOVE(*graph, beside.capture);
  return standin_injected(__func__);
}

CUresult cuGraphInstantiateWithFlags(CUgraphExec *result, CUgraph graph, unsigned long long flags) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(!flags && (*result = wadg_allocate(1, sizeof **result)), CUDA_ERROR_INVALID_VALUE);
  (*result)->graph = *graph;
  standin_record.graphs++;
  return CUDA_SUCCESS;
}

CUresult cuGraphLaunch(CUgraphExec runnable, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  standin_record.graph_launches++;
  for (int n = 0; n < runnable->graph.count && !standin_sticky; n++) {
    const grid_launch *each = &runnable->graph.nodes[n].launch;
    void *arguments[MOST_ARGUMENTS];
    for (int i = 0; i < MOST_ARGUMENTS; i++) arguments[i] = &runnable->graph.nodes[n].arguments[i];
    const CUresult result = cuLaunchKernel(each->function, each->blocks, 1, 1, each->threads, 1, 1,
                                           each->shared_bytes, stream, arguments, NULL);
    REQUIRE(!result, result);
  }
  return CUDA_SUCCESS;
}

CUresult cuGraphDestroy(CUgraph graph) {
  free(graph);
  standin_record.graphs--;
  return CUDA_SUCCESS;
}

CUresult cuGraphExecDestroy(CUgraphExec runnable) { return cuGraphDestroy(&runnable->graph); }
