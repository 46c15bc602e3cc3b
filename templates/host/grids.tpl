/* ---- The reference element's matrices, as products of a line's ----
   They are computed on first use, and share no number with the kernels' tables. Call need_matrices before
   reading one. */

enum { POINTS = ${order + 1}, GEOMETRY_POINTS = ${geometry_order + 1} }; /* of a line */
enum { LONGEST = ${math.max(order, geometry_order) + 1}, TOP_MODES = ${math.max(Np, Ng)} };

/* Polynomials along a line, each of which vanishes at all points but its own. */
typedef struct {
  int count;
  double points[LONGEST], scales[LONGEST];
} line_basis;

/* The modes', and those of the nodes and of the geometry's nodes. */
static line_basis gauss_line, node_line, geometry_line;

/* `weights` is NULL for polynomials that are 1 at their points. */
static void make_line(int count, const double (*points)[DIMENSION], const double *weights, line_basis *line) {
  double total = 0;
  line->count = count;
  for (int i = 0; weights && i < count; i++) total += weights[i];
  for (int i = 0; i < count; i++) {
    line->points[i] = points[i][0];
    line->scales[i] = weights ? sqrt(total / (2 * weights[i])) : 1;
    for (int j = 0; j < count; j++) line->scales[i] /= j == i ? 1 : points[i][0] - points[j][0];
  }
}

static void line_row(const line_basis *line, double x, int is_slope, double *row) {
  for (int i = 0; i < line->count; i++) {
    double value = line->scales[i], slope = 0;
    for (int j = 0; j < line->count; j++)
      if (j != i) slope = slope * (x - line->points[j]) + value, value *= x - line->points[j];
    row[i] = is_slope ? slope : value;
  }
}

static void product_row(const line_basis *line, const double *point, double *row) {
  double along[3][LONGEST] = {{0}, {0}, {1}};
  for (int d = 0; d < DIMENSION; d++) line_row(line, point[d], 0, along[d]);
  for (int k = 0; k < (DIMENSION == 3 ? line->count : 1); k++)
    for (int j = 0; j < line->count; j++)
      for (int i = 0; i < line->count; i++) *row++ = along[0][i] * along[1][j] * along[2][k];
}

/* A basis at every combination of some points along each axis. */
typedef struct {
  int count, columns, rows[DIMENSION];
  double along[DIMENSION][LONGEST][LONGEST];
} grid;

/* There are `length` points along each axis but `fixed`. The grid differentiates along `sloped`. Either may be -1. */
static void make_grid(const line_basis *line, int length, const double (*points)[DIMENSION], int fixed, int sloped,
    grid *made) {
  made->count = 1, made->columns = line->count;
  for (int d = 0; d < DIMENSION; made->count *= made->rows[d++]) {
    made->rows[d] = d == fixed ? 1 : length;
    for (int i = 0; i < made->rows[d]; i++) line_row(line, points[i * made->count][d], d == sloped, made->along[d][i]);
  }
}

/* An axis at a time. Each mode and each point has `width` values, of which there are at most SQUARE. */
static void apply_grid(const grid *on, int transposes, int width, const double *in, double *out) {
  double passing[2][TOP_MODES * SQUARE];
  for (int d = 0, inner = width; d < DIMENSION; d++) {
    const int rows = transposes ? on->columns : on->rows[d], columns = transposes ? on->rows[d] : on->columns;
    int outer = 1;
    for (int later = d + 1; later < DIMENSION; later++) outer *= transposes ? on->rows[later] : on->columns;
    double *to = d + 1 < DIMENSION ? passing[d] : out;
    memset(to, 0, sizeof *to * outer * rows * inner);
    for (int o = 0; o < outer; o++)
      for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
          const double entry = transposes ? on->along[d][column][row] : on->along[d][row][column];
          const double *source = in + (o * columns + column) * inner;
          double *target = to + (o * rows + row) * inner;
          for (int i = 0; i < inner; i++) target[i] += entry * source[i];
        }
    in = to, inner *= rows;
  }
}

/* From the modes to the nodes, and from the nodes to the values at the Gauss points. */
static grid V, nodes_to_points;
/* The geometry's modes are its values at its nodes. geometry_D gives its slopes there. */
static grid geometry_Vq[1], geometry_at_nodes[1], geometry_Vf[FACES], geometry_D[DIMENSION];

/* A row of one of the reference's matrices has entries along a single line. */
typedef struct {
  int count, first, stride;
  double entries[POINTS];
} sparse_row;
static sparse_row Vq[NP], Vf[FACES * NFQ], D[DIMENSION][NP];
#define volume_V Vq

/* Each mode's or its slope's value at `point`, on the line through the Gauss point that is level with it. */
static void make_row(int axis, const double *point, int is_slope, sparse_row *row) {
  row->count = POINTS, row->first = 0;
  for (int d = 0, stride = 1; d < DIMENSION; d++, stride *= POINTS) {
    if (d == axis) row->stride = stride;
    for (int i = 0; d != axis && i < POINTS; i++)
      row->first += fabs(gauss_line.points[i] - point[d]) < 1e-9 ? i * stride : 0;
  }
  line_row(&gauss_line, point[axis], is_slope, row->entries);
}

static void compute_matrices(void) {
  make_line(POINTS, ${prefix}_quadrature_points, ${prefix}_quadrature_weights, &gauss_line);
  make_line(POINTS, ${prefix}_nodes, NULL, &node_line);
  make_line(GEOMETRY_POINTS, ${prefix}_geometry_nodes, NULL, &geometry_line);
  make_grid(&gauss_line, POINTS, ${prefix}_nodes, -1, -1, &V);
  make_grid(&node_line, POINTS, ${prefix}_quadrature_points, -1, -1, &nodes_to_points);
  make_grid(&geometry_line, POINTS, ${prefix}_quadrature_points, -1, -1, geometry_Vq);
  make_grid(&geometry_line, POINTS, ${prefix}_nodes, -1, -1, geometry_at_nodes);
  for (int axis = 0; axis < DIMENSION; axis++) {
    make_grid(&geometry_line, GEOMETRY_POINTS, ${prefix}_geometry_nodes, -1, axis, &geometry_D[axis]);
    for (int face = 0; face < FACES; face++) {
      if (face_normals[face][axis] == 0) continue;
      make_grid(&geometry_line, POINTS, ${prefix}_face_points + face * NFQ, axis, -1, &geometry_Vf[face]);
      for (int p = face * NFQ; p < (face + 1) * NFQ; p++) make_row(axis, ${prefix}_face_points[p], 0, &Vf[p]);
    }
    for (int p = 0; p < NP; p++) {
      double own[POINTS];
      sparse_row *row = &D[axis][p];
      make_row(axis, ${prefix}_quadrature_points[p], 1, row);
      line_row(&gauss_line, ${prefix}_quadrature_points[p][axis], 0, own);
      for (int i = 0; i < POINTS; i++) row->entries[i] /= own[(p - row->first) / row->stride];
    }
  }
  for (int p = 0; p < NP; p++) Vq[p].count = 1, Vq[p].first = p, Vq[p].entries[0] = 1;
}
