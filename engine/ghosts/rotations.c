/* Finds the rotation of a periodic face, and what it does to an equation's fields. */
#include "turns.h"

static void make_orthonormal(int dimension, small_matrix *rows) {
  for (int i = 0; i < dimension; i++) {
    for (int j = 0; j < i; j++) {
      const double along = wadg_dot(3, rows->at[i], rows->at[j]);
      for (int d = 0; d < 3; d++) rows->at[i][d] -= along * rows->at[j][d];
    }
    const double length = sqrt(wadg_dot(3, rows->at[i], rows->at[i]));
    for (int d = 0; d < 3; d++) rows->at[i][d] /= length;
  }
}

bool wadg_face_is_turned(const wadg_mesh *mesh, int face, small_matrix *rotation) {
  if (!wadg_mesh_is_periodic(mesh, face)) return false;
  const int link = mesh->neighbors[face], dimension = wadg_topology_of(mesh->shape)->dimension;
  small_matrix own = wadg_face_axes(mesh, face, 0),
               other = wadg_face_axes(mesh, link / WADG_LINK_STRIDE, link % WADG_LINK_STRIDE),
               found = {{{0}}};
  for (int d = 0; d < 3; d++) other.at[dimension - 1][d] *= -1; /* out of theirs is into ours */
  make_orthonormal(dimension, &own), make_orthonormal(dimension, &other);
  double gap = 0;
  for (int i = 0; i < dimension; i++)
    for (int j = 0; j < dimension; j++) {
      for (int k = 0; k < dimension; k++) found.at[i][j] += own.at[k][i] * other.at[k][j];
      gap = fmax(gap, fabs(found.at[i][j] - (i == j)));
    }
  if (rotation) *rotation = found;
  return gap > 1e-3; /* files round positions */
}

/* One block's fields, and B as it acts on them from the other block. */
typedef struct {
  const wadg_engine *engine;
  int first, count, other_first, other_count;
} block_view;

static double coupling_in(const block_view *block, const double *normal, int own, int other) {
  const wave_equation *laws = &block->engine->equation;
  const int Na = laws->block_a, Nb = laws->fields - Na,
            entry = block->first ? other * Nb + own : own * Nb + other;
  double sum = 0;
  for (int d = 0; d < 3; d++)
    if (normal[d] != 0) sum += normal[d] * laws->B[d * Na * Nb + entry];
  return sum;
}

/* The block's vectors turn with the axes, and its other fields are taken for scalars. */
static void turn_vectors(const block_view *block, const small_matrix *rotation, double *turn) {
  const char *const *vectors = block->engine->equation.vector_names;
  const int dimension = block->engine->topology->dimension, fields = block->engine->fields;
  for (int first = block->first, size = 1; first < block->first + block->count; first += size) {
    size = 1;
    while (*vectors[first] && first + size < block->first + block->count &&
           strcmp(vectors[first], vectors[first + size]) == 0)
      size++;
    for (int i = 0; i < size; i++)
      for (int j = 0; j < size; j++)
        turn[(first + i) * fields + first + j] =
            size >= dimension && i < dimension && j < dimension ? rotation->at[i][j] : i == j;
  }
}

/* If the rotation R multiplies this block by T, the other block's U must satisfy B_(Rn) U = T B_n
   for every normal n. Solves for U by least squares, and returns whether the equation holds. */
static bool derive_other_turn(const block_view *block, const small_matrix *rotation, double *turn) {
  const int dimension = block->engine->topology->dimension, fields = block->engine->fields,
            size = block->other_count;
  double gram[MAX_FIELDS * MAX_FIELDS] = {0}, moments[MAX_FIELDS * MAX_FIELDS] = {0}, wanted = 0,
                           reached = 0;
  for (int row = 0; row < dimension * block->count; row++) {
    const int axis = row / block->count, own = row % block->count;
    const double turned[3] = {rotation->at[0][axis], rotation->at[1][axis], rotation->at[2][axis]};
    double normal[3] = {0}, left[MAX_FIELDS] = {0}, right[MAX_FIELDS] = {0};
    normal[axis] = 1;
    for (int j = 0; j < size; j++) {
      left[j] = coupling_in(block, turned, own, j);
      for (int k = 0; k < block->count; k++)
        right[j] += turn[(block->first + own) * fields + block->first + k] *
                    coupling_in(block, normal, k, j);
    }
    for (int i = 0; i < size * size; i++)
      gram[i] += left[i / size] * left[i % size], moments[i] += left[i / size] * right[i % size];
    wanted += wadg_dot(size, right, right);
  }
  wadg_invert_symmetric(size, gram);
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      double *entry = &turn[(block->other_first + i) * fields + block->other_first + j];
      for (int k = 0; k < size; k++) *entry += gram[i * size + k] * moments[k * size + j];
      reached += *entry * moments[i * size + j];
    }
  return wanted - reached <= 1e-10 * wanted;
}

bool wadg_turn_of_fields(const wadg_engine *engine, const small_matrix *rotation, double *turn) {
  const int Na = engine->equation.block_a, Nb = engine->fields - Na;
  const block_view blocks[2] = {{engine, 0, Na, Na, Nb}, {engine, Na, Nb, 0, Na}};
  for (int known = 0; known < 2; known++) {
    memset(turn, 0, sizeof *turn * engine->fields * engine->fields);
    turn_vectors(&blocks[known], rotation, turn);
    if (derive_other_turn(&blocks[known], rotation, turn)) return true;
  }
  return false;
}
