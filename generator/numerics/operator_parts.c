/* What the operators of an element and of its faces are both built from. */
#include "operators.h"

gsl_matrix *wadg_operator_add(wadg_operators *operators, const char *name, size_t rows,
                              size_t columns) {
  snprintf(operators->entries[operators->count].name, sizeof operators->entries[0].name, "%s",
           name);
  return operators->entries[operators->count++].matrix = gsl_matrix_calloc(rows, columns);
}

void wadg_operators_destroy(wadg_operators *operators) {
  while (operators->count > 0) gsl_matrix_free(operators->entries[--operators->count].matrix);
}

gsl_matrix *wadg_operator_vandermonde(wadg_operators *operators, const char *name,
                                      const wadg_basis *basis, const gsl_matrix *points) {
  gsl_matrix *matrix = wadg_operator_add(operators, name, points->size1, basis->size);
  wadg_basis_evaluate(basis, (int)points->size1, points->data, WADG_VALUES, matrix->data);
  return matrix;
}

void wadg_symmetry_axes(wadg_shape shape, double axes[3][3]) {
  /* Scaled to a determinant of one, so that J is the bi-unit element's. */
  const double t = sqrt(0.5), k = cbrt(0.25);
  const double table[3][3][3] = {[WADG_TRI] = {{t, t}, {-t, t}},
                                 [WADG_QUAD] = {{1, 0}, {0, 1}},
                                 [WADG_TET] = {{-k, k, k}, {k, -k, k}, {k, k, -k}}};
  memcpy(axes, table[shape], sizeof table[shape]);
}

wadg_status wadg_requested_rule(const wadg_operator_request *request, int which, wadg_shape shape,
                                wadg_rule *rule, wadg_error *error) {
  static const char *const names[] = {"volume", "update", "face"};
  const wadg_rule *given = &request->given[which];
  const int degree = request->degrees[which], dimension = wadg_topology_of(shape)->dimension;
  if (!given->count) return wadg_rule_create(shape, degree, rule, error);
  WADG_CHECK_INPUT(given->dimension == dimension, "the %s rule's points need %d coordinates",
                   names[which], dimension);
  for (int q = 0; q < given->count; q++)
    WADG_CHECK_INPUT(given->weights[q] > 0, "weight %d of the %s rule is not positive", q + 1,
                     names[which]);
  double defect = 0;
  WADG_TRY(wadg_rule_defect(shape, degree, given, &defect, error));
  WADG_CHECK_INPUT(defect < 1e-12,
                   "the %s rule is not exact to degree %d on the bi-unit element (error %.1e)",
                   names[which], degree, defect);
  WADG_TRY(wadg_rule_allocate(given->count, dimension, rule, error));
  rule->count = given->count;
  memcpy(rule->points, given->points, sizeof(double) * given->count * dimension);
  memcpy(rule->weights, given->weights, sizeof(double) * given->count);
  return WADG_OK;
}
