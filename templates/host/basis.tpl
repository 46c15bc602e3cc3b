/* ---- The basis, by recurrences ---- */

enum { TOP_ORDER = ${math.max(order, geometry_order)}, TOP_MODES = ${math.max(Np, Ng)} };

/* A value, and its slope in one direction. */
typedef struct {
  double value, slope;
} jet;

static jet jet_sum(double a, jet x, double b, jet y) {
  const jet sum = {a * x.value + b * y.value, a * x.slope + b * y.slope};
  return sum;
}

static jet jet_product(double scale, jet x, jet y) {
  const jet product = {scale * x.value * y.value, scale * y.value * x.slope + scale * x.value * y.slope};
  return product;
}

/* y^n P_n(x / y) for the Jacobi polynomials with weight (1 - t)^alpha, for every n up to `order`. */
static void scaled_jacobi(int order, int alpha, jet x, jet y, jet terms[TOP_ORDER + 1]) {
  const jet one = {1, 0}, y_squared = jet_product(1, y, y);
  terms[0] = one;
  terms[1] = jet_sum((alpha + 2) / 2.0, x, alpha / 2.0, y);
  for (int n = 1; n < order && n < TOP_ORDER; n++) {
    const double m = 2 * n + alpha, divisor = 2 * (n + 1) * (n + alpha + 1) * m;
    const jet linear = jet_sum((m + 1) * (m + 2) * m, x, (m + 1) * alpha * alpha, y);
    terms[n + 1] = jet_sum(1 / divisor, jet_product(1, linear, terms[n]),
                           -2 * n * (n + alpha) * (m + 2) / divisor, jet_product(1, y_squared, terms[n - 1]));
  }
}

% if element == "quad" then
static int mode_count(int order) { return (order + 1) * (order + 1); }

/* The modes at a point, or their slopes along a direction if there is one. They are Legendre products. */
static void basis_row(int order, const double *point, const double *direction, double *row) {
  const jet one = {1, 0}, r = {point[0], direction ? direction[0] : 0}, s = {point[1], direction ? direction[1] : 0};
  jet across[TOP_ORDER + 1], up[TOP_ORDER + 1];
  scaled_jacobi(order, 0, r, one, across);
  scaled_jacobi(order, 0, s, one, up);
  for (int j = 0; j <= order; j++)
    for (int i = 0; i <= order; i++) {
      const jet mode = jet_product(sqrt((i + 0.5) * (j + 0.5)), across[i], up[j]);
      *row++ = direction ? mode.slope : mode.value;
    }
}
% else
static int mode_count(int order) {
  return (order + 1) * (order + 2)${dimension == 3 and " * (order + 3) / 6" or " / 2"};
}

/* The orthonormal Dubiner polynomials, by degree, or their slopes along a direction if there is one. */
static void dubiner(int order, const double *point, const double *direction, double *values) {
  jet share[DIMENSION + 1] = {{1, 0}}; /* of each vertex */
  for (int d = 0; d < DIMENSION; d++) {
    share[d + 1].value = (1 + point[d]) / 2, share[d + 1].slope = direction ? direction[d] / 2 : 0;
    share[0] = jet_sum(1, share[0], -1, share[d + 1]);
  }
  const jet edge = jet_sum(1, share[0], 1, share[1]), face = jet_sum(1, edge, 1, share[2]);
  jet first[TOP_ORDER + 1], second[TOP_ORDER + 1];
  scaled_jacobi(order, 0, jet_sum(1, share[1], -1, share[0]), edge, first);
  for (int i = 0; i <= order; i++) {
    scaled_jacobi(order - i, 2 * i + 1, jet_sum(1, share[2], -1, edge), face, second);
    for (int j = 0; i + j <= order; j++) {
      const int in_plane = (i + j) * (i + j + 1) / 2 + j;
      const jet flat = jet_product(sqrt((i + 0.5) * (i + j + 1)), first[i], second[j]);
%   if dimension == 2 then
      values[in_plane] = direction ? flat.slope : flat.value;
%   else
      const jet one = {1, 0};
      jet third[TOP_ORDER + 1];
      scaled_jacobi(order - i - j, 2 * (i + j) + 2, jet_sum(1, share[3], -1, face), one, third);
      for (int k = 0; i + j + k <= order; k++) {
        const jet solid = jet_product(sqrt(i + j + k + 1.5), flat, third[k]);
        values[mode_count(i + j + k - 1) + in_plane] = direction ? solid.slope : solid.value;
      }
%   end
    }
  }
}

%   local degrees, coefficients = host_tables.modes(plan)
/* A mode combines the polynomials of one degree, so as to be even or odd under each folding symmetry. */
static const int mode_degree[TOP_MODES] = ${emit.array(degrees, emit.literals.int)};
static const double mode_coefficients[${#coefficients}] =
    ${store:array("basis", coefficients, emit.literals.f64)};

/* The modes at a point, or their slopes. A lower order has the same modes, without those of higher degree. */
static void basis_row(int order, const double *point, const double *direction, double *row) {
  double polynomials[TOP_MODES] = {0};
  dubiner(order, point, direction, polynomials);
  const double *coefficients = mode_coefficients;
  for (int mode = 0; mode < TOP_MODES; mode++) {
    const int first = mode_count(mode_degree[mode] - 1), count = mode_count(mode_degree[mode]) - first;
    if (mode_degree[mode] <= order) {
      double sum = 0;
      for (int i = 0; i < count; i++) sum += coefficients[i] * polynomials[first + i];
      *row++ = sum;
    }
    coefficients += count;
  }
}
% end
