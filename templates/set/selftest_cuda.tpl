#ifdef __HIP_PLATFORM_AMD__
#include <hip/hip_runtime_api.h>
#define GPU(name) hip##name
#else
#include <cuda_runtime_api.h>
#define GPU(name) cuda##name
#endif

static void require(GPU(Error_t) status, int exit_status) {
  if (status == GPU(Success)) return;
  fprintf(stderr, "GPU: %s\n", GPU(GetErrorString)(status));
  exit(exit_status);
}

static void *open_device(const char *source) {
  int devices = 0;
  (void)source;
  require(GPU(GetDeviceCount)(&devices), 77);
  return NULL;
}

static void *copy_in(const void *host, size_t bytes) {
  void *copy = NULL;
  require(GPU(Malloc)(&copy, bytes), 1);
  require(GPU(Memcpy)(copy, host, bytes, GPU(MemcpyHostToDevice)), 1);
  return copy;
}

static void copy_out_and_free(void *copy, void *host, size_t bytes) {
  require(GPU(Memcpy)(host, copy, bytes, GPU(MemcpyDeviceToHost)), 1);
  require(GPU(Free)(copy), 1);
}
