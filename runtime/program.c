/* Builds programs, and checks each launch before a back end sees it. */
#include "cache.h"

wadg_status wadg_check_target(const wadg_device *device, const wadg_set *set, wadg_error *error) {
  WADG_CHECK_INPUT(strcmp(set->target, device->info.target) == 0,
                   "%s was generated for the target %s, but the %s back end needs --target %s",
                   set->name, set->target, device->info.backend, device->info.target);
  return WADG_OK;
}

wadg_status wadg_check_limits(const wadg_device *device, const char *kernel, const wadg_cost *cost,
                              wadg_error *error) {
  WADG_REQUIRE(cost->threads <= device->max_threads, WADG_ERROR_COMPILE,
               "%s needs %d threads per block, and the device allows %d", kernel, cost->threads,
               device->max_threads);
  WADG_REQUIRE(cost->shared_bytes <= device->max_shared_bytes, WADG_ERROR_COMPILE,
               "%s needs %d bytes of shared memory, and the device allows %d", kernel,
               cost->shared_bytes, device->max_shared_bytes);
  return WADG_OK;
}

wadg_status wadg_program_build(wadg_device *device, const wadg_set *set,
                               const configuration *choice, wadg_program **result,
                               wadg_error *error) {
  WADG_CLEANUP(wadg_program_destroy) wadg_program *program = NULL;
  WADG_ALLOCATE(program, 1);
  program->device = device;
  program->set = set;
  program->choice = *choice;
  wadg_configuration_text(set, choice, program->parameters);
  FOR_EACH_KERNEL (k, choice->kernels) {
    WADG_TRY(wadg_configuration_cost(set, choice, k, &program->costs[k], error));
    WADG_TRY(wadg_check_limits(device, set->kernels[k].name, &program->costs[k], error));
  }
  WADG_TRY(device->backend->load(program, error));
  WADG_MOVE(*result, program);
  return WADG_OK;
}

wadg_status wadg_program_create(wadg_device *device, const wadg_set *set, const char *kernels,
                                const char *parameters, wadg_program **program, wadg_error *error) {
  WADG_TRY(wadg_check_target(device, set, error));
  configuration choice;
  WADG_TRY(wadg_configure(set, kernels, parameters, &choice, error));
  bool tuned = false;
  if (!parameters) WADG_TRY(wadg_recall_tuning(device, set, &choice, &tuned, error));
  return wadg_program_build(device, set, &choice, program, error);
}

void wadg_program_destroy(wadg_program **program) {
  if (!*program) return;
  if ((*program)->module) (*program)->device->backend->unload(*program);
  wadg_buffer_destroy(&(*program)->tables);
  free(*program);
  *program = NULL;
}

const char *wadg_program_parameters(const wadg_program *program) { return program->parameters; }

static wadg_status find_built(const wadg_program *program, const char *name, int *kernel,
                              wadg_error *error) {
  *kernel = wadg_find_kernel(program->set, name);
  WADG_CHECK_INPUT(*kernel >= 0 && (program->choice.kernels >> *kernel & 1U),
                   "the program has no kernel '%s'", name);
  return WADG_OK;
}

wadg_status wadg_program_cost(wadg_program *program, const char *kernel, wadg_cost *cost,
                              wadg_error *error) {
  int index = 0;
  WADG_TRY(find_built(program, kernel, &index, error));
  *cost = program->costs[index];
  return WADG_OK;
}

size_t wadg_array_bytes(const wadg_set *set, const argument_info *array, size_t first,
                        size_t count) {
  if (array->interleaved) count = (count + set->lanes - 1) / set->lanes * set->lanes;
  return (count + (array->from_first ? first : 0)) * array->size * wadg_scalar_bytes(set, array);
}

typedef union {
  int integer;
  float single;
  double precise;
} scalar;

static wadg_status convert(const wadg_set *set, const argument_info *wanted, double value,
                           scalar *result, wadg_error *error) {
  if (wanted->is_integer) {
    WADG_CHECK_INPUT(value >= 0 && value <= set->max_elements && value == (int)value,
                     "%s must be a whole number from 0 to %d, not %.17g", wanted->name,
                     set->max_elements, value);
    result->integer = (int)value;
  } else if (set->real_bytes == 4) {
    result->single = (float)value;
  } else {
    result->precise = value;
  }
  return WADG_OK;
}

wadg_status wadg_program_launch(wadg_program *program, const char *name, int argument_count,
                                const wadg_argument *arguments, wadg_error *error) {
  const wadg_set *set = program->set;
  int index = 0, first = 0;
  WADG_TRY(find_built(program, name, &index, error));
  const kernel_info *kernel = &set->kernels[index];
  scalar scalars[MAX_ARGUMENTS] = {{0}};
  void *values[MAX_ARGUMENTS];
  /* Scalars come before arrays, and the count comes first. */
  for (int i = 0; i < kernel->argument_count; i++) {
    const argument_info *wanted = &kernel->arguments[i];
    const wadg_argument *given = arguments;
    while (given < arguments + argument_count && !wadg_is_named(given->name, wanted->name)) given++;
    WADG_CHECK_INPUT(given < arguments + argument_count && (given->buffer || !wanted->size),
                     "%s needs the %s '%s'", name, wanted->size ? "buffer" : "value", wanted->name);
    if (!wanted->size) {
      WADG_TRY(convert(set, wanted, given->value, &scalars[i], error));
      if (wadg_is_named(wanted->name, "first")) first = scalars[i].integer;
      WADG_CHECK_INPUT(first <= set->max_elements - scalars[0].integer,
                       "first + count passes the limit of %d elements", set->max_elements);
      values[i] = &scalars[i];
      continue;
    }
    const size_t needed = wadg_array_bytes(set, wanted, first, scalars[0].integer);
    WADG_CHECK_INPUT(given->buffer->device == program->device,
                     "the buffer '%s' belongs to another device", wanted->name);
    WADG_CHECK_INPUT(given->buffer->bytes >= needed, "%s needs %zu bytes in '%s', which has %zu",
                     name, needed, wanted->name, given->buffer->bytes);
    values[i] = given->buffer->memory;
  }
  if (!scalars[0].integer) return WADG_OK;
  return program->device->backend->launch(program, index, scalars[0].integer, values, error);
}
