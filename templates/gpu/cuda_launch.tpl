#ifndef WADG_RUNTIME_COMPILE
/* Returns this launch's own status, so an earlier error of the caller's is neither reported nor cleared. */
[[maybe_unused]] static int launch(const void *kernel, int count, int first, int block, int stretch, void **arguments,
    void *stream) {
  if (count < 0 || first < 0 || count > MAX_ELEMENTS - first) return -1;
  if (count == 0) return 0;
  const int bytes = block * stretch * (int)sizeof(pack);
#ifndef __HIP__
  if (bytes > 48 * 1024) {
    const cudaError_t status = cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, bytes);
    if (status != cudaSuccess) return status;
  }
#endif
  return GPU(LaunchKernel)(kernel, dim3((count + block - 1) / block), dim3(THREADS(block)), arguments, bytes,
      (GPU(Stream_t))stream);
}
#endif
