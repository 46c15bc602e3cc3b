/* Each equation and form, with an exact mode of the unit cube or square. */
#ifndef WADG_TEST_SCHEMES_H
#define WADG_TEST_SCHEMES_H

#include "graded.h"

#define OF_POSITION(name, value)                                                                   \
  static double name(const double *x, double t) {                                                  \
    (void)x, (void)t;                                                                              \
    return value;                                                                                  \
  }

typedef struct {
  const char *name;
  test_function *value;
} named_function;

typedef struct {
  const char *equation, *form, *wall;
  named_function exact[4]; /* the last starts at zero, and is in the other block */
  wadg_load load;
} scheme;

enum { ACOUSTIC, ACOUSTIC_PIOLA, MAXWELL, MAXWELL_PIOLA, ELASTIC, SCHEMES };
extern const scheme schemes[SCHEMES];
/* Acoustics with the flow in block a, as a user might write it. */
extern const scheme flow_first;
enum { PLANE_SCHEMES = 3 };
extern const scheme plane_schemes[PLANE_SCHEMES];

wadg_method test_method_of(const scheme *of, int order);
/* Expects each exact field to converge at N + 1/2 or better, on a mesh of half the size. Without a
   medium, every value of the material is 1. */
void test_rate(const scheme *of, const wadg_quantities *medium, int order, const wadg_mesh *coarse,
               const wadg_mesh *fine);

#endif
