/* kappa_J, the constant of the weight-adjusted projection's error bound. The physical derivatives
   of J are collocated on nodes of degree 2N (at most 8, except on a quadrilateral). */
#include "sampling.h"
#include <wadg/solver.h>

enum { MAX_SIDE = 2 * WADG_MAX_ORDER + 1, MAX_GRID = WADG_MESH_MAX_NODES, MAX_INDICES = 220 };

typedef struct {
  wadg_shape shape;
  wadg_sampler grid;
  int sample_count;
  int side; /* of a hexahedron's grid, whose one `derivative` acts along lines; otherwise 0 */
  double *derivative[3], *to_samples; /* [node][node] and [node][sample] */
  double inverse[3][3][MAX_GRID];     /* dr_axis/dx_d at the nodes */
  double *samples, *maxima;
  int index; /* of the multi-index being visited */
} collocation;

static void release(collocation *self) {
  wadg_sampler_destroy(&self->grid);
  free(self->derivative[0]);
}

/* Polynomial i of the points x, or its slope, at t. */
static double lagrange(int count, const double *x, int i, double t, bool slope) {
  double value = 1, derivative = 0;
  for (int j = 0; j < count; j++) {
    if (j == i) continue;
    derivative = (derivative * (t - x[j]) + value) / (x[i] - x[j]);
    value *= (t - x[j]) / (x[i] - x[j]);
  }
  return slope ? derivative : value;
}

static wadg_status allocate(const wadg_mesh *mesh, int count, const double *nodes,
                            collocation *self, wadg_error *error) {
  WADG_ALLOCATE(self->derivative[0],
                (size_t)count * (3 * count + self->sample_count) + self->sample_count);
  for (int axis = 1; axis < 3; axis++)
    self->derivative[axis] = self->derivative[0] + axis * count * count;
  self->to_samples = self->derivative[2] + count * count;
  self->samples = self->to_samples + count * self->sample_count;
  return wadg_sampler_create(mesh, self->shape, count, nodes, NULL, &self->grid, error);
}

/* A Gauss-Lobatto grid, sampled at 3N+1 Gauss points in each direction. */
static wadg_status prepare_quadrilateral(const wadg_mesh *mesh, int order, collocation *self,
                                         wadg_error *error) {
  const int side = 2 * order + 1, count = side * side;
  double x[MAX_SIDE], nodes[MAX_GRID * 2];
  wadg_lobatto_points(side, x);
  for (int i = 0; i < count; i++)
    memcpy(nodes + 2 * i, (double[]){x[i % side], x[i / side]}, 2 * sizeof *x);
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(wadg_rule_create(WADG_QUAD, 6 * order + 1, &rule, error));
  self->sample_count = rule.count;
  WADG_TRY(allocate(mesh, count, nodes, self, error));
  for (int i = 0; i < count; i++) {
    for (int j = 0; j < 2 * count; j++) {
      const double *at = nodes + 2 * (j / 2);
      self->derivative[j % 2][i * count + j / 2] = lagrange(side, x, i % side, at[0], j % 2 == 0) *
                                                   lagrange(side, x, i / side, at[1], j % 2 == 1);
    }
    for (int q = 0; q < rule.count; q++)
      self->to_samples[i * rule.count + q] =
          lagrange(side, x, i % side, rule.points[2 * q], false) *
          lagrange(side, x, i / side, rule.points[2 * q + 1], false);
  }
  return WADG_OK;
}

/* A Gauss-Lobatto grid, whose points are the samples too. */
static wadg_status prepare_hexahedron(const wadg_mesh *mesh, int order, collocation *self,
                                      wadg_error *error) {
  const int degree = WADG_MIN(2 * order, WADG_MAX_ORDER), side = self->side = degree + 1;
  double x[MAX_SIDE], nodes[MAX_GRID * 3];
  wadg_lobatto_points(side, x);
  wadg_nodes(WADG_HEX, degree, nodes);
  WADG_ALLOCATE(self->derivative[0], side * side);
  for (int i = 0; i < side * side; i++)
    self->derivative[0][i] = lagrange(side, x, i % side, x[i / side], true);
  return wadg_sampler_create(mesh, self->shape, side * side * side, nodes, NULL, &self->grid,
                             error);
}

/* Warp & Blend nodes, which are the samples too. */
static wadg_status prepare_simplex(const wadg_mesh *mesh, int order, collocation *self,
                                   wadg_error *error) {
  const int degree = WADG_MIN(2 * order, WADG_MAX_ORDER),
            count = wadg_space_size(self->shape, degree);
  double nodes[MAX_MODES * 3], row[MAX_MODES];
  wadg_nodes(self->shape, degree, nodes);
  WADG_TRY(allocate(mesh, count, nodes, self, error));
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_TRY(wadg_basis_create(self->shape, degree, &basis, error));
  WADG_SCRATCH(double, inverse, count *count);
  WADG_SCRATCH(double, slopes, count *count);
  wadg_basis_evaluate(basis, count, nodes, WADG_VALUES, inverse);
  WADG_CHECK_MEMORY(wadg_invert_matrix(count, inverse) == WADG_OK);
  for (int axis = 0; axis < self->grid.dimension; axis++) {
    wadg_basis_evaluate(basis, count, nodes, axis, slopes);
    for (int j = 0; j < count; j++) {
      wadg_combine(count, count, inverse, slopes + j * count, row);
      for (int i = 0; i < count; i++) self->derivative[axis][i * count + j] = row[i];
    }
  }
  return WADG_OK;
}

