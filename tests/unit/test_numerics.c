/* Seeded properties of rules, nodes, bases and operators. */
#include "testing.h"

#include "numerics/operators.h"

#include <gsl/gsl_blas.h>

static const wadg_shape shapes[] = {WADG_TRI, WADG_QUAD, WADG_TET};

static wadg_rule rule_of(wadg_shape shape, int degree) {
  wadg_rule rule;
  EXPECT_OK(wadg_rule_create(shape, degree, &rule, &test_error));
  return rule;
}

/* Products of powers of barycentric coordinates have closed-form integrals, which owe nothing to
   the bases. A quadrilateral takes (1 + x)^a (1 + y)^b. */
static void check_random_monomial(wadg_shape shape, const wadg_rule *rule, int degree,
                                  uint64_t *seed) {
  const wadg_topology *topology = wadg_topology_of(shape);
  int powers[4] = {0};
  for (int i = 0; i < degree; i++)
    powers[(int)(wadg_random(seed) * (shape == WADG_QUAD ? 2 : topology->vertices))]++;
  if (shape == WADG_QUAD) powers[wadg_random(seed) < 0.5] = degree;
  double exact = topology->measure * tgamma(topology->dimension + 1) /
                 tgamma(degree + topology->dimension + 1),
         sum = 0;
  for (int v = 0; v < 4; v++) exact *= tgamma(powers[v] + 1);
  if (shape == WADG_QUAD) exact = 4.0 / (powers[0] + 1) / (powers[1] + 1);
  for (int q = 0; q < rule->count; q++) {
    const double *point = rule->points + q * rule->dimension;
    double shares[4] = {(1 + point[0]) / 2, (1 + point[1]) / 2}, value = rule->weights[q];
    if (shape != WADG_QUAD) wadg_vertex_weights(shape, point, shares);
    for (int v = 0; v < 4; v++) value *= pow(shares[v], powers[v]);
    sum += value;
  }
  EXPECT_NEAR(sum / exact, 1, 2e-12);
}

TEST(rules_are_exact_positive_and_interior) {
  uint64_t seed = 1;
  for (int s = 0; s < 3; s++)
    for (int degree = 0; degree <= 30; degree++) {
      WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = rule_of(shapes[s], degree);
      for (int trial = 0; trial < 20; trial++)
        check_random_monomial(shapes[s], &rule, degree, &seed);
      for (int q = 0; q < rule.count; q++) {
        double shares[4];
        wadg_vertex_weights(shapes[s], rule.points + q * rule.dimension, shares);
        assert_true(rule.weights[q] > 0);
        for (int v = 0; v < wadg_topology_of(shapes[s])->vertices; v++) assert_true(shares[v] > 0);
      }
    }
}

TEST(rules_are_symmetric) {
  for (wadg_shape shape = WADG_TRI; shape <= WADG_TET; shape += 2)
    for (int degree = 1; degree <= 21; degree++) {
      WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = rule_of(shape, degree);
      const wadg_group *group = wadg_rule_group(shape);
      for (int i = 0; i < rule.count * group->size; i++) {
        double image[3];
        wadg_permute_point(shape, group->permutation[i / rule.count],
                           rule.points + i % rule.count * rule.dimension, image);
        const int match = wadg_find_point(rule.count, rule.dimension, rule.points, image);
        assert_true(match >= 0);
        EXPECT_NEAR(rule.weights[match], rule.weights[i % rule.count], 1e-15);
      }
    }
}

TEST(rules_are_compact) {
  static const int most[][3] = {{WADG_TET, 5, 16},  {WADG_TET, 7, 32},   {WADG_TET, 9, 60},
                                {WADG_TET, 11, 96}, {WADG_TET, 17, 300}, {WADG_TRI, 5, 7},
                                {WADG_TRI, 7, 15},  {WADG_TRI, 9, 19},   {WADG_TRI, 11, 28},
                                {WADG_TRI, 18, 75}};
  for (int i = 0; i < WADG_COUNT(most); i++) {
    WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = rule_of(most[i][0], most[i][1]);
    assert_in_range(rule.count, 1, most[i][2]);
  }
}

TEST(the_defect_sees_a_rule_that_is_too_weak) {
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = rule_of(WADG_TET, 7);
  double defect = 0;
  EXPECT_OK(wadg_rule_defect(WADG_TET, 7, &rule, &defect, &test_error));
  EXPECT_BETWEEN(defect, 0, 2e-14);
  EXPECT_OK(wadg_rule_defect(WADG_TET, 8, &rule, &defect, &test_error));
  EXPECT_BETWEEN(defect, 1e-3, 10);
}

TEST(parity_classes_have_their_known_sizes) {
  static const int sizes[][5] = {{3, 5, 5, 5, 5}, {4, 11, 8, 8, 8}, {5, 14, 14, 14, 14}};
  for (int i = 0; i < WADG_COUNT(sizes); i++) {
    WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
    EXPECT_OK(wadg_basis_create(WADG_TET, sizes[i][0], &basis, &test_error));
    int found[4] = {0};
    for (int mode = 0; mode < wadg_space_size(WADG_TET, sizes[i][0]); mode++)
      found[wadg_basis_class(basis, mode)]++;
    assert_memory_equal(found, sizes[i] + 1, sizeof found);
  }
}

