/* Runs a block's threads one after another, each up to its next barrier. */
#include "standin.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

enum { MOST_THREADS = 1024, STACK_BYTES = 32 << 10 };

static struct {
  const standin_kernel *kernel;
  void **arguments;
  standin_position *position;
  ucontext_t scheduler, threads[MOST_THREADS];
  bool finished[MOST_THREADS];
  char stacks[MOST_THREADS][STACK_BYTES];
} grid;

guarded standin_map(size_t bytes) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE), aligned = (bytes + 15) / 16 * 16,
               length = (aligned + page - 1) / page * page;
  char *whole = mmap(NULL, length + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (whole == MAP_FAILED || mprotect(whole + page, length, PROT_READ | PROT_WRITE) != 0) abort();
  memset(whole + page, 0xFF, length); /* NaNs, in either precision */
  return (guarded){whole + page, whole + page + length - aligned, length, bytes};
}

void standin_unmap(guarded *memory) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  munmap(memory->base - page, memory->length + 2 * page);
  *memory = (guarded){0};
}

static void barrier(void) { swapcontext(&grid.threads[grid.position->thread.x], &grid.scheduler); }

static void thread_main(void) {
  grid.kernel->call(grid.arguments);
  grid.finished[grid.position->thread.x] = true;
}

static void prepare_thread(unsigned thread) {
  ucontext_t *context = &grid.threads[thread];
  getcontext(context);
  context->uc_stack = (stack_t){.ss_sp = grid.stacks[thread], .ss_size = STACK_BYTES};
  context->uc_link = &grid.scheduler;
  makecontext(context, thread_main, 0);
  grid.finished[thread] = false;
}

static bool resume(unsigned thread) {
  grid.position->thread.x = thread;
  swapcontext(&grid.scheduler, &grid.threads[thread]);
  return grid.finished[thread];
}

static bool run_block(unsigned threads, bool reverse) {
  for (unsigned thread = 0; thread < threads; thread++) prepare_thread(thread);
  unsigned finished = 0;
  while (!finished)
    for (unsigned turn = 0; turn < threads; turn++)
      finished += resume(reverse ? threads - 1 - turn : turn);
  return finished == threads;
}

int standin_run_grid(const standin_kernel *kernel, standin_position *position,
                     void **shared_pointer, unsigned blocks, unsigned threads, size_t shared_bytes,
                     void **arguments) {
  const char *order = getenv("STANDIN_ORDER");
  const bool reverse = order && strcmp(order, "reverse") == 0;
  grid.kernel = kernel;
  grid.arguments = arguments;
  grid.position = position;
  position->barrier = barrier;
  guarded shared = standin_map(shared_bytes);
  *shared_pointer = shared.start;
  bool together = true;
  for (unsigned block = 0; block < blocks && together; block++) {
    position->block.x = reverse ? blocks - 1 - block : block;
    memset(shared.start, 0xFF, shared_bytes);
    together = run_block(threads, reverse);
  }
  standin_unmap(&shared);
  return together;
}
