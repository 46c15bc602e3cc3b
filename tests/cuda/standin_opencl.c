/* A libOpenCL.so.1 with one GPU that can run nothing: it has no doubles, and no program builds.
   With STANDIN_CONSTANT set, it has that many bytes of constant memory. */
#include "support.h"

#define CL_TARGET_OPENCL_VERSION 120
#pragma GCC visibility push(default)
#include <CL/cl.h>
#pragma GCC visibility pop

static int handle;

static cl_int answer(const void *value, size_t size, size_t room, void *out, size_t *needed) {
  if (out) memcpy(out, value, WADG_MIN(size, room));
  if (needed) *needed = size;
  return CL_SUCCESS;
}

// NOLINTBEGIN(misc-unused-parameters,readability-inconsistent-declaration-parameter-name)
#pragma GCC diagnostic ignored "-Wunused-parameter"
cl_int clGetPlatformIDs(cl_uint room, cl_platform_id *platforms, cl_uint *count) {
  *platforms = (cl_platform_id)&handle, *count = 1;
  return CL_SUCCESS;
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint room,
                      cl_device_id *devices, cl_uint *count) {
  *devices = (cl_device_id)&handle, *count = 1;
  return type & CL_DEVICE_TYPE_GPU ? CL_SUCCESS : CL_DEVICE_NOT_FOUND;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info name, size_t room, void *out,
                       size_t *needed) {
  const char *constant = getenv("STANDIN_CONSTANT");
  const cl_ulong number = name == CL_DEVICE_DOUBLE_FP_CONFIG ? 0
                          : name == CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE && constant
                              ? strtoul(constant, NULL, 10)
                              : 1 << 16;
  return name == CL_DEVICE_NAME || name == CL_DRIVER_VERSION
             ? answer("Feeble GPU", sizeof "Feeble GPU", room, out, needed)
             : answer(&number, sizeof number, room, out, needed);
}

cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id *devices,
                      const char *options, void (*notify)(cl_program, void *), void *user) {
  return CL_BUILD_PROGRAM_FAILURE;
}

cl_int clGetProgramBuildInfo(cl_program program, cl_device_id device, cl_program_build_info name,
                             size_t room, void *out, size_t *needed) {
  return answer("out of registers", sizeof "out of registers", room, out, needed);
}
// NOLINTEND(misc-unused-parameters,readability-inconsistent-declaration-parameter-name)

/* The rest do nothing, and leave a status of success alone. */
#define IDLE(name)                                                                                 \
  WADG_API long idle_##name(void) __asm__(#name);                                                  \
  long idle_##name(void) { return 0; }
/* clang-format off */
IDLE(clCreateContext) IDLE(clReleaseContext) IDLE(clCreateCommandQueue) IDLE(clReleaseCommandQueue)
IDLE(clCreateBuffer) IDLE(clReleaseMemObject) IDLE(clEnqueueFillBuffer) IDLE(clEnqueueWriteBuffer)
IDLE(clEnqueueReadBuffer) IDLE(clCreateProgramWithSource) IDLE(clCreateProgramWithBinary)
IDLE(clGetProgramInfo) IDLE(clReleaseProgram) IDLE(clCreateKernel) IDLE(clGetKernelWorkGroupInfo)
IDLE(clReleaseKernel) IDLE(clSetKernelArg) IDLE(clEnqueueNDRangeKernel) IDLE(clFinish)
    /* clang-format on */
