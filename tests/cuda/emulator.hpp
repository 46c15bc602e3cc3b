// Lets a kernel set's .cu text compile, unchanged, as host C++.
extern "C" {
#include "standin.h"
}

#include <cmath>
#include <type_traits>
#include <utility>

extern "C" {
standin_position standin_thread;
void *standin_shared_storage asm("standin_shared");
}

// NOLINTBEGIN(bugprone-reserved-identifier)
#define __global__
#define __device__
#define __shared__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __syncthreads() standin_thread.barrier()
// NOLINTEND(bugprone-reserved-identifier)
#define threadIdx standin_thread.thread
#define blockIdx standin_thread.block
// Turns `extern __shared__ T shared[]` into a pointer that the driver sets.
#define shared (*standin_shared)

struct alignas(16) float4 {
  float x, y, z, w;
};
struct alignas(16) double2 {
  double x, y;
};
struct alignas(16) double4 {
  double x, y, z, w;
};
inline float rsqrtf(float x) { return 1 / std::sqrt(x); }
inline double rsqrt(double x) { return 1 / std::sqrt(x); }

template <class... Types, size_t... Index>
void unpack(void (*kernel)(Types...), void **arguments, std::index_sequence<Index...>) {
  kernel(*static_cast<Types *>(arguments[Index])...);
}

template <auto Kernel, class... Types>
constexpr standin_kernel describe(void (*)(Types...), int threads) {
  unsigned pointers = 0, bit = 1;
  ((pointers |= std::is_pointer_v<Types> ? bit : 0, bit *= 2), ...);
  return {threads, sizeof...(Types), pointers,
          [](void **arguments) { unpack(Kernel, arguments, std::index_sequence_for<Types...>()); }};
}

#define STANDIN_EXPORT(name, threads)                                                              \
  extern "C" const standin_kernel name##_entry = describe<name>(name, threads);
