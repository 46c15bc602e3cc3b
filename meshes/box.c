/* Structured meshes of the unit cube and square. They need no mesher. */
#include "mesh_internal.h"

typedef struct {
  wadg_shape shape;
  int cells, order;
  double warp, lattice[MAX_NODES * 3];
  const int *vertices;
} box;

static void nodes_of(const void *user, int element, double *nodes) {
  const box *self = user;
  const wadg_topology *topology = wadg_topology_of(self->shape);
  const int dimension = topology->dimension;
  for (int node = 0; node < wadg_space_size(self->shape, self->order); node++) {
    double shares[WADG_MAX_VERTICES], x[3] = {0}, wave[3] = {0}, bump[3] = {0};
    wadg_vertex_shares(self->shape, self->lattice + node * dimension, shares);
    for (int v = 0; v < topology->vertices; v++)
      for (int d = 0, rest = self->vertices[element * topology->vertices + v]; d < dimension;
           d++, rest /= self->cells + 1)
        x[d] += shares[v] * (rest % (self->cells + 1)) / self->cells;
    for (int d = 0; d < dimension && self->warp != 0; d++) {
      bump[d] = sin(M_PI * x[d]);
      wave[d] = cos(2 * x[d] + 0.4);
    }
    for (int d = 0; d < dimension; d++)
      *nodes++ = x[d] + self->warp * bump[d] * wave[(d + 1) % dimension];
  }
}

wadg_status wadg_mesh_box(wadg_shape shape, int cells, int order, double warp, wadg_mesh **mesh,
                          wadg_error *error) {
  /* A cell's corners are bit masks of the axes. Its simplices surround its main diagonal. */
  static const int corners[][6][WADG_MAX_VERTICES] = {
      [WADG_TRI] = {{0, 1, 3}, {0, 3, 2}},
      [WADG_QUAD] = {{0, 1, 3, 2}},
      [WADG_HEX] = {{0, 1, 3, 2, 4, 5, 7, 6}},
      [WADG_TET] = {
          {0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}};
  const wadg_topology *topology = wadg_topology_of(shape);
  const int per_cell = shape == WADG_TET ? 6 : shape == WADG_TRI ? 2 : 1, side = cells + 1;
  const double count = per_cell * pow(cells, topology->dimension);
  WADG_CHECK_INPUT(cells >= 1 && count <= WADG_MESH_MAX_ELEMENTS,
                   "a box of %.3g elements is beyond the limit of %d", count,
                   WADG_MESH_MAX_ELEMENTS);
  WADG_CHECK_INPUT(order >= 1 && order <= WADG_MESH_MAX_ORDER,
                   "the geometric order must be 1 to %d, not %d", WADG_MESH_MAX_ORDER, order);
  WADG_SCRATCH(int, vertices, count * topology->vertices);
  for (int e = 0; e < (int)count; e++) {
    const int cell = e / per_cell,
              origin = cell % cells + side * (cell / cells % cells + side * (cell / cells / cells));
    for (int v = 0; v < topology->vertices; v++) {
      const int mask = corners[shape][e % per_cell][v];
      vertices[e * topology->vertices + v] =
          origin + (mask & 1) + side * ((mask >> 1 & 1) + side * (mask >> 2));
    }
  }
  box self = {shape, cells, warp != 0 ? order : 1, warp, {0}, vertices};
  wadg_lattice_points(shape, self.order, self.lattice);
  const wadg_mesh_source source = {
      shape,    self.order, (int)count, (int)pow(side, topology->dimension),
      vertices, NULL,       nodes_of,   &self};
  return wadg_mesh_create(&source, mesh, error);
}
