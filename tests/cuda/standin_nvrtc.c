/* The stand-in's libnvrtc. Like the real one, it gives a CUBIN only for a real architecture, and
   loads its builtins by their bare name. */
#include "cuda_api.h"
#include "standin.h"
#include "support.h"

#include <dlfcn.h>

#define DECLARE(name, ...) WADG_API nvrtcResult name(__VA_ARGS__);
WADG_NVRTC_FUNCTIONS(DECLARE)

struct nvrtc_program {
  char *source, *log, *library;
  char *included, *included_name; /* NULL without a header */
  standin_cubin header;
};

static const int architectures[] = {75, 80, 86, 87, 100, 101};

nvrtcResult nvrtcVersion(int *major, int *minor) {
  *major = STANDIN_MAJOR;
  *minor = 0;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetNumSupportedArchs(int *count) {
  *count = WADG_COUNT(architectures);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetSupportedArchs(int *list) {
  memcpy(list, architectures, sizeof architectures);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCreateProgram(nvrtcProgram *program, const char *source, const char *name,
                               int header_count, const char *const *headers,
                               const char *const *header_names) {
  if (!name || header_count > 1) return NVRTC_ERROR_INVALID_OPTION;
  *program = wadg_allocate(1, sizeof **program);
  (*program)->source = wadg_format("%s", source);
  if (header_count) {
    (*program)->included = wadg_format("%s", headers[0]);
    (*program)->included_name = wadg_format("%s", header_names[0]);
  }
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcDestroyProgram(nvrtcProgram *program) {
  free((*program)->source);
  free((*program)->included);
  free((*program)->included_name);
  free((*program)->log);
  free((*program)->library);
  free(*program);
  *program = NULL;
  return NVRTC_SUCCESS;
}

/* Exports each "KERNEL(threads) name(", under the last "#if" before it. */
static void add_exports(const char *source, FILE *file) {
  const char *guard = "";
  for (const char *line = source; line; line = strchr(line + 1, '\n')) {
    char threads[128], name[256];
    if (strncmp(line, "\n#if ", 5) == 0) guard = line + 1;
    if (strncmp(line, "\nKERNEL(", 8) == 0 &&
        sscanf(line + 7, "%127s %255[^(]", threads, name) == 2)
      fprintf(file, "%.*s\nSTANDIN_EXPORT(%s, %s)\n#endif\n", (int)strcspn(guard, "\n"), guard,
              name, threads);
  }
}

static standin_cubin header_for(const char *target) {
  standin_cubin header = {"ptx", strtoul(target + strcspn(target, "0123456789"), NULL, 10), 0};
  if (strncmp(target, "sm_", 3) == 0) memcpy(header.magic, "cubin", sizeof "cubin");
  return header;
}

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int count, const char *const *options) {
  static const char architecture[] = "--gpu-architecture=";
  WADG_SCOPED char *name = wadg_format("libnvrtc-builtins.so.%d.0", STANDIN_MAJOR);
  void *builtins = dlopen(name, RTLD_NOW);
  if (!builtins || !dlsym(builtins, "standin_builtins"))
    return NVRTC_ERROR_BUILTIN_OPERATION_FAILURE;
  WADG_CLEANUP(wadg_workspace_remove) wadg_workspace workspace = {""};
  if (wadg_workspace_create(&workspace, NULL) != WADG_OK) return NVRTC_ERROR_COMPILATION;
  WADG_SCOPED char *input = wadg_format("%s/kernels.cpp", workspace.path);
  WADG_SCOPED char *output = wadg_format("%s/kernels.so", workspace.path);
  const char *command[64] = {"g++",   "-std=c++17", "-O1",      "-fno-strict-aliasing",
                             "-fPIC", "-shared",    "-include", STANDIN_EMULATOR,
                             input,   "-o",         output};
  for (int i = 0, used = 11; i < count; i++)
    if (strncmp(options[i], "-D", 2) == 0)
      command[used++] = options[i];
    else if (strncmp(options[i], architecture, strlen(architecture)) == 0)
      program->header = header_for(options[i] + strlen(architecture));
    else if (strcmp(options[i], "--std=c++17") != 0)
      return NVRTC_ERROR_INVALID_OPTION;
  if (program->header.architecture > (unsigned)architectures[WADG_COUNT(architectures) - 1])
    return NVRTC_ERROR_INVALID_OPTION;
  if (program->included) {
    WADG_SCOPED char *path = wadg_format("%s/%s", workspace.path, program->included_name);
    if (wadg_write_file(path, program->included, strlen(program->included), NULL) != WADG_OK)
      return NVRTC_ERROR_COMPILATION;
  }
  WADG_CLEANUP(wadg_close_at) FILE *file = fopen(input, "w");
  if (!file) return NVRTC_ERROR_COMPILATION;
  fputs(program->source, file);
  add_exports(program->source, file);
  fflush(file);
  int exit_code = 0;
  size_t size = 0;
  if (wadg_run_program(command, &program->log, &exit_code, NULL) || exit_code ||
      wadg_read_file(output, &program->library, &size, NULL))
    return NVRTC_ERROR_COMPILATION;
  program->header.size = size;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetProgramLogSize(nvrtcProgram program, size_t *size) {
  *size = 1 + (program->log ? strlen(program->log) : 0);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetProgramLog(nvrtcProgram program, char *log) {
  sprintf(log, "%s", program->log ? program->log : "");
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetCUBINSize(nvrtcProgram program, size_t *size) {
  *size = strcmp(program->header.magic, "cubin") == 0
              ? sizeof program->header + program->header.size
              : 0;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetCUBIN(nvrtcProgram program, char *cubin) {
  memcpy(cubin, &program->header, sizeof program->header);
  memcpy(cubin + sizeof program->header, program->library, program->header.size);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetPTXSize(nvrtcProgram program, size_t *size) {
  *size = sizeof program->header + program->header.size;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetPTX(nvrtcProgram program, char *ptx) { return nvrtcGetCUBIN(program, ptx); }
