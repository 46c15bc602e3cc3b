/* The stand-in's libcuda.so.1: devices, contexts, modules and launches. It insists on what the real
   driver does: a current context, valid handles and launch limits. */
#include "standin_driver.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>

enum { MOST_DEVICES = 8, PLAIN_SHARED = 48 << 10, MOST_MODELLED_BLOCKS = 100 };

struct CUctx_st {
  int device;
  bool is_locked;
};
struct CUmod_st {
  void *library;
  int count;
  struct CUfunc_st functions[64];
};

standin_statistics standin_record;
static struct CUctx_st contexts[MOST_DEVICES];
static CUcontext stack[8];
CUresult standin_sticky;

int standin_setting(const char *name, int otherwise) {
  const char *value = getenv(name);
  return value ? (int)strtol(value, NULL, 10) : otherwise;
}

CUresult standin_injected(const char *function) {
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
  standin_sticky = CUDA_ERROR_LAUNCH_FAILED; /* as on a GPU, a later call reports it */
  return CUDA_SUCCESS;
}

static int architecture(void) { return standin_setting("STANDIN_ARCHITECTURE", 80); }

__attribute__((destructor)) static void report(void) {
  if (getenv("STANDIN_REPORT"))
    fprintf(stderr, "stand-in: %d waits, %d staged copies, %d graphs launched\n",
            standin_record.waits, standin_record.staged_copies, standin_record.graph_launches);
}

CUresult cuInit(unsigned flags) {
  ENTER();
  return flags                                   ? CUDA_ERROR_INVALID_VALUE
         : standin_setting("STANDIN_DEVICES", 1) ? CUDA_SUCCESS
                                                 : CUDA_ERROR_NO_DEVICE;
}

CUresult cuGetErrorString(CUresult result, const char **text) {
  *text = result == CUDA_ERROR_OUT_OF_MEMORY   ? "out of memory"
          : result == CUDA_ERROR_LAUNCH_FAILED ? "unspecified launch failure"
                                               : "refused by the stand-in";
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int *version) {
  *version = standin_setting("STANDIN_VERSION", 13000);
  return standin_injected(__func__);
}

CUresult cuDeviceGetCount(int *count) {
  *count = standin_setting("STANDIN_DEVICES", 1);
  return standin_injected(__func__);
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
  REQUIRE(ordinal < standin_setting("STANDIN_DEVICES", 1), CUDA_ERROR_INVALID_VALUE);
  *device = standin_record.last_device = ordinal;
  return standin_injected(__func__);
}

CUresult cuDeviceGetName(char *name, int size, CUdevice device) {
  snprintf(name, size, "Emulated device %d", device);
  return standin_injected(__func__);
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  const int values[] = {[CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK] = 1024,
                        [CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK] = PLAIN_SHARED,
                        [CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR] = architecture() / 10,
                        [CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR] = architecture() % 10,
                        [CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN] =
                            standin_setting("STANDIN_SHARED", 163 << 10)};
  REQUIRE(attribute < WADG_COUNT(values) && device < MOST_DEVICES, CUDA_ERROR_INVALID_VALUE);
  *value = values[attribute];
  return standin_injected(__func__);
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *context, CUdevice device) {
  ENTER();
  if (getenv("STANDIN_EXCLUSIVE") && !contexts[device].is_locked) {
    /* The lock lasts as long as the process, so a clash does not depend on the timing. */
    WADG_SCOPED char *path = wadg_format("%s/device-%d", getenv("STANDIN_EXCLUSIVE"), device);
    REQUIRE(flock(open(path, O_CREAT | O_RDWR | O_CLOEXEC, 0600), LOCK_EX | LOCK_NB) == 0,
            CUDA_ERROR_DEVICE_UNAVAILABLE);
    contexts[device].is_locked = true;
  }
  contexts[device].device = device;
  *context = &contexts[device];
  standin_record.retained++;
  return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease_v2(CUdevice device) {
  REQUIRE(standin_record.retained > 0 && device < MOST_DEVICES, CUDA_ERROR_INVALID_CONTEXT);
  if (--standin_record.retained == 0) standin_sticky = CUDA_SUCCESS;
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

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  ENTER_IN_CONTEXT(NO_STREAM);
  const standin_cubin *cubin = image;
  REQUIRE((int)cubin->architecture <= architecture() &&
              (strcmp(cubin->magic, "ptx") == 0 ||
               (strcmp(cubin->magic, "cubin") == 0 &&
                (int)cubin->architecture / 10 == architecture() / 10)),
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
  REQUIRE(!standin_record.graphs, CUDA_ERROR_INVALID_HANDLE); /* which may hold its functions */
  dlclose(module->library);
  free(module);
  standin_record.modules--;
  return standin_sticky;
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
               ? 16 * (threads == standin_setting("STANDIN_SPILL", 0))
               : 32;
  return CUDA_SUCCESS;
}

CUresult cuFuncSetAttribute(CUfunction function, CUfunction_attribute attribute, int value) {
  ENTER_IN_CONTEXT(NO_STREAM);
  REQUIRE(attribute == CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES &&
              value <= standin_setting("STANDIN_SHARED", 163 << 10),
          CUDA_ERROR_INVALID_VALUE);
  function->most_shared = value;
  standin_record.opt_ins++;
  return CUDA_SUCCESS;
}

/* False for a wild pointer, or for memory that a copy on another stream may still be writing. */
static bool expose_arguments(const standin_kernel *kernel, void **arguments, CUstream stream,
                             bool exposed) {
  for (int i = 0; i < kernel->argument_count; i++) {
    if (!(kernel->pointer_arguments >> i & 1U)) continue;
    allocation *used = standin_allocation_of(*(const CUdeviceptr *)arguments[i], 1);
    REQUIRE(used && used->last.staged_writes <= standin_progress_of(stream)->staged_writes, false);
    used->last.launches = standin_done.launches;
    standin_expose(used, exposed);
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
  if (standin_capture(stream, (grid_launch){function, blocks, threads, shared_bytes}, arguments))
    return CUDA_SUCCESS;
  standin_record.launches++;
  standin_record.most_blocks = WADG_MAX(standin_record.most_blocks, blocks);
  standin_progress_of(stream)->launches = ++standin_done.launches;
  standin_modelled_seconds += 5e-6 + 4e-8 * blocks;
  if (standin_setting("STANDIN_MODELLED", 0) && blocks > MOST_MODELLED_BLOCKS) return CUDA_SUCCESS;
  if (!expose_arguments(kernel, arguments, stream, true))
    standin_sticky = CUDA_ERROR_ILLEGAL_ADDRESS;
  else if (!standin_run_grid(kernel, dlsym(function->library, "standin_thread"),
                             dlsym(function->library, "standin_shared"), blocks, threads,
                             shared_bytes, arguments))
    standin_sticky = CUDA_ERROR_LAUNCH_FAILED;
  expose_arguments(kernel, arguments, stream, false);
  return CUDA_SUCCESS;
}
