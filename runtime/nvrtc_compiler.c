#include "nvrtc_compiler.h"

#include "device.h"

#include <dlfcn.h>
#include <glob.h>

#define CHECK_NVRTC(name, ...)                                                                     \
  do {                                                                                             \
    const nvrtcResult result = compiler->name(__VA_ARGS__);                                        \
    WADG_REQUIRE(result == NVRTC_SUCCESS, WADG_ERROR_DEVICE, #name " failed with code %u",         \
                 result);                                                                          \
  } while (0)

static void *open_library(const char *path) {
  return dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
}

/* As the toolkit, conda and pip lay it out. */
static void *find_under(const char *root, const char *rest, const char *name) {
  static const char *const folders[] = {"lib64", "lib", "lib/python3*/*-packages/nvidia/*/lib"};
  void *library = NULL;
  for (int i = 0; root && *root && i < WADG_COUNT(folders) && !library; i++) {
    char pattern[WADG_PATH_SIZE] = "";
    for (const char *c = root; *c; c++)
      wadg_append(pattern, sizeof pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
    wadg_append(pattern, sizeof pattern, "%s/%s/%s", rest, folders[i], name);
    glob_t found = {0};
    if (glob(pattern, 0, NULL, &found) == 0)
      for (size_t k = 0; k < found.gl_pathc && !library; k++)
        library = open_library(found.gl_pathv[k]);
    globfree(&found);
  }
  return library;
}

static void *find_library(int major) {
  const char *const roots[][2] = {{getenv("CUDA_HOME"), ""},   {getenv("CUDA_PATH"), ""},
                                  {getenv("VIRTUAL_ENV"), ""}, {getenv("CONDA_PREFIX"), ""},
                                  {"/usr/local/cuda", ""},     {getenv("HOME"), "/.local"},
                                  {"/usr/local", ""}};
  char name[32];
  snprintf(name, sizeof name, "libnvrtc.so.%d", major);
  void *library = open_library(name);
  for (int i = 0; i < WADG_COUNT(roots) && !library; i++)
    library = find_under(roots[i][0], roots[i][1], name);
  return library;
}

/* NVRTC asks for its builtins by bare name. That finds the copy beside it only once it is loaded.
 */
static void load_builtins(const nvrtc_compiler *compiler) {
  Dl_info own;
  const char *slash =
      dladdr(dlsym(compiler->library, "nvrtcVersion"), &own) ? strrchr(own.dli_fname, '/') : NULL;
  if (!slash) return;
  char path[WADG_PATH_SIZE];
  snprintf(path, sizeof path, "%.*s/libnvrtc-builtins.so.%d.%d", (int)(slash - own.dli_fname),
           own.dli_fname, compiler->major, compiler->minor);
  void *builtins = open_library(path);
  if (builtins) dlclose(builtins); /* it stays mapped */
}

static bool is_tegra(int architecture) {
  static const int tegras[] = {53, 62, 72, 87, 101, 110};
  for (int i = 0; i < WADG_COUNT(tegras); i++)
    if (tegras[i] == architecture) return true;
  return false;
}

/* A CUBIN runs on later minor versions of its own major architecture, and PTX on any later one.
   Tegra's GPUs are numbered among the others, but share CUBINs with none. */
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
    if (supported[i] == architecture || (supported[i] < architecture && !is_tegra(supported[i])))
      compiler->architecture = WADG_MAX(compiler->architecture, supported[i]);
  compiler->gives_ptx = is_tegra(architecture) ? compiler->architecture != architecture
                                               : compiler->architecture / 10 != architecture / 10;
  load_builtins(compiler);
  WADG_REQUIRE(compiler->architecture, WADG_ERROR_COMPILE, "NVRTC %d.%d cannot compile for sm_%d",
               compiler->major, compiler->minor, architecture);
  return WADG_OK;
}

wadg_status wadg_nvrtc_open(nvrtc_compiler *compiler, int architecture, int newest,
                            wadg_error *error) {
  enum { OLDEST = 12 };
  wadg_status status =
      WADG_FAILURE(WADG_ERROR_UNAVAILABLE,
                   "found no NVRTC library (libnvrtc.so.%d%s): install the CUDA Toolkit or pip's "
                   "or conda's NVRTC, or set CUDA_HOME or LD_LIBRARY_PATH",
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

/* A CUBIN where there can be one, since PTX would fail where the toolkit is newer than the driver.
 */
void wadg_nvrtc_options(const nvrtc_compiler *compiler, const wadg_set *set,
                        const configuration *choice, word_list *options) {
  wadg_add_word(options, "--gpu-architecture=%s_%d", compiler->gives_ptx ? "compute" : "sm",
                compiler->architecture);
  wadg_add_word(options, "--std=c++17");
  wadg_add_defines(options, set, choice);
}

static wadg_status build(const nvrtc_compiler *compiler, nvrtcProgram program,
                         const word_list *options, char **code, size_t *size, char **log,
                         wadg_error *error) {
  const nvrtcResult compiled =
      compiler->nvrtcCompileProgram(program, options->count, options->words);
  size_t log_size = 0;
  CHECK_NVRTC(nvrtcGetProgramLogSize, program, &log_size);
  WADG_ALLOCATE(*log, log_size + 1);
  CHECK_NVRTC(nvrtcGetProgramLog, program, *log);
  WADG_REQUIRE(compiled == NVRTC_SUCCESS, WADG_ERROR_COMPILE, "NVRTC failed with code %u:\n%s",
               compiled, *log);
  if (compiler->gives_ptx)
    CHECK_NVRTC(nvrtcGetPTXSize, program, size);
  else
    CHECK_NVRTC(nvrtcGetCUBINSize, program, size);
  WADG_REQUIRE(*size, WADG_ERROR_COMPILE, "NVRTC produced no code");
  WADG_ALLOCATE(*code, *size);
  if (compiler->gives_ptx)
    CHECK_NVRTC(nvrtcGetPTX, program, *code);
  else
    CHECK_NVRTC(nvrtcGetCUBIN, program, *code);
  return WADG_OK;
}

wadg_status wadg_nvrtc_compile(const nvrtc_compiler *compiler, const wadg_set *set,
                               const word_list *options, char **code, size_t *size, char **log,
                               wadg_error *error) {
  const wadg_file *source = &set->files[KERNELS_FILE], *tables = &set->files[TABLES_FILE];
  nvrtcProgram program = NULL;
  CHECK_NVRTC(nvrtcCreateProgram, &program, source->text, source->name, tables->name ? 1 : 0,
              &tables->text, &tables->name);
  const wadg_status status = build(compiler, program, options, code, size, log, error);
  CHECK_NVRTC(nvrtcDestroyProgram, &program);
  return status;
}
