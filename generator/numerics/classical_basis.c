/* The classical orthonormal polynomials, by recurrences that have no singular points. */
#include "internal.h"

enum { MAX_TERMS = WADG_MAX_RULE_DEGREE + 1 };

static wadg_jet combine(double a, wadg_jet x, double b, wadg_jet y) {
  wadg_jet sum = {a * x.value + b * y.value, {0}};
  for (int d = 0; d < 3; d++) sum.slope[d] = a * x.slope[d] + b * y.slope[d];
  return sum;
}

static wadg_jet times(double scale, wadg_jet x, wadg_jet y) {
  wadg_jet product = combine(scale * y.value, x, scale * x.value, y);
  product.value = scale * x.value * y.value;
  return product;
}

/* y^n P_n(x / y) for the Jacobi polynomials with weight (1 - t)^alpha, n = 0 to order. */
static void scaled_jacobi(int order, int alpha, wadg_jet x, wadg_jet y, wadg_jet *terms) {
  terms[0] = (wadg_jet){1, {0}};
  terms[1] = combine((alpha + 2) / 2.0, x, alpha / 2.0, y);
  const wadg_jet y_squared = times(1, y, y);
  for (int n = 1; n < order; n++) {
    const double m = 2 * n + alpha, divisor = 2 * (n + 1) * (n + alpha + 1) * m;
    const wadg_jet linear = combine((m + 1) * (m + 2) * m, x, (m + 1) * alpha * alpha, y);
    terms[n + 1] =
        combine(1 / divisor, times(1, linear, terms[n]), -2 * n * (n + alpha) * (m + 2) / divisor,
                times(1, y_squared, terms[n - 1]));
  }
}

static void legendre_products(bool is_solid, int order, const double *point, wadg_jet *modes) {
  const wadg_jet one = {1, {0}};
  wadg_jet across[MAX_TERMS], up[MAX_TERMS], deep[MAX_TERMS];
  scaled_jacobi(order, 0, (wadg_jet){point[0], {1, 0, 0}}, one, across);
  scaled_jacobi(order, 0, (wadg_jet){point[1], {0, 1, 0}}, one, up);
  if (is_solid) scaled_jacobi(order, 0, (wadg_jet){point[2], {0, 0, 1}}, one, deep);
  for (int k = 0; k <= (is_solid ? order : 0); k++)
    for (int j = 0; j <= order; j++)
      for (int i = 0; i <= order; i++) {
        const wadg_jet flat = times(sqrt((i + 0.5) * (j + 0.5)), across[i], up[j]);
        *modes++ = is_solid ? times(sqrt(k + 0.5), flat, deep[k]) : flat;
      }
}

void wadg_classical_basis(wadg_shape shape, int order, const double *point, wadg_jet *modes) {
  if (wadg_is_tensor(shape)) {
    legendre_products(shape == WADG_HEX, order, point, modes);
    return;
  }
  double share[4];
  wadg_vertex_weights(shape, point, share);
  const wadg_jet l0 = {share[0], {-0.5, -0.5, shape == WADG_TET ? -0.5 : 0}},
                 l1 = {share[1], {0.5, 0, 0}}, l2 = {share[2], {0, 0.5, 0}},
                 l3 = {share[3], {0, 0, 0.5}};
  const wadg_jet edge = combine(1, l0, 1, l1), face = combine(1, edge, 1, l2);
  wadg_jet first[MAX_TERMS], second[MAX_TERMS], third[MAX_TERMS];
  scaled_jacobi(order, 0, combine(1, l1, -1, l0), edge, first);
  for (int i = 0; i <= order; i++) {
    scaled_jacobi(order - i, 2 * i + 1, combine(1, l2, -1, edge), face, second);
    for (int j = 0; i + j <= order; j++) {
      const int planar = wadg_space_size(WADG_TRI, i + j - 1) + j;
      const wadg_jet base = times(sqrt((i + 0.5) * (i + j + 1)), first[i], second[j]);
      if (shape == WADG_TRI) {
        modes[planar] = base;
        continue;
      }
      scaled_jacobi(order - i - j, 2 * (i + j) + 2, combine(1, l3, -1, face), (wadg_jet){1, {0}},
                    third);
      for (int k = 0; i + j + k <= order; k++)
        modes[wadg_space_size(WADG_TET, i + j + k - 1) + planar] =
            times(sqrt(i + j + k + 1.5), base, third[k]);
    }
  }
}
