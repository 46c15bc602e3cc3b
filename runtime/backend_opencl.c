/* The OpenCL 1.2 back end. The ICD loader is opened at run time. */
#include "cache.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>

/* clang-format off */
#define FUNCTIONS(X)                                                                               \
  X(clGetPlatformIDs) X(clGetDeviceIDs) X(clGetDeviceInfo) X(clCreateContext) X(clReleaseContext)  \
  X(clCreateCommandQueue) X(clReleaseCommandQueue) X(clCreateBuffer) X(clReleaseMemObject)         \
  X(clEnqueueFillBuffer) X(clEnqueueWriteBuffer) X(clEnqueueReadBuffer)                            \
  X(clCreateProgramWithSource) X(clCreateProgramWithBinary) X(clBuildProgram)                      \
  X(clGetProgramBuildInfo) X(clGetProgramInfo) X(clReleaseProgram) X(clCreateKernel)               \
  X(clGetKernelWorkGroupInfo) X(clReleaseKernel) X(clSetKernelArg) X(clEnqueueNDRangeKernel)       \
  X(clFinish)
/* clang-format on */

typedef struct {
  void *library;
#define MEMBER(name) __typeof__(name) *(name);
  FUNCTIONS(MEMBER)
  cl_device_id device;
  cl_context context;
  cl_command_queue queue;
  cl_device_fp_config doubles;
  cl_ulong constant_bytes;
  cl_uint constant_tables;
  char identity[600];
} driver;

