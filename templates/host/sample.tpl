/* ---- Seeded data for checking and timing ---- */

/* In [-1, 1). */
static double draw(uint64_t *state) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (double)(*state >> 11) / 4503599627370496.0 - 1;
}

static void fill(real *array, int count, int size, double centre, double spread, uint64_t *state) {
  for (int first = 0; array && first < count; first += LANES)
    for (int i = 0; i < size; i++)
      for (int e = first; e < first + LANES && e < count; e++)
        array[place(e, i, size)] = (real)(centre + spread * draw(state));
}

/* As in a well-ordered mesh, most neighbours are near in memory. Every orientation occurs. */
static void fill_neighbors(int *neighbors, int count, uint64_t *state) {
  for (int i = 0; neighbors && i < count * FACES; i++) {
    const double kind = draw(state), reach = kind > 0.8 ? 4000 : kind > 0.3 ? 200 : 20;
    const int other = abs(i + (int)(reach * FACES * draw(state))) % (count * FACES);
% if collocated then
    const int is_mixed = i / FACES % 128 >= 12 && i / FACES % 128 < 28; /* most such meshes are numbered alike */
    neighbors[i] = kind < -0.9 ? -1
        : 8 * other + (is_mixed ? (i + i / FACES) % ORIENTATIONS : ${lines.usual_orientation});
% else
    neighbors[i] = kind < -0.9 ? -1 : 8 * other + (i + i / FACES) % ORIENTATIONS;
% end
  }
}

/* Elements have one point, none, or two. */
static void fill_points(const named *n, int count, uint64_t *state) {
  if (n->offset) *n->offset = count / 2;
  for (int e = 0; n->ranges && e < count; e++) {
    n->ranges[2 * e] = e - (e % 3 == 2);
    n->ranges[2 * e + 1] = e + (e % 3 != 1);
    for (int k = 0; k < NP; k++) n->shapes[(size_t)e * NP + k] = (real)draw(state);
    if (!n->drives) continue;
    n->drives[2 * e] = e % FIELDS;
    n->drives[2 * e + 1] = (count - 1 - e) / 2;
    n->amplitudes[e] = (real)draw(state);
  }
}

static void fill_rings(const named *n, int count, uint64_t *state) {
  *n->depth = HISTORY_SIZE / FACE_SIZE;
  *n->newest = 7;
  if (n->ages) *n->ages = count - *n->offset < *n->depth ? count - *n->offset : *n->depth;
  for (int e = 0; e < count; e++) n->places[e] = count - 1 - e;
  for (int e = 0; n->shares && e < count; e++) n->shares[e] = (real)(0.3 * draw(state));
  for (size_t i = 0; i < (size_t)count * FACES_SIZE; i++) n->faces[i] = (real)draw(state);
  for (size_t i = 0; i < (size_t)count * HISTORY_SIZE; i++) n->history[i] = (real)draw(state);
}

static void fill_turns(const named *n, int count, uint64_t *state) {
  for (int e = 0; e < count; e++) n->originals[e] = 2 * e, n->places[e] = 2 * (count - e) - 1;
  for (size_t i = 0; i < (size_t)count * TURNS_SIZE; i++) n->turns[i] = (real)draw(state);
  for (size_t i = 0; i < (size_t)count * FACE_PAIRS_SIZE; i++) n->face_pairs[i] = (real)draw(state);
}

/* Faces have one piece, none, or two, and every other one adds. */
static void fill_joins(const named *n, int count, uint64_t *state) {
  const int points = *n->their_points = count < 7 ? count : 7;
  for (int e = 0; e < count; e++) {
    int *join = n->joins + (size_t)e * JOINS_SIZE;
    join[0] = e - (e % 3 == 2), join[1] = e + (e % 3 != 1), join[2] = count - 1 - e, join[3] = e % 2;
    n->pieces[2 * e] = e / points % (count / points);
    n->pieces[2 * e + 1] = e % (count - points + 1) * PROJECTIONS_SIZE;
  }
  for (size_t i = 0; i < (size_t)count * PROJECTIONS_SIZE; i++) n->projections[i] = (real)draw(state);
  for (size_t i = 0; i < (size_t)count * THEIR_FACES_SIZE; i++) n->their_faces[i] = (real)draw(state);
  for (size_t i = 0; i < (size_t)count * FACES_SIZE; i++) n->faces[i] = (real)draw(state);
}

