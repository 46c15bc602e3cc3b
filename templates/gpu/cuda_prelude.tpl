#ifndef WADG_RUNTIME_COMPILE
#include "${prefix}.h"
#include "${prefix}_tuning.h"
#endif
#ifdef __HIP__
#include <hip/hip_runtime.h>
#define GPU(name) hip##name
#else
#define GPU(name) cuda##name
#endif

#define INLINE [[maybe_unused]] static __device__ __forceinline__
#define TABLE [[maybe_unused]] static __device__ const
/* Asking for one block lets the assembler keep every value in a register. */
#define KERNEL(threads) extern "C" __global__ void __launch_bounds__(threads, 1)
#define GLOBAL
#define LOCAL
#define RESTRICT __restrict__
#define ALIGNED(bytes) __align__(bytes)
#define SHARED_PACKS(count) extern __shared__ pack shared[]
#define THREAD_INDEX threadIdx.x
#define BLOCK_INDEX blockIdx.x
#define BARRIER() __syncthreads()
#define UNROLL _Pragma("unroll")

typedef ${real} real;
#define inverse_root ${real_bytes == 4 and "rsqrtf" or "rsqrt"}
