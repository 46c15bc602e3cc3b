/* Proves that J keeps its sign in every element, and integrates it. */
#include "bernstein.h"

typedef struct {
  const wadg_mesh *mesh;
  bernstein *form;
  double nodes[MAX_NODES * 3], lattice[MAX_NODES * 3];
  double sign, floor; /* sign * J must exceed the floor */
  int budget;         /* of pieces; an element that needs more is as good as degenerate */
} proof;

/* A part of the reference element, by its vertices. */
typedef struct {
  double vertex[4][3];
} piece;

static void restrict_to(proof *self, const piece *part) {
  const wadg_mesh *mesh = self->mesh;
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  const int dimension = topology->dimension;
  double nodes[MAX_NODES * 3];
  for (int node = 0; node < wadg_space_size(mesh->shape, mesh->order); node++) {
    double shares[4], point[3] = {0};
    wadg_vertex_weights(mesh->shape, self->lattice + node * dimension, shares);
    for (int v = 0; v < topology->vertices; v++)
      for (int d = 0; d < dimension; d++) point[d] += shares[v] * part->vertex[v][d];
    wadg_lattice_map(mesh->shape, mesh->order, self->nodes, point, nodes + node * dimension, NULL);
  }
  wadg_bernstein_set(self->form, nodes);
}

/* Halves a simplex across its longest edge, and a quadrilateral across each axis in turn. */
static void bisect(wadg_shape shape, const piece *part, int depth, piece halves[2]) {
  int edges[2][2] = {{0, depth % 2 ? 3 : 1}, {depth % 2 ? 1 : 3, 2}};
  double longest = 0;
  for (int a = 0; shape != WADG_QUAD && a < wadg_topology_of(shape)->vertices; a++)
    for (int b = 0; b < a; b++) {
      double length = 0;
      for (int d = 0; d < 3; d++) length += pow(part->vertex[a][d] - part->vertex[b][d], 2);
      if (length > longest) memcpy(edges[0], (int[]){a, b}, sizeof edges[0]);
      longest = fmax(longest, length);
    }
  halves[0] = halves[1] = *part;
  for (int e = 0; e < (shape == WADG_QUAD ? 2 : 1); e++)
    for (int d = 0; d < 3; d++)
      halves[0].vertex[edges[e][0]][d] = halves[1].vertex[edges[e][1]][d] =
          (part->vertex[edges[e][0]][d] + part->vertex[edges[e][1]][d]) / 2;
}

/* The form holds the mapping of `part`. */
static bool keeps_sign(proof *self, const piece *part, int depth) {
  enum { DEEPEST = 36 };
  const wadg_mesh *mesh = self->mesh;
  const jacobian_range range = wadg_bernstein_range(self->form);
  if (ldexp(self->sign > 0 ? range.lowest : -range.highest, depth) > self->floor) return true;
  for (int v = 0; v < wadg_topology_of(mesh->shape)->vertices; v++)
    if (self->sign *
            wadg_lattice_map(mesh->shape, mesh->order, self->nodes, part->vertex[v], NULL, NULL) <=
        self->floor)
      return false;
  if (depth == DEEPEST || --self->budget < 0) return false;
  piece halves[2];
  bisect(mesh->shape, part, depth, halves);
  for (int i = 0; i < 2; i++) {
    restrict_to(self, &halves[i]);
    if (!keeps_sign(self, &halves[i], depth + 1)) return false;
  }
  return true;
}

/* The sign of J, or 0 if it has none. */
static int orientation_of(proof *self, int element) {
  const wadg_mesh *mesh = self->mesh;
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  double low[3], high[3];
  const int order = wadg_mesh_nodes(mesh, element, self->nodes);
  for (int i = wadg_space_size(mesh->shape, order) * topology->dimension - 1; i >= 0; i--)
    self->nodes[i] -= self->nodes[i % topology->dimension];
  const double J =
      wadg_lattice_map(mesh->shape, order, self->nodes, topology->vertex[0], NULL, NULL);
  self->sign = J > 0 ? 1 : -1;
  self->floor = 1e-12 * pow(wadg_mesh_bounds(mesh, element, low, high), topology->dimension);
  self->budget = 2000;
  if (fabs(J) <= self->floor) return 0;
  if (mesh->curved[element] < 0) return (int)self->sign;
  wadg_bernstein_set(self->form, self->nodes);
  piece whole;
  memcpy(whole.vertex, topology->vertex, sizeof whole.vertex);
  return wadg_bernstein_is_mild(self->form) || keeps_sign(self, &whole, 0) ? (int)self->sign : 0;
}

/* Elements of one handedness see their common face in opposite senses. */
static wadg_status check_overlaps(const wadg_mesh *mesh, const int *signs, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  for (int face = 0; face < mesh->element_count * topology->faces; face++) {
    const int link = mesh->neighbors[face], own = face / topology->faces,
              other = link / WADG_LINK_STRIDE / topology->faces;
    if (link == WADG_WALL) continue;
    const bool mirrored = link % WADG_LINK_STRIDE >= topology->orientations / 2;
    int vertices[3], across[3];
    wadg_face_vertices(mesh, face, vertices);
    wadg_face_vertices(mesh, link / WADG_LINK_STRIDE, across);
    const bool periodic = wadg_face_orientation(mesh->shape, vertices, across) < 0;
    WADG_CHECK_INPUT(periodic || mirrored == (signs[own] == signs[other]),
                     "the mesh is tangled: elements %" PRId64 " and %" PRId64
                     " lie on the same side of their common face",
                     mesh->tags[own], mesh->tags[other]);
  }
  return WADG_OK;
}

wadg_status wadg_mesh_validate(const wadg_mesh *mesh, wadg_error *error) {
  enum { MOST_LISTED = 12 };
  WADG_CLEANUP(wadg_bernstein_destroy) bernstein *form = NULL;
  WADG_TRY(wadg_bernstein_create(mesh->shape, mesh->order, &form, error));
  proof self = {.mesh = mesh, .form = form};
  wadg_lattice_points(mesh->shape, mesh->order, self.lattice);
  WADG_SCRATCH(int, signs, mesh->element_count);
  char listed[512] = "";
  int tangled = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    signs[e] = orientation_of(&self, e);
    if (!signs[e] && tangled++ < MOST_LISTED)
      wadg_append(listed, sizeof listed, "%s%" PRId64, *listed ? ", " : "", mesh->tags[e]);
  }
  WADG_CHECK_INPUT(!tangled,
                   "the mesh is tangled or degenerate: the Jacobian vanishes or changes sign in %d "
                   "element%s: %s%s. "
                   "Refine there, or untangle with Gmsh's Mesh.HighOrderOptimize",
                   tangled, tangled == 1 ? "" : "s", listed,
                   tangled > MOST_LISTED ? " and more" : "");
  return check_overlaps(mesh, signs, error);
}

wadg_status wadg_mesh_measure(const wadg_mesh *mesh, double *measure, wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(mesh->shape);
  WADG_CLEANUP(wadg_bernstein_destroy) bernstein *form = NULL;
  WADG_TRY(wadg_bernstein_create(mesh->shape, mesh->order, &form, error));
  *measure = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    double nodes[MAX_NODES * 3], mean = 0;
    if (mesh->curved[e] < 0) {
      mean = wadg_mesh_map(mesh, e, topology->vertex[0], NULL);
    } else {
      wadg_mesh_nodes(mesh, e, nodes);
      wadg_bernstein_set(form, nodes);
      mean = wadg_bernstein_range(form).mean;
    }
    *measure += fabs(mean) * topology->measure;
  }
  return WADG_OK;
}
