/* The paper's quadrilateral meshes of [-1, 1]^2, whose geometry is Q^N on Gauss-Lobatto nodes. */
#include "figures.h"

enum { MOST_NODES = (WADG_MAX_ORDER + 1) * (WADG_MAX_ORDER + 1) };

typedef struct {
  int order, cells, side; /* side: nodes along the whole domain */
  double lobatto[WADG_MAX_ORDER + 1];
  double (*nodes)[2];
  double to_lattice[MOST_NODES * MOST_NODES];
} grid;

static int node_of(const grid *self, int element, int node) {
  const int n = self->order;
  return (element / self->cells * n + node / (n + 1)) * self->side + element % self->cells * n +
         node % (n + 1);
}

static void nodes_of(const void *user, int element, double *nodes) {
  const grid *self = user;
  const int count = wadg_space_size(WADG_QUAD, self->order);
  const double *first = self->nodes[node_of(self, element, 0)];
  for (int i = 0; i < 2 * count; i++) {
    double offset = 0;
    for (int k = 0; k < count; k++)
      offset += self->to_lattice[i / 2 * count + k] *
                (self->nodes[node_of(self, element, k)][i % 2] - first[i % 2]);
    nodes[i] = first[i % 2] + offset;
  }
}

/* Odd horizontal grid lines move up and down, and the shift fades linearly toward the even ones. */
static void place_nodes(grid *self, const figure_request *request) {
  const int n = self->order, K = self->cells;
  for (int e = 0; e < K * K; e++)
    for (int node = 0; node < (n + 1) * (n + 1); node++) {
      const int column = e % K, row = e / K;
      const double r = self->lobatto[node % (n + 1)], s = self->lobatto[node / (n + 1)];
      double *x = self->nodes[node_of(self, e, node)], shift = 0;
      x[0] = -1 + (2 * column + 1 + r) / K;
      if (strcmp(request->family, "arnold") == 0) shift = column % 2 ? -r : r;
      if (strcmp(request->family, "curved") == 0)
        shift = request->omega * cos(K * M_PI * (x[0] + 1) / 2);
      x[1] = -1 + (2 * row + 1 + s) / K + shift / (K + 1) * (row % 2 ? 1 - s : 1 + s) / 2;
    }
}

/* Each element shakes its own nodes, so shared ones add their shifts. The boundary stays. */
static void shake_nodes(grid *self, uint64_t seed) {
  const int count = wadg_space_size(WADG_QUAD, self->order), last = self->side - 1;
  for (int draw = 0; draw < 2 * self->cells * self->cells; draw++) {
    double normal[MOST_NODES], largest = 0;
    for (int k = 0; k < count; k++) {
      const double radius = sqrt(-2 * log(1 - wadg_random(&seed)));
      normal[k] = radius * cos(2 * M_PI * wadg_random(&seed));
      largest = fmax(largest, fabs(normal[k]));
    }
    for (int k = 0; k < count; k++) {
      const int node = node_of(self, draw / 2, k), i = node % self->side, j = node / self->side;
      if (i > 0 && i < last && j > 0 && j < last)
        self->nodes[node][draw % 2] += 0.5 / pow(self->cells + 1, 2) * normal[k] / largest;
    }
  }
}

static wadg_status make_mesh(const figure_request *request, wadg_mesh **mesh, wadg_error *error) {
  const int n = request->order, K = request->cells, count = wadg_space_size(WADG_QUAD, n);
  WADG_SCRATCH(grid, self, 1);
  WADG_SCRATCH(double[2], nodes, (K * n + 1) * (K * n + 1));
  WADG_SCRATCH(int, vertices, 4 * K * K);
  *self = (grid){.order = n, .cells = K, .side = K * n + 1, .nodes = nodes};
  wadg_lobatto_points(n + 1, self->lobatto);
  for (int k = 0; k < count; k++)
    wadg_lattice_basis(WADG_QUAD, n,
                       (double[]){self->lobatto[k % (n + 1)], self->lobatto[k / (n + 1)]}, -1,
                       self->to_lattice + k * count);
  WADG_CHECK_MEMORY(wadg_invert_matrix(count, self->to_lattice) == WADG_OK);
  for (int i = 0; i < 4 * K * K; i++)
    vertices[i] = node_of(self, i / 4, (int[]){0, n, count - 1, count - 1 - n}[i % 4]);
  const wadg_mesh_source source = {WADG_QUAD, n,    K * K,    self->side * self->side,
                                   vertices,  NULL, nodes_of, self};
  /* A few seeds tangle a coarse random mesh. */
  const bool is_random = strcmp(request->family, "random") == 0;
  wadg_status status = WADG_ERROR_INPUT;
  for (uint64_t seed = 1; status != WADG_OK && seed <= (is_random ? 20U : 1U); seed++) {
    place_nodes(self, request);
    if (is_random) shake_nodes(self, seed);
    status = wadg_mesh_create(&source, mesh, error);
  }
  return status;
}

static wadg_status exponential(void *user, const double x[3], double time, double *value,
                               wadg_error *error) {
  (void)user, (void)time, (void)error;
  *value = exp(x[0] + x[1]);
  return WADG_OK;
}

wadg_status figure_projection(const figure_request *request, wadg_error *error) {
  WADG_CLEANUP(wadg_mesh_destroy) wadg_mesh *mesh = NULL;
  WADG_TRY(make_mesh(request, &mesh, error));
  double errors[3], kappa = 0;
  /* 2N+2 Gauss points in each direction. */
  for (wadg_projection_kind kind = WADG_L2; kind <= WADG_WEIGHT_ADJUSTED; kind++)
    WADG_TRY(wadg_projection_error(mesh, request->order, 4 * request->order + 3, kind,
                                   &(wadg_field){.evaluate = exponential}, &errors[kind], error));
  WADG_SCRATCH(double, each, mesh->element_count);
  WADG_TRY(wadg_mesh_kappa(mesh, request->order, each, &kappa, error));
  printf("{\"l2\": %.17g, \"lsc\": %.17g, \"wadg\": %.17g, \"kappa\": %.17g}\n", errors[WADG_L2],
         errors[WADG_LSC_DG], errors[WADG_WEIGHT_ADJUSTED], kappa);
  return WADG_OK;
}
