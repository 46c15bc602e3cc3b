/* In the cube from `low` to `high`: the node that is u steps from a vertex toward a second, and v toward a third. */
static void list_beside(int low, int high, int vertex, int second, int u, int third, int v, node_list *list) {
  int at[3];
  for (int d = 0; d < 3; d++) {
    const int side = ${prefix}_vertices[vertex][d] > 0;
    at[d] = (side ? high : low) + u * ((${prefix}_vertices[second][d] > 0) - side) +
        v * ((${prefix}_vertices[third][d] > 0) - side);
  }
  list_node(list, at[0], at[1], at[2]);
}

/* Gmsh peels shell after shell, and numbers the inside of a face as a quadrilateral. VTK, from its version 9, runs
   every face and then the whole inside along the axes. */
static void list_nodes(int numbering, int order, node_list *list) {
  static const int edges[2][12][2] = {
      {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
      {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7}}};
  static const int gmsh_faces[FACES][4] =
      {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}};
  const int is_gmsh = numbering == ${PREFIX}_GMSH_NUMBERING, inside = order - 1;
  for (int low = 0, high = order; low <= high && (is_gmsh || low == 0); low++, high--) {
    node_list square;
    square.count = 0;
    if (is_gmsh) list_square(numbering, high - low - 2, &square);
    for (int i = 0; !is_gmsh && i < inside * inside; i++) list_node(&square, i % inside, i / inside, 0);
    for (int v = 0; v < (low < high ? VERTICES : 1); v++) list_beside(low, high, v, v, 0, v, 0, list);
    for (int edge = 0; edge < 12; edge++)
      for (int i = 1; i < high - low; i++)
        list_beside(low, high, edges[numbering][edge][0], edges[numbering][edge][1], i, 0, 0, list);
    for (int face = 0; face < FACES; face++) {
      const int *corners = is_gmsh ? gmsh_faces[face] : ${prefix}_face_vertices[face];
      for (int i = 0; i < square.count; i++)
        list_beside(low, high, corners[0], corners[1], square.steps[i][0] + 1, corners[3], square.steps[i][1] + 1,
            list);
    }
  }
  for (int i = 0; !is_gmsh && i < inside * inside * inside; i++)
    list_node(list, 1 + i % inside, 1 + i / inside % inside, 1 + i / inside / inside);
}
