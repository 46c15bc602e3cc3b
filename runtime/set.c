/* Reads a kernel set and checks its manifest. */
#include "set.h"

#include <ctype.h>

enum { FORMAT_VERSION = 3 };

#define UNPACK(value, ...)                                                                         \
  do {                                                                                             \
    json_error_t problem;                                                                          \
    WADG_CHECK_INPUT(json_unpack_ex(value, &problem, 0, __VA_ARGS__) == 0, "%s", problem.text);    \
  } while (0)

const char *wadg_version(void) { return WADG_VERSION; }

/* Names reach compilers' command lines and file paths, so they must be plain. */
static wadg_status check_name(const char *name, const char *also_allowed, wadg_error *error) {
  WADG_C_LOCALE;
  bool plain = isalpha((unsigned char)name[0]) && strlen(name) <= 96;
  for (const char *c = name; plain && *c; c++)
    plain = isalnum((unsigned char)*c) || strchr(also_allowed, *c);
  WADG_CHECK_INPUT(plain, "'%s' is not a plain name", name);
  return WADG_OK;
}

static wadg_status check_list(const json_t *list, const char *what, int most, int *count,
                              wadg_error *error) {
  const size_t size = json_array_size(list);
  WADG_CHECK_INPUT(size >= 1 && size <= (size_t)most, "'%s' must list 1 to %d entries", what, most);
  *count = (int)size;
  return WADG_OK;
}

static wadg_status read_kernel(json_t *entry, kernel_info *kernel, wadg_error *error) {
  json_t *arguments = NULL;
  UNPACK(entry, "{s:s, s:o, s:o, s?b}", "name", &kernel->name, "arguments", &arguments, "launches",
         &kernel->launches, "dominant", &kernel->is_dominant);
  WADG_TRY(check_name(kernel->name, "_", error));
  WADG_TRY(check_list(arguments, "arguments", MAX_ARGUMENTS, &kernel->argument_count, error));
  for (int i = 0; i < kernel->argument_count; i++) {
    argument_info *argument = &kernel->arguments[i];
    const char *type = NULL;
    UNPACK(json_array_get(arguments, i), "{s:s, s:s, s?i, s?b, s?b, s?b}", "name", &argument->name,
           "type", &type, "size", &argument->size, "written", &argument->written, "from_first",
           &argument->from_first, "interleaved", &argument->interleaved);
    argument->is_integer = strcmp(type, "int") == 0;
    WADG_CHECK_INPUT((argument->is_integer || strcmp(type, "real") == 0) && argument->size >= 0,
                     "argument '%s' of '%s' has a bad type or size", argument->name, kernel->name);
  }
  const argument_info *first = &kernel->arguments[0];
  WADG_CHECK_INPUT(strcmp(first->name, "count") == 0 && first->is_integer && !first->size,
                   "the first argument of '%s' must be the integer count", kernel->name);
  return WADG_OK;
}

static wadg_status read_parameter(const wadg_set *set, json_t *entry, parameter_info *parameter,
                                  wadg_error *error) {
  json_t *values = NULL;
  const char *kernel = NULL;
  UNPACK(entry, "{s:s, s:s, s:i, s:o, s?s, s?o}", "name", &parameter->name, "summary",
         &parameter->summary, "default", &parameter->default_value, "values", &values, "kernel",
         &kernel, "labels", &parameter->labels);
  WADG_TRY(check_name(parameter->name, "_", error));
  WADG_TRY(check_list(values, "values", MAX_VALUES, &parameter->count, error));
  bool has_default = false;
  for (int i = 0; i < parameter->count; i++) {
    UNPACK(json_array_get(values, i), "i", &parameter->values[i]);
    has_default = has_default || parameter->values[i] == parameter->default_value;
  }
  WADG_CHECK_INPUT(has_default, "the default of %s is not among its values", parameter->name);
  parameter->kernel = kernel ? wadg_find_kernel(set, kernel) : -1;
  WADG_CHECK_INPUT(!kernel || parameter->kernel >= 0, "there is no kernel '%s'", kernel);
  return WADG_OK;
}

