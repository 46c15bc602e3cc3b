/* The unit ball in hexahedra: a rounded cube, with a block of shell on each of its six sides. */
#include "mesh_internal.h"

typedef struct {
  int order, cells, layers; /* along an edge of the cube, and through the shell */
  double half_width, rounding;
} ball;

static int core_count(const ball *self) { return self->cells * self->cells * self->cells; }

/* Where a reference point of an element lies on the cube's grid. Returns how many layers further
   out it is. */
static double place_on_grid(const ball *self, int element, const double point[3], double grid[3]) {
  const int n = self->cells, in_shell = element - core_count(self), side = in_shell / n / n % 6;
  const int across = in_shell < 0 ? 2 : side / 2;
  for (int axis = 0, rest = element; axis < 3; axis++, rest /= n)
    grid[(across + 1 + axis) % 3] = rest % n + (1 + point[axis]) / 2;
  if (in_shell < 0) return 0;
  const int layer = in_shell / n / n / 6;
  grid[across] = side % 2 * n;
  return layer + (1 + point[2]) / 2;
}

/* The shell's lines run straight to points of the sphere that are at equal angles. */
static void nodes_of(const void *user, int element, double *nodes) {
  const ball *self = user;
  wadg_lattice_points(WADG_HEX, self->order, nodes);
  for (double *x = nodes; x < nodes + 3 * wadg_space_size(WADG_HEX, self->order); x += 3) {
    double q[3], direction[3];
    const double outward = place_on_grid(self, element, x, q) / self->layers;
    for (int d = 0; d < 3; d++) {
      q[d] = 2 * q[d] / self->cells - 1;
      direction[d] = tan(M_PI / 4 * q[d]);
    }
    const double length = wadg_distance(3, direction, (double[3]){0});
    for (int d = 0; d < 3; d++) {
      const double aside = pow(q[(d + 1) % 3], 2) + pow(q[(d + 2) % 3], 2);
      x[d] = self->half_width * q[d] * (1 - self->rounding * aside);
      if (outward > 0) x[d] += outward * (direction[d] / length - x[d]);
    }
  }
}

/* The cube's vertices come first. Each on its surface then has one more for each layer. */
static wadg_status number_vertices(const ball *self, wadg_mesh_source *source, int *vertices,
                                   wadg_error *error) {
  const int side = self->cells + 1;
  source->vertex_count = side * side * side;
  WADG_SCRATCH(int, first_beyond, source->vertex_count);
  for (int i = 0; i < 8 * source->element_count; i++) {
    double grid[3];
    const int layer =
                  (int)place_on_grid(self, i / 8, wadg_topology_of(WADG_HEX)->vertex[i % 8], grid),
              on_cube = (int)(grid[0] + side * (grid[1] + side * grid[2]));
    if (layer && !first_beyond[on_cube]) {
      first_beyond[on_cube] = source->vertex_count;
      source->vertex_count += self->layers;
    }
    vertices[i] = layer ? first_beyond[on_cube] + layer - 1 : on_cube;
  }
  return WADG_OK;
}

/* The same groups as the ball of tetrahedra has. */
static wadg_status add_groups(wadg_mesh *mesh, int wall_count, wadg_error *error) {
  WADG_ALLOCATE(mesh->groups, 2);
  wadg_mesh_group *wall = &mesh->groups[0], *whole = &mesh->groups[1];
  *wall = (wadg_mesh_group){.name = "wall", .tag = 1, .dimension = 2};
  *whole = (wadg_mesh_group){.name = "ball", .tag = 1, .dimension = 3};
  mesh->group_count = 2;
  WADG_ALLOCATE(wall->members, wall_count);
  WADG_ALLOCATE(whole->members, mesh->element_count);
  for (int face = 0; face < 6 * mesh->element_count; face++)
    if (mesh->neighbors[face] == WADG_WALL) wall->members[wall->count++] = face;
  for (int e = 0; e < mesh->element_count; e++) whole->members[whole->count++] = e;
  return WADG_OK;
}

wadg_status wadg_mesh_hex_ball(int order, double size, wadg_mesh **result, wadg_error *error) {
  const double cells = fmax(2, ceil(M_PI / 2 / size)), layers = round(cells / 4),
               count = cells * cells * (cells + 6 * layers);
  WADG_CHECK_INPUT(size > 0 && count <= wadg_mesh_max_elements(WADG_HEX),
                   "an element size of %g would pass the limit of %d elements", size,
                   wadg_mesh_max_elements(WADG_HEX));
  /* Trials found these proportions to give the least error for the steps taken. Rounding the cube's
     corners leaves the shell room there, where it would otherwise set the time step. */
  const double half_width = fmax(0.5, fmin(1 - 1.3 * layers / cells, 0.7));
  const ball self = {order, (int)cells, (int)layers, half_width, 0.2 * half_width};
  WADG_SCRATCH(int, vertices, 8 * count);
  wadg_mesh_source source = {WADG_HEX, order, (int)count, 0, vertices, NULL, nodes_of, &self};
  WADG_TRY(number_vertices(&self, &source, vertices, error));
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(wadg_mesh_create(&source, &mesh, error));
  WADG_TRY(add_groups(mesh, 6 * self.cells * self.cells, error));
  WADG_MOVE(*result, mesh);
  return WADG_OK;
}
