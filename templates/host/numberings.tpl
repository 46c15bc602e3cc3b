/* ---- The nodes of Lagrange elements in Gmsh and VTK: vertices, edges, faces, and then the inside ---- */

enum { MOST_ORDER = 8, MOST_NODES = ${({tet = 165, tri = 45, quad = 81, hex = 729})[element]} };

/* Each node's steps along the axes. */
typedef struct {
  int count, steps[MOST_NODES][3];
} node_list;

static void list_node(node_list *list, int i, int j, int k) {
  int *steps = list->steps[list->count++];
  steps[0] = i, steps[1] = j, steps[2] = k;
}

% if element == "quad" or element == "hex" then
/* Gmsh walks round each ring. VTK runs every edge, and then the whole inside, along the axes. */
static void ${element == "hex" and "list_square" or "list_nodes"}(int numbering, int order, node_list *list) {
  const int is_gmsh = numbering == ${PREFIX}_GMSH_NUMBERING;
  for (int low = 0, high = order; low <= high && (is_gmsh || low == 0); low++, high--) {
    for (int v = 0; v < (low < high ? 4 : 1); v++)
      list_node(list, v == 1 || v == 2 ? high : low, v < 2 ? low : high, 0);
    for (int edge = 0; edge < 4; edge++)
      for (int i = low + 1; i < high; i++) {
        const int along = is_gmsh && edge >= 2 ? low + high - i : i, side = edge == 1 || edge == 2 ? high : low;
        list_node(list, edge % 2 ? side : along, edge % 2 ? along : side, 0);
      }
  }
  for (int j = 1; !is_gmsh && j < order; j++)
    for (int i = 1; i < order; i++) list_node(list, i, j, 0);
}
%   if element == "hex" then

${include("host/hexahedron_nodes")}
%   end
% else
/* The nodes of a triangle or tetrahedron on some of the vertices, beyond the steps `outer` toward each. */
static void list_simplex(int numbering, int count, const int *vertices, const int *outer, int order, node_list *list) {
  static const int edges[2][6][2] =
      {{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}, {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
  static const int faces[2][4][3] =
      {{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}, {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};
  int base[4], at[4];
  memcpy(base, outer, sizeof base);
  for (; order >= 0; order -= count) {
    for (int v = 0; v < (order ? count : 1); v++) {
      memcpy(at, base, sizeof at);
      at[vertices[v]] += order;
      list_node(list, at[1], at[2], at[3]);
    }
    for (int edge = 0; edge < (count == 3 ? 3 : 6); edge++)
      for (int i = 1; i < order; i++) {
        memcpy(at, base, sizeof at);
        at[vertices[edges[numbering][edge][0]]] += order - i;
        at[vertices[edges[numbering][edge][1]]] += i;
        list_node(list, at[1], at[2], at[3]);
      }
    for (int face = 0; count == 4 && face < 4; face++) {
      memcpy(at, base, sizeof at);
      for (int v = 0; v < 3; v++) at[faces[numbering][face][v]]++;
      list_simplex(numbering, 3, faces[numbering][face], at, order - 3, list);
    }
    for (int v = 0; v < count; v++) base[vertices[v]]++;
  }
}

static void list_nodes(int numbering, int order, node_list *list) {
  static const int all[4] = {0, 1, 2, 3}, none[4] = {0};
  list_simplex(numbering, VERTICES, all, none, order, list);
}
% end
% if not collocated then

static void list_lattice(int order, node_list *list) {
  for (int k = 0; k <= ${element == "tet" and "order" or 0}; k++)
    for (int j = 0; j <= order - k; j++)
      for (int i = 0; i <= order${element == "quad" and "" or " - j - k"}; i++) list_node(list, i, j, k);
}
% end
