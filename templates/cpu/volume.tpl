/* ---- Volume terms ---- */
% for _, geometry in ipairs(geometries) do

PHASE void volume_${geometry}(const stored *metric, const stored *q, lane *rhs, lookahead *ahead) {
  lane slopes[LOW * SLOPES];
  for (int i = 0; i < DIFFERENTIATED; i++) differentiate(q + i, slopes + i, ahead);
%   if geometry == "planar" then
  /* The metric is constant, so the terms can be formed mode by mode. */
  lane constant[DIMENSION * DIMENSION];
  UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++) constant[i] = AT(metric, i);
  memset(rhs, 0, sizeof(lane) * FIELDS_SIZE);
  for (int k = 0; k < LOW; k++) {
    lane in[VOLUME_INPUTS], out[VOLUME_OUTPUTS];
    const int mode = low_mode[k] * FIELDS;
    UNROLL for (int i = 0; i < SLOPES; i++) in[i] = slopes[k * SLOPES + i];
%     if weak then
    UNROLL for (int i = 0; i < NB; i++) in[SLOPES + i] = q[mode + NA + i];
    volume_terms(constant, in, out);
    UNROLL for (int i = 0; i < SLOPES; i++) slopes[k * SLOPES + i] = out[i];
    UNROLL for (int i = 0; i < NB; i++) rhs[mode + NA + i] = out[SLOPES + i];
%     else
    volume_terms(constant, in, out);
    UNROLL for (int i = 0; i < FIELDS; i++) rhs[mode + i] = out[i];
%     end
    look_ahead(ahead, 1);
  }
%   else
  lane sums[PARTS * VOLUME_CHUNK * VOLUME_INPUTS];
  enum { CHUNKED = VOLUME_CHUNK < VOLUME_ORBITS, CLASS_STRIDE = VOLUME_CHUNK * VOLUME_INPUTS };
  if (CHUNKED) memset(rhs, 0, sizeof(lane) * FIELDS_SIZE);
%     if weak then
  lane fluxes[CHUNKED ? LOW * SLOPES : 1];
  if (CHUNKED) memset(fluxes, 0, sizeof fluxes);
%     end
  for (int first = 0; first < VOLUME_ORBITS; first += VOLUME_CHUNK) {
    interpolate_low(first, slopes, sums, ahead);
%     if weak then
    interpolate_volume(first, q + NA, sums + SLOPES, ahead);
%     end
    for (int o = 0; o < VOLUME_CHUNK && first + o < VOLUME_ORBITS; o++) {
      lane *sum = sums + o * VOLUME_INPUTS;
      lane in[VOLUME_MEMBERS * VOLUME_INPUTS], out[VOLUME_MEMBERS * VOLUME_OUTPUTS];
      UNROLL for (int i = 0; i < VOLUME_INPUTS; i++)
        if (i < SLOPES) spread_low(sum + i, CLASS_STRIDE, in + i, VOLUME_INPUTS);
        else spread_volume(sum + i, CLASS_STRIDE, in + i, VOLUME_INPUTS);
      UNROLL for (int g = 0; g < VOLUME_MEMBERS; g++) {
        lane here[DIMENSION * DIMENSION];
        UNROLL for (int i = 0; i < DIMENSION * DIMENSION; i++)
          here[i] = AT(metric, i * NQ_VOLUME + g * VOLUME_ORBITS + first + o);
        volume_terms(here, in + g * VOLUME_INPUTS, out + g * VOLUME_OUTPUTS);
      }
      UNROLL for (int i = 0; i < VOLUME_OUTPUTS; i++)
%     if weak then
        if (i < SLOPES) gather_low(out + i, VOLUME_OUTPUTS, sum + i, CLASS_STRIDE);
        else gather_volume(out + i, VOLUME_OUTPUTS, sum + i, CLASS_STRIDE);
%     else
        gather_volume(out + i, VOLUME_OUTPUTS, sum + i, CLASS_STRIDE);
%     end
      look_ahead(ahead, 2 * VOLUME_MEMBERS);
    }
%     if weak then
    project_low(first, CHUNKED ? fluxes : slopes, sums, ahead);
%     end
    project_volume(first, ${weak and "rhs + NA, sums + SLOPES" or "rhs, sums"}, ahead);
  }
%   end
%   if weak then
  for (int i = 0; i < NA; i++)
    weak_divergence(${geometry == "curved" and "(CHUNKED ? fluxes : slopes)" or "slopes"} + i, rhs + i, ahead);
%   end
}

%   local kernel = plan.kernel["volume_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE], terms[FIELDS_SIZE];
  volume_${geometry}(metric, view_fields(fields, copy), terms, ahead);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}
% end
