/* The CUDA back end, on the driver API: its devices and modules. */
#include "cache.h"
#include "cuda_driver.h"

#include <dlfcn.h>

static wadg_status load_driver(driver *cuda, wadg_error *error) {
  cuda->library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  WADG_REQUIRE(cuda->library, WADG_ERROR_UNAVAILABLE, "no CUDA driver is installed (%s)",
               dlerror());
#define BIND(name, ...) WADG_TRY(wadg_bind(cuda->library, #name, &cuda->name, error));
  WADG_DRIVER_FUNCTIONS(BIND)
  CHECK_CUDA(cuInit, 0);
  return WADG_OK;
}

static wadg_status describe(wadg_device *device, wadg_error *error) {
  ENTER_CONTEXT(device);
  int major = 0, minor = 0, version = 0;
  CHECK_CUDA(cuCtxGetDevice, &cuda->device);
  CHECK_CUDA(cuDeviceGetName, device->info.name, (int)sizeof device->info.name - 1, cuda->device);
  CHECK_CUDA(cuDeviceGetAttribute, &major, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR,
             cuda->device);
  CHECK_CUDA(cuDeviceGetAttribute, &minor, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR,
             cuda->device);
  CHECK_CUDA(cuDeviceGetAttribute, &device->max_threads, CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK,
             cuda->device);
  CHECK_CUDA(cuDeviceGetAttribute, &cuda->shared_without_opt_in,
             CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK, cuda->device);
  CHECK_CUDA(cuDeviceGetAttribute, &device->max_shared_bytes,
             CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN, cuda->device);
  device->max_shared_bytes = WADG_MAX(device->max_shared_bytes, cuda->shared_without_opt_in);
  for (int i = 0; i < EVENTS; i++)
    CHECK_CUDA(cuEventCreate, &cuda->events[i],
               i < LAUNCHED ? CU_EVENT_DEFAULT : CU_EVENT_DISABLE_TIMING);
  CHECK_CUDA(cuStreamCreate, &cuda->beside, CU_STREAM_NON_BLOCKING);
  CHECK_CUDA(cuDriverGetVersion, &version);
  WADG_REQUIRE(version >= 12000, WADG_ERROR_DEVICE,
               "the driver is for CUDA %d.%d, and 12 or later is needed", version / 1000,
               version % 1000 / 10);
  /* A driver loads CUBINs from toolkits up to its own major version. */
  if (wadg_nvrtc_open(&cuda->compiler, 10 * major + minor, version / 1000, error) != WADG_OK) {
    wadg_add_context(error, device->info.name);
    return WADG_ERROR_DEVICE;
  }
  snprintf(cuda->identity, sizeof cuda->identity, "%s sm_%d%d NVRTC %d.%d", device->info.name,
           major, minor, cuda->compiler.major, cuda->compiler.minor);
  device->info.is_gpu = true;
  return WADG_OK;
}

static wadg_status open_cuda(wadg_device *device, wadg_error *error) {
  driver *cuda = NULL;
  WADG_ALLOCATE(cuda, 1);
  device->state = cuda;
  WADG_TRY(load_driver(cuda, error));
  CHECK_CUDA(cuDeviceGetCount, &device->info.count);
  cuda->context = device->options.context;
  cuda->stream = device->options.stream;
  if (!cuda->context) {
    WADG_REQUIRE(device->options.index < device->info.count, WADG_ERROR_UNAVAILABLE,
                 "there is no CUDA device %d; the driver has %d", device->options.index,
                 device->info.count);
    CHECK_CUDA(cuDeviceGet, &cuda->device,
               (device->options.index + device->turn % device->info.count) % device->info.count);
    CHECK_CUDA(cuDevicePrimaryCtxRetain, &cuda->context, cuda->device);
    cuda->retained = true;
  }
  return describe(device, error);
}

static wadg_status destroy_handles(wadg_device *device, wadg_error *error) {
  ENTER_CONTEXT(device);
  wadg_cuda_forget_graphs(cuda);
  if (cuda->beside) NOTE_CUDA(cuStreamDestroy_v2, cuda->beside);
  for (int i = 0; i < EVENTS; i++)
    if (cuda->events[i]) NOTE_CUDA(cuEventDestroy_v2, cuda->events[i]);
  return WADG_OK;
}

static void close_cuda(wadg_device *device) {
  driver *cuda = device->state;
  if (cuda->events[0]) destroy_handles(device, NULL);
  if (cuda->retained) NOTE_CUDA(cuDevicePrimaryCtxRelease_v2, cuda->device);
  wadg_nvrtc_close(&cuda->compiler);
  if (cuda->library) dlclose(cuda->library);
}

