/* The energy in the norm of the method's mass matrix, of which only the inverse is known. */
#include "state/solver_state.h"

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
  double *weighed = points->values + A->size * n;
  for (int j = 0; j < A->size; j++)
    wadg_to_points(points, in + j * points->modes, points->values + j * n);
  for (int i = 0; i < A->size; i++) {
    memset(weighed, 0, n * sizeof *weighed);
    for (int j = 0; j < A->size; j++, weights += n)
      for (int p = 0; p < n; p++) weighed[p] += weights[p] * points->values[j * n + p];
    wadg_to_modes(points, weighed, out + i * points->modes);
  }
}

/* q^T A^-1 q, by preconditioned conjugate gradients. One or two steps are the rule. `residual`
   starts as q, and has room for three more such vectors after it. */
static double mass_norm(const inverse_mass *A, double *residual, double tolerance) {
  const int n = A->size * A->points->modes;
  double *guess = residual + n, *direction = guess + n, *image = direction + n;
  double norm = 0, first = 0, previous = 1;
  memset(direction, 0, n * sizeof *direction);
  for (int step = 0; step < 4 * n; step++) {
    if (A->stored)
      memcpy(guess, residual, n * sizeof *guess);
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
    if (!A->stored && !(length > 0 && length < 1e9))
      break; /* only a singular weight's rounding is left */
    for (int i = 0; i < n; i++) residual[i] -= length * image[i];
    norm += length * remaining;
    previous = remaining;
  }
  return norm;
}

/* The weights among a group's fields, at one of `count` points. */
static void weights_at(const wadg_engine *engine, const double *weighting, const field_group *group,
                       int count, int point, double *weights) {
  for (int i = 0; i < group->size; i++)
    for (int j = 0; j < group->size; j++) {
      const int slot =
          engine->equation.weight_slots[group->fields[i] * engine->fields + group->fields[j]];
      *weights++ = slot < 0 ? 0 : weighting[slot * count + point];
    }
}

static void spread_weights(const wadg_engine *engine, const element_state *state,
                           const field_group *group, const inverse_mass *A, double *weights) {
  const int n = A->points->count, entries = group->size * group->size;
  for (int p = 0; p < n; p++) {
    weights_at(engine, state->weighting, group, n, p, weights);
    for (int i = 0; i < entries; i++) A->weights[i * n + p] = weights[i];
    wadg_invert_symmetric(group->size, weights);
    for (int i = 0; i < entries; i++)
      A->true_weights[i * n + p] = A->points->weights[p] * A->points->weights[p] * weights[i];
  }
}

/* A collocated set's mass matrix couples no two points. */
static double pointwise_norm(const wadg_engine *engine, const element_state *state,
                             const field_group *group, double *weights) {
  const int n = state->space->modes;
  double norm = 0;
  for (int p = 0; p < n; p++) {
    weights_at(engine, state->weighting, group, n, p, weights);
    wadg_invert_symmetric(group->size, weights);
    for (int i = 0; i < group->size; i++)
      for (int j = 0; j < group->size; j++)
        norm += weights[i * group->size + j] * state->modes[group->fields[i] * n + p] *
                state->modes[group->fields[j] * n + p];
  }
  return norm;
}

typedef struct {
  double sum, *vectors, *weights;
} tally;

static double group_norm(const wadg_engine *engine, const element_state *state,
                         const field_group *group, const tally *energy) {
  const wadg_sampler *points = &state->space->update;
  const int modes = points->modes;
  double *q = energy->vectors;
  for (int i = 0; i < group->size; i++)
    memcpy(q + i * modes, state->modes + group->fields[i] * modes, modes * sizeof *q);
  const double squares = wadg_dot(group->size * modes, q, q);
  if (squares == 0 || !isfinite(squares)) return squares == 0 ? 0 : INFINITY;
  if (!state->part->kind->row->is_weighted) {
    weights_at(engine, state->weighting, group, 1, 0, energy->weights);
    wadg_invert_symmetric(group->size, energy->weights);
    return wadg_weighted_norm(group, energy->weights, modes, state->modes);
  }
  if (state->space->is_collocated) return pointwise_norm(engine, state, group, energy->weights);
  inverse_mass A = {points, group->size, NULL, energy->weights,
                    energy->weights + group->size * group->size * points->count};
  if (state->part->kind->row->stores_inverse)
    A.stored = state->weighting + (group->fields[0] >= engine->equation.block_a) * modes * modes;
  else
    spread_weights(engine, state, group, &A, energy->vectors + group->size * modes);
  return mass_norm(&A, q, engine->real_bytes == 4 ? 1e-9 : 1e-17);
}

static wadg_status add_energy(wadg_engine *engine, const element_state *state, void *user,
                              wadg_error *error) {
  (void)error;
  tally *energy = user;
  FOR_EACH_GROUP (group, &engine->equation.coupled)
    energy->sum += engine->unit_volume * group_norm(engine, state, group, energy) / 2;
  return WADG_OK;
}

static wadg_status add_energies(wadg_engine *engine, double *energy, wadg_error *error) {
  WADG_SCRATCH(double, vectors, engine->fields *(4 * engine->spaces->modes + engine->fields));
  const int points = WADG_MAX(engine->spaces[0].update.count, engine->spaces[1].update.count);
  WADG_SCRATCH(double, weights, 2 * engine->equation.coupled.entries * points);
  tally total = {0, vectors, weights};
  WADG_TRY(wadg_visit_elements(engine, true, add_energy, &total, error));
  *energy = total.sum;
  return WADG_OK;
}

wadg_status wadg_solver_energy(wadg_solver *solver, double *energy, wadg_error *error) {
  WADG_TOGETHER(add_energies(&solver->engine, energy, error));
  wadg_sum_over_ranks(energy, 1);
  return WADG_OK;
}
