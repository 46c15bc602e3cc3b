/* The two alternatives to the plain weight-adjusted mass matrix. */
#include "state.h"

/* Leaves w J W_a and w J W_b at the accurate rule's points, in its scratch. */
static wadg_status weigh_finely(wadg_solver *solver, int element, wadg_error *error) {
  wadg_sampler *fine = &solver->fine;
  double *of_a = fine->values, *of_b = of_a + fine->count;
  wadg_sampler_place(fine, element, true);
  WADG_TRY(wadg_material_on(solver, element, fine, of_b, of_a, error));
  for (int q = 0; q < fine->count; q++) {
    const double rho = of_b[q], c = of_a[q], measure = fine->weights[q] * fine->jacobian[q];
    of_a[q] = measure / (rho * c * c);
    of_b[q] = measure * rho;
  }
  return WADG_OK;
}

/* A weight in P^N is what the weight-adjusted mass matrix gives for a constant, so the integral
   of the weight times any field is then exact. */
wadg_status wadg_project_weights(wadg_solver *solver, int element, double *rho, double *c,
                                 double *jacobian, wadg_error *error) {
  WADG_TRY(weigh_finely(solver, element, error));
  double modes[MAX_MODES];
  const bool keeps_rho = solver->piola.axes;
  for (int block = 0; block < 2 - keeps_rho; block++) {
    wadg_to_modes(&solver->fine, solver->fine.values + block * solver->fine.count, modes);
    wadg_to_points(&solver->update, modes, block ? rho : c);
  }
  for (int q = 0; q < solver->update.count; q++) {
    WADG_CHECK_INPUT(
        rho[q] > 0 && c[q] > 0,
        "the weights of element %" PRId64
        " vary too fast to stay positive when projected; refine there, or do without conservation",
        solver->problem.mesh->tags[element]);
    if (!keeps_rho) jacobian[q] = 1;
    c[q] = sqrt(jacobian[q]) / sqrt(c[q] * rho[q]);
  }
  return WADG_OK;
}

wadg_status wadg_invert_masses(wadg_solver *solver, int element, double *inverses,
                               wadg_error *error) {
  const wadg_sampler *fine = &solver->fine;
  const int modes = fine->modes;
  WADG_TRY(weigh_finely(solver, element, error));
  for (int block = 0; block < (solver->problem.materials ? 2 : 1); block++)
    WADG_TRY(wadg_invert_mass(fine, fine->values + block * fine->count,
                              inverses + block * modes * modes, error));
  return WADG_OK;
}
