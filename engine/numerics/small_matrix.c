/* Matrices of three rows, and the mapping's derivative and a face's axes as such. */
#include "sampler.h"

double wadg_small_determinant(const small_matrix *A) {
  double sum = 0;
  for (int j = 0; j < 3; j++)
    sum += A->at[0][j] * (A->at[1][(j + 1) % 3] * A->at[2][(j + 2) % 3] -
                          A->at[1][(j + 2) % 3] * A->at[2][(j + 1) % 3]);
  return sum;
}

small_matrix wadg_invert_small(small_matrix A) {
  small_matrix inverse;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      inverse.at[j][i] = A.at[(i + 1) % 3][(j + 1) % 3] * A.at[(i + 2) % 3][(j + 2) % 3] -
                         A.at[(i + 1) % 3][(j + 2) % 3] * A.at[(i + 2) % 3][(j + 1) % 3];
  const double scale = 1 / wadg_small_determinant(&A);
  for (int i = 0; i < 9; i++) inverse.at[i / 3][i % 3] *= scale;
  return inverse;
}

small_matrix wadg_tangents_at(const wadg_mesh *mesh, int element, const double *point) {
  double tangents[3][3];
  wadg_mesh_tangents(mesh, element, point, tangents);
  small_matrix derivative;
  for (int i = 0; i < 9; i++) derivative.at[i / 3][i % 3] = tangents[i % 3][i / 3];
  if (wadg_topology_of(mesh->shape)->dimension == 2) derivative.at[2][2] = 1;
  return derivative;
}

small_matrix wadg_sampler_tangents(const wadg_sampler *sampler, int point) {
  small_matrix derivative = {{{0}, {0}, {0, 0, 1}}};
  for (int axis = 0; axis < sampler->dimension; axis++)
    for (int d = 0; d < sampler->dimension; d++)
      derivative.at[d][axis] = sampler->tangent[(axis * 3 + d) * sampler->count + point];
  return derivative;
}

static double coordinate_of(const wadg_mesh *mesh, int element, int vertex, int d) {
  const size_t number = wadg_element_vertices(mesh, element)[vertex];
  return mesh->positions[number * wadg_topology_of(mesh->shape)->dimension + d];
}

/* Four corners need not lie in a plane. Their diagonals span the tangent plane at their mean. */
small_matrix wadg_face_axes(const wadg_mesh *mesh, int face, int orientation) {
  const int element = wadg_element_of_face(mesh, face);
  const wadg_topology *topology = wadg_element_topology(mesh, element);
  const int *corners = topology->face[wadg_face_in_element(mesh, face)],
            last = topology->dimension - 1;
  const bool has_diagonals = topology->face_vertices == 4;
  small_matrix axes = {{{0}}};
  for (int d = 0; d <= last; d++) {
    double x[WADG_MAX_FACE_VERTICES] = {0};
    for (int i = 0; i < topology->face_vertices; i++)
      x[i] = coordinate_of(mesh, element, corners[topology->orientation[orientation][i]], d);
    for (int i = 0; i < last; i++)
      axes.at[i][d] = has_diagonals ? x[i + 2] - x[i] : x[i + 1] - x[0];
    const double origin = has_diagonals ? (x[0] + x[1] + x[2] + x[3]) / 4 : x[0];
    for (int v = 0; v < topology->vertices; v++)
      axes.at[last][d] += coordinate_of(mesh, element, v, d) - origin;
  }
  return axes;
}
