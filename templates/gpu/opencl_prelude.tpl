/* Build with a -D for each parameter of ${prefix}_tuning.h. */
% if real_bytes == 8 then
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
% end

#define INLINE static inline __attribute__((always_inline, unused))
#define TABLE __constant
#define KERNEL(threads) __kernel __attribute__((reqd_work_group_size(threads, 1, 1))) void
#define GLOBAL __global
#define LOCAL __local
#define RESTRICT restrict
#define ALIGNED(bytes) __attribute__((aligned(bytes)))
% if collocated then
#define SHARED_PACKS(count) __local real shared[(count) > 0 ? (count) * PACK : 1] ALIGNED(16)
% else
#define SHARED_PACKS(count) __local pack shared[(count) > 0 ? (count) : 1]
% end
#define THREAD_INDEX get_local_id(0)
#define BLOCK_INDEX get_group_id(0)
#define BARRIER() barrier(CLK_LOCAL_MEM_FENCE${layout.stores_in_order and " | CLK_GLOBAL_MEM_FENCE" or ""})
#define UNROLL _Pragma("unroll")

typedef ${real} real;
#define inverse_root rsqrt
