/* Energy, error and other numbers that summarise the fields. */
#include "state.h"

static double dot(int count, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/* One block's inverse mass matrix: a stored one, or weights at the update's points. */
typedef struct {
  const wadg_sampler *points;
  const double *stored, *weights;
  const double
      *true_weights; /* those of the mass matrix by quadrature, which is close to its inverse */
} inverse_mass;

/* q^T A^-1 q, by preconditioned conjugate gradients. One or two steps are the rule. */
static double mass_norm(const inverse_mass *A, const double *q, double tolerance) {
  const int n = A->points->modes;
  double residual[MAX_MODES], guess[MAX_MODES], direction[MAX_MODES] = {0}, image[MAX_MODES];
  double norm = 0, first = 0, previous = 1;
  memcpy(residual, q, n * sizeof *q);
  for (int step = 0; step < 4 * n; step++) {
    if (A->stored)
      memcpy(guess, residual, n * sizeof *q);
    else
      wadg_apply_weights(A->points, A->true_weights, residual, guess);
    const double remaining = dot(n, residual, guess);
    if (step == 0) first = remaining;
    if (!isfinite(remaining)) return INFINITY;
    if (remaining <= tolerance * first) break;
    for (int i = 0; i < n; i++) direction[i] = guess[i] + remaining / previous * direction[i];
    if (A->stored)
      wadg_combine(n, n, A->stored, direction, image);
    else
      wadg_apply_weights(A->points, A->weights, direction, image);
    const double length = remaining / dot(n, direction, image);
    for (int i = 0; i < n; i++) residual[i] -= length * image[i];
    norm += length * remaining;
    previous = remaining;
  }
  return norm;
}

static wadg_status add_energy(wadg_solver *solver, const element_state *state, void *user,
                              wadg_error *error) {
  (void)error;
  const wadg_sampler *points = &solver->update;
  const int modes = points->modes;
  const bool exact = state->batch->sizes[INVERSE_A];
  for (int field = 0; field < solver->info.fields; field++) {
    const double *q = state->modes + field * modes, squared = dot(modes, q, q);
    const int block = field > 0;
    if (state->batch->kind == PLANAR || squared == 0) {
      *(double *)user += squared == 0 ? 0 : squared / state->weighting[block] / 2;
      continue;
    }
    const inverse_mass A = {points, exact ? state->weighting + block * modes * modes : NULL,
                            state->weighting + block * points->count, points->values};
    for (int p = 0; !exact && p < points->count; p++)
      points->values[p] = points->weights[p] * points->weights[p] / A.weights[p];
    *(double *)user += mass_norm(&A, q, solver->real_bytes == 4 ? 1e-9 : 1e-17) / 2;
  }
  return WADG_OK;
}

static wadg_status total(wadg_solver *solver, bool with_weighting, element_function *add,
                         void *user, double *sum, wadg_error *error) {
  *sum = 0;
  WADG_TOGETHER(wadg_visit_elements(solver, with_weighting, add, user, error));
  wadg_sum_over_ranks(sum, 1);
  return WADG_OK;
}

wadg_status wadg_solver_energy(wadg_solver *solver, double *energy, wadg_error *error) {
  return total(solver, true, add_energy, energy, energy, error);
}

typedef struct {
  const wadg_field *exact;
  double time, sum;
} comparison;

static wadg_status add_error(wadg_solver *solver, const element_state *state, void *user,
                             wadg_error *error) {
  comparison *self = user;
  wadg_sampler *fine = &solver->fine;
  double *pressure = fine->values, *exact = pressure + fine->count;
  wadg_sampler_place(fine, state->element, true);
  wadg_to_points(fine, state->modes, pressure);
  WADG_TRY(wadg_field_on(self->exact, fine, self->time, exact, error));
  for (int q = 0; q < fine->count; q++)
    self->sum += fine->weights[q] * fine->jacobian[q] * pow(pressure[q] - exact[q], 2);
  return WADG_OK;
}

wadg_status wadg_solver_error(wadg_solver *solver, const wadg_field *exact, double time,
                              double *norm, wadg_error *error) {
  comparison self = {exact, time, 0};
  WADG_TRY(total(solver, false, add_error, &self, &self.sum, error));
  *norm = sqrt(self.sum);
  return WADG_OK;
}

static wadg_status add_mass(wadg_solver *solver, const element_state *state, void *user,
                            wadg_error *error) {
  wadg_sampler *fine = &solver->fine;
  double *pressure = fine->values, *rho = pressure + fine->count, *c = rho + fine->count;
  wadg_sampler_place(fine, state->element, true);
  wadg_to_points(fine, state->modes, pressure);
  WADG_TRY(wadg_material_on(solver, state->element, fine, rho, c, error));
  for (int q = 0; q < fine->count; q++)
    *(double *)user += fine->weights[q] * fine->jacobian[q] * pressure[q] / (rho[q] * c[q] * c[q]);
  return WADG_OK;
}

wadg_status wadg_solver_mass(wadg_solver *solver, double *mass, wadg_error *error) {
  return total(solver, false, add_mass, mass, mass, error);
}

typedef struct {
  double size;
  int element;
} summit;

static wadg_status climb(wadg_solver *solver, const element_state *state, void *user,
                         wadg_error *error) {
  (void)solver, (void)error;
  summit *peak = user;
  for (int i = 0; i < state->batch->sizes[FIELDS]; i++) {
    const double size = isnan(state->modes[i]) ? INFINITY : fabs(state->modes[i]);
    if (size > peak->size) *peak = (summit){size, state->element};
  }
  return WADG_OK;
}

wadg_status wadg_solver_peak(wadg_solver *solver, double *peak, int *element, wadg_error *error) {
  summit highest = {0, 0};
  WADG_TOGETHER(wadg_visit_elements(solver, false, climb, &highest, error));
  wadg_max_over_ranks(&highest.size, &highest.element);
  *peak = highest.size;
  *element = highest.element;
  return WADG_OK;
}
