/* Nodes, Vandermonde, derivative and projection matrices. */
#include "operators.h"

#include <gsl/gsl_blas.h>

static gsl_matrix *add_derivative(wadg_operators *operators, const char *stem,
                                  const wadg_basis *basis, const gsl_matrix *points, int axis) {
  char name[32];
  snprintf(name, sizeof name, "%s%d", stem, axis + 1);
  gsl_matrix *matrix = wadg_operator_add(operators, name, points->size1, basis->size);
  gsl_matrix *partial = gsl_matrix_alloc(points->size1, basis->size);
  double axes[3][3];
  wadg_symmetry_axes(basis->shape, axes);
  for (int d = 0; d < (int)points->size2; d++) {
    wadg_basis_evaluate(basis, (int)points->size1, points->data, d, partial->data);
    gsl_matrix_scale(partial, axes[axis][d]);
    gsl_matrix_add(matrix, partial);
  }
  gsl_matrix_free(partial);
  return matrix;
}

/* The modes at equally spaced points, with r running fastest. */
static void add_lattice(wadg_operators *operators, const char *prefix, const wadg_basis *basis) {
  char name[24];
  snprintf(name, sizeof name, "%slattice_V", prefix);
  double *row = wadg_operator_add(operators, name, basis->size, basis->size)->data;
  const int N = basis->order;
  for (int k = 0; k <= (basis->shape == WADG_TET ? N : 0); k++)
    for (int j = 0; j <= N - k; j++)
      for (int i = 0; i <= (basis->shape == WADG_QUAD ? N : N - j - k); i++, row += basis->size)
        wadg_basis_evaluate(basis, 1, (double[]){2.0 * i / N - 1, 2.0 * j / N - 1, 2.0 * k / N - 1},
                            WADG_VALUES, row);
}

/* A row for each mode, with its coefficients in the classical polynomials. */
static void add_basis(wadg_operators *operators, const char *prefix, const wadg_basis *basis) {
  char name[24];
  snprintf(name, sizeof name, "%sbasis", prefix);
  gsl_matrix *matrix = wadg_operator_add(operators, name, basis->size, basis->size);
  for (int k = 0; k < basis->size; k++) {
    const struct wadg_mode *mode = &basis->modes[k];
    memcpy(gsl_matrix_ptr(matrix, k, mode->first), mode->coefficients,
           mode->width * sizeof(double));
  }
}

/* Adds basis, nodes, V, Vinv, lattice_V and the modal derivatives D1 to D3, each with `prefix`
   before its name. Returns the nodes, or NULL without memory. */
static const gsl_matrix *add_nodal_operators(wadg_operators *operators, const char *prefix,
                                             const wadg_basis *basis) {
  const int dimension = wadg_topology_of(basis->shape)->dimension;
  char name[24];
  snprintf(name, sizeof name, "%snodes", prefix);
  gsl_matrix *nodes = wadg_operator_add(operators, name, basis->size, dimension);
  wadg_nodes(basis->shape, basis->order, nodes->data);
  snprintf(name, sizeof name, "%sV", prefix);
  const gsl_matrix *vandermonde = wadg_operator_vandermonde(operators, name, basis, nodes);
  snprintf(name, sizeof name, "%sVinv", prefix);
  gsl_matrix *inverse = wadg_operator_add(operators, name, basis->size, basis->size);
  gsl_matrix_memcpy(inverse, vandermonde);
  if (wadg_invert_matrix(basis->size, inverse->data) != WADG_OK) return NULL;
  snprintf(name, sizeof name, "%sD", prefix);
  gsl_matrix *at_nodes = gsl_matrix_alloc(basis->size, basis->size);
  for (int axis = 0; axis < dimension; axis++) {
    gsl_matrix *derivative = add_derivative(operators, name, basis, nodes, axis);
    gsl_matrix_memcpy(at_nodes, derivative);
    gsl_blas_dgemm(CblasNoTrans, CblasNoTrans, 1, inverse, at_nodes, 0, derivative);
  }
  gsl_matrix_free(at_nodes);
  add_lattice(operators, prefix, basis);
  add_basis(operators, prefix, basis);
  return nodes;
}

/* Lists the rule's points as members[orbit * group size + g]. A short orbit repeats its points.
   Returns the number of orbits, or 0 if the group does not map the rule to itself. */
static int find_orbits(wadg_shape shape, const wadg_rule *rule, int *members, int *repeats) {
  const wadg_group *group = wadg_folding_group(shape);
  int orbits = 0;
  for (int q = 0; q < rule->count; q++) {
    if (repeats[q]) continue;
    for (int g = 0; g < group->size; g++) {
      double image[3];
      wadg_permute_point(shape, group->permutation[g], rule->points + q * rule->dimension, image);
      const int match = wadg_find_point(rule->count, rule->dimension, rule->points, image);
      if (match < 0 || fabs(rule->weights[match] - rule->weights[q]) > 1e-14) return 0;
      members[orbits * group->size + g] = match;
      repeats[match]++;
    }
    orbits++;
  }
  return orbits;
}