static wadg_status explain(const char *call, cl_int result, wadg_error *error) {
  if (result == CL_SUCCESS) return WADG_OK;
  const bool is_memory = result == CL_MEM_OBJECT_ALLOCATION_FAILURE ||
                         result == CL_OUT_OF_HOST_MEMORY || result == CL_INVALID_BUFFER_SIZE;
  wadg_describe(error, "OpenCL: %s failed with code %d%s", call, result,
                is_memory ? ": out of memory" : "");
  return is_memory ? WADG_ERROR_MEMORY : WADG_ERROR_DEVICE;
}
#define CHECK_CL(name, ...) WADG_TRY(explain(#name, cl->name(__VA_ARGS__), error))
#define CREATE_CL(handle, name, ...)                                                               \
  do {                                                                                             \
    cl_int result = CL_SUCCESS;                                                                    \
    (handle) = cl->name(__VA_ARGS__, &result);                                                     \
    WADG_TRY(explain(#name, result, error));                                                       \
  } while (0)

/* Numbers the GPUs of all platforms first, and then the other devices. */
static wadg_status find_device(wadg_device *device, wadg_error *error) {
  enum { MOST = 64 };
  static const cl_device_type kinds[] = {CL_DEVICE_TYPE_GPU,
                                         CL_DEVICE_TYPE_CPU | CL_DEVICE_TYPE_ACCELERATOR};
  driver *cl = device->state;
  cl_platform_id platforms[MOST];
  cl_device_id devices[MOST];
  cl_uint platform_count = 0, count = 0, gpus = 0;
  if (cl->clGetPlatformIDs(MOST, platforms, &platform_count) != CL_SUCCESS) platform_count = 0;
  for (int kind = 0; kind < WADG_COUNT(kinds); kind++) {
    gpus = count;
    for (cl_uint p = 0; p < WADG_MIN(platform_count, MOST) && count < MOST; p++) {
      cl_uint found = 0;
      if (cl->clGetDeviceIDs(platforms[p], kinds[kind], MOST - count, devices + count, &found) ==
          CL_SUCCESS)
        count = WADG_MIN(count + found, MOST);
    }
  }
  const cl_uint index = device->options.index;
  WADG_REQUIRE(index < count, WADG_ERROR_UNAVAILABLE,
               "there is no OpenCL device %u; the installed drivers have %u", index, count);
  cl->device = devices[index < gpus ? (index + device->turn) % gpus : index];
  device->info.is_gpu = index < gpus;
  device->info.count = (int)(index < gpus ? gpus : count - gpus);
  return WADG_OK;
}

static wadg_status open_opencl(wadg_device *device, wadg_error *error) {
  driver *cl = NULL;
  WADG_ALLOCATE(cl, 1);
  device->state = cl;
  cl->library = dlopen("libOpenCL.so.1", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  WADG_REQUIRE(cl->library, WADG_ERROR_UNAVAILABLE, "no OpenCL loader is installed (%s)",
               dlerror());
#define BIND(name) WADG_TRY(wadg_bind(cl->library, #name, &cl->name, error));
  FUNCTIONS(BIND)
  WADG_TRY(find_device(device, error));
  size_t threads = 0;
  cl_ulong shared = 0;
  char version[256] = "";
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_NAME, sizeof device->info.name, device->info.name,
           NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DRIVER_VERSION, sizeof version, version, NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof threads, &threads,
           NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_LOCAL_MEM_SIZE, sizeof shared, &shared, NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof cl->doubles,
           &cl->doubles, NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE,
           sizeof cl->constant_bytes, &cl->constant_bytes, NULL);
  CHECK_CL(clGetDeviceInfo, cl->device, CL_DEVICE_MAX_CONSTANT_ARGS, sizeof cl->constant_tables,
           &cl->constant_tables, NULL);
  device->max_threads = (int)WADG_MIN(threads, 1 << 20);
  device->max_shared_bytes = (int)WADG_MIN(shared, 1 << 30);
  snprintf(cl->identity, sizeof cl->identity, "%s %s", device->info.name, version);
  CREATE_CL(cl->context, clCreateContext, NULL, 1, &cl->device, NULL, NULL);
  CREATE_CL(cl->queue, clCreateCommandQueue, cl->context, cl->device, 0);
  return WADG_OK;
}

static void close_opencl(wadg_device *device) {
  const driver *cl = device->state;
  if (cl->queue) {
    cl->clFinish(cl->queue);
    cl->clReleaseCommandQueue(cl->queue);
  }
  if (cl->context) cl->clReleaseContext(cl->context);
  if (cl->library) dlclose(cl->library);
}

static wadg_status identify(wadg_device *device, const char **identity, wadg_error *error) {
  (void)error;
  *identity = ((driver *)device->state)->identity;
  return WADG_OK;
}

static wadg_status allocate(wadg_buffer *buffer, wadg_error *error) {
  const driver *cl = buffer->device->state;
  CREATE_CL(buffer->memory, clCreateBuffer, cl->context, CL_MEM_READ_WRITE, buffer->bytes, NULL);
  CHECK_CL(clEnqueueFillBuffer, cl->queue, buffer->memory, &(cl_int){0}, buffer->bytes % 4 ? 1 : 4,
           0, buffer->bytes, 0, NULL, NULL);
  return WADG_OK;
}

static void release(wadg_buffer *buffer) {
  ((driver *)buffer->device->state)->clReleaseMemObject(buffer->memory);
}

static wadg_status copy(wadg_buffer *buffer, size_t offset, size_t bytes, void *host,
                        bool to_device, wadg_error *error) {
  const driver *cl = buffer->device->state;
  if (to_device)
    CHECK_CL(clEnqueueWriteBuffer, cl->queue, buffer->memory, CL_TRUE, offset, bytes, host, 0, NULL,
             NULL);
  else
    CHECK_CL(clEnqueueReadBuffer, cl->queue, buffer->memory, CL_TRUE, offset, bytes, host, 0, NULL,
             NULL);
  return WADG_OK;
}

static wadg_status build(const driver *cl, cl_program module, const char *options,
                         wadg_error *error) {
  WADG_KEEP_SIGNALS;
  const cl_int result = cl->clBuildProgram(module, 1, &cl->device, options, NULL, NULL);
  if (result != CL_BUILD_PROGRAM_FAILURE) return explain("clBuildProgram", result, error);
  size_t size = 0;
  CHECK_CL(clGetProgramBuildInfo, module, cl->device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
  WADG_SCRATCH(char, log, size + 1);
  CHECK_CL(clGetProgramBuildInfo, module, cl->device, CL_PROGRAM_BUILD_LOG, size, log, NULL);
  return WADG_FAILURE(WADG_ERROR_COMPILE, "the OpenCL compiler failed:\n%s", log);
}

static wadg_status build_cached(wadg_program *program, const cache_key *key, const char *options,
                                wadg_error *error) {
  const driver *cl = program->device->state;
  WADG_SCOPED char *binary = NULL;
  size_t size = 0;
  WADG_REQUIRE(wadg_cache_get(program->device, key, &binary, &size), WADG_ERROR_UNAVAILABLE,
               "not cached");
  CREATE_CL(program->module, clCreateProgramWithBinary, cl->context, 1, &cl->device, &size,
            (const unsigned char **)&binary, NULL);
  return build(cl, program->module, options, error);
}

static wadg_status build_source(wadg_program *program, const cache_key *key, const char *options,
                                wadg_error *error) {
  const driver *cl = program->device->state;
  const char *source = program->set->files[KERNELS_FILE].text;
  if (program->module) cl->clReleaseProgram(program->module);
  CREATE_CL(program->module, clCreateProgramWithSource, cl->context, 1, &source, NULL);
  WADG_TRY(build(cl, program->module, options, error));
  size_t size = 0;
  CHECK_CL(clGetProgramInfo, program->module, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
  WADG_SCRATCH(char, binary, size);
  CHECK_CL(clGetProgramInfo, program->module, CL_PROGRAM_BINARIES, sizeof(char *), &binary, NULL);
  if (size) wadg_cache_put(program->device, key, binary, size);
  return WADG_OK;
}

/* They depend on the first parameter alone, which is the variant. */
static wadg_status upload_tables(wadg_program *program, wadg_error *error) {
  const wadg_set *set = program->set;
  configuration variant;
  WADG_TRY(wadg_configure(set, NULL, NULL, &variant, error));
  variant.values[0] = program->choice.values[0];
  void *library = NULL;
  WADG_TRY(wadg_compiler_load(program->device, set, LAUNCHERS_FILE, &variant, &library, error));
  char symbol[SYMBOL_SIZE];
  snprintf(symbol, sizeof symbol, "%s_tables", set->name);
  const void *(*find)(size_t *) = NULL;
  size_t bytes = 0;
  wadg_status status = wadg_bind(library, symbol, &find, error);
  const void *tables = status == WADG_OK ? find(&bytes) : NULL;
  if (status == WADG_OK)
    status = wadg_buffer_create(program->device, bytes, &program->tables, error);
  if (status == WADG_OK) status = wadg_buffer_write(program->tables, 0, bytes, tables, error);
  dlclose(library);
  return status;
}

static wadg_status load(wadg_program *program, wadg_error *error) {
  const driver *cl = program->device->state;
  const wadg_set *set = program->set;
  WADG_REQUIRE(set->real_bytes == 4 || cl->doubles, WADG_ERROR_UNAVAILABLE,
               "%s has no double precision", program->device->info.name);
  WADG_REQUIRE((cl_ulong)set->constant_bytes <= cl->constant_bytes &&
                   (cl_uint)set->constant_tables <= cl->constant_tables,
               WADG_ERROR_UNAVAILABLE,
               "%s needs %d bytes of constant memory in %d tables, and %s has %llu in %u",
               set->name, set->constant_bytes, set->constant_tables, program->device->info.name,
               (unsigned long long)cl->constant_bytes, cl->constant_tables);
  word_list defines = {0};
  wadg_add_defines(&defines, set, &program->choice);
  /* -w: some drivers print warnings to the program's standard error. */
  char options[sizeof defines.storage] = "-cl-std=CL1.2 -cl-denorms-are-zero -w";
  for (int i = 0; i < defines.count; i++)
    wadg_append(options, sizeof options, " %s", defines.words[i]);
  const cache_key key = wadg_cache_key(
      "clbin", (const char *[]){cl->identity, set->files[KERNELS_FILE].text, options, NULL}, NULL);
  if (build_cached(program, &key, options, NULL) != WADG_OK)
    WADG_TRY(build_source(program, &key, options, error));
  FOR_EACH_KERNEL (k, program->choice.kernels) {
    char symbol[SYMBOL_SIZE];
    size_t most_threads = 0;
    wadg_kernel_symbol(set, k, symbol);
    CREATE_CL(program->functions[k], clCreateKernel, program->module, symbol);
    CHECK_CL(clGetKernelWorkGroupInfo, program->functions[k], cl->device, CL_KERNEL_WORK_GROUP_SIZE,
             sizeof most_threads, &most_threads, NULL);
    WADG_REQUIRE((size_t)program->costs[k].threads <= most_threads, WADG_ERROR_COMPILE,
                 "%s needs %d work items per group, and the device allows it %zu", symbol,
                 program->costs[k].threads, most_threads);
  }
  return set->files[LAUNCHERS_FILE].name ? upload_tables(program, error) : WADG_OK;
}

static void unload(wadg_program *program) {
  const driver *cl = program->device->state;
  cl->clFinish(cl->queue);
  for (int k = 0; k < MAX_KERNELS; k++)
    if (program->functions[k]) cl->clReleaseKernel(program->functions[k]);
  cl->clReleaseProgram(program->module);
}

static wadg_status launch(wadg_program *program, int kernel, int count, void **values,
                          wadg_error *error) {
  const driver *cl = program->device->state;
  const kernel_info *info = &program->set->kernels[kernel];
  for (int i = 0; i < info->argument_count; i++) {
    const argument_info *argument = &info->arguments[i];
    CHECK_CL(clSetKernelArg, program->functions[kernel], i,
             argument->size ? sizeof(cl_mem) : wadg_scalar_bytes(program->set, argument),
             argument->size ? &values[i] : values[i]);
  }
  if (program->tables)
    CHECK_CL(clSetKernelArg, program->functions[kernel], info->argument_count, sizeof(cl_mem),
             &program->tables->memory);
  const size_t block = program->costs[kernel].elements_per_block,
               threads = program->costs[kernel].threads;
  const size_t total = (count + block - 1) / block * threads;
  CHECK_CL(clEnqueueNDRangeKernel, cl->queue, program->functions[kernel], 1, NULL, &total, &threads,
           0, NULL, NULL);
  return WADG_OK;
}

static wadg_status synchronize(wadg_device *device, wadg_error *error) {
  const driver *cl = device->state;
  CHECK_CL(clFinish, cl->queue);
  return WADG_OK;
}

const backend wadg_opencl_backend = {.name = "opencl",
                                     .target = "opencl",
                                     .open = open_opencl,
                                     .close = close_opencl,
                                     .identify = identify,
                                     .allocate = allocate,
                                     .release = release,
                                     .copy = copy,
                                     .load = load,
                                     .unload = unload,
                                     .launch = launch,
                                     .synchronize = synchronize};
