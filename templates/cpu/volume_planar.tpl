/* ---- Volume terms on planar elements: the metric is constant, so they are formed mode by mode ---- */

PHASE void volume_planar(team *t, const stored *metric, const stored *q, lane *rhs) {
  lane slopes[LOW * SLOPES], constant[DIMENSION * DIMENSION];
  for (int i = 0; i < DIFFERENTIATED; i += TOGETHER) differentiate(t, q + i, slopes + i);
  UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++) constant[i] = AT(metric, i);
  memset(rhs, 0, sizeof(lane) * FIELDS_SIZE);
  FOR_EACH(t, k, LOW, 1) {
    lane in[VOLUME_INPUTS], out[VOLUME_OUTPUTS];
    const int mode = low_mode[k] * FIELDS;
    UNROLL for (int i = 0; i < SLOPES; i++) in[i] = slopes[k * SLOPES + i];
% if weak then
    UNROLL for (int i = 0; i < NB; i++) in[SLOPES + i] = q[mode + NA + i];
    volume_terms(constant, in, out);
    UNROLL for (int i = 0; i < SLOPES; i++) slopes[k * SLOPES + i] = out[i];
    UNROLL for (int i = 0; i < NB; i++) rhs[mode + NA + i] = out[SLOPES + i];
  }
  for (int i = 0; i < NA; i += TOGETHER) weak_divergence(t, slopes + i, rhs + i);
% else
    volume_terms(constant, in, out);
    UNROLL for (int i = 0; i < FIELDS; i++) rhs[mode + i] = out[i];
  }
% end
}
