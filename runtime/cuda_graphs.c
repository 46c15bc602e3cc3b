/* The CUDA back end's launches. In a sequence they are held back, and a run of them that has come
   before is replayed as a graph, at the cost of about one launch. */
#include "cuda_driver.h"

#include <xxhash.h>

enum { FEWEST_REPLAYED = 4 };

static wadg_status launch_all(driver *cuda, int count, CUstream stream, wadg_error *error) {
  for (cuda_launch *each = cuda->held; each < cuda->held + count; each++) {
    void *addresses[MAX_ARGUMENTS];
    for (unsigned i = 0; i < each->argument_count; i++) addresses[i] = &each->arguments[i];
    CHECK_CUDA(cuLaunchKernel, each->function, each->blocks, 1, 1, each->threads, 1, 1,
               each->shared_bytes, stream, addresses, NULL);
  }
  return WADG_OK;
}

/* On our own stream, since the default one cannot be captured. */
static wadg_status capture(wadg_device *device, int count, CUgraphExec *result, wadg_error *error) {
  driver *cuda = device->state;
  CUgraph graph = NULL;
  CHECK_CUDA(cuStreamBeginCapture_v2, cuda->beside, CU_STREAM_CAPTURE_MODE_THREAD_LOCAL);
  wadg_status status = launch_all(cuda, count, cuda->beside, error);
  const CUresult ended = cuda->cuStreamEndCapture(cuda->beside, &graph);
  if (status == WADG_OK) status = wadg_cuda_explain(cuda, "cuStreamEndCapture", ended, error);
  if (status == WADG_OK)
    status = wadg_cuda_explain(cuda, "cuGraphInstantiateWithFlags",
                               cuda->cuGraphInstantiateWithFlags(result, graph, 0), error);
  if (graph) NOTE_CUDA(cuGraphDestroy, graph);
  return status;
}

/* The driver keeps a graph that is still running. */
static void forget(const driver *cuda, struct cuda_run *run) {
  if (run->graph) cuda->cuGraphExecDestroy(run->graph);
  *run = (struct cuda_run){{0}, NULL};
}

void wadg_cuda_forget_graphs(driver *cuda) {
  for (int i = 0; i < MOST_RUNS; i++) forget(cuda, &cuda->runs[i]);
}

/* The held launches' entry if they have come before. If not, they take the oldest one's place. */
static struct cuda_run *recall(driver *cuda, int count) {
  const XXH128_hash_t hash = XXH3_128bits(cuda->held, count * sizeof *cuda->held);
  for (struct cuda_run *run = cuda->runs; run < cuda->runs + MOST_RUNS; run++)
    if (run->hash[0] == hash.low64 && run->hash[1] == hash.high64) return run;
  forget(cuda, &cuda->runs[cuda->next_run]);
  cuda->runs[cuda->next_run] = (struct cuda_run){{hash.low64, hash.high64}, NULL};
  cuda->next_run = (cuda->next_run + 1) % MOST_RUNS;
  return NULL;
}

wadg_status wadg_cuda_submit(wadg_device *device, wadg_error *error) {
  const int count = ((driver *)device->state)->held_count;
  if (!count) return WADG_OK;
  ((driver *)device->state)->held_count = 0;
  ENTER_CONTEXT(device);
  struct cuda_run *run = count >= FEWEST_REPLAYED ? recall(cuda, count) : NULL;
  if (!run) return launch_all(cuda, count, cuda->stream, error);
  if (!run->graph) WADG_TRY(capture(device, count, &run->graph, error));
  CHECK_CUDA(cuGraphLaunch, run->graph, cuda->stream);
  return WADG_OK;
}

wadg_status wadg_cuda_launch(wadg_program *program, int kernel, int count, void **values,
                             wadg_error *error) {
  driver *cuda = program->device->state;
  const kernel_info *info = &program->set->kernels[kernel];
  const wadg_cost *cost = &program->costs[kernel];
  cuda_launch *next = &cuda->held[cuda->held_count];
  *next = (cuda_launch){program->functions[kernel],
                        (count + cost->elements_per_block - 1) / cost->elements_per_block,
                        cost->threads,
                        cost->shared_bytes,
                        info->argument_count,
                        {0}};
  for (int i = 0; i < info->argument_count; i++) {
    const argument_info *argument = &info->arguments[i];
    WADG_CHECK_INPUT(!argument->size || (uintptr_t)values[i] % 16 == 0,
                     "the buffer '%s' is not aligned to 16 bytes", argument->name);
    if (argument->size)
      next->arguments[i] = (uintptr_t)values[i];
    else
      memcpy(&next->arguments[i], values[i], wadg_scalar_bytes(program->set, argument));
  }
  const bool can_wait = ++cuda->held_count < MOST_HELD && program->device->is_in_sequence;
  return can_wait ? WADG_OK : wadg_cuda_submit(program->device, error);
}
