/* What the C tests share. A test program that takes a back end reads it from its first argument. */
#ifndef WADG_TESTING_H
#define WADG_TESTING_H

#include "support.h"
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <wadg/numerics.h>
#include <wadg/solver.h>

#include <cmocka.h>

enum { SKIPPED = 77 };
extern wadg_error test_error;
extern const char *test_backend;

/* `call` ends with &test_error. */
#define EXPECT_OK(call)                                                                            \
  do {                                                                                             \
    if ((call) != WADG_OK) test_fails(__FILE__, __LINE__, "%s", test_error.message);               \
  } while (0)
#define EXPECT_FAILURE(call, status, words)                                                        \
  do {                                                                                             \
    const wadg_status found = (call);                                                              \
    if (found != (status) || !strstr(test_error.message, words))                                   \
      test_fails(__FILE__, __LINE__, "status %d: %s", found, found ? test_error.message : "");     \
  } while (0)
#define EXPECT_BETWEEN(value, lowest, highest)                                                     \
  do {                                                                                             \
    const double found = (value);                                                                  \
    if (!(found >= (lowest) && found <= (highest)))                                                \
      test_fails(__FILE__, __LINE__, "%s is %.6g, outside [%.6g, %.6g]", #value, found,            \
                 (double)(lowest), (double)(highest));                                             \
  } while (0)
#define EXPECT_NEAR(value, expected, tolerance)                                                    \
  EXPECT_BETWEEN(value, (expected) - (tolerance), (expected) + (tolerance))
#define TEST(name) static void name(void **state __attribute__((unused)))

_Noreturn void test_fails(const char *file, int line, const char *format, ...) WADG_PRINTF(3, 4);
/* Reads the back end, and exits with SKIPPED if it has no device. */
void test_start(int count, char **words);
wadg_device *test_device(wadg_device_options options);
wadg_set *test_set(wadg_request request);
/* The same, with the first `from` replaced in its kernels' source, or else in its tables. */
wadg_set *test_altered_set(wadg_request request, const char *from, const char *to);
wadg_mesh *test_reference_mesh(const char *name);
/* Untuned, in f64, strong-weak, upwind. */
wadg_method test_method(int order);
wadg_method test_piola_method(int order);
wadg_solver *test_solver(const wadg_problem *problem, wadg_method method);
/* All modes, in new memory; and back. */
double *test_read(wadg_solver *solver, const wadg_mesh *mesh, size_t *length);
void test_write(wadg_solver *solver, const double *modes);
double *test_randomise(wadg_solver *solver, const wadg_mesh *mesh, uint64_t seed, size_t *length);
double test_energy(wadg_solver *solver);
/* dE/dt over E and the spectral radius, of random fields. */
double test_energy_rate(wadg_solver *solver, const wadg_mesh *mesh, uint64_t seed);
/* From t = 0, in equal steps of at most `fraction` of the stable one. */
void test_advance(wadg_solver *solver, double end_time, double fraction);

/* A field from a plain function. */
typedef double test_function(const double *x, double t);
wadg_field test_field(test_function *function);

#endif
