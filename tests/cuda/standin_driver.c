/* The stand-in's libcuda.so.1. Device memory is unreadable except inside its own calls, and it
   insists on what the real driver does: a current context, valid handles and launch limits. */
#include "cuda_api.h"
#include "standin.h"
#include "support.h"

#include <dlfcn.h>
#include <sys/mman.h>

#define DECLARE(name, ...) WADG_API CUresult name(__VA_ARGS__);
WADG_DRIVER_FUNCTIONS(DECLARE)

enum { MOST_ALLOCATIONS = 1024, MOST_DEVICES = 8, PLAIN_SHARED = 48 << 10, ARCHITECTURE = 80 };

struct CUctx_st {
  int device;
};
struct CUevent_st {
  double recorded;
};
struct CUfunc_st {
  const standin_kernel *kernel;
  void *library;
  int most_shared;
};
struct CUmod_st {
  void *library;
  int count;
  struct CUfunc_st functions[64];
};

WADG_API standin_statistics standin_record;
static guarded allocations[MOST_ALLOCATIONS];
static struct CUctx_st contexts[MOST_DEVICES];
static CUcontext stack[8];
static CUresult sticky; /* a failed launch spoils its context */

static int setting(const char *name, int otherwise) {
  const char *value = getenv(name);
  return value ? (int)strtol(value, NULL, 10) : otherwise;
}

static CUresult injected(const char *function) {
  static char seen[128];
  static long calls;
  const char *wanted = getenv("STANDIN_FAIL");
  if (!wanted) wanted = "";
  if (strcmp(seen, wanted) != 0) calls = 0;
  snprintf(seen, sizeof seen, "%s", wanted);
  const size_t length = strlen(function);
  if (strncmp(wanted, function, length) != 0 || wanted[length] != ':' ||
      ++calls != strtol(wanted + length + 1, NULL, 10))
    return CUDA_SUCCESS;
  if (strcmp(function, "cuLaunchKernel") != 0)
    return strstr(function, "Alloc") ? CUDA_ERROR_OUT_OF_MEMORY : CUDA_ERROR_INVALID_VALUE;
  sticky = CUDA_ERROR_LAUNCH_FAILED; /* as on a GPU, a later call reports it */
  return CUDA_SUCCESS;
}

#define REQUIRE(condition, result)                                                                 \
  do {                                                                                             \
    if (!(condition)) return result;                                                               \
  } while (0)
#define ENTER()                                                                                    \
  do {                                                                                             \
    const CUresult failure = injected(__func__);                                                   \
    REQUIRE(!failure, failure);                                                                    \
  } while (0)
#define ENTER_IN_CONTEXT(stream)                                                                   \
  do {                                                                                             \
    REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);                         \
    REQUIRE(!sticky, sticky);                                                                      \
    standin_record.calls_on_default_stream += !(stream);                                           \
    ENTER();                                                                                       \
  } while (0)
#define NO_STREAM true

CUresult cuInit(unsigned flags) {
  ENTER();
  return flags                           ? CUDA_ERROR_INVALID_VALUE
         : setting("STANDIN_DEVICES", 1) ? CUDA_SUCCESS
                                         : CUDA_ERROR_NO_DEVICE;
}

CUresult cuGetErrorString(CUresult result, const char **text) {
  *text = result == CUDA_ERROR_OUT_OF_MEMORY   ? "out of memory"
          : result == CUDA_ERROR_LAUNCH_FAILED ? "unspecified launch failure"
                                               : "refused by the stand-in";
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int *version) {
  *version = setting("STANDIN_VERSION", 13000);
  return injected(__func__);
}

CUresult cuDeviceGetCount(int *count) {
  *count = setting("STANDIN_DEVICES", 1);
  return injected(__func__);
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
  REQUIRE(ordinal < setting("STANDIN_DEVICES", 1), CUDA_ERROR_INVALID_VALUE);
  *device = standin_record.last_device = ordinal;
  return injected(__func__);
}

