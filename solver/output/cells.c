/* The order in which VTK and Gmsh list a high-order cell's equally spaced nodes: vertices, edges,
   faces, and then the inside as a smaller cell of the same kind. */
#include "output.h"

typedef struct {
  int edges[6][2], faces[4][3];
} tetrahedron_order;

static const tetrahedron_order conventions[] = {
    [VTK_NODES] = {{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
                   {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}},
    [GMSH_NODES] = {{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
                    {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}}};

typedef struct {
  int dimension, order, count;
  double points[MAX_MODES * 3];
} listing;

static void add_steps(listing *list, const int *steps) {
  for (int d = 0; d < list->dimension; d++)
    list->points[list->count * list->dimension + d] = -1 + 2.0 * steps[d] / list->order;
  list->count++;
}

/* The node with barycentric steps `base`, and `near` and `far` more toward two vertices. */
static void add_node(listing *list, const int base[4], int from, int near, int to, int far) {
  int steps[4];
  memcpy(steps, base, sizeof steps);
  steps[from] += near;
  steps[to] += far;
  add_steps(list, steps + 1);
}

/* A triangle or tetrahedron of `order` on the given vertices, `inset` steps inside them. */
static void add_simplex(listing *list, const tetrahedron_order *rules, int corners,
                        const int *vertices, const int outer[4], int inset, int order) {
  int base[4];
  memcpy(base, outer, sizeof base);
  for (int v = 0; v < corners; v++) base[vertices[v]] += inset;
  for (int v = 0; order >= 0 && v < (order ? corners : 1); v++)
    add_node(list, base, vertices[v], order, 0, 0);
  if (order <= 0) return;
  for (int e = 0; e < (corners == 3 ? 3 : 6); e++)
    for (int i = 1; i < order; i++)
      add_node(list, base, vertices[rules->edges[e][0]], order - i, vertices[rules->edges[e][1]],
               i);
  for (int f = 0; corners == 4 && f < 4; f++)
    add_simplex(list, rules, 3, rules->faces[f], base, 1, order - 3);
  add_simplex(list, rules, corners, vertices, base, 1, order - corners);
}

/* Gmsh walks around the edges and recurses. VTK runs every edge, and the inside, along the axes. */
static void add_quadrilateral(listing *list, wadg_node_convention convention, int low, int high) {
  const int corners[4][3] = {{low, low}, {high, low}, {high, high}, {low, high}};
  for (int v = 0; low <= high && v < (low < high ? 4 : 1); v++) add_steps(list, corners[v]);
  if (low >= high) return;
  for (int e = 0; e < 4; e++)
    for (int i = low + 1; i < high; i++) {
      int steps[3] = {corners[e][0], corners[e][1]};
      steps[e % 2] = convention == GMSH_NODES && e >= 2 ? low + high - i : i;
      add_steps(list, steps);
    }
  if (convention == GMSH_NODES) add_quadrilateral(list, convention, low + 1, high - 1);
  for (int j = 1; convention == VTK_NODES && j < high; j++)
    for (int i = 1; i < high; i++) add_steps(list, (int[]){i, j, 0});
}

int wadg_cell_order(const wadg_scene *scene) {
  return scene->mesh->curved_count ? WADG_MAX(scene->order, scene->mesh->order) : scene->order;
}

wadg_status wadg_cell_sampler(const wadg_scene *scene, wadg_node_convention convention,
                              wadg_sampler *sampler, wadg_error *error) {
  const wadg_shape shape = scene->mesh->shape;
  const wadg_topology *topology = wadg_topology_of(shape);
  listing list = {topology->dimension, wadg_cell_order(scene), 0, {0}};
  if (shape == WADG_QUAD)
    add_quadrilateral(&list, convention, 0, list.order);
  else
    add_simplex(&list, &conventions[convention], topology->vertices, (int[]){0, 1, 2, 3},
                (int[4]){0}, 0, list.order);
  return wadg_sampler_with_basis(scene->mesh, scene->basis, wadg_space_size(shape, scene->order),
                                 list.count, list.points, NULL, sampler, error);
}
