#include "nvrtc_compiler.h"

#include "device.h"

#include <dlfcn.h>

#define CHECK_NVRTC(name, ...)                                                                     \
  do {                                                                                             \
    const nvrtcResult result = compiler->name(__VA_ARGS__);                                        \
    WADG_REQUIRE(result == NVRTC_SUCCESS, WADG_ERROR_DEVICE, #name " failed with code %u",         \
                 result);                                                                          \
  } while (0)

static void *find_library(int major) {
  const char *const roots[] = {"", getenv("CUDA_HOME"), getenv("CUDA_PATH"), "/usr/local/cuda"};
  void *library = NULL;
  for (int i = 0; i < WADG_COUNT(roots) && !library; i++) {
    if (!roots[i]) continue;
    char path[WADG_PATH_SIZE];
    snprintf(path, sizeof path, "%s%slibnvrtc.so.%d", roots[i], *roots[i] ? "/lib64/" : "", major);
    library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  }
  return library;
}

/* A CUBIN runs on later minor versions of its own major architecture. */
static wadg_status bind_and_match(nvrtc_compiler *compiler, int architecture, wadg_error *error) {
#define BIND(name, ...) WADG_TRY(wadg_bind(compiler->library, #name, &compiler->name, error));
  WADG_NVRTC_FUNCTIONS(BIND)
  int count = 0;
  CHECK_NVRTC(nvrtcVersion, &compiler->major, &compiler->minor);
  CHECK_NVRTC(nvrtcGetNumSupportedArchs, &count);
  WADG_SCRATCH(int, supported, count);
  CHECK_NVRTC(nvrtcGetSupportedArchs, supported);
  compiler->architecture = 0;
  for (int i = 0; i < count; i++)
    if (supported[i] / 10 == architecture / 10 && supported[i] <= architecture)
      compiler->architecture = supported[i];
  WADG_REQUIRE(compiler->architecture, WADG_ERROR_COMPILE, "NVRTC %d.%d cannot compile for sm_%d",
               compiler->major, compiler->minor, architecture);
  return WADG_OK;
}

wadg_status wadg_nvrtc_open(nvrtc_compiler *compiler, int architecture, int newest,
                            wadg_error *error) {
  enum { OLDEST = 12 };
  wadg_status status =
      WADG_FAILURE(WADG_ERROR_UNAVAILABLE,
                   "found no NVRTC library (libnvrtc.so.%d%s): install the CUDA Toolkit, or set "
                   "CUDA_HOME or LD_LIBRARY_PATH",
                   newest, newest > OLDEST ? " or older, down to 12" : "");
  for (int major = newest; major >= OLDEST && status != WADG_OK; major--) {
    compiler->library = find_library(major);
    if (compiler->library) status = bind_and_match(compiler, architecture, error);
    if (status != WADG_OK) wadg_nvrtc_close(compiler);
  }
  return status;
}

void wadg_nvrtc_close(nvrtc_compiler *compiler) {
  if (compiler->library) dlclose(compiler->library);
  compiler->library = NULL;
}

/* A real architecture gives a CUBIN. PTX would fail where the toolkit is newer than the driver. */
void wadg_nvrtc_options(const nvrtc_compiler *compiler, const wadg_set *set,
                        const configuration *choice, word_list *options) {
  wadg_add_word(options, "--gpu-architecture=sm_%d", compiler->architecture);
  wadg_add_word(options, "--std=c++17");
  wadg_add_defines(options, set, choice);
}

static wadg_status build(const nvrtc_compiler *compiler, nvrtcProgram program,
                         const word_list *options, char **cubin, size_t *size, char **log,
                         wadg_error *error) {
  const nvrtcResult compiled =
      compiler->nvrtcCompileProgram(program, options->count, options->words);
  size_t log_size = 0;
  CHECK_NVRTC(nvrtcGetProgramLogSize, program, &log_size);
  WADG_ALLOCATE(*log, log_size + 1);
  CHECK_NVRTC(nvrtcGetProgramLog, program, *log);
  WADG_REQUIRE(compiled == NVRTC_SUCCESS, WADG_ERROR_COMPILE, "NVRTC failed with code %u:\n%s",
               compiled, *log);
  CHECK_NVRTC(nvrtcGetCUBINSize, program, size);
  WADG_REQUIRE(*size, WADG_ERROR_COMPILE, "NVRTC produced no CUBIN");
  WADG_ALLOCATE(*cubin, *size);
  CHECK_NVRTC(nvrtcGetCUBIN, program, *cubin);
  return WADG_OK;
}

wadg_status wadg_nvrtc_compile(const nvrtc_compiler *compiler, const wadg_set *set,
                               const word_list *options, char **cubin, size_t *size, char **log,
                               wadg_error *error) {
  const wadg_file *source = &set->files[KERNELS_FILE];
  nvrtcProgram program = NULL;
  CHECK_NVRTC(nvrtcCreateProgram, &program, source->text, source->name, 0, NULL, NULL);
  const wadg_status status = build(compiler, program, options, cubin, size, log, error);
  CHECK_NVRTC(nvrtcDestroyProgram, &program);
  return status;
}
