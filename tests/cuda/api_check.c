/* Compiles only if the runtime's own declarations of CUDA agree with the toolkit's headers. */
#include <cuda.h>
#include <nvrtc.h>

#include "cuda_api.h"

#define SAME_VALUE(name, value) _Static_assert((name) == (value), #name);
#define SAME_DRIVER_TYPE(name, ...)                                                                \
  _Static_assert(__builtin_types_compatible_p(__typeof__(name), CUresult(__VA_ARGS__)), #name);
#define SAME_NVRTC_TYPE(name, ...)                                                                 \
  _Static_assert(__builtin_types_compatible_p(__typeof__(name), nvrtcResult(__VA_ARGS__)), #name);

WADG_CUDA_CONSTANTS(SAME_VALUE)
WADG_DRIVER_FUNCTIONS(SAME_DRIVER_TYPE)
WADG_NVRTC_FUNCTIONS(SAME_NVRTC_TYPE)
_Static_assert(sizeof(CUresult) == sizeof(unsigned) && sizeof(CUdevice) == sizeof(int) &&
                   sizeof(CUdeviceptr) == sizeof(unsigned long long),
               "sizes");
