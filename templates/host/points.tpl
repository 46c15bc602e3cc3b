/* ---- Positions and values at any reference point ---- */

% local is_tensor = element == "quad" or element == "hex"
/* Each listed node's Lagrange polynomial. It has a factor for each ${is_tensor and "end of each axis" or "vertex"}. */
static void lagrange(const node_list *list, int order, const double *point, double *values) {
  enum { SHARES = ${is_tensor and "2 * DIMENSION" or "DIMENSION + 1"} };
  double shares[SHARES], factors[SHARES][MOST_ORDER + 1];
  shares[DIMENSION] = 1;
  for (int d = 0; d < DIMENSION; d++) {
    shares[d] = (1 + point[d]) / 2;
    ${is_tensor and "shares[DIMENSION + d] = 1 - shares[d]" or "shares[DIMENSION] -= shares[d]"};
  }
  for (int c = 0; c < SHARES; c++) {
    factors[c][0] = 1;
    for (int n = 1; n <= order; n++) factors[c][n] = factors[c][n - 1] * (order * shares[c] - (n - 1)) / n;
  }
  for (int node = 0; node < list->count; node++) {
    const int *at = list->steps[node];
    values[node] = ${emit.each(dimension, "factors[%d][at[%d]]", " * ")} *
% if is_tensor then
        ${emit.each(dimension, "factors[DIMENSION + %d][order - at[%d]]", " * ")};
% else
        factors[DIMENSION][order - at[0] - at[1] - at[2]];
% end
  }
}

% if collocated then
%   for _, each in ipairs({{"void " .. prefix .. "_basis", "gauss"}, {"static void geometry_modes_at", "geometry"}}) do
${each[1]}(const double *point, double *values) {
  need_matrices();
  product_row(&${each[2]}_line, point, values);
}

%   end
% else
static void modes_at(int order, const double *on_lattice, const double *point, double *values) {
  need_matrices();
  node_list lattice;
  double shares[MOST_NODES];
  lattice.count = 0;
  list_lattice(order, &lattice);
  lagrange(&lattice, order, point, shares);
  memset(values, 0, sizeof *values * lattice.count);
  for (int node = 0; node < lattice.count; node++)
    for (int k = 0; k < lattice.count; k++) values[k] += shares[node] * on_lattice[node * lattice.count + k];
}

void ${prefix}_basis(const double *point, double *values) {
  modes_at(${order}, (const double *)lattice_V, point, values);
}

static void geometry_modes_at(const double *point, double *values) {
  modes_at(${geometry_order}, (const double *)geometry_lattice_V, point, values);
}

% end
static void map_points(const double *nodes, int count, const double *points, double *positions) {
  double modes[NG][DIMENSION], basis[NG];
  mapping_modes(nodes, modes);
  for (int i = 0; i < count * DIMENSION; i += DIMENSION) {
    geometry_modes_at(points + i, basis);
    weighted_sum_${dimension}(NG, basis, NULL, (const double *)modes, positions + i);
    for (int d = 0; d < DIMENSION; d++) positions[i + d] += nodes[d];
  }
}

void ${prefix}_position(const double *nodes, const double *point, double *position) {
  map_points(nodes, 1, point, position);
}

void ${prefix}_node_positions(const double *nodes, double *positions) {
% if geometry_order == order then
  memcpy(positions, nodes, sizeof(double) * NP * DIMENSION);
% else
  map_points(nodes, NP, (const double *)${prefix}_nodes, positions);
% end
}

/* Meshers place the nodes of straight edges to about nine digits, and files round positions. */
static int are_close(int count, const double *found, const double *expected) {
  double size = 0, distance = 0;
  for (int i = 0; i < count * DIMENSION; i++) {
    size = fmax(size, fabs(expected[i] - expected[i % DIMENSION]));
    distance = fmax(distance, fabs(expected[i]));
  }
  for (int i = 0; i < count * DIMENSION; i++)
    if (!(fabs(found[i] - expected[i]) <= 1e-8 * size + 3e-14 * distance)) return 0;
  return 1;
}