% if collocated then
/* These kernels rely on what holds in any real element. */
static void make_consistent(const named *n, int e) {
%   if not piola then
  for (int i = 0; !n->curved && i < SQUARE; i++) {
    const int axis = i / DIMENSION, d = i % DIMENSION;
    const double entry = d == axis ? 0.7 + 0.1 * ((e + axis) % 7) : n->is_box ? 0 : 0.1 * ((e + 2 * i) % 9 - 4);
    if (n->metric) n->metric[place(e, i, PLANAR_METRIC_SIZE)] = (real)entry;
    for (int face = 0; n->normals && face < FACES; face++)
      if (face_normals[face][axis] != 0)
        n->normals[place(e, d * FACES + face, PLANAR_NORMALS_SIZE)] = (real)(face_normals[face][axis] * entry);
  }
%   else
  for (int i = 0; n->is_box && n->weights && !n->weighted && i < FIELDS * FIELDS; i++) {
    const int slot = ${prefix}_weight_slots[i / FIELDS][i % FIELDS];
    if (slot >= 0 && i / FIELDS != i % FIELDS) n->weights[place(e, slot, CONSTANT_WEIGHTS_SIZE)] = 0;
  }
%   end
}

% end
void ${prefix}_sample(int kernel, int count, void *const *arguments) {
  const named n = name_arguments(kernel, arguments);
  uint64_t state = 1;
  if (!n.count) return;
  *n.count = count;
  if (n.first) *n.first = 0;
  if (n.rk_a) *n.rk_a = (real)-0.4;
  if (n.rk_b) *n.rk_b = (real)0.3;
  if (n.dt) *n.dt = (real)0.05;
  if (n.amplitude) *n.amplitude = (real)0.7;
% if not piola then
  fill(n.metric, count, n.curved ? CURVED_METRIC_SIZE : PLANAR_METRIC_SIZE, 0,
      ${collocated and 1 or "n.curved ? 2.0 / NQ_VOLUME : 1"}, &state);
  fill(n.normals, count, n.curved ? CURVED_NORMALS_SIZE : PLANAR_NORMALS_SIZE, 1, 0.7, &state);
% end
  fill(n.coefficients, count, COEFFICIENTS_SIZE, 0.5, 0.3, &state);
% if collocated then
%   local weighted = size.BOX_WEIGHTS_SIZE and "n.is_box ? BOX_WEIGHTS_SIZE : WEIGHTS_SIZE" or "WEIGHTS_SIZE"
  fill(n.weights, count, !n.weighted ? CONSTANT_WEIGHTS_SIZE : ${weighted}, 0.2, 0.1, &state);
  for (int e = 0; e < count; e++) make_consistent(&n, e);
% else
  fill(n.weights, count, n.weighted ? WEIGHTS_SIZE : CONSTANT_WEIGHTS_SIZE,
      n.weighted ? 1.0 / NQ : 1, 0.5 / NQ, &state);
% end
  fill(n.fields, count, FIELDS_SIZE, 0, 1, &state);
  fill(n.residual, count, FIELDS_SIZE, 0, 0.1, &state);
  fill(n.rhs, count, FIELDS_SIZE, 0, 1, &state);
  fill(n.source, count, FIELDS_SIZE, 0, 1, &state);
  for (size_t i = 0; n.traces && i < (size_t)count * TRACES_SIZE; i++) n.traces[i] = (real)draw(&state);
  fill_neighbors(n.neighbors, count, &state);
  fill_points(&n, count, &state);
  if (n.history) fill_rings(&n, count, &state);
  if (n.turns) fill_turns(&n, count, &state);
  if (n.joins) fill_joins(&n, count, &state);
  for (int e = 0; n.inverse_a && e < count; e++)
    for (int row = 0; row < NP; row++)
      for (int k = 0; k <= row; k++) {
        const size_t below = place(e, row * NP + k, NP * NP), above = place(e, k * NP + row, NP * NP);
        n.inverse_a[below] = n.inverse_a[above] = (real)draw(&state);
        n.inverse_b[below] = n.inverse_b[above] = (real)draw(&state);
      }
}
