#include "face_spaces.h"

/* On a triangle, a square's polynomial times the triangle's has degree 3N, and collapsing adds 1.
 */
enum { MOST_ON_LINE = 3 * WADG_MESH_MAX_ORDER / 2 + 1 };

/* The weights sum to 1. */
typedef struct {
  int count;
  double along[MOST_ON_LINE * MOST_ON_LINE][2], weights[MOST_ON_LINE * MOST_ON_LINE];
} face_rule;

/* Gauss's rule on [0, 1], by Newton's method on the Legendre polynomial. */
static void find_gauss_rule(int count, double *points, double *weights) {
  enum { STEPS = 8 };
  for (int i = 0; i < count; i++) {
    double x = cos(acos(-1.0) * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < STEPS; step++) {
      double value = x, lower = 1;
      for (int n = 2; n <= count; n++) {
        const double next = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
        lower = value, value = next;
      }
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    points[i] = (1 - x) / 2, weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
}

static void find_face_rule(wadg_shape shape, int order, face_rule *rule) {
  const int count = shape == WADG_TET ? (3 * order + 1) / 2 + 1 : order + 1;
  const bool is_edge = wadg_topology_of(shape)->dimension == 2;
  double x[MOST_ON_LINE], w[MOST_ON_LINE];
  find_gauss_rule(count, x, w);
  rule->count = 0;
  for (int j = 0; j < (is_edge ? 1 : count); j++)
    for (int i = 0; i < count; i++, rule->count++) {
      const double width = shape == WADG_TET ? 1 - x[j] : 1;
      rule->along[rule->count][0] = x[i] * width, rule->along[rule->count][1] = is_edge ? 0 : x[j];
      rule->weights[rule->count] =
          w[i] * (is_edge ? 1 : w[j]) * (shape == WADG_TET ? 2 * width : 1);
    }
}

/* The modes are a lattice's Lagrange polynomials. Those of an edge are a quadrilateral's first. */
static void evaluate_face_modes(const face_space *space, const double along[2],
                                double values[MOST_FACE_MODES]) {
  const double point[3] = {2 * along[0] - 1, 2 * along[1] - 1, 0};
  wadg_lattice_basis(space->shape == WADG_TET ? WADG_TRI : WADG_QUAD, space->order, point, -1,
                     values);
}

static void add_outer_product(int rows, int columns, double scale, const double *left,
                              const double *right, double *matrix) {
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) *matrix++ += scale * left[i] * right[j];
}

wadg_status wadg_face_space_create(wadg_pool *pool, wadg_shape shape, int order, int count,
                                   const double *points, const double *scales, face_space *space,
                                   wadg_error *error) {
  const int dimension = wadg_topology_of(shape)->dimension,
            modes = dimension == 2
                        ? order + 1
                        : wadg_space_size(shape == WADG_TET ? WADG_TRI : WADG_QUAD, order);
  double *at_points = NULL, *mass = NULL, *gram = NULL, values[MOST_FACE_MODES], along[2];
  *space = (face_space){shape, order, modes, count, NULL, NULL};
  WADG_ALLOCATE_IN(pool, space->to_values, modes * count);
  WADG_ALLOCATE_IN(pool, space->from_values, modes * count);
  WADG_ALLOCATE_IN(pool, at_points, modes * count);
  WADG_ALLOCATE_IN(pool, mass, modes * modes);
  WADG_ALLOCATE_IN(pool, gram, modes * modes);
  for (int q = 0; q < count; q++) {
    wadg_place_along_face(shape, 0, points + q * dimension, along);
    evaluate_face_modes(space, along, values);
    add_outer_product(modes, modes, scales[q] * scales[q], values, values, gram);
    for (int k = 0; k < modes; k++) at_points[k * count + q] = scales[q] * values[k];
  }
  face_rule rule;
  find_face_rule(shape, order, &rule);
  for (int q = 0; q < rule.count; q++) {
    evaluate_face_modes(space, rule.along[q], values);
    add_outer_product(modes, modes, rule.weights[q], values, values, mass);
  }
  WADG_CHECK_INPUT(
      wadg_invert_symmetric(modes, gram) == DEFINITE &&
          wadg_invert_symmetric(modes, mass) == DEFINITE,
      "the kernel set's face points do not determine a polynomial, which a joint needs");
  for (int k = 0; k < modes; k++) {
    wadg_combine(modes, count, at_points, mass + k * modes, space->to_values + k * count);
    wadg_combine(modes, count, at_points, gram + k * modes, space->from_values + k * count);
  }
  return WADG_OK;
}

void wadg_project_at_joint(const face_space *of_face, const face_space *of_facet,
                           const wadg_mesh_facet *facet, bool is_onto_facet, double *matrix) {

  const face_space *from = is_onto_facet ? of_face : of_facet,
                   *to = is_onto_facet ? of_facet : of_face;
  const double share = is_onto_facet ? 1 : wadg_facet_share(facet);
  face_rule rule;
  find_face_rule(facet->shape, of_facet->order, &rule);
  memset(matrix, 0, sizeof *matrix * from->count * to->count);
  for (int q = 0; q < rule.count; q++) {
    double on_face[2], values[MOST_FACE_MODES], read[MOST_FACE_POINTS], written[MOST_FACE_POINTS];
    wadg_facet_to_face(facet, rule.along[q], on_face);
    evaluate_face_modes(from, is_onto_facet ? on_face : rule.along[q], values);
    wadg_combine(from->modes, from->count, from->from_values, values, read);
    evaluate_face_modes(to, is_onto_facet ? rule.along[q] : on_face, values);
    wadg_combine(to->modes, to->count, to->to_values, values, written);
    add_outer_product(from->count, to->count, share * rule.weights[q], read, written, matrix);
  }
}
