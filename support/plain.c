#include "plain.h"

void wadg_describe(wadg_error *error, const char *format, ...) {
  if (!error) return;
  va_list arguments;
  va_start(arguments, format);
  wadg_print(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void wadg_add_context(wadg_error *error, const char *context) {
  if (!error) return;
  const wadg_error cause = *error;
  wadg_describe(error, "%s: %s", context, cause.message);
}

void *wadg_allocate(size_t count, size_t size) { return calloc(count ? count : 1, size); }

wadg_status wadg_reserve(void *array_address, size_t *capacity, size_t count, size_t size,
                         wadg_error *error) {
  if (count <= *capacity) return WADG_OK;
  const size_t larger = WADG_MAX(count, 2 * *capacity + 16);
  void *array = NULL;
  memcpy(&array, array_address, sizeof array);
  WADG_CHECK_MEMORY(larger <= SIZE_MAX / size && (array = realloc(array, larger * size)));
  memcpy(array_address, &array, sizeof array);
  *capacity = larger;
  return WADG_OK;
}

void wadg_append(char *text, size_t size, const char *format, ...) {
  const size_t used = strlen(text);
  va_list arguments;
  va_start(arguments, format);
  wadg_print(text + used, size - used, format, arguments);
  va_end(arguments);
}

double wadg_random(uint64_t *state) {
  uint64_t bits = *state += 0x9E3779B97F4A7C15U; /* SplitMix64 */
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}
