/* Face points, the trace and lift matrices, and how points match across faces. */
#include "operators.h"

#include <gsl/gsl_blas.h>

/* Points of one face, as the shares of its vertices, and their mass matrix for a unit measure. */
typedef struct {
  int count;
  double *shares, *mass;
} face_points;

static void release(face_points *face) {
  free(face->shares);
  free(face->mass);
}

static wadg_status place(const wadg_rule *rule, face_points *face, wadg_error *error) {
  face->count = rule->count;
  WADG_ALLOCATE(face->shares, 4 * rule->count);
  WADG_ALLOCATE(face->mass, (size_t)rule->count * rule->count);
  for (int q = 0; q < rule->count; q++) {
    const double *point = rule->points + q * rule->dimension;
    wadg_vertex_weights(WADG_TRI, (double[]){point[0], rule->dimension == 2 ? point[1] : -1},
                        face->shares + 4 * q);
    /* The bi-unit edge and triangle both measure 2. */
    face->mass[q * rule->count + q] = rule->weights[q] / 2;
  }
  return WADG_OK;
}

static wadg_status edge_rule(const wadg_operator_request *request, wadg_rule *rule,
                             wadg_error *error) {
  WADG_CHECK_INPUT(!request->given[WADG_FACE_RULE].count,
                   "edges always use Gauss points; a face rule can be given for tetrahedra only");
  const int count = request->degrees[WADG_FACE_RULE] / 2 + 1;
  WADG_TRY(wadg_rule_allocate(count, 1, rule, error));
  rule->count = count;
  wadg_gauss(count, 0, rule->points, rule->weights);
  return WADG_OK;
}

static wadg_status use_rule(const wadg_operator_request *request, face_points *face,
                            wadg_error *error) {
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule rule = {0};
  WADG_TRY(request->shape == WADG_TET
               ? wadg_requested_rule(request, WADG_FACE_RULE, WADG_TRI, &rule, error)
               : edge_rule(request, &rule, error));
  return place(&rule, face, error);
}

static wadg_status use_nodes(const wadg_operator_request *request, face_points *face,
                             wadg_error *error) {
  const bool triangle = request->shape == WADG_TET;
  const int order = request->order, count = triangle ? wadg_space_size(WADG_TRI, order) : order + 1;
  WADG_CLEANUP(wadg_rule_destroy) wadg_rule nodes = {0};
  WADG_TRY(wadg_rule_allocate(count, 1 + triangle, &nodes, error));
  nodes.count = count;
  if (triangle)
    wadg_nodes(WADG_TRI, order, nodes.points);
  else
    wadg_lobatto_points(count, nodes.points);
  WADG_TRY(place(&nodes, face, error));

  /* The mass matrix is the inverse of V V^T. An edge takes the square's modes that have no y. */
  const wadg_shape shape = triangle ? WADG_TRI : WADG_QUAD;
  WADG_SCRATCH(wadg_jet, modes, wadg_space_size(shape, order));
  WADG_SCRATCH(double, values, count *count);
  for (int i = 0; i < count; i++) {
    const double *point = nodes.points + i * nodes.dimension;
    wadg_classical_basis(shape, order, (double[]){point[0], triangle ? point[1] : 0}, modes);
    for (int m = 0; m < count; m++) values[i * count + m] = modes[m].value;
  }
  gsl_matrix_view vandermonde = gsl_matrix_view_array(values, count, count),
                  mass = gsl_matrix_view_array(face->mass, count, count);
  gsl_blas_dgemm(CblasNoTrans, CblasTrans, wadg_topology_of(shape)->measure, &vandermonde.matrix,
                 &vandermonde.matrix, 0, &mass.matrix);
  WADG_CHECK_MEMORY(wadg_invert_matrix(count, face->mass) == WADG_OK);
  return WADG_OK;
}

/* Row o says which of the other side's points meets each of ours in orientation o. */
static wadg_status add_permutations(const wadg_topology *topology, const face_points *face,
                                    wadg_operators *operators, gsl_matrix **permutations,
                                    wadg_error *error) {
  const int count = face->count;
  *permutations = wadg_operator_add(operators, "face_permutations", topology->orientations, count);
  for (int o = 0; o < topology->orientations; o++)
    for (int q = 0; q < count; q++) {
      double image[4] = {0};
      for (int i = 0; i < topology->face_vertices; i++)
        image[topology->orientation[o][i]] = face->shares[4 * q + i];
      const int match = wadg_find_point(count, 4, face->shares, image);
      WADG_CHECK_INPUT(
          match >= 0 && fabs(face->mass[match * count + match] - face->mass[q * count + q]) < 1e-13,
          "the face rule is not fully symmetric, so the two sides of a face would "
          "use different points");
      gsl_matrix_set(*permutations, o, q, match);
    }
  return WADG_OK;
}