static wadg_status read_manifest(const char *text, wadg_set *set, wadg_error *error) {
  json_error_t syntax;
  set->manifest = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
  WADG_CHECK_INPUT(set->manifest, "line %d: %s", syntax.line, syntax.text);
  const char *format = NULL;
  int version = 0;
  UNPACK(set->manifest, "{s:s, s:i}", "format", &format, "format_version", &version);
  WADG_CHECK_INPUT(strcmp(format, "wadg-kernel-set") == 0, "it does not describe a kernel set");
  WADG_CHECK_INPUT(version >= 1 && version <= FORMAT_VERSION,
                   "it has format version %d, and this release reads 1 to %d", version,
                   FORMAT_VERSION);
  json_t *kernels = NULL, *parameters = NULL;
  UNPACK(set->manifest, "{s:s, s:s, s:s, s:o, s:o, s:{s:s, s:s, s:s, s:s}, s:{s:i, s:i, s:i}}",
         "name", &set->name, "macro_prefix", &set->macro_prefix, "target", &set->target, "kernels",
         &kernels, "parameters", &parameters, "files", "header", &set->files[HEADER_FILE].name,
         "tuning", &set->files[TUNING_FILE].name, "kernels", &set->files[KERNELS_FILE].name, "host",
         &set->files[HOST_FILE].name, "constants", "REAL_BYTES", &set->real_bytes, "LANES",
         &set->lanes, "MAX_ELEMENTS", &set->max_elements);
  if (version >= 2 && strcmp(set->target, "opencl") == 0)
    UNPACK(set->manifest, "{s:{s:s}, s:{s:i, s:i}}", "files", "launchers",
           &set->files[LAUNCHERS_FILE].name, "constant_memory", "bytes", &set->constant_bytes,
           "tables", &set->constant_tables);
  if (version >= 3)
    UNPACK(set->manifest, "{s:{s:s}}", "files", "tables", &set->files[TABLES_FILE].name);
  WADG_CHECK_INPUT((set->real_bytes == 4 || set->real_bytes == 8) && set->lanes >= 1 &&
                       set->max_elements >= 1,
                   "REAL_BYTES, LANES or MAX_ELEMENTS is out of range");
  WADG_TRY(check_name(set->name, "_", error));
  WADG_TRY(check_name(set->macro_prefix, "_", error));
  for (int role = 0; role < FILE_ROLES; role++)
    if (set->files[role].name) WADG_TRY(check_name(set->files[role].name, "_.", error));
  WADG_TRY(check_list(kernels, "kernels", MAX_KERNELS, &set->kernel_count, error));
  for (int k = 0; k < set->kernel_count; k++)
    WADG_TRY(read_kernel(json_array_get(kernels, k), &set->kernels[k], error));
  WADG_TRY(check_list(parameters, "parameters", MAX_PARAMETERS, &set->parameter_count, error));
  for (int p = 0; p < set->parameter_count; p++)
    WADG_TRY(read_parameter(set, json_array_get(parameters, p), &set->parameters[p], error));
  return WADG_OK;
}

/* Where a set's files come from: a folder, or memory. */
typedef struct {
  const char *folder;
  int count;
  const wadg_file *files;
} origin;

static wadg_status fetch(const origin *from, const char *name, char **text, wadg_error *error) {
  if (from->folder) {
    char path[WADG_PATH_SIZE];
    WADG_TRY(wadg_join_path(path, from->folder, name, error));
    return wadg_read_text(path, text, error);
  }
  for (int i = 0; i < from->count; i++)
    if (strcmp(from->files[i].name, name) == 0) {
      WADG_CHECK_MEMORY(*text = wadg_format("%s", from->files[i].text));
      return WADG_OK;
    }
  return WADG_FAILURE(WADG_ERROR_INPUT, "the set has no file '%s'", name);
}

static wadg_status read_set(const origin *from, wadg_set **result, wadg_error *error) {
  WADG_CLEANUP(wadg_set_destroy) wadg_set *set = NULL;
  WADG_ALLOCATE(set, 1);
  WADG_SCOPED char *manifest = NULL;
  WADG_TRY(fetch(from, "manifest.json", &manifest, error));
  const wadg_status status = read_manifest(manifest, set, error);
  if (status != WADG_OK) {
    wadg_add_context(error, "manifest.json");
    if (from->folder) wadg_add_context(error, from->folder);
    return status;
  }
  for (int role = 0; role < FILE_ROLES; role++) {
    if (!set->files[role].name) continue;
    char *text = NULL;
    WADG_TRY(fetch(from, set->files[role].name, &text, error));
    set->files[role].text = text;
  }
  WADG_MOVE(*result, set);
  return WADG_OK;
}

wadg_status wadg_set_load(const char *folder, wadg_set **set, wadg_error *error) {
  return read_set(&(origin){folder, 0, NULL}, set, error);
}

wadg_status wadg_set_create(int count, const wadg_file *files, wadg_set **set, wadg_error *error) {
  return read_set(&(origin){NULL, count, files}, set, error);
}

void wadg_set_destroy(wadg_set **set) {
  if (!*set) return;
  for (int role = 0; role < FILE_ROLES; role++) free((char *)(*set)->files[role].text);
  json_decref((*set)->manifest);
  free(*set);
  *set = NULL;
}

const char *wadg_set_name(const wadg_set *set) { return set->name; }
const char *wadg_set_target(const wadg_set *set) { return set->target; }

int wadg_set_constant(const wadg_set *set, const char *name) {
  const json_t *value = json_object_get(json_object_get(set->manifest, "constants"), name);
  return json_is_integer(value) ? (int)json_integer_value(value) : -1;
}

const char *wadg_set_kernel(const wadg_set *set, int index) {
  return index >= 0 && index < set->kernel_count ? set->kernels[index].name : NULL;
}

int wadg_find_kernel(const wadg_set *set, const char *name) {
  for (int k = 0; k < set->kernel_count; k++)
    if (wadg_is_named(set->kernels[k].name, name)) return k;
  return -1;
}
