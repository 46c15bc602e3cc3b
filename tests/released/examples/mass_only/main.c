/* A foreign nodal solver that takes only the weight-adjusted inverse mass kernel. It integrates
   M du/dt = -(u, v) on a ring of curved quadratic triangles, so u should decay as exp(-t). */
#include "mass.h"

#include <math.h>
#include <stdio.h>

enum { COUNT = 48, STEPS = 1000 }; /* COUNT is a whole number of blocks */

/* The solver's own quadratic Lagrange polynomial for a node. */
static double lagrange(const double *node, const double *point) {
  const double at[3] = {-(point[0] + point[1]) / 2, (1 + point[0]) / 2, (1 + point[1]) / 2};
  const double own[3] = {-(node[0] + node[1]) / 2, (1 + node[0]) / 2, (1 + node[1]) / 2};
  double value = 1;
  for (int v = 0; v < 3; v++)
    value *= own[v] > 0.75 ? at[v] * (2 * at[v] - 1) : own[v] > 0.25 ? 2 * at[v] : 1;
  return value;
}

/* The solver's own right-hand side, in the first of the kernel's fields. */
static void integrate(const double *u, const double *jacobian, double *moments) {
  for (int q = 0; q < MASS_NQ; q++) {
    double value = 0;
    for (int node = 0; node < MASS_NP; node++)
      value += u[node] * lagrange(mass_nodes[node], mass_quadrature_points[q]);
    for (int node = 0; node < MASS_NP; node++)
      moments[node] -= mass_quadrature_weights[q] * jacobian[q] * value *
                       lagrange(mass_nodes[node], mass_quadrature_points[q]);
  }
}

int main(void) {
  static mass_real weights[COUNT * MASS_WEIGHTS_SIZE], rhs[COUNT * MASS_FIELDS_SIZE],
      rate[COUNT * MASS_FIELDS_SIZE];
  static double jacobian[COUNT][MASS_NQ], start[COUNT][MASS_NP], u[COUNT][MASS_NP];
  for (int e = 0; e < COUNT; e++) {
    /* Polar coordinates: the radius runs along r and the angle along s, so J is the radius. */
    double ones[MASS_NQ];
    for (int q = 0; q < MASS_NQ; q++) {
      jacobian[e][q] = 1 + 0.1 * mass_quadrature_points[q][0];
      ones[q] = 1;
    }
    mass_weights(e, jacobian[e], ones, ones, weights);
    for (int node = 0; node < MASS_NP; node++)
      start[e][node] = u[e][node] = cos(0.1 * (e + mass_nodes[node][1]));
  }

  for (int step = 0; step < STEPS; step++) {
    for (int e = 0; e < COUNT; e++) {
      double moments[MASS_FIELDS * MASS_NP] = {0};
      integrate(u[e], jacobian[e], moments);
      mass_from_nodal_moments(e, moments, rhs);
    }
    if (mass_inverse_mass(COUNT, weights, rhs, rate) != 0) return 1;
    for (int e = 0; e < COUNT; e++) {
      double nodal[MASS_FIELDS * MASS_NP];
      mass_to_nodal(e, rate, nodal);
      for (int node = 0; node < MASS_NP; node++) u[e][node] += nodal[node] / STEPS;
    }
  }

  double squared = 0;
  for (int e = 0; e < COUNT; e++)
    for (int node = 0; node < MASS_NP; node++)
      squared += pow(u[e][node] - start[e][node] * exp(-1), 2) / (COUNT * MASS_NP);
  printf("root-mean-square error in u: %.2e\n", sqrt(squared));
  return sqrt(squared) < 3e-4 ? 0 : 1;
}
