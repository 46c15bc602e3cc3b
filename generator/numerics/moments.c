#include "moments.h"

#include <float.h>
#include <gsl/gsl_cblas.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>

struct wadg_moments {
  wadg_basis *invariants;
  wadg_jet *classical;
  double *jacobian; /* one row per unknown */
  double *residual, *normal, *multipliers;
};

wadg_status wadg_moments_create(wadg_shape shape, int degree, wadg_moments **result,
                                wadg_error *error) {
  WADG_CLEANUP(wadg_moments_destroy) wadg_moments *moments = NULL;
  WADG_ALLOCATE(moments, 1);
  WADG_TRY(
      wadg_basis_for_group(shape, degree, wadg_rule_group(shape), &moments->invariants, error));
  const size_t count = moments->invariants->size;
  WADG_ALLOCATE(moments->classical, wadg_space_size(shape, degree));
  WADG_ALLOCATE(moments->jacobian, count * (4 * MAX_ORBITS + count + 2));
  moments->normal = moments->jacobian + count * 4 * MAX_ORBITS;
  moments->residual = moments->normal + count * count;
  moments->multipliers = moments->residual + count;
  WADG_MOVE(*result, moments);
  return WADG_OK;
}

void wadg_moments_destroy(wadg_moments **moments) {
  if (!*moments) return;
  wadg_basis_destroy(&(*moments)->invariants);
  free((*moments)->classical);
  free((*moments)->jacobian);
  free(*moments);
  *moments = NULL;
}

int wadg_moments_count(const wadg_moments *moments) { return moments->invariants->size; }

wadg_orbit wadg_orbit_of(wadg_shape shape, const wadg_trial_orbit *orbit) {
  const int vertices = wadg_topology_of(shape)->vertices;
  wadg_orbit result = {.share = exp(orbit->unknowns[0])};
  double sum = 0;
  for (int v = 0; v < vertices; v++) {
    result.barycentric[v] = orbit->unknown_of[v] ? exp(orbit->unknowns[orbit->unknown_of[v]]) : 1;
    sum += result.barycentric[v];
  }
  for (int v = 0; v < vertices; v++) result.barycentric[v] /= sum;
  return result;
}

/* Fills the orbit's rows of the Jacobian. The first is also its part of the moments. */
static void differentiate(wadg_moments *moments, const wadg_trial_orbit *trial, double *rows) {
  const wadg_basis *basis = moments->invariants;
  const wadg_topology *topology = wadg_topology_of(basis->shape);
  const wadg_orbit orbit = wadg_orbit_of(basis->shape, trial);
  const double weight = orbit.share * sqrt(topology->measure);
  double point[3] = {0};
  wadg_blend_vertices(basis->shape, topology->vertices, NULL, orbit.barycentric, point);
  wadg_classical_basis(basis->shape, basis->order, point, moments->classical);
  for (int m = 0; m < basis->size; m++) {
    const wadg_jet jet = wadg_mode_at(&basis->modes[m], moments->classical);
    rows[m] = weight * jet.value;
    for (int u = 1; u <= trial->freedoms; u++) rows[u * basis->size + m] = 0;
    for (int v = 1; v < topology->vertices; v++) {
      if (!trial->unknown_of[v]) continue;
      double slope = 0;
      for (int d = 0; d < topology->dimension; d++)
        slope += jet.slope[d] * (topology->vertex[v][d] - point[d]);
      rows[trial->unknown_of[v] * basis->size + m] += weight * orbit.barycentric[v] * slope;
    }
  }
}

double wadg_orbit_significance(wadg_moments *moments, const wadg_trial_orbit *orbit) {
  differentiate(moments, orbit, moments->jacobian);
  return pow(cblas_dnrm2(wadg_moments_count(moments), moments->jacobian, 1), 2) /
         exp(orbit->unknowns[0]);
}

/* Sets the residual and the Jacobian. Returns the residual's norm. */
static double linearise(wadg_moments *moments, const wadg_trial *trial, int *unknowns) {
  const int count = wadg_moments_count(moments);
  memset(moments->residual, 0, count * sizeof *moments->residual);
  moments->residual[0] = -1;
  *unknowns = 0;
  for (int o = 0; o < trial->count; o++) {
    double *rows = moments->jacobian + *unknowns * count;
    differentiate(moments, &trial->orbits[o], rows);
    cblas_daxpy(count, 1, rows, 1, moments->residual, 1);
    *unknowns += 1 + trial->orbits[o].freedoms;
  }
  return cblas_dnrm2(count, moments->residual, 1);
}

/* Takes the damped step of least length. */
static void step(wadg_moments *moments, int unknowns, double damping, wadg_trial *trial) {
  const int count = wadg_moments_count(moments);
  gsl_matrix_view normal = gsl_matrix_view_array(moments->normal, count, count);
  gsl_vector_view multipliers = gsl_vector_view_array(moments->multipliers, count);
  /* GSL aborts if rounding makes the normal matrix indefinite, so its condition is bounded. */
  damping =
      fmax(damping, 4 * DBL_EPSILON * pow(cblas_dnrm2(unknowns * count, moments->jacobian, 1), 2));
  gsl_matrix_set_identity(&normal.matrix);
  for (const double *row = moments->jacobian; row < moments->jacobian + unknowns * count;
       row += count) {
    cblas_dsyr(CblasRowMajor, CblasLower, count, 1 / damping, row, 1, moments->normal, count);
  }
  cblas_dcopy(count, moments->residual, 1, moments->multipliers, 1);
  gsl_linalg_cholesky_decomp1(&normal.matrix);
  gsl_linalg_cholesky_svx(&normal.matrix, &multipliers.vector);
  const double *row = moments->jacobian;
  for (int o = 0; o < trial->count; o++)
    for (int u = 0; u <= trial->orbits[o].freedoms; u++, row += count) {
      const double change = cblas_ddot(count, row, 1, moments->multipliers, 1) / damping;
      trial->orbits[o].unknowns[u] -= fmax(-1, fmin(1, change));
    }
}

static bool is_well_inside(wadg_shape shape, const wadg_trial *trial) {
  for (int o = 0; o < trial->count; o++) {
    const wadg_orbit orbit = wadg_orbit_of(shape, &trial->orbits[o]);
    for (int v = 0; v < wadg_topology_of(shape)->vertices; v++)
      if (orbit.barycentric[v] < 1e-5) return false;
  }
  return true;
}

bool wadg_moments_solve(wadg_moments *moments, wadg_trial *trial) {
  enum { PATIENCE = 25, MOST_STEPS = 600 };
  int unknowns = 0;
  double norm = linearise(moments, trial, &unknowns), earlier = norm, damping = 0.1;
  for (int steps = 1; steps <= MOST_STEPS && norm > 1e-15; steps++) {
    wadg_trial moved = *trial;
    step(moments, unknowns, fmax(damping * norm, 1e-13), &moved);
    const double moved_norm = linearise(moments, &moved, &unknowns);
    if (moved_norm < norm) {
      *trial = moved;
      norm = moved_norm;
      damping /= 2;
    } else {
      if (norm < 1e-14) break;
      linearise(moments, trial, &unknowns);
      damping *= 4;
    }
    if (steps % PATIENCE != 0) continue;
    if (norm > 0.85 * earlier) break;
    earlier = norm;
  }
  return norm < 1e-14 && is_well_inside(moments->invariants->shape, trial);
}
