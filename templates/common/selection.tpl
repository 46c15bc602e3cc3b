/* A bit mask of the kernels to compile. */
#ifndef ${PREFIX}_KERNELS
#define ${PREFIX}_KERNELS ${(1 << #kernels) - 1}
#endif