int ${prefix}_is_planar(const double *nodes) {
% local M, last = geometry_order, Ng - 1
% local others = {quad = last - M, tri = last, tet = (M + 1) * (M + 2) // 2 - 1 .. ", " .. last,
%   hex = M * (M + 1) .. ", " .. M * (M + 1) * (M + 1)}
  static const int axis_end[DIMENSION] = {${M}, ${others[element]}}; /* nodes */
  double affine[NG * DIMENSION];
  for (int node = 0; node < NG; node++)
    for (int d = 0; d < DIMENSION; d++) {
      double offset = 0;
      for (int axis = 0; axis < DIMENSION; axis++)
        offset += (1 + ${prefix}_geometry_nodes[node][axis]) / 2 * (nodes[axis_end[axis] * DIMENSION + d] - nodes[d]);
      affine[node * DIMENSION + d] = nodes[d] + offset;
    }
  return are_close(NG, affine, nodes);
}

/* Returns the element's order, or -1. */
static int list_element(int numbering, int count, node_list *list) {
  int order = 1;
% local node_count = {tet = "(order + 1) * (order + 2) * (order + 3) / 6", tri = "(order + 1) * (order + 2) / 2",
%   quad = "(order + 1) * (order + 1)", hex = "(order + 1) * (order + 1) * (order + 1)"}
  while (order <= MOST_ORDER && count != ${node_count[element]}) order++;
  if (order > MOST_ORDER || (numbering != ${PREFIX}_GMSH_NUMBERING && numbering != ${PREFIX}_VTK_NUMBERING)) return -1;
  list->count = 0;
  list_nodes(numbering, order, list);
  return order;
}

int ${prefix}_node_steps(int numbering, int count, int *steps) {
  node_list list;
  const int order = list_element(numbering, count, &list);
  if (order > 0) memcpy(steps, list.steps, count * sizeof *list.steps);
  return order;
}

int ${prefix}_import_nodes(int numbering, int count, const double *given, double *nodes) {
  node_list list;
  const int order = list_element(numbering, count, &list);
  if (order < 0) return -1;
  double shares[MOST_NODES], points[MOST_NODES * DIMENSION], relative[MOST_NODES * DIMENSION];
  for (int i = 0; i < count * DIMENSION; i++) relative[i] = given[i] - given[i % DIMENSION];
  for (int node = 0; node < NG; node++) {
    lagrange(&list, order, ${prefix}_geometry_nodes[node], shares);
    weighted_sum_${dimension}(count, shares, NULL, relative, nodes + node * DIMENSION);
    for (int d = 0; d < DIMENSION; d++) nodes[node * DIMENSION + d] += given[d];
  }
  if (order <= ${geometry_order}) return 0;
  double kept[MOST_NODES * DIMENSION];
  for (int i = 0; i < count * DIMENSION; i++) points[i] = 2.0 * list.steps[i / DIMENSION][i % DIMENSION] / order - 1;
  map_points(nodes, count, points, kept);
  return !are_close(count, kept, given);
}

void ${prefix}_evaluate(int element, ${piola and "const double *mapping, " or ""}const real *fields,
    const double *point, double *values) {
  double basis[MOST_NODES];
  ${prefix}_basis(point, basis);
  for (int field = 0; field < FIELDS; field++) {
    values[field] = 0;
    for (int mode = 0; mode < NP; mode++)
      values[field] += basis[mode] * fields[place(element, mode * FIELDS + field, FIELDS_SIZE)];
  }
% if piola then
  double tangents[SQUARE];
  geometry_modes_at(point, basis);
  weighted_sum_${dimension * dimension}(TANGENT_MODES, basis, ${collocated and "NULL" or "tangent_mode"}, mapping,
      tangents);
  map_fields(tangents, PUSH_FORWARD, 1, values);
% end
}