CUresult cuDeviceGetName(char *name, int size, CUdevice device) {
  snprintf(name, size, "Emulated device %d", device);
  return injected(__func__);
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  const int values[] = {[CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK] = 1024,
                        [CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK] = PLAIN_SHARED,
                        [CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR] = ARCHITECTURE / 10,
                        [CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN] =
                            setting("STANDIN_SHARED", 163 << 10)};
  REQUIRE(attribute < WADG_COUNT(values) && device < MOST_DEVICES, CUDA_ERROR_INVALID_VALUE);
  *value = values[attribute];
  return injected(__func__);
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *context, CUdevice device) {
  ENTER();
  contexts[device].device = device;
  *context = &contexts[device];
  standin_record.retained++;
  return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease_v2(CUdevice device) {
  REQUIRE(standin_record.retained > 0 && device < MOST_DEVICES, CUDA_ERROR_INVALID_CONTEXT);
  if (--standin_record.retained == 0) sticky = CUDA_SUCCESS;
  return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent_v2(CUcontext context) {
  ENTER();
  REQUIRE(context && standin_record.retained && standin_record.context_depth < WADG_COUNT(stack),
          CUDA_ERROR_INVALID_CONTEXT);
  stack[standin_record.context_depth++] = context;
  return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent_v2(CUcontext *context) {
  REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);
  *context = stack[--standin_record.context_depth];
  return CUDA_SUCCESS;
}

CUresult cuCtxGetDevice(CUdevice *device) {
  ENTER_IN_CONTEXT(NO_STREAM);
  *device = stack[standin_record.context_depth - 1]->device;
  return CUDA_SUCCESS;
}

static guarded *allocation_of(CUdeviceptr address, size_t bytes) {
  for (guarded *memory = allocations; memory < allocations + MOST_ALLOCATIONS; memory++)
    if (memory->base && address >= (CUdeviceptr)memory->start &&
        address + bytes <= (CUdeviceptr)memory->start + memory->bytes)
      return memory;
  return NULL;
}

static void expose(const guarded *memory, bool exposed) {
  mprotect(memory->base, memory->length, exposed ? PROT_READ | PROT_WRITE : PROT_NONE);
}

CUresult cuMemAlloc_v2(CUdeviceptr *address, size_t bytes) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(bytes, CUDA_ERROR_INVALID_VALUE);
  guarded *memory = allocations;
  while (memory->base) REQUIRE(++memory < allocations + MOST_ALLOCATIONS, CUDA_ERROR_OUT_OF_MEMORY);
  *memory = standin_map(bytes);
  expose(memory, false);
  *address = (CUdeviceptr)memory->start;
  standin_record.allocations++;
  return CUDA_SUCCESS;
}

CUresult cuMemFree_v2(CUdeviceptr address) {
  REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);
  guarded *memory = allocation_of(address, 1);
  REQUIRE(memory && (CUdeviceptr)memory->start == address, CUDA_ERROR_INVALID_VALUE);
  standin_unmap(memory);
  standin_record.allocations--;
  return sticky;
}

/* Copies from `in`, or to `out`, or fills with a byte. */
static CUresult access_memory(CUdeviceptr address, size_t bytes, const void *in, void *out,
                              int fill) {
  const guarded *memory = allocation_of(address, bytes);
  REQUIRE(memory, CUDA_ERROR_INVALID_VALUE);
  char *device = memory->start + (address - (CUdeviceptr)memory->start);
  expose(memory, true);
  if (in || out)
    memcpy(in ? device : out, in ? in : device, bytes);
  else
    memset(device, fill, bytes);
  expose(memory, false);
  standin_record.copies++;
  return CUDA_SUCCESS;
}

CUresult cuMemsetD8Async(CUdeviceptr address, unsigned char value, size_t bytes, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, NULL, NULL, value);
}

CUresult cuMemcpyHtoDAsync_v2(CUdeviceptr address, const void *host, size_t bytes,
                              CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, host, NULL, 0);
}

CUresult cuMemcpyDtoHAsync_v2(void *host, CUdeviceptr address, size_t bytes, CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  return access_memory(address, bytes, NULL, host, 0);
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  ENTER_IN_CONTEXT(NO_STREAM);
  const standin_cubin *cubin = image;
  REQUIRE(strcmp(cubin->magic, "standin") == 0 && cubin->architecture == ARCHITECTURE,
          CUDA_ERROR_INVALID_IMAGE);
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace workspace = {""};
  char path[WADG_PATH_SIZE];
  REQUIRE(!wadg_workspace_create(&workspace, NULL) &&
              !wadg_join_path(path, workspace.path, "module.so", NULL) &&
              !wadg_write_file(path, cubin + 1, cubin->size, NULL),
          CUDA_ERROR_INVALID_VALUE);
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  REQUIRE(library, CUDA_ERROR_INVALID_IMAGE);
  REQUIRE(*module = wadg_allocate(1, sizeof **module), CUDA_ERROR_OUT_OF_MEMORY);
  (*module)->library = library;
  standin_record.modules++;
  return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
  REQUIRE(standin_record.context_depth > 0, CUDA_ERROR_INVALID_CONTEXT);
  dlclose(module->library);
  free(module);
  standin_record.modules--;
  return sticky;
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  ENTER_IN_CONTEXT(NO_STREAM);
  WADG_SCOPED char *symbol = wadg_format("%s_entry", name);
  const standin_kernel *kernel = dlsym(module->library, symbol);
  REQUIRE(kernel && module->count < WADG_COUNT(module->functions), CUDA_ERROR_NOT_FOUND);
  *function = &module->functions[module->count++];
  **function = (struct CUfunc_st){kernel, module->library, PLAIN_SHARED};
  return CUDA_SUCCESS;
}

