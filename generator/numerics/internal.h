/* What the numerics' files share. */
#ifndef WADG_NUMERICS_INTERNAL_H
#define WADG_NUMERICS_INTERNAL_H

#include "support.h"
#include <math.h>
#include <wadg/numerics.h>

enum { MAX_LINE_POINTS = 64 };

/* A value with its gradient in reference coordinates. */
typedef struct {
  double value, slope[3];
} wadg_jet;

/* The classical orthonormal polynomials (Proriol-Koornwinder-Dubiner, by degree; on a quadrilateral
 * or hexahedron Legendre products, x fastest) at one point. */
void wadg_classical_basis(wadg_shape shape, int order, const double *point, wadg_jet *modes);

/* A group of vertex permutations, and the sign that each gives each parity class. */
typedef struct {
  int size, classes;
  int permutation[6][4];
  int sign[4][6];
} wadg_group;
/* The group that the folded kernels use. */
const wadg_group *wadg_folding_group(wadg_shape shape);
/* The group that rules are invariant under, with the invariant class alone. */
const wadg_group *wadg_rule_group(wadg_shape shape);
void wadg_permute_point(wadg_shape shape, const int *permutation, const double *point,
                        double *image);
/* The index of a point in a list, or -1. */
int wadg_find_point(int count, int dimension, const double *points, const double *point);

struct wadg_basis {
  wadg_shape shape;
  int order, size;
  /* Each mode combines `width` classical modes from `first`. */
  struct wadg_mode {
    int parity_class, first, width;
    double *coefficients;
  } * modes;
};
wadg_status wadg_basis_for_group(wadg_shape shape, int order, const wadg_group *group,
                                 wadg_basis **basis, wadg_error *error);
wadg_jet wadg_mode_at(const struct wadg_mode *mode, const wadg_jet *classical);

/* Gauss points and weights on [-1, 1] for the weight (1 - x^2)^power. */
void wadg_gauss(int count, int power, double *points, double *weights);
/* Every combination of a line's n points, with the first coordinate fastest. */
void wadg_tensor_points(int dimension, int n, const double *line, double *points);
wadg_status wadg_rule_allocate(int count, int dimension, wadg_rule *rule, wadg_error *error);
wadg_status wadg_product_rule(wadg_shape shape, int degree, wadg_rule *rule, wadg_error *error);

/* One orbit of a symmetric rule: its whole share of the measure, and one of its points. */
typedef struct {
  int degree;
  double share, barycentric[4];
} wadg_orbit;

#endif
