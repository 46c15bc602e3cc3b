/* Error messages, allocation, strings, the clock and seeded random numbers. */
#include "support.h"

#include <stdarg.h>
#include <time.h>

locale_t wadg_enter_c_locale(void) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return plain ? uselocale(plain) : plain;
}

void wadg_leave_c_locale(const locale_t *previous) {
  if (*previous) freelocale(uselocale(*previous));
}

void wadg_describe(wadg_error *error, const char *format, ...) {
  if (!error) return;
  WADG_C_LOCALE;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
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
  WADG_CHECK_MEMORY(array = reallocarray(array, larger, size));
  memcpy(array_address, &array, sizeof array);
  *capacity = larger;
  return WADG_OK;
}

void wadg_free_at(void *pointer_address) {
  void *pointer = NULL;
  memcpy(&pointer, pointer_address, sizeof pointer);
  free(pointer);
}

char *wadg_format(const char *format, ...) {
  char *text = NULL;
  WADG_C_LOCALE;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return length < 0 ? NULL : text;
}

void wadg_append(char *text, size_t size, const char *format, ...) {
  const size_t used = strlen(text);
  WADG_C_LOCALE;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + used, size - used, format, arguments);
  va_end(arguments);
}

wadg_status wadg_choose(const char *what, const char *value, const char *choices, int *index,
                        wadg_error *error) {
  const char *word = choices;
  for (int i = 0; *word; i++) {
    const size_t length = strcspn(word, "|");
    if (strlen(value) == length && strncmp(word, value, length) == 0) {
      if (index) *index = i;
      return WADG_OK;
    }
    word += length + (word[length] != '\0');
  }
  return WADG_FAILURE(WADG_ERROR_USAGE, "%s must be one of %s, not '%s'", what, choices, value);
}

double wadg_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wadg_random(uint64_t *state) {
  uint64_t bits = *state += 0x9E3779B97F4A7C15U; /* SplitMix64 */
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}