/* Adds NAME_points, NAME_weights and NAME_orbit_size. Point g * orbits + o is member g of orbit
   o. On a quadrilateral an orbit is a column of points. */
static wadg_status add_rule(const wadg_operator_request *request, int which, const char *stem,
                            wadg_operators *operators, gsl_matrix **points, gsl_matrix **weights,
                            wadg_error *error) {
  const wadg_shape shape = request->shape;
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(wadg_requested_rule(request, which, shape, &rule, error));
  WADG_SCRATCH(int, members, 4 * rule.count);
  WADG_SCRATCH(int, repeats, rule.count);
  const int orbits = shape == WADG_QUAD ? 0 : find_orbits(shape, &rule, members, repeats);
  const int side = (int)lround(sqrt(rule.count));
  const int size = orbits ? wadg_folding_group(shape)->size
                   : shape == WADG_QUAD && side * side == rule.count ? side
                                                                     : 1;
  const int count = orbits ? orbits * size : rule.count;
  char name[32];
  snprintf(name, sizeof name, "%s_points", stem);
  *points = wadg_operator_add(operators, name, count, rule.dimension);
  snprintf(name, sizeof name, "%s_weights", stem);
  *weights = wadg_operator_add(operators, name, 1, count);
  snprintf(name, sizeof name, "%s_orbit_size", stem);
  wadg_operator_add(operators, name, 1, 1)->data[0] = size;
  for (int i = 0; i < count; i++) {
    const int q = orbits ? members[i % orbits * size + i / orbits] : i;
    memcpy(gsl_matrix_ptr(*points, i, 0), rule.points + q * rule.dimension,
           rule.dimension * sizeof(double));
    (*weights)->data[i] = rule.weights[q] / (orbits ? repeats[q] : 1);
  }
  return WADG_OK;
}

wadg_status wadg_operators_create(const wadg_operator_request *request, wadg_operators *operators,
                                  wadg_error *error) {
  const int dimension = wadg_topology_of(request->shape)->dimension;
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *geometry = NULL;
  WADG_TRY(wadg_basis_create(request->shape, request->order, &basis, error));
  WADG_TRY(wadg_basis_create(request->shape, request->geometry_order, &geometry, error));
  const gsl_matrix *nodes = add_nodal_operators(operators, "", basis);
  WADG_CHECK_MEMORY(nodes && add_nodal_operators(operators, "geometry_", geometry));

  double axes[3][3];
  wadg_symmetry_axes(request->shape, axes);
  gsl_matrix *directions = wadg_operator_add(operators, "axes", dimension, dimension);
  for (int i = 0; i < dimension * dimension; i++)
    directions->data[i] = axes[i / dimension][i % dimension];
  gsl_matrix *classes = wadg_operator_add(operators, "classes", 1, basis->size);
  for (int mode = 0; mode < basis->size; mode++)
    classes->data[mode] = wadg_basis_class(basis, mode);

  gsl_matrix *points = NULL, *weights = NULL;
  WADG_TRY(add_rule(request, WADG_VOLUME_RULE, "volume", operators, &points, &weights, error));
  wadg_operator_vandermonde(operators, "volume_V", basis, points);
  wadg_operator_vandermonde(operators, "geometry_volume_V", geometry, points);
  for (int axis = 0; axis < dimension; axis++)
    add_derivative(operators, "volume_V", basis, points, axis);

  WADG_TRY(add_rule(request, WADG_UPDATE_RULE, "update", operators, &points, &weights, error));
  const gsl_matrix *Vq = wadg_operator_vandermonde(operators, "Vq", basis, points);
  wadg_operator_vandermonde(operators, "geometry_Vq", geometry, points);
  /* The basis is orthonormal, so the reference mass matrix drops out of Pq. */
  gsl_matrix *Pq = wadg_operator_add(operators, "Pq", Vq->size2, Vq->size1);
  gsl_matrix_transpose_memcpy(Pq, Vq);
  const gsl_vector_view by_point = gsl_matrix_row(weights, 0);
  gsl_matrix_scale_columns(Pq, &by_point.vector);

  const gsl_matrix *face_points = NULL;
  WADG_TRY(wadg_add_face_operators(request, basis, operators, &face_points, error));
  wadg_operator_vandermonde(operators, "geometry_Vf", geometry, face_points);
  if (!request->piola) return WADG_OK;
  wadg_operator_vandermonde(operators, "geometry_at_nodes", geometry, nodes);
  return wadg_add_area_operators(request, geometry, operators, error);
}
