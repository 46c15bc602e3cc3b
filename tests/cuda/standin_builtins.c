/* The stand-in's libnvrtc-builtins, which its NVRTC cannot compile without. */
#include <wadg/status.h>

WADG_API const int standin_builtins = 1;
