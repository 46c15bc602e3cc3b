/* Scoped memory, strings and the clock. */
#include "support.h"

#include <time.h>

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
