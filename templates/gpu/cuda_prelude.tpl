#ifndef WADG_RUNTIME_COMPILE
#include "${prefix}.h"
#include "${prefix}_tuning.h"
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
#define REAL4(x, y, z, w) {x, y, z, w}

typedef ${real} real;
% if real_bytes == 4 then
typedef float4 real4;
#define inverse_root rsqrtf
% else
#if __CUDACC_VER_MAJOR__ >= 13
typedef double4_32a real4;
#else
typedef double4 real4;
#endif
#define inverse_root rsqrt
% end
