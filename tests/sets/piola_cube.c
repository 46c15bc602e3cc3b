/* Drives the Piola set "piola" through its header alone, on a bent cube or square with a varying
   material. The elements' vertices are shuffled, so that some are mirror images and faces meet in
   every orientation. It knows acoustics and Maxwell's equations by their fields' names, in either
   block, and prints what the spec judges. */
#include "piola.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { D = PIOLA_DIMENSION, CORNERS = D + 1, FIELDS = PIOLA_FIELDS, NP = PIOLA_NP };
enum { CELLS = 2, PER_CELL = D * (D - 1), COUNT = PER_CELL << D, SIZE = PIOLA_FIELDS_SIZE };
enum { PADDED = (COUNT + PIOLA_LANES - 1) / PIOLA_LANES * PIOLA_LANES };
static const double PI = 3.14159265358979323846, STEP = 1e-5;

static int vertices[COUNT * CORNERS], neighbors[COUNT * CORNERS];
static double mappings[COUNT][PIOLA_MAPPING_SIZE];
static double coefficients[PADDED * PIOLA_COEFFICIENTS_SIZE], weights[PADDED * PIOLA_WEIGHTS_SIZE];
static double fields[PADDED * SIZE], rhs[PADDED * SIZE], rate[PADDED * SIZE];
static double traces[COUNT * PIOLA_TRACES_SIZE];

static void position(int element, const double *point, double *x) {
  double shares[4] = {1};
  for (int d = 0; d < D; d++) shares[0] -= shares[1 + d] = (1 + point[d]) / 2;
  x[0] = x[1] = x[2] = 0;
  for (int v = 0; v < CORNERS; v++)
    for (int d = 0, rest = vertices[CORNERS * element + v]; d < D; d++, rest /= CELLS + 1)
      x[d] += shares[v] * (rest % (CELLS + 1)) / CELLS;
  x[1] += 0.05 * sin(PI * x[1]) * cos(2 * x[0] + x[2]);
}

/* rho and c, or epsilon and mu. */
static double first_material(const double *x) { return 2 + 0.5 * x[0] - 0.3 * x[2]; }
static double second_material(const double *x) { return 1 + 0.2 * x[1]; }

/* Fields that suit walls which hold u or H. */
static double field_at(char letter, int axis, const double *x) {
  if (letter == 'p' || letter == 'E') return cos(x[0] + (0.5 - axis) * x[1] - x[2] + axis);
  double value = letter == 'u' ? axis + 1 : 4 + 2 * axis;
  for (int d = 0; d < D; d++) value *= (d == axis) == (letter == 'u') ? x[d] * (1 - x[d]) : 1;
  return value;
}

static double slope(char letter, int axis, int along, const double *x) {
  double ahead[3] = {x[0], x[1], x[2]}, behind[3] = {x[0], x[1], x[2]};
  ahead[along] += STEP, behind[along] -= STEP;
  return along < D ? (field_at(letter, axis, ahead) - field_at(letter, axis, behind)) / (2 * STEP)
                   : 0;
}

static double curl(char letter, int i, const double *x) {
  return slope(letter, (i + 2) % 3, (i + 1) % 3, x) - slope(letter, (i + 1) % 3, (i + 2) % 3, x);
}

static double rate_at(char letter, int axis, const double *x) {
  const double first = first_material(x), second = second_material(x);
  if (letter == 'E') return curl('H', axis, x) / first;
  if (letter == 'H') return -curl('E', axis, x) / second;
  if (letter == 'u') return -slope('p', 0, axis, x) / first;
  return -first * second * second *
         (slope('u', 0, 0, x) + slope('u', 1, 1, x) + slope('u', 2, 2, x));
}

static void at_nodes(int e, double *values, double *rates) {
  for (int i = 0; i < SIZE; i++) {
    const char *name = piola_name("fields", i / NP);
    const int axis = name[1] ? name[1] - 'x' : 0;
    double x[3];
    position(e, piola_nodes[i % NP], x);
    values[i] = field_at(name[0], axis, x), rates[i] = rate_at(name[0], axis, x);
  }
}

