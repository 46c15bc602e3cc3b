/* Between physical vectors and the Piola form's reference components. With the frame F, a vector is
   F v / |det F| if its mapping is contravariant, and F^-T v if it is covariant. The last covariant
   block takes the sign of det F too, so that a mirrored element has the same curl. */
#include "sets.h"

small_matrix wadg_frame_of(const element_space *space, small_matrix tangents) {
  const int dimension = space->topology->dimension;
  small_matrix frame = {{{0}}};
  frame.at[2][2] = dimension == 2;
  for (int d = 0; d < dimension; d++)
    for (int axis = 0; axis < dimension; axis++)
      for (int j = 0; j < dimension; j++)
        frame.at[d][axis] += space->axes[axis * dimension + j] * tangents.at[d][j];
  return frame;
}

small_matrix wadg_frame_at(const wadg_engine *engine, int element, const double *point) {
  return wadg_frame_of(&engine->spaces[wadg_space_of(engine, element)],
                       wadg_tangents_at(engine->mesh, element, point));
}

const mapped_block *wadg_mapping_of(const wadg_engine *engine, int field) {
  const wave_equation *laws = &engine->equation;
  for (const mapped_block *block = laws->mapped; block < laws->mapped + laws->mapped_count; block++)
    if (field >= block->first && field < block->first + engine->topology->dimension) return block;
  return NULL;
}

static small_matrix matrix_for(const small_matrix *frame, bool is_covariant, bool is_last,
                               mapping_way way) {
  const bool is_inverted = is_covariant != (way == TO_REFERENCE),
             is_transposed = is_covariant != (way == AS_LOAD);
  const double determinant = wadg_small_determinant(frame),
               J = !is_covariant                ? fabs(determinant)
                   : is_last && determinant < 0 ? -1
                                                : 1,
               scale = way == TO_REFERENCE ? J : 1 / J;
  const small_matrix plain = is_inverted ? wadg_invert_small(*frame) : *frame;
  small_matrix found;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      found.at[i][j] = scale * (is_transposed ? plain.at[j][i] : plain.at[i][j]);
  return found;
}

void wadg_map_values(const wadg_engine *engine, const small_matrix *frame, mapping_way way,
                     int count, int stride, double *values) {
  const wave_equation *laws = &engine->equation;
  for (const mapped_block *block = laws->mapped; block < laws->mapped + laws->mapped_count;
       block++) {
    const small_matrix A =
        matrix_for(frame, block->is_covariant, block + 1 == laws->mapped + laws->mapped_count, way);
    double *x = values + block->first * stride, *y = x + stride,
           *z = engine->topology->dimension == 3 ? y + stride : NULL;
    for (int i = 0; i < count; i++) {
      const double in[3] = {x[i], y[i], z ? z[i] : 0};
      x[i] = A.at[0][0] * in[0] + A.at[0][1] * in[1] + A.at[0][2] * in[2];
      y[i] = A.at[1][0] * in[0] + A.at[1][1] * in[1] + A.at[1][2] * in[2];
      if (z) z[i] = A.at[2][0] * in[0] + A.at[2][1] * in[1] + A.at[2][2] * in[2];
    }
  }
}

void wadg_map_at_points(const wadg_engine *engine, const wadg_sampler *points, mapping_way way,
                        double *values) {
  const wave_equation *laws = &engine->equation;
  const element_space *space = &engine->spaces[points->shape != engine->mesh->shape];
  bool is_zero = true;
  for (const mapped_block *block = laws->mapped; block < laws->mapped + laws->mapped_count;
       block++) {
    const double *vectors = values + block->first * points->count;
    is_zero = is_zero && wadg_dot(points->dimension * points->count, vectors, vectors) == 0;
  }
  for (int q = 0; !is_zero && q < points->count; q++) {
    const small_matrix frame = wadg_frame_of(space, wadg_sampler_tangents(points, q));
    wadg_map_values(engine, &frame, way, 1, points->count, values + q);
  }
}

void wadg_map_roughly(const wadg_engine *engine, const element_state *state, mapping_way way) {
  if (engine->frames)
    wadg_map_values(engine, &engine->frames[state->local], way, state->space->modes,
                    state->space->modes, state->modes);
}
