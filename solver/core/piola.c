/* Between physical vectors and the Piola form's reference components: b = F b_ref / J. */
#include "state.h"

small_matrix wadg_frame_of(const wadg_solver *solver, small_matrix tangents) {
  const int dimension = solver->topology->dimension;
  const double scale = 1 / fabs(wadg_small_determinant(&tangents));
  small_matrix frame = {{[2] = {0, 0, dimension == 2}}};
  for (int d = 0; d < dimension; d++)
    for (int axis = 0; axis < dimension; axis++)
      for (int j = 0; j < dimension; j++)
        frame.at[d][axis] += scale * solver->piola.axes[axis * dimension + j] * tangents.at[d][j];
  return frame;
}

void wadg_map_vectors(const small_matrix *matrix, int dimension, int count, int stride,
                      double *vectors) {
  const small_matrix A = *matrix;
  double *x = vectors, *y = x + stride, *z = dimension == 3 ? y + stride : NULL;
  for (int i = 0; i < count; i++) {
    const double in[3] = {x[i], y[i], z ? z[i] : 0};
    x[i] = A.at[0][0] * in[0] + A.at[0][1] * in[1] + A.at[0][2] * in[2];
    y[i] = A.at[1][0] * in[0] + A.at[1][1] * in[1] + A.at[1][2] * in[2];
    if (z) z[i] = A.at[2][0] * in[0] + A.at[2][1] * in[1] + A.at[2][2] * in[2];
  }
}

void wadg_apply_frame(small_matrix frame, mapping_way way, int dimension, int count, int stride,
                      double *vectors) {
  const small_matrix given = frame;
  for (int i = 0; way == AS_LOAD && i < 9; i++) frame.at[i / 3][i % 3] = given.at[i % 3][i / 3];
  if (way == TO_REFERENCE) frame = wadg_invert_small(frame);
  wadg_map_vectors(&frame, dimension, count, stride, vectors);
}

void wadg_map_at_points(const wadg_solver *solver, const wadg_sampler *points, mapping_way way,
                        double *vectors) {
  for (int q = 0; solver->piola.axes && q < points->count; q++)
    wadg_apply_frame(wadg_frame_of(solver, wadg_sampler_tangents(points, q)), way,
                     points->dimension, 1, points->count, vectors + q);
}

void wadg_map_roughly(const wadg_solver *solver, const element_state *state, mapping_way way) {
  const int modes = solver->info.modes;
  if (solver->piola.axes)
    wadg_apply_frame(solver->piola.frames[state->local], way, solver->topology->dimension, modes,
                     modes, state->modes + modes);
}

void wadg_map_modes(wadg_solver *solver, const element_state *state, mapping_way way) {
  wadg_sampler *nodes = &solver->piola.nodes;
  if (!solver->piola.axes || state->batch->kind != CURVED) {
    wadg_map_roughly(solver, state, way);
    return;
  }
  wadg_sampler_place(nodes, state->element, true);
  for (int d = 0; d < nodes->dimension; d++)
    wadg_to_points(nodes, state->modes + (1 + d) * nodes->modes, nodes->values + d * nodes->count);
  wadg_map_at_points(solver, nodes, way, nodes->values);
  for (int d = 0; d < nodes->dimension; d++)
    wadg_to_modes(nodes, nodes->values + d * nodes->count, state->modes + (1 + d) * nodes->modes);
}

wadg_status wadg_prepare_piola(wadg_solver *solver, wadg_error *error) {
  const wadg_mesh *mesh = solver->problem.mesh;
  const int modes = solver->info.modes;
  const double *nodes = wadg_host_table(solver->host, "nodes");
  WADG_CHECK_INPUT(nodes, "the kernel set lacks its nodes");
  wadg_sampler *at_nodes = &solver->piola.nodes;
  WADG_TRY(wadg_sampler_create(mesh, solver->basis, modes, modes, nodes, NULL, at_nodes, error));
  memcpy(at_nodes->to_modes, at_nodes->to_points, sizeof(double) * modes * modes);
  WADG_CHECK_INPUT(wadg_invert_matrix(modes, at_nodes->to_modes) == WADG_OK,
                   "the kernel set's nodes do not determine a polynomial");
  return WADG_OK;
}

wadg_status wadg_record_frames(wadg_solver *solver, wadg_error *error) {
  WADG_CLEANUP(wadg_sampler_destroy) wadg_sampler centre = {0};
  WADG_TRY(wadg_landmarks_create(solver->problem.mesh, 0, &centre, error));
  WADG_ALLOCATE(solver->piola.frames, solver->local_count);
  for (int local = 0; local < solver->local_count; local++) {
    wadg_sampler_place(&centre, solver->element_of[local], true);
    solver->piola.frames[local] = wadg_frame_of(solver, wadg_sampler_tangents(&centre, 0));
  }
  return WADG_OK;
}
