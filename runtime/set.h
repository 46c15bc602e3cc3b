/* A kernel set's manifest, once read and checked, and choices of its parameters. */
#ifndef WADG_SET_H
#define WADG_SET_H

#include "support.h"
#include <jansson.h>
#include <wadg/runtime.h>

enum {
  MAX_KERNELS = 30,
  MAX_ARGUMENTS = 24,
  MAX_PARAMETERS = 32,
  MAX_VALUES = 32,
  PARAMETERS_TEXT = 1024
};
enum {
  HEADER_FILE,
  TUNING_FILE,
  KERNELS_FILE,
  HOST_FILE,
  LAUNCHERS_FILE, /* of OpenCL, from version 2 */
  TABLES_FILE,    /* from version 3. Without it the text is NULL, and ends a cache key's list. */
  FILE_ROLES
};

typedef struct {
  const char *name;
  int is_integer, size; /* size: entries per element, 0 for a scalar */
  int written, from_first, interleaved;
} argument_info;

typedef struct {
  const char *name;
  int argument_count;
  argument_info arguments[MAX_ARGUMENTS];
  json_t *launches;
  int is_dominant; /* in the time of a run that uses it */
} kernel_info;

typedef struct {
  const char *name, *summary;
  int kernel; /* the one kernel that it affects, or -1 */
  int default_value, count, values[MAX_VALUES];
  json_t *labels;
} parameter_info;

struct wadg_set {
  json_t *manifest;
  const char *name, *macro_prefix, *target;
  wadg_file files[FILE_ROLES];
  int real_bytes, lanes, max_elements;
  int constant_bytes, constant_tables; /* 0 if the manifest does not say */
  int kernel_count, parameter_count;
  kernel_info kernels[MAX_KERNELS];
  parameter_info parameters[MAX_PARAMETERS];
};

typedef struct {
  unsigned kernels; /* a bit for each */
  int values[MAX_PARAMETERS];
} configuration;

#define FOR_EACH_KERNEL(k, mask)                                                                   \
  for (int k = 0; k < MAX_KERNELS; k++)                                                            \
    if ((mask) >> k & 1U)

/* Every launch looks up a dozen names, and most differ in their first letter. */
static inline bool wadg_is_named(const char *name, const char *wanted) {
  return name[0] == wanted[0] && strcmp(name, wanted) == 0;
}

static inline size_t wadg_scalar_bytes(const wadg_set *set, const argument_info *argument) {
  return argument->is_integer ? sizeof(int) : (size_t)set->real_bytes;
}
size_t wadg_array_bytes(const wadg_set *set, const argument_info *array, size_t first,
                        size_t count);

/* The kernel's index, or -1. */
int wadg_find_kernel(const wadg_set *set, const char *name);
/* Reads lists as wadg_program_create takes them. */
wadg_status wadg_configure(const wadg_set *set, const char *kernels, const char *parameters,
                           configuration *choice, wadg_error *error);
/* Lists the parameters that affect the chosen kernels. */
void wadg_configuration_text(const wadg_set *set, const configuration *choice,
                             char text[PARAMETERS_TEXT]);
wadg_status wadg_configuration_cost(const wadg_set *set, const configuration *choice, int kernel,
                                    wadg_cost *cost, wadg_error *error);
/* The value that is the `rank`-th nearest to `from` in a parameter's list, from 0; false if there
   is none. */
bool wadg_nearby_value(const parameter_info *parameter, int from, int rank, int *value);
/* Gives each kernel such a value of its own parameter, and drops those that have none. */
configuration wadg_configuration_round(const wadg_set *set, configuration base, int rank);

/* Compiler arguments. The list ends with NULL. */
typedef struct {
  int count;
  const char *words[MAX_PARAMETERS + 64];
  size_t used;
  char storage[4 * WADG_PATH_SIZE];
} word_list;
void wadg_add_word(word_list *list, const char *format, ...) WADG_PRINTF(2, 3);
void wadg_add_defines(word_list *list, const wadg_set *set, const configuration *choice);

#endif
