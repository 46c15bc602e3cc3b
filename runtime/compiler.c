/* Compiles a set's C files with CC into shared libraries, and loads them. */
#include "cache.h"

#include <dlfcn.h>

#if defined(__x86_64__) || defined(__i386__)
#define NATIVE_FLAG "-march=native"
#else
#define NATIVE_FLAG "-mcpu=native"
#endif

struct wadg_host {
  const wadg_set *set;
  void *library;
};

/* CC may hold arguments, as in "ccache gcc". It is split at spaces; no shell sees it. */
static void start_command(word_list *command) {
  const char *given = getenv("CC");
  for (const char *word = given ? given : ""; *(word += strspn(word, " \t"));) {
    const int length = (int)strcspn(word, " \t");
    wadg_add_word(command, "%.*s", length, word);
    word += length;
  }
  if (!command->count) wadg_add_word(command, "cc");
}

static wadg_status run_compiler(const word_list *command, char **output, wadg_error *error) {
  int exit_code = 0;
  const wadg_status status = wadg_run_program(command->words, output, &exit_code, error);
  if (status == WADG_ERROR_UNAVAILABLE)
    wadg_add_context(error, "a C compiler is needed at run time (install gcc or clang, or set CC)");
  WADG_TRY(status);
  WADG_REQUIRE(exit_code == 0, WADG_ERROR_COMPILE, "the C compiler '%s' failed with status %d:\n%s",
               command->words[0], exit_code, *output);
  return WADG_OK;
}

/* The predefined macros give the compiler's version and the features that it finds in this CPU. */
wadg_status wadg_compiler_identify(wadg_device *device, const char **identity, wadg_error *error) {
  if (!device->compiler_identity) {
    word_list version = {0}, macros = {0};
    start_command(&version);
    wadg_add_word(&version, "--version");
    start_command(&macros);
    static const char *const flags[] = {NATIVE_FLAG, "-dM", "-E", "-xc", "/dev/null"};
    for (int i = 0; i < WADG_COUNT(flags); i++) wadg_add_word(&macros, "%s", flags[i]);
    WADG_SCOPED char *version_text = NULL;
    WADG_SCOPED char *macros_text = NULL;
    WADG_TRY(run_compiler(&version, &version_text, error));
    WADG_TRY(run_compiler(&macros, &macros_text, error));
    WADG_CHECK_MEMORY(device->compiler_identity =
                          wadg_format("%s%s%s", device->info.name, version_text, macros_text));
  }
  *identity = device->compiler_identity;
  return WADG_OK;
}

static void add_flags(word_list *command, const wadg_set *set, const configuration *choice,
                      bool openmp) {
  static const char *const flags[] = {"-O2",   NATIVE_FLAG, "-ffp-contract=fast", "-fno-math-errno",
                                      "-fPIC", "-shared"};
  start_command(command);
  for (int i = 0; i < WADG_COUNT(flags); i++) wadg_add_word(command, "%s", flags[i]);
  if (openmp) wadg_add_word(command, "-fopenmp");
  if (choice) wadg_add_defines(command, set, choice);
}

static wadg_status compile(const wadg_set *set, int role, word_list *command, char **binary,
                           size_t *size, wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  const int needed[] = {HEADER_FILE, TUNING_FILE, role};
  for (int i = 0; i < WADG_COUNT(needed); i++) {
    const wadg_file *file = &set->files[needed[i]];
    WADG_TRY(wadg_join_path(path, workspace.path, file->name, error));
    WADG_TRY(wadg_write_file(path, file->text, strlen(file->text), error));
  }
  wadg_add_word(command, "%s", path);
  WADG_TRY(wadg_join_path(path, workspace.path, "module.so", error));
  wadg_add_word(command, "-lm");
  wadg_add_word(command, "-o");
  wadg_add_word(command, "%s", path);
  WADG_SCOPED char *output = NULL;
  WADG_TRY(run_compiler(command, &output, error));
  return wadg_read_file(path, binary, size, error);
}

static wadg_status obtain(wadg_device *device, const wadg_set *set, int role,
                          const configuration *choice, bool openmp, char **binary, size_t *size,
                          wadg_error *error) {
  const char *identity = NULL;
  WADG_TRY(wadg_compiler_identify(device, &identity, error));
  word_list command = {0};
  add_flags(&command, set, choice, openmp);
  const cache_key key = wadg_cache_key(
      "so", (const char *[]){identity, set->files[HEADER_FILE].text, set->files[role].text, NULL},
      command.words);
  if (wadg_cache_get(device, &key, binary, size)) return WADG_OK;
  WADG_TRY(compile(set, role, &command, binary, size, error));
  wadg_cache_put(device, &key, *binary, *size);
  return WADG_OK;
}

wadg_status wadg_compiler_load(wadg_device *device, const wadg_set *set, int role,
                               const configuration *choice, void **library, wadg_error *error) {
  WADG_SCOPED char *binary = NULL;
  size_t size = 0;
  const bool openmp = role == KERNELS_FILE && !device->compiler_lacks_openmp;
  wadg_status status = obtain(device, set, role, choice, openmp, &binary, &size, error);
  if (status == WADG_ERROR_COMPILE && openmp &&
      obtain(device, set, role, choice, false, &binary, &size, NULL) == WADG_OK) {
    wadg_note(device, "the C compiler has no OpenMP, so the kernels run on one thread");
    device->compiler_lacks_openmp = true;
    status = WADG_OK;
  }
  WADG_TRY(status);
  /* Loading a private copy means that what runs is what was verified. The library stays mapped,
     because OpenMP's threads outlive it. */
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, workspace.path, "module.so", error));
  WADG_TRY(wadg_write_file(path, binary, size, error));
  *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  WADG_REQUIRE(*library, WADG_ERROR_SYSTEM,
               "cannot load the compiled code (TMPDIR must allow execution): %s", dlerror());
  return WADG_OK;
}

wadg_status wadg_host_create(wadg_device *device, const wadg_set *set, wadg_host **result,
                             wadg_error *error) {
  WADG_SCRATCH(wadg_host, host, 1);
  host->set = set;
  WADG_TRY(wadg_compiler_load(device, set, HOST_FILE, NULL, &host->library, error));
  WADG_MOVE(*result, host);
  return WADG_OK;
}

void wadg_host_destroy(wadg_host **host) {
  if (*host) dlclose((*host)->library);
  free(*host);
  *host = NULL;
}

const void *wadg_host_table(const wadg_host *host, const char *name) {
  char symbol[SYMBOL_SIZE];
  snprintf(symbol, sizeof symbol, "%s_%s", host->set->name, name);
  return dlsym(host->library, symbol);
}

wadg_function wadg_host_function(const wadg_host *host, const char *name) {
  const void *address = wadg_host_table(host, name);
  wadg_function function = NULL;
  memcpy(&function, &address, sizeof function);
  return function;
}
