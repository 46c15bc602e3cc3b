/* Symmetric rules of any degree, as products of Gauss rules. */
#include "internal.h"

#include <gsl/gsl_integration.h>

void wadg_gauss(int count, int power, double *points, double *weights) {
  gsl_integration_fixed_workspace *rule =
      gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, count, -1, 1, power, power);
  const double *x = gsl_integration_fixed_nodes(rule), *w = gsl_integration_fixed_weights(rule);
  /* Averaging with the mirror image makes the symmetry exact. */
  for (int i = 0; i < count; i++) {
    points[i] = (x[i] - x[count - 1 - i]) / 2;
    weights[i] = (w[i] + w[count - 1 - i]) / 2;
  }
  gsl_integration_fixed_free(rule);
}

static void add_point(wadg_shape shape, const int *vertices, const double *shares, double weight,
                      wadg_rule *rule) {
  wadg_blend_vertices(shape, wadg_topology_of(shape)->vertices, vertices, shares,
                      rule->points + rule->count * rule->dimension);
  rule->weights[rule->count++] = weight;
}

/* Joins a point of edge 01 to a point of edge 23. */
static void fill_tetrahedron(int n, const double *x, const double *w, wadg_rule *rule) {
  double t[MAX_LINE_POINTS], t_weights[MAX_LINE_POINTS];
  wadg_gauss(n, 1, t, t_weights);
  for (int k = 0; k < n; k++)
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) {
        const double near = (1 - t[k]) / 4, far = (1 + t[k]) / 4;
        const double shares[4] = {near * (1 - x[i]), near * (1 + x[i]), far * (1 - x[j]),
                                  far * (1 + x[j])};
        add_point(WADG_TET, NULL, shares, w[i] * w[j] * t_weights[k] / 4, rule);
      }
}

/* Covers the triangle with three kites, each from a vertex to the centroid. */
static void fill_triangle(int n, const double *x, const double *w, wadg_rule *rule) {
  for (int corner = 0; corner < 3; corner++)
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) {
        const double a = (1 + x[i]) / 2, b = (1 + x[j]) / 2;
        const double next = a / 2 - a * b / 6, last = b / 2 - a * b / 6;
        add_point(WADG_TRI, (int[]){corner, (corner + 1) % 3, (corner + 2) % 3},
                  (double[]){1 - next - last, next, last}, w[i] * w[j] * (3 - a - b) / 12, rule);
      }
}

void wadg_tensor_points(int dimension, int n, const double *line, double *points) {
  for (int q = 0; q < (dimension == 3 ? n * n * n : n * n); q++)
    for (int d = 0, rest = q; d < dimension; d++, rest /= n) *points++ = line[rest % n];
}

static void fill_tensor(int layers, int n, const double *x, const double *w, wadg_rule *rule) {
  wadg_tensor_points(rule->dimension, n, x, rule->points);
  for (int k = 0; k < layers; k++)
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++)
        rule->weights[rule->count++] = w[i] * w[j] * (rule->dimension == 3 ? w[k] : 1);
}

wadg_status wadg_product_rule(wadg_shape shape, int degree, wadg_rule *rule, wadg_error *error) {
  /* A kite's Jacobian costs one degree. */
  const int n = (degree + (shape == WADG_TRI)) / 2 + 1;
  const int layers = shape == WADG_TET || shape == WADG_HEX ? n : shape == WADG_TRI ? 3 : 1;
  WADG_TRY(wadg_rule_allocate(layers * n * n, wadg_topology_of(shape)->dimension, rule, error));
  double x[MAX_LINE_POINTS] = {0}, w[MAX_LINE_POINTS];
  wadg_gauss(n, 0, x, w);
  if (shape == WADG_TET) fill_tetrahedron(n, x, w, rule);
  if (shape == WADG_TRI) fill_triangle(n, x, w, rule);
  if (wadg_is_tensor(shape)) fill_tensor(layers, n, x, w, rule);
  return WADG_OK;
}
