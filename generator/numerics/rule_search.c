/* Finds compact symmetric rules, from seeded random starts. */
#include "moments.h"

static void scatter(wadg_trial *trial, uint64_t *seed) {
  for (int o = 0; o < trial->count; o++) {
    wadg_trial_orbit *orbit = &trial->orbits[o];
    const double divisor = log(-log(1 - wadg_random(seed)) + 0.02);
    orbit->unknowns[0] = -log(trial->count);
    for (int u = 1; u <= orbit->freedoms; u++)
      orbit->unknowns[u] = log(-log(1 - wadg_random(seed)) + 0.02) - divisor;
  }
}

static void add_orbits(wadg_trial *trial, int count, int freedoms) {
  for (int i = 0; i < count; i++) {
    wadg_trial_orbit *orbit = &trial->orbits[trial->count++];
    orbit->freedoms = freedoms;
    for (int v = 1; v <= freedoms; v++) orbit->unknown_of[v] = v;
  }
}

static bool solve_from_starts(wadg_moments *moments, int starts, wadg_trial trial,
                              wadg_trial *best) {
  for (int start = 0; start < starts; start++) {
    uint64_t seed = start;
    scatter(&trial, &seed);
    if (!wadg_moments_solve(moments, &trial)) continue;
    *best = trial;
    return true;
  }
  return false;
}

/* Drops one of the least significant orbits, if the others can make up for it. */
static bool eliminate(wadg_moments *moments, wadg_trial *trial) {
  enum { ATTEMPTS = 12 };
  double significance[MAX_ORBITS] = {0};
  for (int o = 0; o < trial->count; o++)
    significance[o] = wadg_orbit_significance(moments, &trial->orbits[o]);
  for (int attempt = 0; attempt < WADG_MIN(ATTEMPTS, trial->count); attempt++) {
    int least = 0;
    for (int o = 0; o < trial->count; o++)
      if (significance[o] < significance[least]) least = o;
    significance[least] = INFINITY;
    wadg_trial smaller = *trial;
    smaller.orbits[least] = smaller.orbits[--smaller.count];
    if (wadg_moments_solve(moments, &smaller)) {
      *trial = smaller;
      return true;
    }
  }
  return false;
}

/* Starts with too many orbits of four points and eliminates, down to four unknowns an orbit. */
static void search_tetrahedron(wadg_moments *moments, int starts, wadg_trial *best) {
  const int fewest = (wadg_moments_count(moments) + 3) / 4;
  for (int start = 0; start < starts && best->count != fewest; start++) {
    uint64_t seed = start;
    wadg_trial trial = {0};
    add_orbits(&trial, fewest + fewest / 2 + start % 3, 3);
    scatter(&trial, &seed);
    if (!wadg_moments_solve(moments, &trial)) continue;
    while (trial.count > fewest && eliminate(moments, &trial)) continue;
    if (!best->count || trial.count < best->count) *best = trial;
  }
  /* An orbit on an axis of the tetrahedron has two points. Try one on each axis. */
  if (best->count < 3 || 4 * (best->count - 3) + 6 < wadg_moments_count(moments)) return;
  wadg_trial shorter = {3,
                        {{1, {0, 0, 1, 1}, {0}}, {1, {0, 1, 0, 1}, {0}}, {1, {0, 1, 1, 0}, {0}}}};
  add_orbits(&shorter, best->count - 3, 3);
  solve_from_starts(moments, starts, shorter, best);
}

/* Tries every mix of orbits of one, three and six points that has just enough unknowns, the
   smallest rules first. */
static void search_triangle(wadg_moments *moments, int starts, wadg_trial *best) {
  const int equations = wadg_moments_count(moments);
  for (int points = equations; points <= 3 * equations; points++)
    for (int sixes = points / 6; sixes >= 0 && points % 3 != 2; sixes--) {
      const int ones = points % 3, threes = (points - 6 * sixes) / 3;
      const int spare = ones + 2 * threes + 3 * sixes - equations;
      if (spare < 0 || spare > 3) continue;
      wadg_trial trial = {0};
      add_orbits(&trial, ones, 0);
      add_orbits(&trial, threes, 1);
      add_orbits(&trial, sixes, 2);
      if (solve_from_starts(moments, starts, trial, best)) return;
    }
}

wadg_status wadg_rule_search(wadg_shape shape, int degree, int starts, char **table,
                             wadg_error *error) {
  enum { HIGHEST_DEGREE = 21, ROW_SIZE = 160 };
  WADG_CHECK_INPUT(!wadg_is_tensor(shape),
                   "quadrilaterals and hexahedra use Gauss rules, which need no search");
  WADG_CHECK_INPUT(degree >= 1 && degree <= HIGHEST_DEGREE,
                   "the search takes degrees 1 to %d, not %d", HIGHEST_DEGREE, degree);
  WADG_CLEANUP(wadg_moments_destroy) wadg_moments *moments = NULL;
  WADG_TRY(wadg_moments_create(shape, degree, &moments, error));
  wadg_trial best = {0};
  (shape == WADG_TET ? search_tetrahedron : search_triangle)(moments, starts, &best);
  WADG_REQUIRE(best.count, WADG_ERROR_NUMERICS, "found no rule of degree %d in %d starts", degree,
               starts);
  const size_t size = (size_t)(best.count + 1) * ROW_SIZE;
  WADG_ALLOCATE(*table, size);
  wadg_append(*table, size, "/* wadggen --find-rule %d --element %s --starts %d */\n", degree,
              wadg_topology_of(shape)->name, starts);
  for (int o = 0; o < best.count; o++) {
    const wadg_orbit orbit = wadg_orbit_of(shape, &best.orbits[o]);
    const double *share = orbit.barycentric;
    wadg_append(*table, size, "{%d, %.17g, {%.17g, %.17g, %.17g, %.17g}},\n", degree, orbit.share,
                share[0], share[1], share[2], share[3]);
  }
  return WADG_OK;
}
