/* Drives the Piola set "piola" through its header alone, on a bent cube with a varying material.
   Half of the tetrahedra are mirror images of the others. It prints what the spec judges. */
#include "piola.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 2, COUNT = 6 * CELLS * CELLS * CELLS, NP = PIOLA_NP, SIZE = PIOLA_FIELDS_SIZE };
enum { PADDED = (COUNT + PIOLA_LANES - 1) / PIOLA_LANES * PIOLA_LANES };
static const double PI = 3.14159265358979323846;

static int vertices[COUNT * 4], neighbors[COUNT * 4];
static double mappings[COUNT][PIOLA_MAPPING_SIZE];
static double coefficients[PADDED * PIOLA_COEFFICIENTS_SIZE], weights[PADDED * PIOLA_WEIGHTS_SIZE];
static double fields[PADDED * SIZE], rhs[PADDED * SIZE], rate[PADDED * SIZE];
static double traces[COUNT * PIOLA_TRACES_SIZE];

static void position(int element, const double *point, double *x) {
  const double shares[4] = {-(1 + point[0] + point[1] + point[2]) / 2, (1 + point[0]) / 2,
                            (1 + point[1]) / 2, (1 + point[2]) / 2};
  x[0] = x[1] = x[2] = 0;
  for (int v = 0; v < 4; v++)
    for (int d = 0, rest = vertices[4 * element + v]; d < 3; d++, rest /= CELLS + 1)
      x[d] += shares[v] * (rest % (CELLS + 1)) / CELLS;
  x[1] += 0.05 * sin(PI * x[1]) * cos(2 * x[0] + x[2]);
}

static double density(const double *x) { return 2 + 0.5 * x[0] - 0.3 * x[2]; }
static double speed(const double *x) { return 1 + 0.2 * x[1]; }

/* Fields that rigid walls suit, and their rate of change. */
static void smooth_fields(const double *x, double *values, double *rates) {
  values[0] = cos(x[0] + 0.5 * x[1] - x[2]);
  rates[0] = 0;
  for (int d = 0; d < 3; d++) {
    values[1 + d] = (d + 1) * x[d] * (1 - x[d]);
    rates[0] -= density(x) * speed(x) * speed(x) * (d + 1) * (1 - 2 * x[d]);
    rates[1 + d] = sin(x[0] + 0.5 * x[1] - x[2]) * (d == 0 ? 1 : d == 1 ? 0.5 : -1) / density(x);
  }
}

static void at_nodes(int e, double *values, double *rates) {
  for (int node = 0; node < NP; node++) {
    double x[3], value[4], change[4];
    position(e, piola_nodes[node], x);
    smooth_fields(x, value, change);
    for (int f = 0; f < 4; f++) values[f * NP + node] = value[f], rates[f * NP + node] = change[f];
  }
}

static void set_up(int e, double tau) {
  double nodes[PIOLA_NG * 3], jacobian[PIOLA_NQ], x[PIOLA_NQ * 3], rho[PIOLA_NQ], c[PIOLA_NQ];
  for (int node = 0; node < PIOLA_NG; node++)
    position(e, piola_geometry_nodes[node], nodes + 3 * node);
  if (piola_curved_geometry(nodes, mappings[e], jacobian) != 0) exit(1);
  piola_quadrature_positions(nodes, x);
  for (int q = 0; q < PIOLA_NQ; q++) rho[q] = density(x + 3 * q), c[q] = speed(x + 3 * q);
  piola_weights(e, mappings[e], rho, c, weights);
  for (int face = 0; face < 4; face++) {
    const int link = neighbors[4 * e + face];
    const double own = 1 + e % 5, other = link < 0 ? INFINITY : 1 + link / 32 % 5;
#ifdef ANY_TAU
    piola_face_coefficients(e, mappings[e], face, own, other, tau, coefficients);
#else
    (void)tau;
    piola_face_coefficients(e, mappings[e], face, own, other, coefficients);
#endif
  }
}

static void find_rhs(void) {
  if (piola_trace_curved(COUNT, 0, coefficients, fields, traces) ||
      piola_volume_curved(COUNT, fields, rhs) ||
      piola_surface_curved(COUNT, 0, coefficients, neighbors, traces, rhs) ||
      piola_inverse_mass(COUNT, weights, rhs, rate))
    exit(1);
}

/* The rate of change of the energy of random fields, over the sum of its terms' sizes. */
static double energy_rate(void) {
  unsigned seed = 1;
  for (int i = 0; i < COUNT * SIZE; i++, seed = seed * 1664525U + 1013904223U)
    fields[piola_index(i / SIZE, i % SIZE, SIZE)] = seed / 4294967296.0 - 0.5;
  find_rhs();
  double sum = 0, size = 0;
  for (int i = 0; i < PADDED * SIZE; i++)
    sum += fields[i] * rhs[i], size += fabs(fields[i] * rhs[i]);
  return sum / size;
}

static double largest_gap(const double *a, const double *b, double so_far) {
  for (int i = 0; i < SIZE; i++) so_far = fabs(a[i] - b[i]) <= so_far ? so_far : fabs(a[i] - b[i]);
  return so_far;
}

int main(int count, char **words) {
  static const int steps[3] = {1, CELLS + 1, (CELLS + 1) * (CELLS + 1)};
  for (int e = 0; e < COUNT; e++) {
    int *vertex = vertices + 4 * e;
    for (int d = 0, rest = e / 6; d < 3; d++, rest /= CELLS) vertex[0] += rest % CELLS * steps[d];
    for (int v = 0; v < 3; v++) vertex[v + 1] = vertex[v] + steps[(e + v * (1 + e % 6 / 3)) % 3];
  }
  if (count != 2 || piola_connect(COUNT, vertices, neighbors) != 0) return 1;
  int mirrored = 0;
  for (int i = 0; i < COUNT * 4; i++) mirrored += neighbors[i] >= 0 && neighbors[i] % 8 < 3;
  for (int e = 0; e < COUNT; e++) set_up(e, strtod(words[1], NULL));
  const double energy = energy_rate();

  double values[SIZE], rates[SIZE], found[SIZE], round_trip = 0, rate_error = 0, duality = 0;
  for (int e = 0; e < COUNT; e++) {
    at_nodes(e, values, rates);
    piola_from_nodal(e, mappings[e], values, fields);
  }
  find_rhs();
  for (int e = 0; e < COUNT; e++) {
    at_nodes(e, values, rates);
    piola_to_nodal(e, mappings[e], fields, found);
    round_trip = largest_gap(found, values, round_trip);
    piola_to_nodal(e, mappings[e], rate, found);
    rate_error = largest_gap(found, rates, rate_error);
    /* Any moments do the same work on the fields in both representations. */
    piola_from_nodal_moments(e, mappings[e], rates, rhs);
    double work = 0;
    for (int i = 0; i < SIZE; i++)
      work += rates[i] * values[i] - rhs[piola_index(e, i, SIZE)] * fields[piola_index(e, i, SIZE)];
    duality += fabs(work);
  }
  printf("{\"mirrored\": %d, \"energy_rate\": %g, \"round_trip\": %g, \"rate_error\": %g, "
         "\"duality\": %g}\n",
         mirrored, energy, round_trip, rate_error, duality);
  return 0;
}
