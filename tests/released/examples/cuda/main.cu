// Generated CUDA kernels on the caller's own memory and stream. Exits with 77 if there is no GPU.
#include "../common/cube.h"

static void check(int status) {
  if (status == cudaSuccess) return;
  fprintf(stderr, "%s\n",
          status < 0 ? "bad element count" : cudaGetErrorString((cudaError_t)status));
  exit(1);
}

template <class T> static T *to_device(const T *host, size_t bytes) {
  T *copy = nullptr;
  check(cudaMalloc(&copy, bytes));
  check(cudaMemcpy(copy, host, bytes, cudaMemcpyHostToDevice));
  return copy;
}

int main() {
  int devices = 0;
  if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0) {
    puts("there is no GPU to run on");
    return 77;
  }
  static cube mesh;
  if (cube_create(&mesh) != 0) return 1;
  wave_real *a[ARRAYS];
  for (int i = 0; i < ARRAYS; i++) a[i] = to_device(mesh.arrays[i], mesh.bytes[i]);
  const int *neighbors = to_device(mesh.neighbors, sizeof mesh.neighbors);
  cudaStream_t stream = nullptr;
  check(cudaStreamCreate(&stream));

  check(wave_trace_curved(COUNT, 0, a[NORMALS], a[FIELDS], a[TRACES], stream));
  for (int i = 0; i < STEPS * STAGES; i++)
    check(wave_stage_curved(COUNT, 0, RK_A[i % STAGES], RK_B[i % STAGES], DT, a[METRIC], a[NORMALS],
                            a[COEFFICIENTS], neighbors, a[WEIGHTS], a[TRACES + i % 2], a[RESIDUAL],
                            a[FIELDS], a[NEW_TRACES - i % 2], stream));
  check(cudaStreamSynchronize(stream));
  check(cudaMemcpy(mesh.arrays[FIELDS], a[FIELDS], mesh.bytes[FIELDS], cudaMemcpyDeviceToHost));
  return cube_finish(&mesh);
}
