/* Coefficients are indexed by their lattice steps as digits. Once scaled by their multinomials,
   polynomials multiply by adding indices. */
#include "bernstein.h"

/* A coefficient of a derivative is the difference of two control points. */
typedef struct {
  int index, from, to;
  double multinomial, vector[3];
} slope_term;

/* A tetrahedron has the most nodes that are converted at once. The tensor shapes go line by line.
 */
enum {
  MOST_COUPLED =
      (WADG_MESH_MAX_ORDER + 1) * (WADG_MESH_MAX_ORDER + 2) * (WADG_MESH_MAX_ORDER + 3) / 6
};

struct bernstein {
  int dimension, order, nodes, slopes, span;
  int coupled; /* the size of `from_nodes` */
  double from_nodes[MOST_COUPLED][MOST_COUPLED];
  slope_term slope[3][MAX_NODES];
  double *multinomials, *product, *minor; /* `span` entries each */
};

static double factorial(int n) { return tgamma(n + 1); }

/* On a simplex of this total degree. With steps along the first axis alone, it is a binomial. */
static double multinomial(int degree, const int steps[3]) {
  return factorial(degree) / (factorial(steps[0]) * factorial(steps[1]) * factorial(steps[2])) /
         factorial(degree - steps[0] - steps[1] - steps[2]);
}

/* That of a term of the derivative along an axis. */
static double slope_multinomial(wadg_shape shape, int order, int axis, const int steps[3]) {
  if (!wadg_is_tensor(shape)) return multinomial(order - 1, steps);
  double product = 1;
  for (int d = 0; d < 3; d++) product *= multinomial(order - (d == axis), (int[3]){steps[d]});
  return product;
}

static double bernstein_value(int order, const int steps[3], const int at[3]) {
  double value = multinomial(order, steps);
  for (int d = 0; d < 3; d++) value *= pow((double)at[d] / order, steps[d]);
  return value * pow((double)(order - at[0] - at[1] - at[2]) / order,
                     order - steps[0] - steps[1] - steps[2]);
}

/* Gauss-Jordan elimination in place. This collocation matrix needs no pivoting. */
static void invert(int size, double matrix[MOST_COUPLED][MOST_COUPLED]) {
  for (int p = 0; p < size; p++) {
    const double pivot = matrix[p][p];
    matrix[p][p] = 1;
    for (int j = 0; j < size; j++) matrix[p][j] /= pivot;
    for (int i = 0; i < size; i++) {
      const double factor = matrix[i][p];
      if (i == p) continue;
      matrix[i][p] = 0;
      for (int j = 0; j < size; j++) matrix[i][j] -= factor * matrix[p][j];
    }
  }
}

/* sum += sign * (component i of one slope) * (component j of the next); component -1 is one. */
static void multiply_slopes(const bernstein *form, int i, int j, double sign, double *sum) {
  const slope_term *first = form->slope[0], *second = form->slope[1];
  for (int a = 0; a < form->slopes; a++) {
    const double left = sign * first[a].multinomial * (i < 0 ? 1 : first[a].vector[i]);
    for (int b = 0; b < form->slopes; b++)
      sum[first[a].index + second[b].index] +=
          left * second[b].multinomial * (j < 0 ? 1 : second[b].vector[j]);
  }
}

/* sum += minor * (component k of the third slope), or the minor itself in two dimensions. */
static void multiply_minor(const bernstein *form, int k, double *sum) {
  const slope_term *third = form->slope[2];
  for (int i = 0; i < form->span; i++) {
    if (form->minor[i] == 0) continue;
    if (form->dimension == 2) sum[i] += form->minor[i];
    for (int c = 0; form->dimension == 3 && c < form->slopes; c++)
      sum[i + third[c].index] +=
          form->minor[i] * third[c].multinomial * (k < 0 ? 1 : third[c].vector[k]);
    form->minor[i] = 0;
  }
}

