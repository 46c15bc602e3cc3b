/* Proves that J keeps its sign in every element, and integrates it. */
#include "bernstein.h"

typedef struct {
  const wadg_mesh *mesh;
  wadg_shape shape;
  bernstein *form;
  double nodes[MAX_NODES * 3], lattice[MAX_NODES * 3];
  double sign, floor; /* sign * J must exceed the floor */
  int budget;         /* of pieces; an element that needs more is as good as degenerate */
} proof;

/* A part of the reference element, by its vertices. */
typedef struct {
  double vertex[WADG_MAX_VERTICES][3];
} piece;

static void restrict_to(proof *self, const piece *part) {
  const wadg_mesh *mesh = self->mesh;
  const wadg_topology *topology = wadg_topology_of(self->shape);
  const int dimension = topology->dimension;
  double nodes[MAX_NODES * 3];
  for (int node = 0; node < wadg_space_size(self->shape, mesh->order); node++) {
    double shares[WADG_MAX_VERTICES], point[3] = {0};
    wadg_vertex_shares(self->shape, self->lattice + node * dimension, shares);
    for (int v = 0; v < topology->vertices; v++)
      for (int d = 0; d < dimension; d++) point[d] += shares[v] * part->vertex[v][d];
    wadg_lattice_map(self->shape, mesh->order, self->nodes, point, nodes + node * dimension, NULL);
  }
  wadg_bernstein_set(self->form, nodes);
}

/* Halves a simplex across its longest edge. */
static void bisect_simplex(int vertices, const piece *part, piece halves[2]) {
  int from = 0, to = 1;
  double longest = 0;
  for (int a = 0; a < vertices; a++)
    for (int b = 0; b < a; b++) {
      double length = 0;
      for (int d = 0; d < 3; d++) length += pow(part->vertex[a][d] - part->vertex[b][d], 2);
      if (length > longest) from = a, to = b, longest = length;
    }
  for (int d = 0; d < 3; d++)
    halves[0].vertex[from][d] = halves[1].vertex[to][d] =
        (part->vertex[from][d] + part->vertex[to][d]) / 2;
}

/* A tensor shape is halved across each axis in turn. */
static void bisect(wadg_shape shape, const piece *part, int depth, piece halves[2]) {
  const wadg_topology *topology = wadg_topology_of(shape);
  halves[0] = halves[1] = *part;
  if (!wadg_is_tensor(shape)) {
    bisect_simplex(topology->vertices, part, halves);
    return;
  }
  const int axis = depth % topology->dimension;
  const double middle =
      (part->vertex[0][axis] + part->vertex[wadg_axis_vertex(shape, axis)][axis]) / 2;
  for (int v = 0; v < topology->vertices; v++)
    halves[topology->vertex[v][axis] > 0].vertex[v][axis] = middle;
}

/* The form holds the mapping of `part`. */
static bool keeps_sign(proof *self, const piece *part, int depth) {
  enum { DEEPEST = 36 };
  const wadg_mesh *mesh = self->mesh;
  const jacobian_range range = wadg_bernstein_range(self->form);
  if (ldexp(self->sign > 0 ? range.lowest : -range.highest, depth) > self->floor) return true;
  for (int v = 0; v < wadg_topology_of(self->shape)->vertices; v++)
    if (self->sign *
            wadg_lattice_map(self->shape, mesh->order, self->nodes, part->vertex[v], NULL, NULL) <=
        self->floor)
      return false;
  if (depth == DEEPEST || --self->budget < 0) return false;
  piece halves[2];
  bisect(self->shape, part, depth, halves);
  for (int i = 0; i < 2; i++) {
    restrict_to(self, &halves[i]);
    if (!keeps_sign(self, &halves[i], depth + 1)) return false;
  }
  return true;
}