CUresult cuFuncGetAttribute(int *value, CUfunction_attribute attribute, CUfunction function) {
  ENTER_IN_CONTEXT(NO_STREAM);
  const int threads = function->kernel->most_threads;
  *value = attribute == CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK ? threads
           : attribute == CU_FUNC_ATTRIBUTE_LOCAL_SIZE_BYTES
               ? 16 * (threads == setting("STANDIN_SPILL", 0))
               : 32;
  return CUDA_SUCCESS;
}

CUresult cuFuncSetAttribute(CUfunction function, CUfunction_attribute attribute, int value) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(attribute == CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES &&
              value <= setting("STANDIN_SHARED", 163 << 10),
          CUDA_ERROR_INVALID_VALUE);
  function->most_shared = value;
  standin_record.opt_ins++;
  return CUDA_SUCCESS;
}

static bool expose_arguments(const standin_kernel *kernel, void **arguments, bool exposed) {
  for (int i = 0; i < 32; i++) {
    if (!(kernel->pointer_arguments >> i & 1U)) continue;
    const guarded *memory = allocation_of(*(const CUdeviceptr *)arguments[i], 1);
    REQUIRE(memory, false);
    expose(memory, exposed);
  }
  return true;
}

CUresult cuLaunchKernel(CUfunction function, unsigned blocks, unsigned blocks_y, unsigned blocks_z,
                        unsigned threads, unsigned threads_y, unsigned threads_z,
                        unsigned shared_bytes, CUstream stream, void **arguments, void **extra) {
  ENTER_IN_CONTEXT(stream);
  const standin_kernel *kernel = function->kernel;
  REQUIRE(blocks >= 1 && blocks <= INT32_MAX && blocks_y * blocks_z * threads_y * threads_z == 1 &&
              arguments && !extra,
          CUDA_ERROR_INVALID_VALUE);
  REQUIRE(threads >= 1 && threads <= 1024 && shared_bytes <= (unsigned)function->most_shared,
          CUDA_ERROR_INVALID_VALUE);
  REQUIRE(threads <= (unsigned)kernel->most_threads, CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES);
  standin_record.launches++;
  if (!expose_arguments(kernel, arguments, true))
    sticky = CUDA_ERROR_ILLEGAL_ADDRESS;
  else if (!standin_run_grid(kernel, dlsym(function->library, "standin_thread"),
                             dlsym(function->library, "standin_shared"), blocks, threads,
                             shared_bytes, arguments))
    sticky = CUDA_ERROR_LAUNCH_FAILED;
  expose_arguments(kernel, arguments, false);
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  ENTER_IN_CONTEXT(stream);
  standin_record.waits++;
  return CUDA_SUCCESS;
}

CUresult cuEventCreate(CUevent *event, unsigned flags) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(flags == CU_EVENT_DEFAULT && (*event = wadg_allocate(1, sizeof **event)),
          CUDA_ERROR_INVALID_VALUE);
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
  event->recorded = wadg_seconds();
  return CUDA_SUCCESS;
}

CUresult cuEventSynchronize(CUevent event) {
  ENTER_IN_CONTEXT(NO_STREAM);
  return event ? CUDA_SUCCESS : CUDA_ERROR_INVALID_HANDLE;
}

CUresult cuEventElapsedTime(float *milliseconds, CUevent start, CUevent end) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(start->recorded > 0 && end->recorded > 0, CUDA_ERROR_INVALID_HANDLE);
  *milliseconds = (float)(1e3 * (end->recorded - start->recorded));
  return CUDA_SUCCESS;
}
