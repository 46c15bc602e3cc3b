#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

static cl_context opencl_context;
static cl_command_queue queue;

static void require(int holds, const char *otherwise, int exit_status) {
  if (holds) return;
  fprintf(stderr, "%s\n", otherwise);
  exit(exit_status);
}

static void *open_device(const char *path) {
  static char log[1 << 16];
  cl_platform_id platform;
  cl_device_id device = NULL;
  require(!clGetPlatformIDs(1, &platform, NULL) && !clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL),
          "there is no OpenCL device", 77);
  opencl_context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
  queue = clCreateCommandQueue(opencl_context, device, 0, NULL);
  FILE *file = fopen(path, "rb");
  require(file && !fseek(file, 0, SEEK_END), "cannot read the .cl file: give its path", 1);
  const size_t size = (size_t)ftell(file);
  char *source = (char *)calloc(size + 1, 1);
  rewind(file);
  require(source && fread(source, 1, size, file) == size, "cannot read the .cl file", 1);
  fclose(file);
  void *program = ${prefix}_program_create(queue, source, log, sizeof log);
  free(source);
  require(program != NULL, log, 1);
  return program;
}

static void *copy_in(void *host, size_t bytes) {
  cl_mem copy = clCreateBuffer(opencl_context, CL_MEM_COPY_HOST_PTR, bytes, host, NULL);
  require(copy != NULL, "cannot create a buffer", 1);
  return copy;
}

static void copy_out_and_free(void *copy, void *host, size_t bytes) {
  require(!clEnqueueReadBuffer(queue, (cl_mem)copy, CL_TRUE, 0, bytes, host, 0, NULL, NULL), "cannot read a buffer", 1);
  clReleaseMemObject((cl_mem)copy);
}