/* The smallest J of the straight element, or 0 if that has no sign. */
static double straight_jacobian(const wadg_mesh *mesh, int element) {
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  double nodes[WADG_MAX_VERTICES * 3], smallest = 0;
  for (int v = 0; v < topology->vertices; v++)
    memcpy(nodes +
               wadg_lattice_corner(wadg_element_shape(mesh, element), 1, v) * topology->dimension,
           wadg_vertex_position(mesh, wadg_element_vertices(mesh, element)[v]),
           topology->dimension * sizeof(double));
  for (int v = 0; v < topology->vertices; v++) {
    const double J = wadg_lattice_map(wadg_element_shape(mesh, element), 1, nodes,
                                      topology->vertex[v], NULL, NULL);
    if (v > 0 && J * smallest <= 0) return 0;
    if (v == 0 || fabs(J) < fabs(smallest)) smallest = J;
  }
  return smallest;
}

/* The sign of J, or 0 if it has none. */
static int orientation_of(proof *self, int element, double quality) {
  const wadg_mesh *mesh = self->mesh;
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  double low[3], high[3];
  const int order = wadg_mesh_nodes(mesh, element, self->nodes);
  for (int i = wadg_space_size(wadg_element_shape(mesh, element), order) * topology->dimension - 1;
       i >= 0; i--)
    self->nodes[i] -= self->nodes[i % topology->dimension];
  const double J = wadg_lattice_map(wadg_element_shape(mesh, element), order, self->nodes,
                                    topology->vertex[0], NULL, NULL);
  self->sign = J > 0 ? 1 : -1;
  self->floor = 1e-12 * pow(wadg_mesh_bounds(mesh, element, low, high), topology->dimension);
  if (quality > 0) self->floor += quality * fabs(straight_jacobian(mesh, element));
  self->budget = 2000;
  if (fabs(J) <= self->floor) return 0;
  if (mesh->curved[element] < 0) return (int)self->sign;
  wadg_bernstein_set(self->form, self->nodes);
  piece whole;
  memcpy(whole.vertex, topology->vertex, sizeof whole.vertex);
  return (quality == 0 && wadg_bernstein_is_mild(self->form)) || keeps_sign(self, &whole, 0)
             ? (int)self->sign
             : 0;
}

static wadg_status find_signs(const wadg_mesh *mesh, wadg_shape shape, const double *qualities,
                              int *signs, wadg_error *error) {
  WADG_CLEANUP(wadg_bernstein_destroy) bernstein *form = NULL;
  WADG_TRY(wadg_bernstein_create(shape, mesh->order, &form, error));
  proof self = {.mesh = mesh, .shape = shape, .form = form};
  wadg_lattice_points(shape, mesh->order, self.lattice);
  for (int e = 0; e < mesh->element_count; e++)
    if (wadg_element_shape(mesh, e) == shape && (!qualities || qualities[e] >= 0))
      signs[e] = orientation_of(&self, e, qualities ? qualities[e] : 0);
  return WADG_OK;
}

wadg_status wadg_mesh_signs(const wadg_mesh *mesh, const double *qualities, int *signs,
                            wadg_error *error) {
  WADG_TRY(find_signs(mesh, mesh->shape, qualities, signs, error));
  return mesh->shapes ? find_signs(mesh, wadg_simplex_of(mesh->shape), qualities, signs, error)
                      : WADG_OK;
}

/* 1 if a face's vertices go round its outward normal where J is positive, and otherwise -1. */
static int sense_of(const wadg_mesh *mesh, int face) {
  static const int of_hexahedron[] = {-1, 1, 1, -1, -1, 1};
  const wadg_mesh_facet *facet = wadg_as_facet(mesh, face);
  double edges[2][2];
  if (facet) return sense_of(mesh, facet->face) * (wadg_facet_edges(facet, edges) < 0 ? -1 : 1);
  return wadg_face_shape(mesh, face) == WADG_HEX ? of_hexahedron[face % WADG_COUNT(of_hexahedron)]
                                                 : 1;
}

