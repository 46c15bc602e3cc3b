/* An orthonormal basis whose every mode is even or odd under each symmetry of a group. */
#include "internal.h"

#include <gsl/gsl_cblas.h>

/* A symmetry maps the orthogonal polynomials of one degree among themselves, so the projector
   onto a class is one small block per degree. Blocks are stored as rows of `stride` entries. */
static wadg_status class_projector(const wadg_basis *basis, const wadg_group *group,
                                   int parity_class, int stride, double *blocks,
                                   wadg_error *error) {
  const wadg_shape shape = basis->shape;
  const int size = wadg_space_size(shape, basis->order);
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(wadg_product_rule(shape, 2 * basis->order, &rule, error));
  WADG_SCRATCH(wadg_jet, modes, size);
  WADG_SCRATCH(double, averaged, size);
  for (int q = 0; q < rule.count; q++) {
    memset(averaged, 0, size * sizeof *averaged);
    /* The identity comes last and leaves the point's own values in `modes`. */
    for (int g = group->size - 1; g >= 0; g--) {
      double image[3];
      wadg_permute_point(shape, group->permutation[g], rule.points + q * rule.dimension, image);
      wadg_classical_basis(shape, basis->order, image, modes);
      for (int i = 0; i < size; i++) averaged[i] += group->sign[parity_class][g] * modes[i].value;
    }
    for (int degree = 0; degree <= basis->order; degree++) {
      const int first = wadg_space_size(shape, degree - 1), end = wadg_space_size(shape, degree);
      for (int i = first; i < end; i++)
        cblas_daxpy(end - first, rule.weights[q] * modes[i].value / group->size, averaged + first,
                    1, blocks + i * stride, 1);
    }
  }
  return WADG_OK;
}

static wadg_status add_mode(wadg_basis *basis, int parity_class, int first, int width,
                            const double *coefficients, wadg_error *error) {
  struct wadg_mode *mode = &basis->modes[basis->size++];
  *mode = (struct wadg_mode){parity_class, first, width, NULL};
  WADG_ALLOCATE(mode->coefficients, width);
  memcpy(mode->coefficients, coefficients, width * sizeof *coefficients);
  return WADG_OK;
}

/* Gram-Schmidt on a projector's rows. Taking the first row that is nearly the longest, not the
   longest, keeps rounding from deciding between equal rows. */
static wadg_status add_range(wadg_basis *basis, int parity_class, int first, int width, int stride,
                             double *rows, wadg_error *error) {
  for (;;) {
    double longest = 0;
    for (int i = 0; i < width; i++)
      longest = fmax(longest, cblas_dnrm2(width, rows + i * stride, 1));
    if (longest < 1e-6) return WADG_OK;
    double *pivot = rows;
    while (cblas_dnrm2(width, pivot, 1) < 0.83 * longest) pivot += stride;
    cblas_dscal(width, 1 / cblas_dnrm2(width, pivot, 1), pivot, 1);
    WADG_TRY(add_mode(basis, parity_class, first, width, pivot, error));
    const double *unit = basis->modes[basis->size - 1].coefficients;
    for (double *row = rows; row < rows + width * stride; row += stride)
      cblas_daxpy(width, -cblas_ddot(width, row, 1, unit, 1), unit, 1, row, 1);
  }
}

static wadg_status add_class(wadg_basis *basis, const wadg_group *group, int parity_class,
                             wadg_error *error) {
  const int size = wadg_space_size(basis->shape, basis->order),
            stride = size - wadg_space_size(basis->shape, basis->order - 1);
  WADG_SCRATCH(double, blocks, size *stride);
  WADG_TRY(class_projector(basis, group, parity_class, stride, blocks, error));
  for (int degree = 0; degree <= basis->order; degree++) {
    const int first = wadg_space_size(basis->shape, degree - 1),
              width = wadg_space_size(basis->shape, degree) - first;
    WADG_TRY(add_range(basis, parity_class, first, width, stride, blocks + first * stride, error));
  }
  return WADG_OK;
}

wadg_status wadg_basis_for_group(wadg_shape shape, int order, const wadg_group *group,
                                 wadg_basis **result, wadg_error *error) {
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_ALLOCATE(basis, 1);
  *basis = (wadg_basis){.shape = shape, .order = order};
  WADG_ALLOCATE(basis->modes, wadg_space_size(shape, order));
  if (wadg_is_tensor(shape)) {
    /* A class is one power of y, which turns folding into sum factorisation. */
    for (int mode = 0; mode < wadg_space_size(shape, order); mode++)
      WADG_TRY(add_mode(basis, mode / (order + 1), mode, 1, &(double){1}, error));
  } else {
    for (int c = 0; c < group->classes; c++) WADG_TRY(add_class(basis, group, c, error));
  }
  WADG_MOVE(*result, basis);
  return WADG_OK;
}

wadg_status wadg_basis_create(wadg_shape shape, int order, wadg_basis **basis, wadg_error *error) {
  WADG_CHECK_INPUT(order >= 0 && order <= WADG_MAX_ORDER, "the order must be 0 to %d, not %d",
                   WADG_MAX_ORDER, order);
  return wadg_basis_for_group(shape, order, shape == WADG_HEX ? NULL : wadg_folding_group(shape),
                              basis, error);
}

void wadg_basis_destroy(wadg_basis **basis) {
  if (!*basis) return;
  for (int mode = 0; mode < (*basis)->size; mode++) free((*basis)->modes[mode].coefficients);
  free((*basis)->modes);
  free(*basis);
  *basis = NULL;
}

int wadg_basis_class(const wadg_basis *basis, int mode) { return basis->modes[mode].parity_class; }

wadg_jet wadg_mode_at(const struct wadg_mode *mode, const wadg_jet *classical) {
  wadg_jet sum = {0, {0}};
  for (int i = 0; i < mode->width; i++) {
    const wadg_jet *term = &classical[mode->first + i];
    sum.value += mode->coefficients[i] * term->value;
    for (int d = 0; d < 3; d++) sum.slope[d] += mode->coefficients[i] * term->slope[d];
  }
  return sum;
}

void wadg_basis_evaluate(const wadg_basis *basis, int count, const double *points, int derivative,
                         double *matrix) {
  enum { MOST = (WADG_MAX_ORDER + 1) * (WADG_MAX_ORDER + 1) * (WADG_MAX_ORDER + 1) };
  const int dimension = wadg_topology_of(basis->shape)->dimension;
  for (int i = 0; i < count; i++) {
    wadg_jet classical[MOST];
    wadg_classical_basis(basis->shape, basis->order, points + (size_t)i * dimension, classical);
    for (int mode = 0; mode < basis->size; mode++) {
      const wadg_jet jet = wadg_mode_at(&basis->modes[mode], classical);
      *matrix++ = derivative == WADG_VALUES ? jet.value : jet.slope[derivative];
    }
  }
}
