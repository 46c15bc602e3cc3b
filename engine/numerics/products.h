/* Products of matrices and vectors. */
#ifndef WADG_PRODUCTS_H
#define WADG_PRODUCTS_H

#include "plain.h"

double wadg_dot(int count, const double *a, const double *b);
enum { MOST_LANES = 16 }; /* elements that a kernel set interleaves */
/* A dot product for each lane of a[row][lane] and b[row][lane], whose rows are `stride` apart. They
   hold floats or doubles, by `real_bytes`. */
void wadg_dot_lanes(int real_bytes, int rows, int stride, int lanes, const void *a, const void *b,
                    double *sums);
/* out[length] = sum over r of coefficients[r] * matrix[r][length] */
void wadg_combine(int rows, int length, const double *matrix, const double *coefficients,
                  double *out);
/* The same for coefficients[3][rows] and out[3][length]. */
void wadg_combine_xyz(int rows, int length, const double *matrix, const double *coefficients,
                      double *out);

enum { MOST_ALONG = 64 };
/* Sum factorisation: applies matrices[axis][from][to] along each axis of a cube of values, whose
   first axis is the fastest. `scratch` holds two cubes of the larger size. */
void wadg_along_axes(int from, int to, const double *const matrices[3], const double *in,
                     double *out, double *scratch);

#endif
