#include <cuda_runtime_api.h>

static void require(cudaError_t status, int exit_status) {
  if (status == cudaSuccess) return;
  fprintf(stderr, "CUDA: %s\n", cudaGetErrorString(status));
  exit(exit_status);
}

static void *open_device(const char *source) {
  int devices = 0;
  (void)source;
  require(cudaGetDeviceCount(&devices), 77);
  return NULL;
}

static void *copy_in(const void *host, size_t bytes) {
  void *copy = NULL;
  require(cudaMalloc(&copy, bytes), 1);
  require(cudaMemcpy(copy, host, bytes, cudaMemcpyHostToDevice), 1);
  return copy;
}

static void copy_out_and_free(void *copy, void *host, size_t bytes) {
  require(cudaMemcpy(host, copy, bytes, cudaMemcpyDeviceToHost), 1);
  require(cudaFree(copy), 1);
}
