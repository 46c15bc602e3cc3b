/* Lagrange interpolation on equally spaced points, which is how mesh files give geometry. */
#include "mesh_parts.h"

int wadg_lattice_steps(wadg_shape shape, int order, int steps[][3]) {
  const bool is_tensor = wadg_is_tensor(shape);
  int count = 0;
  for (int k = 0; k <= (wadg_topology_of(shape)->dimension == 3 ? order : 0); k++)
    for (int j = 0; j <= (is_tensor ? order : order - k); j++)
      for (int i = 0; i <= (is_tensor ? order : order - j - k); i++)
        steps[count][0] = i, steps[count][1] = j, steps[count++][2] = k;
  return count;
}

int wadg_lattice_index(wadg_shape shape, int order, const int steps[3]) {
  if (shape == WADG_QUAD) return steps[1] * (order + 1) + steps[0];
  if (shape == WADG_HEX) return (steps[2] * (order + 1) + steps[1]) * (order + 1) + steps[0];
  const int layer = order - steps[2];
  return wadg_space_size(WADG_TET, order) - wadg_space_size(WADG_TET, layer) +
         wadg_space_size(WADG_TRI, layer) - wadg_space_size(WADG_TRI, layer - steps[1]) + steps[0];
}

int wadg_lattice_corner(wadg_shape shape, int order, int vertex) {
  const double *at = wadg_topology_of(shape)->vertex[vertex];
  const int steps[3] = {(at[0] > 0) * order, (at[1] > 0) * order, (at[2] > 0) * order};
  return wadg_lattice_index(shape, order, steps);
}

void wadg_lattice_points(wadg_shape shape, int order, double *points) {
  const int dimension = wadg_topology_of(shape)->dimension;
  int steps[MAX_NODES][3];
  const int count = wadg_lattice_steps(shape, order, steps);
  for (int i = 0; i < count; i++)
    for (int d = 0; d < dimension; d++) *points++ = -1 + 2.0 * steps[i][d] / order;
}

/* A Lagrange polynomial is a product of four factors, one for each barycentric coordinate; a
   quadrilateral has two coordinates for each axis. */
typedef struct {
  double value[4][WADG_MESH_MAX_ORDER + 1], slope[4][WADG_MESH_MAX_ORDER + 1];
} factors;

static void compute_factor(int order, double share, double *value, double *slope) {
  value[0] = 1;
  slope[0] = 0;
  for (int n = 1; n <= order; n++) {
    const double term = (order * share - (n - 1)) / n;
    value[n] = value[n - 1] * term;
    slope[n] = slope[n - 1] * term + value[n - 1] * order / n;
  }
}

static void compute_factors(wadg_shape shape, int order, const double *point, factors *table) {
  double shares[4] = {(1 - point[0]) / 2, (1 + point[0]) / 2, (1 + point[1]) / 2,
                      (1 - point[1]) / 2};
  if (shape != WADG_QUAD) wadg_vertex_weights(shape, point, shares);
  for (int c = 0; c < 4; c++) compute_factor(order, shares[c], table->value[c], table->slope[c]);
}

/* A hexahedron's polynomials are products of those along its three axes. */
typedef struct {
  double value[WADG_MESH_MAX_ORDER + 1], slope[WADG_MESH_MAX_ORDER + 1];
} axis_polynomials;

static void compute_axes(int order, const double *point, axis_polynomials axes[3]) {
  for (int axis = 0; axis < 3; axis++) {
    axis_polynomials falling, rising;
    compute_factor(order, (1 - point[axis]) / 2, falling.value, falling.slope);
    compute_factor(order, (1 + point[axis]) / 2, rising.value, rising.slope);
    for (int i = 0; i <= order; i++) {
      axes[axis].value[i] = falling.value[order - i] * rising.value[i];
      axes[axis].slope[i] = (falling.value[order - i] * rising.slope[i] -
                             falling.slope[order - i] * rising.value[i]) /
                            2;
    }
  }
}

static void hexahedron_basis(int order, const double *point, int derivative, double *row) {
  axis_polynomials axes[3];
  compute_axes(order, point, axes);
  const double *along[3];
  for (int d = 0; d < 3; d++) along[d] = d == derivative ? axes[d].slope : axes[d].value;
  for (int k = 0; k <= order; k++)
    for (int j = 0; j <= order; j++)
      for (int i = 0; i <= order; i++) *row++ = along[0][i] * along[1][j] * along[2][k];
}

