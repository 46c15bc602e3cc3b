/* The matrix products in which the host's work is done. */
#include "products.h"

#ifdef __cplusplus
#define UNSHARED
#else
#define UNSHARED restrict
#endif

/* Most of the set-up time is spent in these two. A kernel set is compiled for its own CPU anyway.
 */
#if defined(WADG_FOR_ANY_CPU) && defined(__x86_64__) && defined(__GLIBC__)
#define FOR_WIDE_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_WIDE_VECTORS
#endif

static inline double four_terms(const double *c, const double *column, int length) {
  return (c[0] * column[0] + c[1] * column[length]) +
         (c[2] * column[2 * length] + c[3] * column[3 * length]);
}

FOR_WIDE_VECTORS static void combine(int rows, int length, const double *UNSHARED matrix,
                                     const double *UNSHARED c, double *UNSHARED out) {
  memset(out, 0, length * sizeof *out);
  int r = 0;
  for (; r + 4 <= rows; r += 4, matrix += 4 * length)
    for (int i = 0; i < length; i++) out[i] += four_terms(c + r, matrix + i, length);
  for (; r < rows; r++, matrix += length)
    for (int i = 0; i < length; i++) out[i] += c[r] * matrix[i];
}

/* The same for three coordinates, which reads the matrix once. */
FOR_WIDE_VECTORS static void combine_xyz(int rows, int length, const double *UNSHARED matrix,
                                         const double *UNSHARED c, double *UNSHARED x,
                                         double *UNSHARED y, double *UNSHARED z) {
  for (int i = 0; i < length; i++) x[i] = y[i] = z[i] = 0;
  int r = 0;
  for (; r + 4 <= rows; r += 4, matrix += 4 * length)
    for (int i = 0; i < length; i++) {
      x[i] += four_terms(c + r, matrix + i, length);
      y[i] += four_terms(c + rows + r, matrix + i, length);
      z[i] += four_terms(c + 2 * rows + r, matrix + i, length);
    }
  for (; r < rows; r++, matrix += length)
    for (int i = 0; i < length; i++) {
      x[i] += c[r] * matrix[i];
      y[i] += c[rows + r] * matrix[i];
      z[i] += c[2 * rows + r] * matrix[i];
    }
}

void wadg_combine(int rows, int length, const double *matrix, const double *coefficients,
                  double *out) {
  combine(rows, length, matrix, coefficients, out);
}

void wadg_combine_xyz(int rows, int length, const double *matrix, const double *coefficients,
                      double *out) {
  combine_xyz(rows, length, matrix, coefficients, out, out + length, out + 2 * length);
}

void wadg_along_axes(int from, int to, const double *const matrices[3], const double *in,
                     double *out, double *scratch) {
  double *after_first = scratch, *after_second = scratch + from * from * to, column[MOST_ALONG];
  for (int row = 0; row < from * from; row++)
    combine(from, to, matrices[0], in + row * from, after_first + row * to);
  for (int j = 0; j < to; j++) {
    for (int m = 0; m < from; m++) column[m] = matrices[1][m * to + j];
    for (int k = 0; k < from; k++)
      combine(from, to, after_first + k * from * to, column, after_second + (k * to + j) * to);
  }
  for (int k = 0; k < to; k++) {
    for (int m = 0; m < from; m++) column[m] = matrices[2][m * to + k];
    combine(from, to * to, after_second, column, out + k * to * to);
  }
}

/* Four partial sums hide the latency of the additions. */
double wadg_dot(int count, const double *a, const double *b) {
  double sums[4] = {0};
  int i = 0;
  for (; i + 4 <= count; i += 4)
    for (int k = 0; k < 4; k++) sums[k] += a[i + k] * b[i + k];
  for (; i < count; i++) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static inline double real_at(int real_bytes, const void *reals, int i) {
  return real_bytes == 4 ? ((const float *)reals)[i] : ((const double *)reals)[i];
}

/* With constant `real_bytes` and `lanes`, the sums stay in registers. */
static inline void dot_some_lanes(int real_bytes, int rows, int stride, int lanes, const char *a,
                                  const char *b, double *UNSHARED sums) {
  double own[MOST_LANES] = {0};
  for (int row = 0; row < rows; row++, a += stride * real_bytes, b += stride * real_bytes)
    for (int lane = 0; lane < lanes; lane++)
      own[lane] += real_at(real_bytes, a, lane) * real_at(real_bytes, b, lane);
  memcpy(sums, own, lanes * sizeof *sums);
}

FOR_WIDE_VECTORS static void dot_lanes(int real_bytes, int rows, int stride, int lanes,
                                       const char *a, const char *b, double *UNSHARED sums) {
  enum { WIDE = 8 };
  for (int lane = 0; lane < lanes; lane += lanes < WIDE ? 1 : WIDE) {
    const char *own_a = a + lane * real_bytes, *own_b = b + lane * real_bytes;
    if (lanes < WIDE && real_bytes == 4)
      dot_some_lanes(4, rows, stride, 1, own_a, own_b, sums + lane);
    else if (lanes < WIDE)
      dot_some_lanes(8, rows, stride, 1, own_a, own_b, sums + lane);
    else if (real_bytes == 4)
      dot_some_lanes(4, rows, stride, WIDE, own_a, own_b, sums + lane);
    else
      dot_some_lanes(8, rows, stride, WIDE, own_a, own_b, sums + lane);
  }
}

void wadg_dot_lanes(int real_bytes, int rows, int stride, int lanes, const void *a, const void *b,
                    double *sums) {
  dot_lanes(real_bytes, rows, stride, lanes, (const char *)a, (const char *)b, sums);
}
