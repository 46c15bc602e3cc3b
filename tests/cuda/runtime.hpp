// Lets a set's .cu run whole on the host, launchers included: the part of CUDA's runtime that they
// call. Link with standin_grid.c and -rdynamic, and export each kernel with STANDIN_EXPORT.
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <string>

#include "emulator.hpp"

using cudaError_t = int;
using cudaStream_t = void *;
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
enum { cudaSuccess, cudaFuncAttributeMaxDynamicSharedMemorySize };
struct dim3 {
  unsigned x;
  explicit dim3(unsigned size) : x(size) {}
};

// An error of the caller's that is waiting to be asked for, and what the next launches fail with.
inline int standin_last_error = 77, standin_refusal = 0;

inline int cudaGetLastError() { return std::exchange(standin_last_error, 0); }
inline int cudaFuncSetAttribute(const void * /*kernel*/, int /*which*/, int /*value*/) { return 0; }
inline int cudaStreamSynchronize(cudaStream_t /*stream*/) { return 0; }
inline int cudaFree(void *memory) { return free(memory), 0; }
inline int cudaMalloc(void **memory, size_t bytes) {
  if (!(*memory = malloc(bytes))) return 2;
  return memset(*memory, 0xFF, bytes), 0;
}
inline int cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t /*stream*/) {
  return memset(memory, value, bytes), 0;
}
inline int cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind /*way*/,
                           cudaStream_t /*stream*/) {
  return memcpy(to, from, bytes), 0;
}

inline int cudaLaunchKernel(const void *kernel, dim3 blocks, dim3 threads, void **arguments,
                            size_t shared_bytes, cudaStream_t /*stream*/) {
  Dl_info found;
  if (standin_refusal || !dladdr(kernel, &found)) return standin_refusal ? standin_refusal : 98;
  const void *entry = dlsym(RTLD_DEFAULT, (std::string(found.dli_sname) + "_entry").c_str());
  return !standin_run_grid(static_cast<const standin_kernel *>(entry), &standin_thread,
                           &standin_shared_storage, blocks.x, threads.x, shared_bytes, arguments);
}
