/* Compiles CUDA sets with NVRTC, which is loaded at run time. */
#ifndef WADG_NVRTC_COMPILER_H
#define WADG_NVRTC_COMPILER_H

#include "cuda_api.h"
#include "set.h"

typedef struct {
  void *library;
  int major, minor;
  int architecture; /* 80 for sm_80 */
  bool gives_ptx;   /* for the driver to compile, since the GPU is newer than NVRTC */
#define WADG_NVRTC_MEMBER(name, ...) nvrtcResult (*name)(__VA_ARGS__);
  WADG_NVRTC_FUNCTIONS(WADG_NVRTC_MEMBER)
} nvrtc_compiler;

/* Finds an NVRTC, of a major version up to `newest`, whose code runs on the architecture. */
wadg_status wadg_nvrtc_open(nvrtc_compiler *compiler, int architecture, int newest,
                            wadg_error *error);
void wadg_nvrtc_close(nvrtc_compiler *compiler);
void wadg_nvrtc_options(const nvrtc_compiler *compiler, const wadg_set *set,
                        const configuration *choice, word_list *options);
/* `log` is set even if compiling fails. */
wadg_status wadg_nvrtc_compile(const nvrtc_compiler *compiler, const wadg_set *set,
                               const word_list *options, char **code, size_t *size, char **log,
                               wadg_error *error);

#endif
