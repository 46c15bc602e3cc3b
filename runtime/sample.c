#include "sample.h"

#include <math.h>

static double entry_of(const wadg_set *set, const argument_info *argument, const void *array,
                       size_t i) {
  if (argument->is_integer) return ((const int *)array)[i];
  return set->real_bytes == 4 ? ((const float *)array)[i] : ((const double *)array)[i];
}

static size_t bytes_of(const sample *data, const argument_info *argument) {
  return argument->size ? wadg_array_bytes(data->set, argument, 0, data->elements) : sizeof(double);
}

static wadg_status compute_expected(sample *data, const wadg_host *host, wadg_error *error) {
  const kernel_info *kernel = &data->set->kernels[data->kernel];
  void (*reference)(int, void *const *) =
      (void (*)(int, void *const *))wadg_host_function(host, "reference");
  WADG_CHECK_INPUT(reference, "%s has no reference function", data->set->name);
  for (int i = 0; i < kernel->argument_count; i++) {
    const size_t bytes = bytes_of(data, &kernel->arguments[i]);
    WADG_CHECK_MEMORY(data->expected[i] = wadg_allocate(bytes, 1));
    memcpy(data->expected[i], data->initial[i], bytes);
  }
  reference(data->kernel, data->expected);
  return WADG_OK;
}

wadg_status wadg_sample_create(wadg_device *device, const wadg_set *set, const wadg_host *host,
                               int index, int elements, bool for_checking, sample *data,
                               wadg_error *error) {
  const kernel_info *kernel = &set->kernels[index];
  *data = (sample){.set = set, .kernel = index, .elements = elements, .launches = 1};
  void (*fill)(int, int, void *const *) =
      (void (*)(int, int, void *const *))wadg_host_function(host, "sample");
  WADG_CHECK_INPUT(fill, "%s has no sample function", set->name);
  for (int i = 0; i < kernel->argument_count; i++)
    WADG_CHECK_MEMORY(data->initial[i] = wadg_allocate(bytes_of(data, &kernel->arguments[i]), 1));
  fill(index, elements, data->initial);
  if (for_checking) WADG_TRY(compute_expected(data, host, error));
  for (int i = 0; i < kernel->argument_count; i++) {
    const argument_info *argument = &kernel->arguments[i];
    data->arguments[i].name = argument->name;
    if (!argument->size) {
      data->arguments[i].value = entry_of(set, argument, data->initial[i], 0);
      continue;
    }
    WADG_TRY(
        wadg_buffer_create(device, bytes_of(data, argument), &data->arguments[i].buffer, error));
    if (for_checking) continue;
    WADG_TRY(wadg_buffer_write(data->arguments[i].buffer, 0, bytes_of(data, argument),
                               data->initial[i], error));
    free(data->initial[i]);
    data->initial[i] = NULL;
  }
  return WADG_OK;
}

void wadg_sample_destroy(sample *data) {
  for (int i = 0; i < MAX_ARGUMENTS; i++) {
    wadg_buffer_destroy(&data->arguments[i].buffer);
    free(data->initial[i]);
    free(data->expected[i]);
  }
  *data = (sample){0};
}

static wadg_status launch(sample *data, wadg_program *program, wadg_error *error) {
  const kernel_info *kernel = &data->set->kernels[data->kernel];
  return wadg_program_launch(program, kernel->name, kernel->argument_count, data->arguments, error);
}

/* Inputs are compared too, which catches a kernel that writes where it should not. */
static wadg_status compare(const sample *data, int index, wadg_error *error) {
  const wadg_set *set = data->set;
  const kernel_info *kernel = &set->kernels[data->kernel];
  const argument_info *argument = &kernel->arguments[index];
  const size_t bytes = bytes_of(data, argument);
  WADG_SCRATCH(char, found, bytes);
  WADG_TRY(wadg_buffer_read(data->arguments[index].buffer, 0, bytes, found, error));
  double difference = 0, largest = 0;
  for (size_t i = 0; i < bytes / wadg_scalar_bytes(set, argument); i++) {
    const double expected = entry_of(set, argument, data->expected[index], i),
                 value = entry_of(set, argument, found, i);
    difference =
        fmax(difference, isfinite(value) && isfinite(expected) ? fabs(value - expected) : INFINITY);
    largest = fmax(largest, fabs(expected));
  }
  const double tolerance = !argument->written ? 0 : set->real_bytes == 4 ? 1e-5 : 2e-13;
  WADG_REQUIRE(difference <= tolerance * largest, WADG_ERROR_NUMERICS,
               "%s differs from the reference by %.1e in '%s'", kernel->name, difference / largest,
               argument->name);
  return WADG_OK;
}

wadg_status wadg_sample_check(sample *data, wadg_program *program, wadg_error *error) {
  const kernel_info *kernel = &data->set->kernels[data->kernel];
  for (int i = 0; i < kernel->argument_count; i++)
    if (kernel->arguments[i].size)
      WADG_TRY(wadg_buffer_write(data->arguments[i].buffer, 0,
                                 bytes_of(data, &kernel->arguments[i]), data->initial[i], error));
  WADG_TRY(launch(data, program, error));
  for (int i = 0; i < kernel->argument_count; i++)
    if (kernel->arguments[i].size) WADG_TRY(compare(data, i, error));
  return WADG_OK;
}

wadg_status wadg_sample_time(sample *data, wadg_program *program, double *nanoseconds_per_element,
                             wadg_error *error) {
  double seconds = 0;
  WADG_TRY(wadg_timer_start(program->device, error));
  for (int i = 0; i < data->launches; i++) WADG_TRY(launch(data, program, error));
  WADG_TRY(wadg_timer_stop(program->device, &seconds, error));
  *nanoseconds_per_element = 1e9 * seconds / data->elements / data->launches;
  return WADG_OK;
}

wadg_status wadg_program_check(wadg_program *program, int elements, wadg_error *error) {
  WADG_CHECK_INPUT(elements >= 1 && elements <= program->set->max_elements,
                   "cannot check %d elements", elements);
  WADG_CLEANUP(wadg_host_destroy) wadg_host *host = NULL;
  WADG_TRY(wadg_host_create(program->device, program->set, &host, error));
  FOR_EACH_KERNEL (k, program->choice.kernels) {
    WADG_CLEANUP(wadg_sample_destroy) sample data = {0};
    WADG_TRY(
        wadg_sample_create(program->device, program->set, host, k, elements, true, &data, error));
    WADG_TRY(wadg_sample_check(&data, program, error));
  }
  return WADG_OK;
}
