/* ---- Volume terms on curved elements, by quadrature ---- */

/* Replaces the classes' sums of one orbit's inputs by those of its terms. */
INLINE void volume_at_orbit(const stored *metric, int orbit, lane *sum) {
  enum { CLASS_STRIDE = VOLUME_CHUNK * VOLUME_INPUTS, WEAK_OUTPUTS = ${weak and "SLOPES" or 0} };
  lane in[VOLUME_MEMBERS * VOLUME_INPUTS], out[VOLUME_MEMBERS * VOLUME_OUTPUTS];
  UNROLL for (int i = 0; i < VOLUME_INPUTS; i++)
    if (i < SLOPES) spread_low(sum + i, CLASS_STRIDE, in + i, VOLUME_INPUTS);
    else spread_volume(sum + i, CLASS_STRIDE, in + i, VOLUME_INPUTS);
  UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++) {
    lane here[DIMENSION * DIMENSION];
    UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++) here[i] = AT(metric, i * NQ_VOLUME + g * VOLUME_ORBITS + orbit);
    volume_terms(here, in + g * VOLUME_INPUTS, out + g * VOLUME_OUTPUTS);
  }
  UNROLL for (int i = 0; i < VOLUME_OUTPUTS; i++)
    if (i < WEAK_OUTPUTS) gather_low(out + i, VOLUME_OUTPUTS, sum + i, CLASS_STRIDE);
    else gather_volume(out + i, VOLUME_OUTPUTS, sum + i, CLASS_STRIDE);
}

PHASE void volume_curved(team *t, const stored *metric, const stored *q, lane *rhs) {
  enum { CHUNKED = VOLUME_CHUNK < VOLUME_ORBITS };
  lane slopes[LOW * SLOPES], sums[PARTS * VOLUME_CHUNK * VOLUME_INPUTS];
  for (int i = 0; i < DIFFERENTIATED; i++) differentiate(t, q + i, slopes + i);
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
  for (int i = 0; i < NA; i++) weak_divergence(t, fluxes + i, rhs + i);
% else
  for (int first = 0; first < VOLUME_ORBITS; first += VOLUME_CHUNK) {
    interpolate_low(t, first, slopes, sums);
    FOR_EACH_ORBIT(t, o, first, VOLUME) volume_at_orbit(metric, first + o, sums + o * VOLUME_INPUTS);
    project_volume(t, first, rhs, sums);
  }
% end
}
