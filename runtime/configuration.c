/* Choices of a set's kernels and parameters: as text, as costs, and as compiler arguments. */
#include "set.h"

#include <stdarg.h>

static wadg_status choose_kernel(const wadg_set *set, char *name, configuration *choice,
                                 wadg_error *error) {
  const int kernel = wadg_find_kernel(set, name);
  if (kernel >= 0) {
    choice->kernels |= 1U << kernel;
    return WADG_OK;
  }
  char valid[1024] = "";
  for (int k = 0; k < set->kernel_count; k++)
    wadg_append(valid, sizeof valid, " %s", set->kernels[k].name);
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s has no kernel '%s'; it has%s", set->name, name, valid);
}

static void value_text(const parameter_info *parameter, int index, char *text, size_t size) {
  const char *label = json_string_value(json_array_get(parameter->labels, index));
  if (label)
    wadg_append(text, size, "%s", label);
  else
    wadg_append(text, size, "%d", parameter->values[index]);
}

static wadg_status choose_value(const parameter_info *parameter, const char *given, int *value,
                                wadg_error *error) {
  char valid[1024] = "";
  for (int i = 0; i < parameter->count; i++) {
    char label[64] = "", number[16] = "";
    value_text(parameter, i, label, sizeof label);
    wadg_append(number, sizeof number, "%d", parameter->values[i]);
    wadg_append(valid, sizeof valid, " %s", label);
    if (strcmp(given, label) != 0 && strcmp(given, number) != 0) continue;
    *value = parameter->values[i];
    return WADG_OK;
  }
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s cannot be '%s'; it takes%s", parameter->name, given,
                      valid);
}

static wadg_status choose_parameter(const wadg_set *set, char *item, configuration *choice,
                                    wadg_error *error) {
  char *value = strchr(item, '=');
  WADG_CHECK_INPUT(value, "a parameter is given as NAME=VALUE, not '%s'", item);
  *value++ = '\0';
  char valid[1024] = "";
  for (int p = 0; p < set->parameter_count; p++) {
    if (strcmp(set->parameters[p].name, item) == 0)
      return choose_value(&set->parameters[p], value, &choice->values[p], error);
    wadg_append(valid, sizeof valid, " %s", set->parameters[p].name);
  }
  return WADG_FAILURE(WADG_ERROR_INPUT, "%s has no parameter '%s'; it has%s", set->name, item,
                      valid);
}

static wadg_status for_each_item(const wadg_set *set, const char *list,
                                 wadg_status (*choose)(const wadg_set *, char *, configuration *,
                                                       wadg_error *),
                                 configuration *choice, wadg_error *error) {
  WADG_SCOPED char *copy = wadg_format("%s", list ? list : "");
  WADG_CHECK_MEMORY(copy);
  char *rest = NULL;
  for (char *item = strtok_r(copy, ", ", &rest); item; item = strtok_r(NULL, ", ", &rest))
    WADG_TRY(choose(set, item, choice, error));
  return WADG_OK;
}

wadg_status wadg_configure(const wadg_set *set, const char *kernels, const char *parameters,
                           configuration *choice, wadg_error *error) {
  *choice = (configuration){0};
  for (int p = 0; p < set->parameter_count; p++)
    choice->values[p] = set->parameters[p].default_value;
  WADG_TRY(for_each_item(set, kernels, choose_kernel, choice, error));
  if (!choice->kernels) choice->kernels = (1U << set->kernel_count) - 1;
  return for_each_item(set, parameters, choose_parameter, choice, error);
}

void wadg_configuration_text(const wadg_set *set, const configuration *choice,
                             char text[PARAMETERS_TEXT]) {
  text[0] = '\0';
  for (int p = 0; p < set->parameter_count; p++) {
    const parameter_info *parameter = &set->parameters[p];
    if (parameter->kernel >= 0 && !(choice->kernels >> parameter->kernel & 1U)) continue;
    wadg_append(text, PARAMETERS_TEXT, "%s%s=", *text ? "," : "", parameter->name);
    for (int i = 0; i < parameter->count; i++)
      if (parameter->values[i] == choice->values[p])
        value_text(parameter, i, text, PARAMETERS_TEXT);
  }
}

static bool launch_applies(const wadg_set *set, const configuration *choice, const json_t *launch) {
  for (int p = 0; p < set->parameter_count; p++) {
    const json_t *required =
        json_object_get(json_object_get(launch, "when"), set->parameters[p].name);
    if (required && json_integer_value(required) != choice->values[p]) return false;
  }
  return true;
}

wadg_status wadg_configuration_cost(const wadg_set *set, const configuration *choice, int kernel,
                                    wadg_cost *cost, wadg_error *error) {
  const json_t *launches = set->kernels[kernel].launches;
  for (size_t i = 0; i < json_array_size(launches); i++) {
    json_t *launch = json_array_get(launches, i);
    *cost = (wadg_cost){.registers = -1, .spill_bytes = -1, .occupancy = -1};
    if (launch_applies(set, choice, launch) &&
        json_unpack(launch, "{s:i, s:i, s:i, s:i, s:i}", "elements", &cost->elements_per_block,
                    "threads", &cost->threads, "shared_bytes", &cost->shared_bytes, "flops",
                    &cost->flops, "bytes", &cost->bytes) == 0 &&
        cost->elements_per_block > 0 && cost->threads > 0 && cost->shared_bytes >= 0)
      return WADG_OK;
  }
  return WADG_FAILURE(WADG_ERROR_INPUT,
                      "the manifest has no valid launch of %s for these parameters",
                      set->kernels[kernel].name);
}

bool wadg_nearby_value(const parameter_info *parameter, int from, int rank, int *value) {
  int place = 0;
  while (place + 1 < parameter->count && parameter->values[place] != from) place++;
  for (int turn = 2; turn < 2 * parameter->count; turn++) {
    const int other = place + (turn % 2 ? -(turn / 2) : turn / 2);
    if (other < 0 || other >= parameter->count || rank-- > 0) continue;
    *value = parameter->values[other];
    return true;
  }
  return false;
}

configuration wadg_configuration_round(const wadg_set *set, configuration base, int rank) {
  unsigned kept = 0;
  for (int p = 0; p < set->parameter_count; p++) {
    const parameter_info *parameter = &set->parameters[p];
    if (parameter->kernel >= 0 &&
        wadg_nearby_value(parameter, base.values[p], rank, &base.values[p]))
      kept |= 1U << parameter->kernel;
  }
  base.kernels &= kept;
  return base;
}

void wadg_add_word(word_list *list, const char *format, ...) {
  if (list->count + 1 >= WADG_COUNT(list->words) || list->used >= sizeof list->storage) return;
  char *word = list->storage + list->used;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(word, sizeof list->storage - list->used, format, arguments);
  va_end(arguments);
  list->used += strlen(word) + 1;
  list->words[list->count++] = word;
  list->words[list->count] = NULL;
}

void wadg_add_defines(word_list *list, const wadg_set *set, const configuration *choice) {
  wadg_add_word(list, "-DWADG_RUNTIME_COMPILE");
  wadg_add_word(list, "-D%s_KERNELS=%u", set->macro_prefix, choice->kernels);
  for (int p = 0; p < set->parameter_count; p++)
    wadg_add_word(list, "-D%s_%s=%d", set->macro_prefix, set->parameters[p].name,
                  choice->values[p]);
}
