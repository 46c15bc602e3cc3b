/* ---- One element's geometry ---- */

typedef struct {
% if piola then
  double mapping[${PREFIX}_MAPPING_SIZE];
% end
  double jacobian[NQ];
} geometry;

static const double *nodes_at(const domain *self, int place) { return self->nodes + (size_t)place * NG * DIMENSION; }

static void find_vertices(const double *nodes, double *vertices) {
% local M, last = geometry_order, Ng - 1
% local others = {quad = last .. ", " .. last - M, tri = last, tet = (M + 1) * (M + 2) // 2 - 1 .. ", " .. last}
  static const int node_of[VERTICES] = {0, ${M}, ${others[element]}};
  for (int v = 0; v < VERTICES; v++)
    memcpy(vertices + v * DIMENSION, nodes + node_of[v] * DIMENSION, sizeof(double) * DIMENSION);
}

% local before, after = piola and "" or "e, ", piola and "found->mapping" or "metric, normals"
static int find_geometry(int kind, const double *nodes,
    geometry *found${piola and "" or ", int e, real *metric, real *normals"}) {
% if has_planar then
  double vertices[VERTICES * DIMENSION];
  find_vertices(nodes, vertices);
  if (kind != CURVED) return ${prefix}_planar_geometry(${before}vertices, ${after}, found->jacobian);
% end
% if has_curved then
  return kind == CURVED ? ${prefix}_curved_geometry(${before}nodes, ${after}, found->jacobian) : -1;
% else
  return -1;
% end
}
