/* Bases, nodes and quadrature on the reference elements. Points are rows of `dimension`
   coordinates, and matrices are row-major. Every function is safe to call from any thread. */
#ifndef WADG_NUMERICS_H
#define WADG_NUMERICS_H

#include <wadg/shape.h>
#include <wadg/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { WADG_MAX_ORDER = 8, WADG_MAX_RULE_DEGREE = 63, WADG_VALUES = -1 };

/* The orthonormal basis in which kernels store fields. Modes are sorted by parity class, then
   by degree. Checkpoints hold its coefficients, so changing it needs a new format version. */
typedef struct wadg_basis wadg_basis;
WADG_API wadg_status wadg_basis_create(wadg_shape shape, int order, wadg_basis **basis,
                                       wadg_error *error);
WADG_API void wadg_basis_destroy(wadg_basis **basis);
WADG_API int wadg_basis_class(const wadg_basis *basis, int mode);
/* Fills the count x Np Vandermonde matrix: of values for WADG_VALUES, otherwise of derivatives
   along that reference coordinate. */
WADG_API void wadg_basis_evaluate(const wadg_basis *basis, int count, const double *points,
                                  int derivative, double *matrix);

/* Fills Np Warp & Blend nodes, or Gauss-Lobatto nodes on a quadrilateral or hexahedron, for order 1
 * to 8. */
WADG_API void wadg_nodes(wadg_shape shape, int order, double *points);
/* Fills `count` Gauss-Lobatto points of [-1, 1], for a count from 2 to 64. */
WADG_API void wadg_lobatto_points(int count, double *points);
/* Inverts a matrix in place. One that is singular to rounding, or not finite, gives
   WADG_ERROR_NUMERICS and stays as it was. */
WADG_API wadg_status wadg_invert_matrix(int size, double *matrix);

typedef struct {
  int count, dimension;
  double *points, *weights;
} wadg_rule;

/* A positive, interior rule that is exact to `degree`. Triangle rules have all the symmetries
   of the triangle; tetrahedron rules have those that swap two pairs of vertices. */
WADG_API wadg_status wadg_rule_create(wadg_shape shape, int degree, wadg_rule *rule,
                                      wadg_error *error);
WADG_API void wadg_rule_destroy(wadg_rule *rule);
/* The largest error in the integrals of the orthonormal polynomials up to `degree`. */
WADG_API wadg_status wadg_rule_defect(wadg_shape shape, int degree, const wadg_rule *rule,
                                      double *defect, wadg_error *error);
/* Searches for a compact rule on a triangle or tetrahedron, from `starts` seeded starts. `table`
   receives it as the rows of a stored table; release it with free(). */
WADG_API wadg_status wadg_rule_search(wadg_shape shape, int degree, int starts, char **table,
                                      wadg_error *error);

#ifdef __cplusplus
}
#endif
#endif
