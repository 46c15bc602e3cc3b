/* Matrices of three rows, and the mapping's derivative as one. */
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
  if (mesh->shape != WADG_TET) derivative.at[2][2] = 1;
  return derivative;
}

small_matrix wadg_sampler_tangents(const wadg_sampler *sampler, int point) {
  small_matrix derivative = {{{0}, {0}, {0, 0, 1}}};
  for (int axis = 0; axis < sampler->dimension; axis++)
    for (int d = 0; d < sampler->dimension; d++)
      derivative.at[d][axis] = sampler->tangent[(axis * 3 + d) * sampler->count + point];
  return derivative;
}
