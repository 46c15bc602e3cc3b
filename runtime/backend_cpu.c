/* The CPU back end: kernels compiled by CC, on host memory. */
#include "device.h"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/utsname.h>

static wadg_status open_cpu(wadg_device *device, wadg_error *error) {
  WADG_REQUIRE(device->options.index == 0, WADG_ERROR_UNAVAILABLE,
               "the CPU back end has one device");
  struct utsname system;
  snprintf(device->info.name, sizeof device->info.name, "%s",
           uname(&system) == 0 ? system.machine : "CPU");
  WADG_CLEANUP(wadg_close_at) FILE *cpus = fopen("/proc/cpuinfo", "re");
  char line[256];
  while (cpus && fgets(line, sizeof line, cpus))
    if (sscanf(line, "model name : %255[^\n]", device->info.name) == 1) break;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx") && !__builtin_cpu_supports("avx512f"))
    device->info.lane_bytes = 32;
#endif
  device->info.count = device->max_threads = 1;
  return WADG_OK;
}

/* Fresh pages are zero, and huge ones spare the kernels most of their address-cache misses. */
static wadg_status allocate(wadg_buffer *buffer, wadg_error *error) {
  void *memory =
      mmap(NULL, buffer->bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  WADG_REQUIRE(memory != MAP_FAILED, WADG_ERROR_MEMORY, "out of memory: cannot allocate %zu bytes",
               buffer->bytes);
#ifdef MADV_HUGEPAGE
  madvise(memory, buffer->bytes, MADV_HUGEPAGE);
#endif
  buffer->memory = memory;
  return WADG_OK;
}

static void release(wadg_buffer *buffer) { munmap(buffer->memory, buffer->bytes); }

static wadg_status copy(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                        bool to_device, wadg_error *error) {
  (void)error;
  char *memory = (char *)buffer->memory + offset;
  memcpy(to_device ? memory : host, to_device ? host : memory, bytes);
  return WADG_OK;
}

static wadg_status load(wadg_program *program, wadg_error *error) {
  WADG_TRY(wadg_compiler_load(program->device, program->set, KERNELS_FILE, &program->choice,
                              &program->module, error));
  char symbol[SYMBOL_SIZE];
  snprintf(symbol, sizeof symbol, "%s_call", program->set->name);
  return wadg_bind(program->module, symbol, &program->functions[0], error);
}

static void unload(wadg_program *program) { dlclose(program->module); }

static wadg_status launch(wadg_program *program, int kernel, int count, void **values,
                          wadg_error *error) {
  int (*call)(int, void *const *, void *) = NULL;
  memcpy(&call, &program->functions[0], sizeof call);
  WADG_REQUIRE(call(kernel, values, &program->device->options.threads) == 0, WADG_ERROR_DEVICE,
               "%s refused %d elements", program->set->kernels[kernel].name, count);
  return WADG_OK;
}

const backend wadg_cpu_backend = {.name = "cpu",
                                  .target = "c",
                                  .open = open_cpu,
                                  .identify = wadg_compiler_identify,
                                  .allocate = allocate,
                                  .release = release,
                                  .copy = copy,
                                  .load = load,
                                  .unload = unload,
                                  .launch = launch};