static wadg_status identify(wadg_device *device, const char **identity, wadg_error *error) {
  (void)error;
  *identity = ((driver *)device->state)->identity;
  return WADG_OK;
}

static wadg_status synchronize(wadg_device *device, wadg_error *error) {
  ENTER_STREAM(device);
  CHECK_CUDA(cuStreamSynchronize, cuda->stream);
  return WADG_OK;
}

static wadg_status obtain_code(wadg_program *program, char **code, wadg_error *error) {
  const driver *cuda = program->device->state;
  word_list options = {0};
  wadg_nvrtc_options(&cuda->compiler, program->set, &program->choice, &options);
  const wadg_file *files = program->set->files;
  const char *const texts[] = {cuda->identity, files[KERNELS_FILE].text, files[TABLES_FILE].text,
                               NULL};
  const cache_key key = wadg_cache_key("cubin", texts, options.words);
  size_t size = 0;
  if (wadg_cache_get(program->device, &key, code, &size)) return WADG_OK;
  WADG_SCOPED char *log = NULL;
  WADG_TRY(wadg_nvrtc_compile(&cuda->compiler, program->set, &options, code, &size, &log, error));
  wadg_cache_put(program->device, &key, *code, size);
  return WADG_OK;
}

static void precompile(wadg_program *program) {
  WADG_SCOPED char *code = NULL;
  obtain_code(program, &code, NULL);
}

static wadg_status prepare_kernel(const driver *cuda, wadg_program *program, int kernel,
                                  wadg_error *error) {
  wadg_cost *cost = &program->costs[kernel];
  char symbol[SYMBOL_SIZE];
  wadg_kernel_symbol(program->set, kernel, symbol);
  CUfunction function = NULL;
  int most_threads = 0;
  CHECK_CUDA(cuModuleGetFunction, &function, program->module, symbol);
  CHECK_CUDA(cuFuncGetAttribute, &cost->registers, CU_FUNC_ATTRIBUTE_NUM_REGS, function);
  CHECK_CUDA(cuFuncGetAttribute, &cost->spill_bytes, CU_FUNC_ATTRIBUTE_LOCAL_SIZE_BYTES, function);
  CHECK_CUDA(cuFuncGetAttribute, &most_threads, CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, function);
  WADG_REQUIRE(cost->threads <= most_threads, WADG_ERROR_COMPILE,
               "%s needs %d threads per block, and its registers allow %d", symbol, cost->threads,
               most_threads);
  if (cost->shared_bytes > cuda->shared_without_opt_in)
    CHECK_CUDA(cuFuncSetAttribute, function, CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES,
               cost->shared_bytes);
  program->functions[kernel] = function;
  return WADG_OK;
}

static wadg_status load(wadg_program *program, wadg_error *error) {
  WADG_SCOPED char *code = NULL;
  WADG_TRY(obtain_code(program, &code, error));
  ENTER_CONTEXT(program->device);
  CUmodule module = NULL;
  CHECK_CUDA(cuModuleLoadData, &module, code);
  program->module = module;
  FOR_EACH_KERNEL (k, program->choice.kernels) WADG_TRY(prepare_kernel(cuda, program, k, error));
  return WADG_OK;
}

static wadg_status timer(wadg_device *device, double *seconds, wadg_error *error) {
  ENTER_STREAM(device);
  CHECK_CUDA(cuEventRecord, cuda->events[seconds ? TIMER_STOPPED : TIMER_STARTED], cuda->stream);
  if (!seconds) return WADG_OK;
  float milliseconds = 0;
  CHECK_CUDA(cuEventSynchronize, cuda->events[TIMER_STOPPED]);
  CHECK_CUDA(cuEventElapsedTime, &milliseconds, cuda->events[TIMER_STARTED],
             cuda->events[TIMER_STOPPED]);
  *seconds = 1e-3 * milliseconds;
  return WADG_OK;
}

const backend wadg_cuda_backend = {.name = "cuda",
                                   .target = "cuda",
                                   .open = open_cuda,
                                   .close = close_cuda,
                                   .identify = identify,
                                   .allocate = wadg_cuda_allocate,
                                   .release = wadg_cuda_release,
                                   .copy = wadg_cuda_copy,
                                   .load = load,
                                   .precompile = precompile,
                                   .unload = wadg_cuda_unload,
                                   .launch = wadg_cuda_launch,
                                   .synchronize = synchronize,
                                   .timer = timer,
                                   .submit = wadg_cuda_submit,
                                   .pin = wadg_cuda_pin,
                                   .unpin = wadg_cuda_unpin,
                                   .copy_beside = wadg_cuda_copy_beside,
                                   .wait_beside = wadg_cuda_wait_beside};
