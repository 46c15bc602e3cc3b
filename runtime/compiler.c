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

/* Flags that only make the code quicker. Other compilers than gcc and clang reject some. */
static const char *const optional_flags[] = {NATIVE_FLAG, "-ffp-contract=fast", "-fno-math-errno",
                                             "-fopenmp"};
enum { NATIVE = 1, OPENMP = 8, EVERY_FLAG = 15 };

static void add_flags(word_list *command, unsigned chosen) {
  for (int i = 0; i < WADG_COUNT(optional_flags); i++)
    if (chosen >> i & 1U) wadg_add_word(command, "%s", optional_flags[i]);
}

/* Runs CC on a small file, to make a library or to list its macros. nvc takes no /dev/null. */
static wadg_status probe(unsigned flags, bool lists_macros, char **output, wadg_error *error) {
  static const char source[] =
      "#ifdef _OPENMP\n#include <omp.h>\n"
      "int threads(void) { return omp_get_max_threads(); }\n#endif\nint probe;\n";
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  WADG_TRY(wadg_join_path(path, workspace.path, "probe.c", error));
  WADG_TRY(wadg_write_file(path, source, strlen(source), error));
  word_list command = {0};
  start_command(&command);
  add_flags(&command, flags);
  wadg_add_word(&command, lists_macros ? "-dM" : "-fPIC");
  wadg_add_word(&command, lists_macros ? "-E" : "-shared");
  wadg_add_word(&command, "%s", path);
  if (!lists_macros) {
    wadg_add_word(&command, "-o");
    wadg_add_word(&command, "%s.so", path);
  }
  return run_compiler(&command, output, error);
}

static bool accepts(unsigned flags) {
  WADG_SCOPED char *output = NULL;
  return probe(flags, false, &output, NULL) == WADG_OK;
}

/* After a failure: tries each flag alone, once, and returns whether any has now been dropped. */
static bool drop_rejected_flags(wadg_device *device) {
  if (device->has_tried_flags) return false;
  device->has_tried_flags = true;
  if (accepts(EVERY_FLAG) || !accepts(0)) return false;
  for (int i = 0; i < WADG_COUNT(optional_flags); i++) {
    if (accepts(1U << i)) continue;
    device->rejected_flags |= 1U << i;
    if (1U << i == OPENMP)
      wadg_note(device, "the C compiler has no OpenMP, so the kernels run on one thread");
    else
      wadg_note(device, "the C compiler rejects %s, so it is left out", optional_flags[i]);
  }
  return device->rejected_flags;
}

/* The predefined macros give the compiler's version and the features that it finds in this CPU. */
static wadg_status find_identity(wadg_device *device, wadg_error *error) {
  word_list command = {0};
  start_command(&command);
  wadg_add_word(&command, "--version");
  WADG_SCOPED char *version = NULL;
  WADG_SCOPED char *macros = NULL;
  WADG_TRY(run_compiler(&command, &version, error));
  WADG_TRY(probe(NATIVE & ~device->rejected_flags, true, &macros, error));
  WADG_CHECK_MEMORY(device->compiler_identity =
                        wadg_format("%s%s%s", device->info.name, version, macros));
  return WADG_OK;
}

wadg_status wadg_compiler_identify(wadg_device *device, const char **identity, wadg_error *error) {
  wadg_status status = device->compiler_identity ? WADG_OK : find_identity(device, error);
  if (status == WADG_ERROR_COMPILE && drop_rejected_flags(device))
    status = find_identity(device, error);
  *identity = device->compiler_identity;
  return status;
}

static wadg_status compile(const wadg_set *set, int role, word_list *command, char **binary,
                           size_t *size, wadg_error *error) {
  WADG_WORKSPACE(workspace);
  char path[WADG_PATH_SIZE];
  const int needed[] = {HEADER_FILE, TUNING_FILE, TABLES_FILE, role};
  for (int i = 0; i < WADG_COUNT(needed); i++) {
    const wadg_file *file = &set->files[needed[i]];
    if (!file->name) continue;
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
                          const configuration *choice, char **binary, size_t *size,
                          wadg_error *error) {
  const char *identity = NULL;
  WADG_TRY(wadg_compiler_identify(device, &identity, error));
  word_list command = {0};
  start_command(&command);
  wadg_add_word(&command, "-O2");
  add_flags(&command,
            (role == KERNELS_FILE ? EVERY_FLAG : EVERY_FLAG & ~OPENMP) & ~device->rejected_flags);
  wadg_add_word(&command, "-fPIC");
  wadg_add_word(&command, "-shared");
  if (choice) wadg_add_defines(&command, set, choice);
  const char *const texts[] = {identity, set->files[HEADER_FILE].text, set->files[role].text,
                               set->files[TABLES_FILE].text, NULL};
  const cache_key key = wadg_cache_key("so", texts, command.words);
  if (wadg_cache_get(device, &key, binary, size)) return WADG_OK;
  WADG_TRY(compile(set, role, &command, binary, size, error));
  wadg_cache_put(device, &key, *binary, *size);
  return WADG_OK;
}

wadg_status wadg_compiler_load(wadg_device *device, const wadg_set *set, int role,
                               const configuration *choice, void **library, wadg_error *error) {
  WADG_SCOPED char *binary = NULL;
  size_t size = 0;
  wadg_status status = obtain(device, set, role, choice, &binary, &size, error);
  if (status == WADG_ERROR_COMPILE && drop_rejected_flags(device))
    status = obtain(device, set, role, choice, &binary, &size, error);
  if (status == WADG_ERROR_COMPILE && role == KERNELS_FILE && device->rejected_flags & ~OPENMP)
    wadg_add_context(error,
                     "the CPU kernels are written for gcc and clang, so set CC to one of those");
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