/* The index, among all faces' points, of a point's image under a vertex permutation. */
static int image_of(wadg_shape shape, const int *permutation, const gsl_matrix *permutations,
                    int index) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const int count = (int)permutations->size2;
  int moved[3] = {0};
  for (int i = 0; i < topology->face_vertices; i++)
    moved[i] = permutation[topology->face[index / count][i]];
  int face = 0;
  while (wadg_face_orientation(shape, moved, topology->face[face]) < 0) face++;
  const int orientation = wadg_face_orientation(shape, moved, topology->face[face]);
  return face * count + (int)gsl_matrix_get(permutations, orientation, index % count);
}

static void add_orbits(wadg_shape shape, const gsl_matrix *permutations,
                       wadg_operators *operators) {
  const wadg_group *group = wadg_folding_group(shape);
  const int total = wadg_topology_of(shape)->faces * (int)permutations->size2;
  gsl_matrix *orbits = wadg_operator_add(operators, "face_orbits", total, group->size);
  size_t found = 0;
  for (int index = 0; index < total; index++) {
    bool is_least = true;
    for (int g = 0; g < group->size; g++) {
      const int image = image_of(shape, group->permutation[g], permutations, index);
      gsl_matrix_set(orbits, found, g, image);
      is_least = is_least && image >= index;
    }
    found += is_least;
  }
  orbits->size1 = found;
}

/* Outward normals times the face's measure, as components along the symmetry axes. */
static void add_normals(wadg_shape shape, wadg_operators *operators) {
  static const double reference[3][4][3] = {
      [WADG_TRI] = {{2, 2}, {-2, 0}, {0, -2}},
      [WADG_QUAD] = {{0, -2}, {2, 0}, {0, 2}, {-2, 0}},
      [WADG_TET] = {{2, 2, 2}, {-2, 0, 0}, {0, -2, 0}, {0, 0, -2}}};
  const wadg_topology *topology = wadg_topology_of(shape);
  gsl_matrix *normals =
      wadg_operator_add(operators, "face_normals", topology->faces, topology->dimension);
  double axes[3][3];
  wadg_symmetry_axes(shape, axes);
  for (int f = 0; f < topology->faces; f++)
    for (int i = 0; i < topology->dimension; i++)
      for (int j = 0; j < 3; j++)
        *gsl_matrix_ptr(normals, f, i) += axes[i][j] * reference[shape][f][j];
}

static gsl_matrix *add_points(wadg_shape shape, const face_points *face, const char *name,
                              wadg_operators *operators) {
  const wadg_topology *topology = wadg_topology_of(shape);
  const int total = topology->faces * face->count;
  gsl_matrix *points = wadg_operator_add(operators, name, total, topology->dimension);
  for (int i = 0; i < total; i++)
    wadg_blend_vertices(shape, topology->face_vertices, topology->face[i / face->count],
                        face->shares + 4 * (i % face->count), gsl_matrix_ptr(points, i, 0));
  return points;
}

static void add_weights(const face_points *face, const char *name, wadg_operators *operators) {
  gsl_matrix *weights = wadg_operator_add(operators, name, 1, face->count);
  for (int q = 0; q < face->count; q++) weights->data[q] = face->mass[q * face->count + q];
}

wadg_status wadg_add_area_operators(const wadg_operator_request *request,
                                    const wadg_basis *geometry, wadg_operators *operators,
                                    wadg_error *error) {
  WADG_CLEANUP(release) face_points face = {0};
  WADG_TRY(use_rule(request, &face, error));
  add_weights(&face, "area_weights", operators);
  wadg_operator_vandermonde(operators, "geometry_area_V", geometry,
                            add_points(request->shape, &face, "area_points", operators));
  return WADG_OK;
}

wadg_status wadg_add_face_operators(const wadg_operator_request *request, const wadg_basis *basis,
                                    wadg_operators *operators, const gsl_matrix **result,
                                    wadg_error *error) {
  const wadg_topology *topology = wadg_topology_of(request->shape);
  WADG_CLEANUP(release) face_points face = {0};
  WADG_TRY((request->face_nodes ? use_nodes : use_rule)(request, &face, error));
  gsl_matrix *permutations = NULL;
  WADG_TRY(add_permutations(topology, &face, operators, &permutations, error));
  add_orbits(request->shape, permutations, operators);
  add_normals(request->shape, operators);

  const int total = topology->faces * face.count;
  gsl_matrix *points = add_points(request->shape, &face, "face_points", operators);
  gsl_matrix *trace = wadg_operator_vandermonde(operators, "Vf", basis, points);
  gsl_matrix *lift = wadg_operator_add(operators, "lift", basis->size, total);
  gsl_matrix_view mass = gsl_matrix_view_array(face.mass, face.count, face.count);
  if (request->face_nodes)
    gsl_matrix_memcpy(wadg_operator_add(operators, "face_mass", face.count, face.count),
                      &mass.matrix);
  else
    add_weights(&face, "face_weights", operators);
  for (int first = 0; first < total; first += face.count) {
    gsl_matrix_view rows = gsl_matrix_submatrix(trace, first, 0, face.count, basis->size),
                    columns = gsl_matrix_submatrix(lift, 0, first, basis->size, face.count);
    gsl_blas_dgemm(CblasTrans, CblasNoTrans, 1, &rows.matrix, &mass.matrix, 0, &columns.matrix);
  }
  *result = points;
  return WADG_OK;
}
