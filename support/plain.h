/* Errors, allocation and strings in plain C99: all of support/ that the engine may use. */
#ifndef WADG_PLAIN_H
#define WADG_PLAIN_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wadg/status.h>

#ifdef __GNUC__
#define WADG_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define WADG_PRINTF(string, first)
#endif
/* Kernel sets also compile as C++, which converts no void pointer by itself. */
#ifdef __cplusplus
#define WADG_LIKE(pointer) (decltype(+(pointer)))
#else
#define WADG_LIKE(pointer)
#endif
#define WADG_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define WADG_MIN(a, b) ((a) < (b) ? (a) : (b))
#define WADG_MAX(a, b) ((a) > (b) ? (a) : (b))

/* As vsnprintf. The libraries define it to ignore the host's locale, which C99 cannot do. */
void wadg_print(char *text, size_t size, const char *format, va_list arguments);
/* Appends to a string in a buffer of `size` bytes, cutting what does not fit. */
void wadg_append(char *text, size_t size, const char *format, ...) WADG_PRINTF(3, 4);
void wadg_describe(wadg_error *error, const char *format, ...) WADG_PRINTF(2, 3);
/* Puts "context: " before the message. */
void wadg_add_context(wadg_error *error, const char *context);

/* These macros write to the `error` in scope. */
#define WADG_FAILURE(status, ...) (wadg_describe(error, __VA_ARGS__), (status))
#define WADG_TRY(call)                                                                             \
  do {                                                                                             \
    const wadg_status tried = (call);                                                              \
    if (tried != WADG_OK) return tried;                                                            \
  } while (0)
#define WADG_REQUIRE(condition, status, ...)                                                       \
  do {                                                                                             \
    if (!(condition)) return WADG_FAILURE(status, __VA_ARGS__);                                    \
  } while (0)
#define WADG_CHECK_INPUT(condition, ...) WADG_REQUIRE(condition, WADG_ERROR_INPUT, __VA_ARGS__)
#define WADG_CHECK_MEMORY(pointer) WADG_REQUIRE(pointer, WADG_ERROR_MEMORY, "out of memory")

/* Zeroed memory, or NULL if there is none or the size overflows. */
void *wadg_allocate(size_t count, size_t size);
/* Makes an array, given by its address, hold at least `count` items. Its capacity doubles. */
wadg_status wadg_reserve(void *array_address, size_t *capacity, size_t count, size_t size,
                         wadg_error *error);
#define WADG_ALLOCATE(pointer, count)                                                              \
  WADG_CHECK_MEMORY((pointer) =                                                                    \
                        WADG_LIKE(pointer) wadg_allocate((size_t)(count), sizeof *(pointer)))

/* The next value in [0, 1) of a seeded sequence that is the same on every platform. */
double wadg_random(uint64_t *state);

#endif