/* Elements of one handedness see their common face in opposite senses. */
static bool is_folded(const wadg_mesh *mesh, const int *signs, int face) {
  const int other = wadg_face_across(mesh, face);
  if (other == face) return false;
  const int product = signs[wadg_element_of_face(mesh, face)] * sense_of(mesh, face) *
                      signs[wadg_element_of_face(mesh, other)] * sense_of(mesh, other);
  const bool mirrored = mesh->neighbors[face] % WADG_LINK_STRIDE >=
                        wadg_topology_of(wadg_face_shape(mesh, face))->orientations / 2;
  return product == (mirrored ? -1 : 1) && !wadg_mesh_is_periodic(mesh, face);
}

bool wadg_is_tangled(const wadg_mesh *mesh, const int *signs, int element) {
  if (!signs[element]) return true;
  FOR_EACH_FACE_OF (face, mesh, element)
    if (is_folded(mesh, signs, face)) return signs[element] * straight_jacobian(mesh, element) < 0;
  return false;
}

int wadg_count_tangled(const wadg_mesh *mesh, const int *signs) {
  int tangled = 0;
  for (int e = 0; e < mesh->element_count; e++) tangled += wadg_is_tangled(mesh, signs, e);
  return tangled;
}

wadg_status wadg_judge_signs(const wadg_mesh *mesh, const int *signs, const char *advice,
                             wadg_error *error) {
  enum { MOST_LISTED = 12 };
  char listed[512] = "";
  int tangled = 0;
  for (int e = 0, last = -1; e < mesh->element_count; e++) {
    /* The pieces of an element that was cut follow one another, and have its tag. */
    if (signs[e] || (last >= 0 && mesh->tags[last] == mesh->tags[e])) continue;
    last = e;
    if (tangled++ < MOST_LISTED)
      wadg_append(listed, sizeof listed, "%s%" PRId64, *listed ? ", " : "", mesh->tags[e]);
  }
  WADG_CHECK_INPUT(!tangled,
                   "the mesh is tangled or degenerate: the Jacobian vanishes or changes sign in %d "
                   "element%s: %s%s. %s",
                   tangled, tangled == 1 ? "" : "s", listed,
                   tangled > MOST_LISTED ? " and more" : "", advice);
  for (int e = 0; e < mesh->element_count; e++)
    FOR_EACH_FACE_OF (face, mesh, e) {
      if (!is_folded(mesh, signs, face)) continue;
      const int64_t other = mesh->tags[wadg_element_across(mesh, face)];
      WADG_CHECK_INPUT(other != mesh->tags[e],
                       "the mesh is tangled: element %" PRId64 " folds over itself. %s", other,
                       advice);
      return WADG_FAILURE(WADG_ERROR_INPUT,
                          "the mesh is tangled: elements %" PRId64 " and %" PRId64
                          " lie on the same side of their common face",
                          mesh->tags[e], other);
    }
  return WADG_OK;
}

wadg_status wadg_mesh_validate(const wadg_mesh *mesh, const char *advice, wadg_error *error) {
  WADG_SCRATCH(int, signs, mesh->element_count);
  WADG_TRY(wadg_mesh_signs(mesh, NULL, signs, error));
  return wadg_judge_signs(mesh, signs, advice, error);
}

wadg_status wadg_mesh_measure_shape(const wadg_mesh *mesh, wadg_shape shape, double *measure,
                                    wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(shape);
  WADG_CLEANUP(wadg_bernstein_destroy) bernstein *form = NULL;
  WADG_TRY(wadg_bernstein_create(shape, mesh->order, &form, error));
  *measure = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    double nodes[MAX_NODES * 3], mean = 0;
    if (wadg_element_shape(mesh, e) != shape) continue;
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

wadg_status wadg_mesh_measure(const wadg_mesh *mesh, double *measure, wadg_error *error) {
  double of_simplices = 0;
  WADG_TRY(wadg_mesh_measure_shape(mesh, mesh->shape, measure, error));
  if (mesh->shapes)
    WADG_TRY(wadg_mesh_measure_shape(mesh, wadg_simplex_of(mesh->shape), &of_simplices, error));
  *measure += of_simplices;
  return WADG_OK;
}