static void set_up(int e, double tau) {
  double nodes[PIOLA_NG * D], jacobian[PIOLA_NQ], points[PIOLA_NQ * D], x[3] = {0};
  double first[PIOLA_NQ], second[PIOLA_NQ];
  for (int node = 0; node < PIOLA_NG; node++) {
    position(e, piola_geometry_nodes[node], x);
    memcpy(nodes + D * node, x, sizeof(double) * D);
  }
  if (piola_curved_geometry(nodes, mappings[e], jacobian) != 0) exit(1);
  piola_quadrature_positions(nodes, points);
  for (int q = 0; q < PIOLA_NQ; q++) {
    memcpy(x, points + D * q, sizeof(double) * D);
    first[q] = first_material(x), second[q] = second_material(x);
  }
  piola_weights(e, mappings[e], first, second, weights);
  const double wall = strchr("uH", *piola_name("fields", 0)) ? 0 : INFINITY;
  for (int face = 0; face < CORNERS; face++) {
    const int link = neighbors[CORNERS * e + face];
    const double own = 1 + e % 5, other = link < 0 ? wall : 1 + link / 8 / CORNERS % 5;
#ifdef ANY_TAU
    piola_face_coefficients(e, mappings[e], face, own, other, tau, coefficients);
#else
    if (piola_mapped_coefficients(e, mappings[e], face, own, other, tau, coefficients)) exit(2);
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

/* How far the kernels' fields at a point are from the physical ones, by the rule that the header
   states for the list "mappings". It is in a form that needs no inverse of F. */
static double rule_error(int e, int *is_mirrored) {
  const double point[3] = {-0.6, -0.3, -0.5};
  double F[3][3] = {[2] = {0, 0, 1}}, basis[NP], held[FIELDS] = {0}, physical[FIELDS], worst = 0;
  for (int i = 0; i < D; i++) {
    double moved[2][3] = {{0}}, x[2][3];
    for (int d = 0; d < 2 * D; d++)
      moved[d / D][d % D] = point[d % D] + (d < D ? STEP : -STEP) * piola_axes[i][d % D];
    position(e, moved[0], x[0]), position(e, moved[1], x[1]);
    for (int d = 0; d < D; d++) F[d][i] = (x[0][d] - x[1][d]) / (2 * STEP);
  }
  double J = 0;
  for (int j = 0; j < 3; j++)
    J += F[0][j] * (F[1][(j + 1) % 3] * F[2][(j + 2) % 3] - F[1][(j + 2) % 3] * F[2][(j + 1) % 3]);
  *is_mirrored = J < 0;
  piola_basis(point, basis);
  for (int i = 0; i < SIZE; i++)
    held[i % FIELDS] += basis[i / FIELDS] * fields[piola_index(e, i, SIZE)];
  piola_evaluate(e, mappings[e], fields, point, physical);
  for (int f = 0; f < FIELDS; f++) {
    const char *mapping = piola_name("mappings", f);
    const int first = f < PIOLA_BLOCK_A ? 0 : PIOLA_BLOCK_A, i = f - first;
    const int is_last = first || !*piola_name("mappings", PIOLA_BLOCK_A);
    double gap = physical[f] - held[f];
    if (strcmp(mapping, "contravariant") == 0) {
      gap = physical[f];
      for (int j = 0; j < D; j++) gap -= F[i][j] * held[first + j] / fabs(J);
    } else if (strcmp(mapping, "covariant") == 0) {
      gap = is_last && J < 0 ? -held[f] : held[f];
      for (int j = 0; j < D; j++) gap -= F[j][i] * physical[first + j];
    }
    worst = fmax(worst, fabs(gap));
  }
  return worst;
}

static void make_elements(void) {
  static const int steps[3] = {1, CELLS + 1, (CELLS + 1) * (CELLS + 1)};
  unsigned seed = 1;
  for (int e = 0; e < COUNT; e++) {
    int *vertex = vertices + CORNERS * e;
    for (int d = 0, rest = e / PER_CELL; d < D; d++, rest /= CELLS)
      vertex[0] += rest % CELLS * steps[d];
    for (int v = 0; v < D; v++)
      vertex[v + 1] = vertex[v] + steps[(e + v * (1 + e % PER_CELL / 3)) % D];
    for (int v = D; v > 0; v--) {
      seed = seed * 1664525U + 1013904223U;
      const int other = (int)(seed >> 16) % (v + 1), kept = vertex[v];
      vertex[v] = vertex[other], vertex[other] = kept;
    }
  }
}

int main(int count, char **words) {
  make_elements();
  if (count != 2 || piola_connect(COUNT, vertices, neighbors) != 0) return 1;
  int orientations = 0, mirrored = 0;
  for (int i = 0; i < COUNT * CORNERS; i++)
    orientations |= neighbors[i] < 0 ? 0 : 1 << neighbors[i] % 8;
  if (orientations != (1 << PIOLA_ORIENTATIONS) - 1) return 1;
  for (int e = 0; e < COUNT; e++) set_up(e, strtod(words[1], NULL));
  const double energy = energy_rate();

  double values[SIZE], rates[SIZE], found[SIZE], none[SIZE] = {0};
  double round_trip = 0, rate_error = 0, largest_rate = 0, duality = 0, rule = 0;
  for (int e = 0; e < COUNT; e++) {
    int is_mirrored = 0;
    at_nodes(e, values, rates);
    piola_from_nodal(e, mappings[e], values, fields);
    rule = fmax(rule, rule_error(e, &is_mirrored));
    mirrored += is_mirrored;
  }
  find_rhs();
  for (int e = 0; e < COUNT; e++) {
    at_nodes(e, values, rates);
    piola_to_nodal(e, mappings[e], fields, found);
    round_trip = largest_gap(found, values, round_trip);
    piola_to_nodal(e, mappings[e], rate, found);
    rate_error = largest_gap(found, rates, rate_error);
    largest_rate = largest_gap(rates, none, largest_rate);
    /* Any moments do the same work on the fields in both representations. */
    piola_from_nodal_moments(e, mappings[e], rates, rhs);
    double work = 0;
    for (int i = 0; i < SIZE; i++)
      work += rates[i] * values[i] - rhs[piola_index(e, i, SIZE)] * fields[piola_index(e, i, SIZE)];
    duality += fabs(work);
  }
  printf("{\"mirrored\": %g, \"energy_rate\": %g, \"round_trip\": %g, \"rate_error\": %g, "
         "\"duality\": %g, \"rule_error\": %g}\n",
         (double)mirrored / COUNT, energy, round_trip, rate_error / largest_rate, duality, rule);
  return 0;
}
