/* Sources that have a profile in place of a position. */
#include "setup.h"

static void measure_profile(const wadg_sampler *fine, const double *profile, profile_sums *sums) {
  double *held = fine->values, integrals[MAX_MODES];
  for (int q = 0; q < fine->count; q++) held[q] = fine->weights[q] * profile[q];
  wadg_to_modes(fine, held, integrals);
  wadg_to_points(fine, integrals, held);
  for (int q = 0; q < fine->count; q++) {
    const double measure = fine->weights[q] * fine->jacobian[q];
    sums->whole += measure * profile[q] * profile[q];
    sums->missed += measure * (profile[q] - held[q]) * (profile[q] - held[q]);
  }
}

wadg_status wadg_spread_profile(void *user, int element, int source, bool *acts, double *integrals,
                                wadg_error *error) {
  wadg_solver *solver = user;
  wadg_engine *engine = &solver->engine;
  wadg_sampler *fine = &wadg_space_holding(solver, element)->fine;
  const int n = fine->count, fields = engine->fields;
  double *loads = fine->values, *profile = loads + fields * n;
  if (solver->profiled_element != element) wadg_sampler_place(fine, element, true);
  solver->profiled_element = element;
  WADG_TRY(wadg_field_on(&solver->problem.sources[source].profile, fine, 0, profile, error));
  *acts = wadg_dot(n, profile, profile) != 0;
  if (!*acts) return WADG_OK;
  measure_profile(fine, profile, &solver->profiles[source]);
  material_samples material = {0};
  if (wadg_load_of(engine, source)->is_rate)
    WADG_TRY(wadg_material_on(engine, element, fine, &material, error));
  for (int q = 0; q < n; q++) {
    const double amount = fine->weights[q] * fine->jacobian[q] * profile[q];
    wadg_load_at(engine, source, &material, q, amount * profile[q], n, loads + q);
    for (int field = 0; field < fields; field++) loads[field * n + q] *= amount;
  }
  wadg_map_at_points(engine, fine, AS_LOAD, loads);
  memset(integrals, 0, sizeof(double) * fields * fine->modes);
  for (int field = 0; field < fields; field++)
    if (wadg_dot(n, loads + field * n, loads + field * n) != 0)
      wadg_to_modes(fine, loads + field * n, integrals + field * fine->modes);
  return WADG_OK;
}

void wadg_judge_profiles(wadg_solver *solver) {
  const int count = solver->problem.source_count;
  wadg_sum_over_ranks((double *)solver->profiles, 2 * count);
  for (int s = 0; s < count; s++) {
    const profile_sums *sums = &solver->profiles[s];
    wadg_source_info *facts = &solver->engine.found.sources[s];
    if (facts->element < 0)
      facts->unresolved = sums->whole > 0 ? sqrt(sums->missed / sums->whole) : 1;
  }
}
