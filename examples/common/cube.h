/* Stands in for your own solver's mesh: a standing wave in the unit cube, on curved tetrahedra.
   It fills host arrays for the kernel set "wave", whatever its target. */
#ifndef CUBE_H
#define CUBE_H

#include "wave.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 3, COUNT = 6 * CELLS * CELLS * CELLS, STEPS = 100, STAGES = WAVE_CLASSIC_STAGES };
static const double PI = 3.14159265358979323846, DT = 0.002;

enum { METRIC, NORMALS, COEFFICIENTS, WEIGHTS, FIELDS, RESIDUAL, TRACES, NEW_TRACES, ARRAYS };
typedef struct {
  wave_real *arrays[ARRAYS];
  size_t bytes[ARRAYS];
  int vertices[COUNT * 4], neighbors[COUNT * WAVE_NEIGHBORS_SIZE];
} cube;

static double exact_pressure(const double *x, double t) {
  return sin(PI * x[0]) * sin(PI * x[1]) * sin(PI * x[2]) * cos(PI * sqrt(3.0) * t);
}

/* Where an element puts a reference point. The bend leaves the walls flat. */
static void position(const cube *mesh, int element, const double *point, double *x) {
  const double shares[4] = {-(1 + point[0] + point[1] + point[2]) / 2, (1 + point[0]) / 2,
                            (1 + point[1]) / 2, (1 + point[2]) / 2};
  x[0] = x[1] = x[2] = 0;
  for (int v = 0; v < 4; v++)
    for (int d = 0, rest = mesh->vertices[4 * element + v]; d < 3; d++, rest /= CELLS + 1)
      x[d] += shares[v] * (rest % (CELLS + 1)) / CELLS;
  x[0] += 0.05 * sin(PI * x[0]) * cos(2 * x[1] + x[2]);
}

static int set_up_element(cube *mesh, int e) {
  double nodes[WAVE_NG * 3], jacobian[WAVE_NQ], ones[WAVE_NQ], nodal[WAVE_FIELDS * WAVE_NP] = {0};
  for (int node = 0; node < WAVE_NG; node++)
    position(mesh, e, wave_geometry_nodes[node], nodes + 3 * node);
  if (wave_curved_geometry(e, nodes, mesh->arrays[METRIC], mesh->arrays[NORMALS], jacobian) != 0)
    return -1;
  for (int q = 0; q < WAVE_NQ; q++) ones[q] = 1;
  wave_weights(e, jacobian, ones, ones, mesh->arrays[WEIGHTS]); /* rho = c = 1 */
  for (int face = 0; face < WAVE_FACES; face++) {
    const double impedance_across =
        mesh->neighbors[e * WAVE_FACES + face] < 0 ? 0 : 1; /* p = 0 on walls */
    wave_face_coefficients(e, face, 1, impedance_across, 1, mesh->arrays[COEFFICIENTS]);
  }
  for (int node = 0; node < WAVE_NP; node++) {
    double x[3];
    position(mesh, e, wave_nodes[node], x);
    nodal[node] = exact_pressure(x, 0);
  }
  wave_from_nodal(e, nodal, mesh->arrays[FIELDS]);
  return 0;
}

/* Returns 0, or -1 on failure. */
static int cube_create(cube *mesh) {
  static const int sizes[ARRAYS] = {
      WAVE_CURVED_METRIC_SIZE, WAVE_CURVED_NORMALS_SIZE, WAVE_COEFFICIENTS_SIZE, WAVE_WEIGHTS_SIZE,
      WAVE_FIELDS_SIZE,        WAVE_FIELDS_SIZE,         WAVE_TRACES_SIZE,       WAVE_TRACES_SIZE};
  static const int steps[3] = {1, CELLS + 1, (CELLS + 1) * (CELLS + 1)};
  for (int a = 0; a < ARRAYS; a++) {
    mesh->bytes[a] = wave_length(COUNT, sizes[a]) * sizeof(wave_real);
    mesh->arrays[a] = (wave_real *)calloc(mesh->bytes[a], 1);
    if (!mesh->arrays[a]) return -1;
  }
  /* Each of a cell's six tetrahedra walks along the axes in its own order. */
  for (int e = 0; e < COUNT; e++) {
    int *vertex = mesh->vertices + 4 * e;
    vertex[0] = e / 6 % CELLS * steps[0] + e / 6 / CELLS % CELLS * steps[1] +
                e / 6 / CELLS / CELLS * steps[2];
    for (int v = 0; v < 3; v++) vertex[v + 1] = vertex[v] + steps[(e + v * (1 + e % 6 / 3)) % 3];
  }
  if (wave_connect(COUNT, mesh->vertices, mesh->neighbors) != 0) return -1;
  for (int e = 0; e < COUNT; e++)
    if (set_up_element(mesh, e) != 0) return -1;
  return 0;
}

/* Prints the error after STEPS steps, frees the arrays, and returns the program's exit status. */
static int cube_finish(cube *mesh) {
  double worst = 0;
  for (int e = 0; e < COUNT; e++) {
    double nodal[WAVE_FIELDS * WAVE_NP], x[3];
    wave_to_nodal(e, mesh->arrays[FIELDS], nodal);
    for (int node = 0; node < WAVE_NP; node++) {
      position(mesh, e, wave_nodes[node], x);
      const double error = fabs(nodal[node] - exact_pressure(x, STEPS * DT));
      if (error > worst || isnan(error)) worst = error;
    }
  }
  for (int a = 0; a < ARRAYS; a++) free(mesh->arrays[a]);
  printf("largest error in p: %.2e\n", worst);
  return worst < 3e-3 ? 0 : 1;
}

#endif