wadg_status wadg_bernstein_create(wadg_shape shape, int order, bernstein **result,
                                  wadg_error *error) {
  WADG_CLEANUP(wadg_bernstein_destroy) bernstein *form = NULL;
  WADG_ALLOCATE(form, 1);
  int steps[MAX_NODES][3];
  const int dimension = form->dimension = wadg_topology_of(shape)->dimension,
            base = dimension * order;
  form->order = order;
  form->nodes = wadg_lattice_steps(shape, order, steps);
  form->span = dimension == 3 ? base * base * base : base * base;
  WADG_ALLOCATE(form->multinomials, 3 * form->span);
  form->product = form->multinomials + form->span;
  form->minor = form->product + form->span;
  form->coupled = wadg_is_tensor(shape) ? order + 1 : form->nodes;
  for (int i = 0; i < form->coupled; i++)
    for (int j = 0; j < form->coupled; j++)
      form->from_nodes[i][j] = bernstein_value(order, steps[j], steps[i]);
  invert(form->coupled, form->from_nodes);
  for (int axis = 0; axis < dimension; axis++) {
    form->slopes = 0;
    for (int node = 0; node < form->nodes; node++) {
      int lower[3] = {steps[node][0], steps[node][1], steps[node][2]};
      if (lower[axis]-- == 0) continue;
      form->slope[axis][form->slopes++] =
          (slope_term){lower[0] + base * (lower[1] + base * lower[2]),
                       wadg_lattice_index(shape, order, lower),
                       node,
                       slope_multinomial(shape, order, axis, lower),
                       {0}};
    }
  }
  multiply_slopes(form, -1, -1, 1, form->minor);
  multiply_minor(form, -1, form->multinomials);
  WADG_MOVE(*result, form);
  return WADG_OK;
}

void wadg_bernstein_destroy(bernstein **form) {
  if (*form) free((*form)->multinomials);
  free(*form);
  *form = NULL;
}

/* Turns the values that lie `stride` apart into control points. */
static void convert(const bernstein *form, int stride, double values[][3]) {
  double control[MOST_COUPLED][3];
  for (int i = 0; i < form->coupled; i++) {
    double sum[3] = {0};
    for (int j = 0; j < form->coupled; j++)
      for (int d = 0; d < 3; d++) sum[d] += form->from_nodes[i][j] * values[j * stride][d];
    memcpy(control[i], sum, sizeof sum);
  }
  for (int i = 0; i < form->coupled; i++) memcpy(values[i * stride], control[i], sizeof control[i]);
}

void wadg_bernstein_set(bernstein *form, const double *nodes) {
  const int dimension = form->dimension;
  double control[MAX_NODES][3];
  for (int i = 0; i < form->nodes; i++)
    for (int d = 0; d < 3; d++)
      control[i][d] = d < dimension ? nodes[i * dimension + d] - nodes[d] : 0;
  for (int stride = 1; stride < form->nodes; stride *= form->coupled)
    for (int block = 0; block < form->nodes; block += stride * form->coupled)
      for (int first = block; first < block + stride; first++)
        convert(form, stride, control + first);
  for (int axis = 0; axis < dimension; axis++)
    for (slope_term *term = form->slope[axis]; term < form->slope[axis] + form->slopes; term++)
      for (int d = 0; d < 3; d++)
        term->vector[d] = form->order * (control[term->to][d] - control[term->from][d]) / 2;
}

/* In the frame of the mean tangents, diagonally dominant coefficients give a positive J. */
bool wadg_bernstein_is_mild(const bernstein *form) {
  const int dimension = form->dimension;
  double mean[3][3] = {{0}}, inverse[3][3] = {{0}};
  for (int axis = 0; axis < dimension; axis++)
    for (int t = 0; t < form->slopes; t++)
      for (int d = 0; d < 3; d++) mean[axis][d] += form->slope[axis][t].vector[d];
  for (int d = 0; d < dimension; d++)
    wadg_decompose(dimension, mean, (double[]){d == 0, d == 1, d == 2}, inverse[d]);
  for (int axis = 0; axis < dimension; axis++)
    for (int t = 0; t < form->slopes; t++) {
      const double *v = form->slope[axis][t].vector;
      double margin = 0;
      for (int k = 0; k < dimension; k++) {
        const double component = v[0] * inverse[0][k] + v[1] * inverse[1][k] + v[2] * inverse[2][k];
        margin += k == axis ? component : -fabs(component);
      }
      if (!(margin * form->slopes > 1e-3)) return false;
    }
  return true;
}

jacobian_range wadg_bernstein_range(bernstein *form) {
  memset(form->product, 0, form->span * sizeof(double));
  for (int k = form->dimension == 3 ? 0 : 2; k < 3; k++) {
    multiply_slopes(form, (k + 1) % 3, (k + 2) % 3, 1, form->minor);
    multiply_slopes(form, (k + 2) % 3, (k + 1) % 3, -1, form->minor);
    multiply_minor(form, k, form->product);
  }
  jacobian_range range = {INFINITY, -INFINITY, 0};
  int count = 0;
  for (int i = 0; i < form->span; i++) {
    if (form->multinomials[i] == 0) continue;
    const double coefficient = form->product[i] / form->multinomials[i];
    range.lowest = WADG_MIN(range.lowest, coefficient);
    range.highest = WADG_MAX(range.highest, coefficient);
    range.mean += coefficient;
    count++;
  }
  range.mean /= count;
  return range;
}
