/* The energy in the method's own norm, whose matrix is known by its inverse. */
#include "state.h"

/* The inverse mass matrix of `size` fields that the weights couple: a stored one, or weights at
   the update's points, as [row][column][point]. */
typedef struct {
  const wadg_sampler *points;
  int size;
  const double *stored;
  double *weights;
  double *true_weights; /* those of the mass matrix by quadrature, which is close to its inverse */
} inverse_mass;

static void apply(const inverse_mass *A, const double *weights, const double *in, double *out) {
  const wadg_sampler *points = A->points;
  const int n = points->count;
  double *weighed = points->values + (MAX_FIELDS - 1) * n;
  for (int j = 0; j < A->size; j++)
    wadg_to_points(points, in + j * points->modes, points->values + j * n);
  for (int i = 0; i < A->size; i++) {
    memset(weighed, 0, n * sizeof *weighed);
    for (int j = 0; j < A->size; j++, weights += n)
      for (int p = 0; p < n; p++) weighed[p] += weights[p] * points->values[j * n + p];
    wadg_to_modes(points, weighed, out + i * points->modes);
  }
}

/* q^T A^-1 q, by preconditioned conjugate gradients. One or two steps are the rule. */
static double mass_norm(const inverse_mass *A, const double *q, double tolerance) {
  enum { MOST = 3 * MAX_MODES };
  const int n = A->size * A->points->modes;
  double residual[MOST], guess[MOST] = {0}, direction[MOST] = {0}, image[MOST] = {0};
  double norm = 0, first = 0, previous = 1;
  memcpy(residual, q, n * sizeof *q);
  for (int step = 0; step < 4 * n; step++) {
    if (A->stored)
      memcpy(guess, residual, n * sizeof *q);
    else
      apply(A, A->true_weights, residual, guess);
    const double remaining = wadg_dot(n, residual, guess);
    if (step == 0) first = remaining;
    if (!isfinite(remaining)) return INFINITY;
    if (remaining <= tolerance * first) break;
    for (int i = 0; i < n; i++) direction[i] = guess[i] + remaining / previous * direction[i];
    if (A->stored)
      wadg_combine(n, n, A->stored, direction, image);
    else
      apply(A, A->weights, direction, image);
    const double length = remaining / wadg_dot(n, direction, image);
    for (int i = 0; i < n; i++) residual[i] -= length * image[i];
    norm += length * remaining;
    previous = remaining;
  }
  return norm;
}

/* The weights among `size` fields from `first`, at one of `count` points, inside an identity. */
static small_matrix weights_at(const wadg_solver *solver, const double *weighting, int first,
                               int size, int count, int point) {
  small_matrix weights = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) {
      const int slot = solver->weight_slots[(first + i) * solver->info.fields + first + j];
      weights.at[i][j] = weighting[slot * count + point];
    }
  return weights;
}

static double constant_norm(const wadg_solver *solver, const element_state *state, int first,
                            int size) {
  const small_matrix mass =
      wadg_invert_small(weights_at(solver, state->weighting, first, size, 1, 0));
  const int modes = solver->info.modes;
  const double *q = state->modes + first * modes;
  double norm = 0;
  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++)
      norm += mass.at[i][j] * wadg_dot(modes, q + i * modes, q + j * modes);
  return norm;
}

static void spread_weights(const wadg_solver *solver, const element_state *state, int first,
                           const inverse_mass *A) {
  const int n = A->points->count;
  for (int p = 0; p < n; p++) {
    const small_matrix weights = weights_at(solver, state->weighting, first, A->size, n, p);
    const small_matrix inverse =
        A->size == 1 ? (small_matrix){{{1 / weights.at[0][0]}}} : wadg_invert_small(weights);
    const double squared = A->points->weights[p] * A->points->weights[p];
    for (int i = 0, at = p; i < A->size; i++)
      for (int j = 0; j < A->size; j++, at += n) {
        A->weights[at] = weights.at[i][j];
        A->true_weights[at] = squared * inverse.at[i][j];
      }
  }
}

typedef struct {
  double sum, *scratch;
} tally;

static wadg_status add_energy(wadg_solver *solver, const element_state *state, void *user,
                              wadg_error *error) {
  (void)error;
  tally *energy = user;
  const wadg_sampler *points = &solver->update;
  const int modes = points->modes;
  for (int first = 0, size = 1; first < solver->info.fields; first += size) {
    if (first > 0 && solver->piola.axes) size = solver->topology->dimension;
    const double *q = state->modes + first * modes;
    if (wadg_dot(size * modes, q, q) == 0) continue;
    if (state->batch->kind == PLANAR) {
      energy->sum += constant_norm(solver, state, first, size) / 2;
      continue;
    }
    inverse_mass A = {points, size, NULL, energy->scratch, energy->scratch + 9 * points->count};
    if (state->batch->sizes[INVERSE_A])
      A.stored = state->weighting + (first > 0) * modes * modes;
    else
      spread_weights(solver, state, first, &A);
    energy->sum += mass_norm(&A, q, solver->real_bytes == 4 ? 1e-9 : 1e-17) / 2;
  }
  return WADG_OK;
}

static wadg_status add_energies(wadg_solver *solver, double *energy, wadg_error *error) {
  WADG_SCRATCH(double, scratch, 2 * 9 * solver->update.count);
  tally total = {0, scratch};
  WADG_TRY(wadg_visit_elements(solver, true, add_energy, &total, error));
  *energy = total.sum;
  return WADG_OK;
}

wadg_status wadg_solver_energy(wadg_solver *solver, double *energy, wadg_error *error) {
  WADG_TOGETHER(add_energies(solver, energy, error));
  wadg_sum_over_ranks(energy, 1);
  return WADG_OK;
}