void wadg_lattice_basis(wadg_shape shape, int order, const double *point, int derivative,
                        double *row) {
  if (shape == WADG_HEX) {
    hexahedron_basis(order, point, derivative, row);
    return;
  }
  factors table;
  compute_factors(shape, order, point, &table);
  int steps[MAX_NODES][3];
  const int count = wadg_lattice_steps(shape, order, steps);
  const bool is_quad = shape == WADG_QUAD;
  const int rising = derivative + 1, falling = is_quad && derivative == 1 ? 3 : 0;
  for (int node = 0; node < count; node++) {
    const int i = steps[node][0], j = steps[node][1], k = steps[node][2];
    const int n[4] = {is_quad ? order - i : order - i - j - k, i, j, is_quad ? order - j : k};
    double value = 1;
    for (int c = 0; c < 4; c++)
      if (derivative < 0 || (c != rising && c != falling)) value *= table.value[c][n[c]];
    if (derivative >= 0)
      value *= (table.slope[rising][n[rising]] * table.value[falling][n[falling]] -
                table.value[rising][n[rising]] * table.slope[falling][n[falling]]) /
               2;
    row[node] = value;
  }
}

double wadg_determinant(int dimension, double m[3][3]) {
  if (dimension == 2) return m[0][0] * m[1][1] - m[0][1] * m[1][0];
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
         m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

void wadg_decompose(int dimension, double rows[3][3], const double *vector, double *components) {
  const double whole = wadg_determinant(dimension, rows);
  for (int axis = 0; axis < dimension; axis++) {
    double replaced[3][3];
    memcpy(replaced, rows, sizeof replaced);
    memcpy(replaced[axis], vector, dimension * sizeof(double));
    components[axis] = wadg_determinant(dimension, replaced) / whole;
  }
}

/* sums[0] is the position less the first node's, and the other sums are the tangents. */
static void sum_hexahedron(int order, const double *nodes, const double *point, double sums[4][3]) {
  axis_polynomials axes[3];
  compute_axes(order, point, axes);
  const double *node = nodes;
  for (int k = 0; k <= order; k++)
    for (int j = 0; j <= order; j++) {
      double value[3] = {0}, slope[3] = {0};
      for (int i = 0; i <= order; i++, node += 3)
        for (int d = 0; d < 3; d++) {
          value[d] += axes[0].value[i] * (node[d] - nodes[d]);
          slope[d] += axes[0].slope[i] * (node[d] - nodes[d]);
        }
      for (int d = 0; d < 3; d++) {
        sums[0][d] += axes[1].value[j] * axes[2].value[k] * value[d];
        sums[1][d] += axes[1].value[j] * axes[2].value[k] * slope[d];
        sums[2][d] += axes[1].slope[j] * axes[2].value[k] * value[d];
        sums[3][d] += axes[1].value[j] * axes[2].slope[k] * value[d];
      }
    }
}

/* The same for the shapes whose polynomials have four factors. */
static void sum_factors(wadg_shape shape, int order, const double *nodes, const double *point,
                        double sums[4][3]) {
  const int dimension = wadg_topology_of(shape)->dimension;
  const bool is_quad = shape == WADG_QUAD;
  factors table;
  compute_factors(shape, order, point, &table);
  const double *node = nodes;
  for (int k = 0; k <= (shape == WADG_TET ? order : 0); k++)
    for (int j = 0; j <= order - k; j++) {
      /* Along a row of nodes only the first two factors vary. */
      const int last = is_quad ? order : order - j - k, fourth = is_quad ? order - j : k;
      double value[3] = {0}, falling[3] = {0}, rising[3] = {0};
      for (int i = 0; i <= last; i++, node += dimension) {
        const double first = table.value[0][last - i], second = table.value[1][i];
        for (int d = 0; d < dimension; d++) {
          const double x = node[d] - nodes[d];
          value[d] += first * second * x;
          falling[d] += table.slope[0][last - i] * second * x;
          rising[d] += first * table.slope[1][i] * x;
        }
      }
      const double both = table.value[2][j] * table.value[3][fourth],
                   by_third = table.slope[2][j] * table.value[3][fourth],
                   by_fourth = table.value[2][j] * table.slope[3][fourth];
      for (int d = 0; d < dimension; d++) {
        sums[0][d] += both * value[d];
        sums[1][d] += both * (rising[d] - falling[d]) / 2;
        sums[2][d] +=
            (by_third * value[d] - (is_quad ? by_fourth * value[d] : both * falling[d])) / 2;
        if (shape == WADG_TET) sums[3][d] += (by_fourth * value[d] - both * falling[d]) / 2;
      }
    }
}

double wadg_lattice_map(wadg_shape shape, int order, const double *nodes, const double *point,
                        double *position, double tangents[3][3]) {
  const int dimension = wadg_topology_of(shape)->dimension;
  double sums[4][3] = {{0}};
  if (shape == WADG_HEX)
    sum_hexahedron(order, nodes, point, sums);
  else
    sum_factors(shape, order, nodes, point, sums);
  for (int d = 0; position && d < dimension; d++) position[d] = nodes[d] + sums[0][d];
  if (tangents) memcpy(tangents, sums + 1, 3 * sizeof sums[0]);
  return wadg_determinant(dimension, sums + 1);
}
