/* ---- Volume terms on curved elements, by quadrature ---- */

/* Replaces the classes' sums of one orbit's inputs by those of its terms. */
INLINE void volume_at_orbit(const stored *metric, int orbit, lane *sum) {
  enum { CLASS_STRIDE = VOLUME_CHUNK * VOLUME_INPUTS };
% if weak then
  /* An axis at a time, so that most values stay in registers. */
  lane b[VOLUME_MEMBERS * NB], terms[VOLUME_MEMBERS * NB];
  UNROLL for (int i = 0; i < NB; i++) spread_volume(sum + SLOPES + i, CLASS_STRIDE, b + i, NB);
  UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
    lane slope[VOLUME_MEMBERS * NA], flux[VOLUME_MEMBERS * NA];
    UNROLL for (int i = 0; i < NA; i++) spread_low(sum + axis * NA + i, CLASS_STRIDE, slope + i, NA);
    UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++) {
      lane n[DIMENSION];
      UNROLL for (int d = 0; d < DIMENSION; d++)
        n[d] = AT(metric, (axis * DIMENSION + d) * NQ_VOLUME + g * VOLUME_ORBITS + orbit);
      if (axis) add_B_transposed(n, slope + g * NA, terms + g * NB);
      else apply_B_transposed(n, slope + g * NA, terms + g * NB);
      apply_B(n, b + g * NB, flux + g * NA);
    }
    UNROLL for (int i = 0; i < NA; i++) gather_low(flux + i, NA, sum + axis * NA + i, CLASS_STRIDE);
  }
  UNROLL for (int i = 0; i < NB; i++) gather_volume(terms + i, NB, sum + SLOPES + i, CLASS_STRIDE);
% else
  lane in[VOLUME_MEMBERS * SLOPES], out[VOLUME_MEMBERS * FIELDS];
  UNROLL for (int i = 0; i < SLOPES; i++) spread_low(sum + i, CLASS_STRIDE, in + i, SLOPES);
  UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++) {
    lane here[DIMENSION * DIMENSION];
    UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++)
      here[i] = AT(metric, i * NQ_VOLUME + g * VOLUME_ORBITS + orbit);
    volume_terms(here, in + g * SLOPES, out + g * FIELDS);
  }
  UNROLL for (int i = 0; i < FIELDS; i++) gather_volume(out + i, FIELDS, sum + i, CLASS_STRIDE);
% end
}

PHASE void volume_curved(team *t, const stored *metric, const stored *q, lane *rhs) {
  enum { CHUNKED = VOLUME_CHUNK < VOLUME_ORBITS };
  lane slopes[LOW * SLOPES], sums[PARTS * VOLUME_CHUNK * VOLUME_INPUTS];
  for (int i = 0; i < DIFFERENTIATED; i += TOGETHER) differentiate(t, q + i, slopes + i);
  if (CHUNKED) memset(rhs, 0, sizeof(lane) * FIELDS_SIZE);
% if weak then
  lane totals[CHUNKED ? LOW * SLOPES : 1], *fluxes = CHUNKED ? totals : slopes;
  if (CHUNKED) memset(totals, 0, sizeof totals);
  for (int first = 0; first < VOLUME_ORBITS; first += VOLUME_CHUNK) {
    interpolate_low(t, first, slopes, sums);
    interpolate_volume(t, first, q + NA, sums + SLOPES);
    FOR_EACH_ORBIT(t, o, first, VOLUME) volume_at_orbit(metric, first + o, sums + o * VOLUME_INPUTS);
    project_low(t, first, fluxes, sums);
    project_volume(t, first, rhs + NA, sums + SLOPES);
  }
  for (int i = 0; i < NA; i += TOGETHER) weak_divergence(t, fluxes + i, rhs + i);
% else
  for (int first = 0; first < VOLUME_ORBITS; first += VOLUME_CHUNK) {
    interpolate_low(t, first, slopes, sums);
    FOR_EACH_ORBIT(t, o, first, VOLUME) volume_at_orbit(metric, first + o, sums + o * VOLUME_INPUTS);
    project_volume(t, first, rhs, sums);
  }
% end
}
