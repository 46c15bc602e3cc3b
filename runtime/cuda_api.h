/* The part of the CUDA driver API and of NVRTC that the back end calls. Declaring it here lets
   the library build without the toolkit; tests/cuda/api_check.c holds it to the real headers. */
#ifndef WADG_CUDA_API_H
#define WADG_CUDA_API_H

#include <stddef.h>

/* clang-format off */
#define WADG_CUDA_CONSTANTS(X)                                                                     \
  X(CUDA_SUCCESS, 0) X(CUDA_ERROR_INVALID_VALUE, 1) X(CUDA_ERROR_OUT_OF_MEMORY, 2)                 \
  X(CUDA_ERROR_NOT_INITIALIZED, 3) X(CUDA_ERROR_STUB_LIBRARY, 34) X(CUDA_ERROR_NO_DEVICE, 100)     \
  X(CUDA_ERROR_INVALID_IMAGE, 200) X(CUDA_ERROR_INVALID_CONTEXT, 201)                              \
  X(CUDA_ERROR_INVALID_HANDLE, 400) X(CUDA_ERROR_NOT_FOUND, 500) X(CUDA_ERROR_ILLEGAL_ADDRESS, 700)\
  X(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, 701) X(CUDA_ERROR_LAUNCH_FAILED, 719)                      \
  X(CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK, 1)                                                  \
  X(CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK, 8)                                            \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, 75)                                              \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, 76)                                              \
  X(CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN, 97)                                     \
  X(CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, 0) X(CU_FUNC_ATTRIBUTE_LOCAL_SIZE_BYTES, 3)           \
  X(CU_FUNC_ATTRIBUTE_NUM_REGS, 4) X(CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES, 8)           \
  X(CU_EVENT_DEFAULT, 0) X(NVRTC_SUCCESS, 0) X(NVRTC_ERROR_INVALID_OPTION, 5)                      \
  X(NVRTC_ERROR_COMPILATION, 6) X(NVRTC_ERROR_BUILTIN_OPERATION_FAILURE, 7)                        \
  X(CUDA_ERROR_DEVICE_UNAVAILABLE, 46) X(CU_EVENT_DISABLE_TIMING, 2) X(CU_STREAM_NON_BLOCKING, 1)  \
  X(CU_STREAM_CAPTURE_MODE_THREAD_LOCAL, 1)

#ifndef CUDA_VERSION
#define WADG_ENUMERATOR(name, value) name = (value),
enum { WADG_CUDA_CONSTANTS(WADG_ENUMERATOR) };
typedef unsigned CUresult, nvrtcResult, CUdevice_attribute, CUfunction_attribute, CUstreamCaptureMode;
typedef int CUdevice;
typedef unsigned long long CUdeviceptr;
typedef struct CUctx_st *CUcontext;
typedef struct CUmod_st *CUmodule;
typedef struct CUfunc_st *CUfunction;
typedef struct CUstream_st *CUstream;
typedef struct CUevent_st *CUevent;
typedef struct CUgraph_st *CUgraph;
typedef struct CUgraphExec_st *CUgraphExec;
typedef struct nvrtc_program *nvrtcProgram;
#endif

/* The names are the exported symbols, which CUDA 12 and 13 both have. */
#define WADG_DRIVER_FUNCTIONS(X)                                                                   \
  X(cuInit, unsigned) X(cuDriverGetVersion, int *) X(cuGetErrorString, CUresult, const char **)    \
  X(cuDeviceGetCount, int *) X(cuDeviceGet, CUdevice *, int)                                       \
  X(cuDeviceGetName, char *, int, CUdevice)                                                        \
  X(cuDeviceGetAttribute, int *, CUdevice_attribute, CUdevice)                                     \
  X(cuDevicePrimaryCtxRetain, CUcontext *, CUdevice) X(cuDevicePrimaryCtxRelease_v2, CUdevice)     \
  X(cuCtxPushCurrent_v2, CUcontext) X(cuCtxPopCurrent_v2, CUcontext *)                             \
  X(cuCtxGetDevice, CUdevice *)                                                                    \
  X(cuMemAlloc_v2, CUdeviceptr *, size_t) X(cuMemFree_v2, CUdeviceptr)                             \
  X(cuMemsetD8Async, CUdeviceptr, unsigned char, size_t, CUstream)                                 \
  X(cuMemcpyHtoDAsync_v2, CUdeviceptr, const void *, size_t, CUstream)                             \
  X(cuMemcpyDtoHAsync_v2, void *, CUdeviceptr, size_t, CUstream)                                   \
  X(cuModuleLoadData, CUmodule *, const void *) X(cuModuleUnload, CUmodule)                        \
  X(cuModuleGetFunction, CUfunction *, CUmodule, const char *)                                     \
  X(cuFuncGetAttribute, int *, CUfunction_attribute, CUfunction)                                   \
  X(cuFuncSetAttribute, CUfunction, CUfunction_attribute, int)                                     \
  X(cuLaunchKernel, CUfunction, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned,        \
    unsigned, CUstream, void **, void **)                                                          \
  X(cuStreamSynchronize, CUstream)                                                                 \
  X(cuEventCreate, CUevent *, unsigned) X(cuEventDestroy_v2, CUevent)                              \
  X(cuEventRecord, CUevent, CUstream) X(cuEventSynchronize, CUevent)                               \
  X(cuEventElapsedTime, float *, CUevent, CUevent)                                                 \
  X(cuMemAllocHost_v2, void **, size_t) X(cuMemFreeHost, void *)                                   \
  X(cuStreamCreate, CUstream *, unsigned) X(cuStreamDestroy_v2, CUstream)                          \
  X(cuStreamWaitEvent, CUstream, CUevent, unsigned)                                                \
  X(cuStreamBeginCapture_v2, CUstream, CUstreamCaptureMode)                                        \
  X(cuStreamEndCapture, CUstream, CUgraph *) X(cuGraphDestroy, CUgraph)                            \
  X(cuGraphInstantiateWithFlags, CUgraphExec *, CUgraph, unsigned long long)                       \
  X(cuGraphLaunch, CUgraphExec, CUstream) X(cuGraphExecDestroy, CUgraphExec)

#define WADG_NVRTC_FUNCTIONS(X)                                                                    \
  X(nvrtcVersion, int *, int *) X(nvrtcGetNumSupportedArchs, int *) X(nvrtcGetSupportedArchs, int *)\
  X(nvrtcCreateProgram, nvrtcProgram *, const char *, const char *, int, const char *const *,      \
    const char *const *)                                                                           \
  X(nvrtcDestroyProgram, nvrtcProgram *)                                                           \
  X(nvrtcCompileProgram, nvrtcProgram, int, const char *const *)                                   \
  X(nvrtcGetProgramLogSize, nvrtcProgram, size_t *) X(nvrtcGetProgramLog, nvrtcProgram, char *)    \
  X(nvrtcGetCUBINSize, nvrtcProgram, size_t *) X(nvrtcGetCUBIN, nvrtcProgram, char *)        \
  X(nvrtcGetPTXSize, nvrtcProgram, size_t *) X(nvrtcGetPTX, nvrtcProgram, char *)
/* clang-format on */

#endif
