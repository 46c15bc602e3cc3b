/* The order in which VTK and Gmsh list a high-order cell's equally spaced nodes: vertices, edges,
   faces, and then the inside. */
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

/* A square or cube of nodes, `side` steps wide, that is `inset` steps inside the cell's edges. */
typedef struct {
  int inset, side;
} block;

/* The node that is `first` and `second` steps from vertex 0 of a face toward its vertices 1 and 3.
 */
static void add_on_face(listing *list, block cube, const int face[4], int first, int second) {
  const double(*vertex)[3] = wadg_topology_of(WADG_HEX)->vertex;
  int steps[3];
  for (int d = 0; d < 3; d++) {
    const int start = vertex[face[0]][d] > 0;
    steps[d] = cube.inset + cube.side * start + first * ((vertex[face[1]][d] > 0) - start) +
               second * ((vertex[face[3]][d] > 0) - start);
  }
  add_steps(list, steps);
}

/* Gmsh lists the inside of a face as a smaller quadrilateral, and VTK row by row. */
static void add_inside_face(listing *list, wadg_node_convention convention, block cube,
                            const int face[4]) {
  for (int j = 1; convention == VTK_NODES && j < cube.side; j++)
    for (int i = 1; i < cube.side; i++) add_on_face(list, cube, face, i, j);
  for (int low = 1, high = cube.side - 1; convention == GMSH_NODES && low <= high; low++, high--) {
    const int corners[5][2] = {{low, low}, {high, low}, {high, high}, {low, high}, {low, low}};
    for (int v = 0; v < (low < high ? 4 : 1); v++)
      add_on_face(list, cube, face, corners[v][0], corners[v][1]);
    for (int e = 0; e < 4; e++)
      for (int i = 1; i < high - low; i++)
        add_on_face(list, cube, face,
                    corners[e][0] + i * (corners[e + 1][0] - corners[e][0]) / (high - low),
                    corners[e][1] + i * (corners[e + 1][1] - corners[e][1]) / (high - low));
  }
}

typedef struct {
  int edges[12][2], faces[6][4];
} tensor_order;

/* A hexahedron's last two edges are in the order of VTK 8, which VTK 9 exchanged. It still expects
   this order in a file of version 1.0, so every release reads these. */
/* clang-format off */
static const tensor_order tensor_conventions[2][2] = {
    [VTK_NODES] = {
        {{{0, 1}, {1, 2}, {3, 2}, {0, 3}}, {{0, 1, 2, 3}}},
        {{{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7}, {0, 4}, {1, 5}, {3, 7}, {2, 6}},
         {{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}}}},
    [GMSH_NODES] = {
        {{{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {{0, 1, 2, 3}}},
        {{{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
         {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}}}};
/* clang-format on */

/* A quadrilateral or hexahedron. Its inside is listed as that of a face is. */
static void add_tensor(listing *list, wadg_node_convention convention, block cube) {
  const bool is_solid = list->dimension == 3;
  const tensor_order *rules = &tensor_conventions[convention][is_solid];
  for (int v = 0; cube.side >= 0 && v < (cube.side ? 1 << list->dimension : 1); v++)
    add_on_face(list, cube, (int[]){v, v, v, v}, 0, 0);
  for (int e = 0; e < (is_solid ? 12 : 4); e++)
    for (int i = 1; i < cube.side; i++)
      add_on_face(list, cube, (int[]){rules->edges[e][0], rules->edges[e][1], 0, 0}, i, 0);
  for (int f = 0; f < (is_solid ? 6 : 1); f++)
    add_inside_face(list, convention, cube, rules->faces[f]);
  if (!is_solid || cube.side < 2) return;
  if (convention == GMSH_NODES)
    add_tensor(list, convention, (block){cube.inset + 1, cube.side - 2});
  for (int n = cube.side - 1, i = 0; convention == VTK_NODES && i < n * n * n; i++)
    add_steps(list, (int[]){1 + i % n, 1 + i / n % n, 1 + i / n / n});
}

int wadg_cell_order(const wadg_scene *scene) {
  return scene->mesh->curved_count ? WADG_MAX(scene->order, scene->mesh->order) : scene->order;
}

static wadg_status sample_cell(const wadg_scene *scene, wadg_shape shape,
                               wadg_node_convention convention, wadg_sampler *sampler,
                               wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(shape);
  listing list = {topology->dimension, wadg_cell_order(scene), 0, {0}};
  if (wadg_is_tensor(shape))
    add_tensor(&list, convention, (block){0, list.order});
  else
    add_simplex(&list, &conventions[convention], topology->vertices, (int[]){0, 1, 2, 3},
                (int[4]){0}, 0, list.order);
  WADG_CLEANUP(wadg_basis_destroy) wadg_basis *basis = NULL;
  WADG_TRY(wadg_basis_create(shape, scene->order, &basis, error));
  return wadg_sampler_with_basis(scene->mesh, shape, basis, scene->order, list.count, list.points,
                                 NULL, sampler, error);
}

wadg_status wadg_cells_create(const wadg_scene *scene, wadg_node_convention convention,
                              wadg_cells *cells, wadg_error *error) {
  for (int s = 0; s < wadg_shape_count(scene->mesh); s++) {
    const wadg_shape shape = wadg_shape_at(scene->mesh, s);
    WADG_TRY(sample_cell(scene, shape, convention, &cells->of_shape[s], error));
    cells->nodes += (size_t)cells->of_shape[s].count * wadg_count_elements(scene->mesh, shape);
  }
  return WADG_OK;
}

void wadg_cells_destroy(wadg_cells *cells) {
  for (int s = 0; s < WADG_MOST_SHAPES; s++) wadg_sampler_destroy(&cells->of_shape[s]);
}