/* Equally spaced nodes have 40.4 on the tetrahedron and 24.0 on the triangle at this order. */
TEST(nodes_have_small_lebesgue_constants) {
  enum { ORDER = 8, MOST = 165 };
  static const double bounds[] = {[WADG_TRI] = 5.0, [WADG_QUAD] = 4.3, [WADG_TET] = 12.6};
  static double inverse[MOST * MOST];
  for (int s = 0; s < 3; s++) {
    const int size = wadg_space_size(shapes[s], ORDER);
    double nodes[MOST * 3], values[MOST], largest = 0;
    WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
    WADG_CLEANUP(wadg_rule_destroy) wadg_rule samples = rule_of(shapes[s], 31);
    EXPECT_OK(wadg_basis_create(shapes[s], ORDER, &basis, &test_error));
    wadg_nodes(shapes[s], ORDER, nodes);
    wadg_basis_evaluate(basis, size, nodes, WADG_VALUES, inverse);
    wadg_invert_matrix(size, inverse);
    for (int q = 0; q < samples.count; q++) {
      double sum = 0;
      wadg_basis_evaluate(basis, 1, samples.points + q * samples.dimension, WADG_VALUES, values);
      for (int node = 0; node < size; node++)
        sum += fabs(cblas_ddot(size, values, 1, inverse + node, size));
      largest = fmax(largest, sum);
    }
    EXPECT_BETWEEN(largest, 1, bounds[s]);
  }
}

static const gsl_matrix *named(const wadg_operators *operators, const char *name) {
  for (int i = 0; i < operators->count; i++)
    if (strcmp(operators->entries[i].name, name) == 0) return operators->entries[i].matrix;
  test_fails(__FILE__, __LINE__, "there is no operator %s", name);
}

static void multiply(const gsl_matrix *matrix, bool transposed, const double *in, double *out) {
  cblas_dgemv(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, (int)matrix->size1,
              (int)matrix->size2, 1, matrix->data, (int)matrix->tda, in, 1, 0, out, 1);
}

/* Pq Vq u = u, and (D u, v) + (u, D v) = <u, v n> along each axis. */
static void check_operators(wadg_shape shape, int order, bool face_nodes, uint64_t *seed) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const wadg_operator_request request = {
      shape, order, 1, face_nodes, {2 * order + 1, 2 * order + 1, 2 * order + 1}, {{0}}, false};
  WADG_CLEANUP(wadg_operators_destroy) wadg_operators operators = {0};
  EXPECT_OK(wadg_operators_create(&request, &operators, &test_error));
  const int size = wadg_space_size(shape, order), face_points = (int)named(&operators, "Vf")->size1;
  double u[165], v[165], back[165] = {0}, at_points[300], lifted[300] = {0};
  for (int i = 0; i < size; i++) {
    u[i] = wadg_random(seed) - 0.5;
    v[i] = wadg_random(seed) - 0.5;
  }
  multiply(named(&operators, "Vq"), false, u, at_points);
  multiply(named(&operators, "Pq"), false, at_points, back);
  for (int i = 0; i < size; i++) EXPECT_NEAR(back[i], u[i], 1e-13);
  multiply(named(&operators, "Vf"), false, u, at_points);
  multiply(named(&operators, "lift"), true, v, lifted);
  for (int axis = 0; axis < topology->dimension; axis++) {
    const gsl_matrix *D = named(&operators, (char[]){'D', (char)('1' + axis), '\0'});
    double inside = 0, boundary = 0;
    for (int transposed = 0; transposed < 2; transposed++) {
      multiply(D, transposed, u, back);
      inside += cblas_ddot(size, back, 1, v, 1);
    }
    for (int q = 0; q < face_points; q++)
      boundary += gsl_matrix_get(named(&operators, "face_normals"),
                                 q / (face_points / topology->faces), axis) *
                  at_points[q] * lifted[q];
    EXPECT_NEAR(inside, boundary, 1e-11);
    assert_true(fabs(inside) > 1e-6);
  }
}

TEST(projection_inverts_interpolation_and_integration_by_parts_holds) {
  uint64_t seed = 2;
  for (int s = 0; s < 3; s++)
    for (int order = 1; order <= WADG_MAX_ORDER; order++)
      for (int face_nodes = 0; face_nodes < 2; face_nodes++)
        check_operators(shapes[s], order, face_nodes, &seed);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rules_are_exact_positive_and_interior),
      cmocka_unit_test(rules_are_symmetric),
      cmocka_unit_test(rules_are_compact),
      cmocka_unit_test(the_defect_sees_a_rule_that_is_too_weak),
      cmocka_unit_test(parity_classes_have_their_known_sizes),
      cmocka_unit_test(nodes_have_small_lebesgue_constants),
      cmocka_unit_test(projection_inverts_interpolation_and_integration_by_parts_holds)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