static void invert_tangents(collocation *self) {
  const int n = self->grid.count;
  for (int q = 0; q < n; q++) {
    double t[3][3], cofactor[3][3], J = 0;
    for (int i = 0; i < 9; i++)
      t[i / 3][i % 3] = self->grid.dimension == 2 && i == 8 ? 1 : self->grid.tangent[i * n + q];
    for (int a = 0; a < 3; a++)
      for (int d = 0; d < 3; d++)
        cofactor[a][d] = t[(a + 1) % 3][(d + 1) % 3] * t[(a + 2) % 3][(d + 2) % 3] -
                         t[(a + 1) % 3][(d + 2) % 3] * t[(a + 2) % 3][(d + 1) % 3];
    for (int d = 0; d < 3; d++) J += t[0][d] * cofactor[0][d];
    for (int i = 0; i < 9; i++) self->inverse[i / 3][i % 3][q] = cofactor[i / 3][i % 3] / J;
  }
}

static double largest_sample(const collocation *self, const double *values, bool of_inverse) {
  const int count = self->sample_count ? self->sample_count : self->grid.count;
  if (self->sample_count)
    wadg_combine(self->grid.count, count, self->to_samples, values, self->samples);
  const double *samples = self->sample_count ? self->samples : values;
  double largest = 0;
  for (int q = 0; q < count; q++)
    largest = WADG_MAX(largest, of_inverse ? 1 / fabs(samples[q]) : fabs(samples[q]));
  return largest;
}

static void differentiate(const collocation *self, int axis, const double *values, double *slopes) {
  const int n = self->grid.count, side = self->side;
  if (!side) {
    wadg_combine(n, n, self->derivative[axis], values, slopes);
    return;
  }
  const int stride = axis == 0 ? 1 : axis == 1 ? side : side * side;
  for (int block = 0; block < n; block += stride * side)
    for (int i = 0; i < side; i++) {
      const double *row = self->derivative[0] + i * side;
      if (axis == 0)
        slopes[block + i] = wadg_dot(side, row, values + block);
      else
        wadg_combine(side, stride, values + block, row, slopes + block + i * stride);
    }
}

/* Visits each multi-index once, by never differentiating along an earlier axis. */
static double sum_derivatives(collocation *self, const double *values, int first_axis,
                              int remaining) {
  const int n = self->grid.count, dimension = self->grid.dimension, index = self->index++;
  double sum = largest_sample(self, values, false), reference[3][MAX_GRID], physical[MAX_GRID];
  self->maxima[index] = fmax(self->maxima[index], sum);
  if (!remaining) return sum;
  for (int axis = 0; axis < dimension; axis++) differentiate(self, axis, values, reference[axis]);
  for (int d = first_axis; d < dimension; d++) {
    memset(physical, 0, n * sizeof *physical);
    for (int axis = 0; axis < dimension; axis++)
      for (int q = 0; q < n; q++) physical[q] += self->inverse[axis][d][q] * reference[axis][q];
    sum += sum_derivatives(self, physical, d, remaining - 1);
  }
  return sum;
}

/* The largest, over the elements, of 1/|J| and of each derivative of J. */
typedef struct {
  double inverse, derivatives[MAX_INDICES];
} extremes;

static wadg_status measure_shape(const wadg_mesh *mesh, wadg_shape shape, int order, double *each,
                                 extremes *largest, wadg_error *error) {
  WADG_CLEANUP(release) collocation self = {.shape = shape, .maxima = largest->derivatives};
  WADG_TRY((shape == WADG_QUAD  ? prepare_quadrilateral
            : shape == WADG_HEX ? prepare_hexahedron
                                : prepare_simplex)(mesh, order, &self, error));
  for (int e = 0; e < mesh->element_count; e++) {
    if (wadg_element_shape(mesh, e) != shape) continue;
    wadg_sampler_place(&self.grid, e, true);
    const bool curved = mesh->curved[e] >= 0;
    if (curved) invert_tangents(&self);
    const double inverse = largest_sample(&self, self.grid.jacobian, true);
    self.index = 0;
    each[e] = inverse * sum_derivatives(&self, self.grid.jacobian, 0, curved ? order + 1 : 0);
    largest->inverse = fmax(largest->inverse, inverse);
  }
  return WADG_OK;
}

wadg_status wadg_mesh_kappa(const wadg_mesh *mesh, int order, double *each, double *overall,
                            wadg_error *error) {
  WADG_CHECK_INPUT(order >= 1 && order <= WADG_MAX_ORDER, "the order must be 1 to %d, not %d",
                   WADG_MAX_ORDER, order);
  extremes largest = {0};
  WADG_TRY(measure_shape(mesh, mesh->shape, order, each, &largest, error));
  if (mesh->shapes)
    WADG_TRY(measure_shape(mesh, wadg_simplex_of(mesh->shape), order, each, &largest, error));
  *overall = 0;
  for (int i = 0; i < MAX_INDICES; i++) *overall += largest.inverse * largest.derivatives[i];
  return WADG_OK;
}
