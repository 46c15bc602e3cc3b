/* ---- The inverse mass matrix, and the Runge-Kutta update ---- */

/* terms = Pq diag(1 / (J W)) Vq terms. The weights hold the quadrature weights too. */
PHASE void weigh_weighted(team *t, const stored *weights, lane *terms) {
  enum { CHUNKED = UPDATE_CHUNK < UPDATE_ORBITS };
  lane sums[PARTS * UPDATE_CHUNK * FIELDS], copy[CHUNKED ? FIELDS_SIZE : 1];
  if (CHUNKED) {
    memcpy(copy, terms, sizeof copy);
    memset(terms, 0, sizeof copy);
  }
  for (int first = 0; first < UPDATE_ORBITS; first += UPDATE_CHUNK) {
    interpolate_update(t, first, CHUNKED ? copy : terms, sums);
    FOR_EACH_ORBIT(t, o, first, UPDATE) {
      UNROLL for (int i = 0; i < FIELDS; i++) {
        lane values[UPDATE_MEMBERS];
        spread_update(sums + o * FIELDS + i, UPDATE_CHUNK * FIELDS, values, 1);
        UNROLL for (int g = 0; g < UPDATE_MEMBERS; g++)
          values[g] *= AT(weights, (i >= NA) * NQ + g * UPDATE_ORBITS + first + o);
        gather_update(values, 1, sums + o * FIELDS + i, UPDATE_CHUNK * FIELDS);
      }
    }
    project_update(t, first, terms, sums);
  }
}

/* Scales each block of the terms, advances, and leaves the new fields with unit stride: in
   place, or in `terms`. */
PHASE void advance(team *t, real rk_a, real rk_b, const lane *scales, lane *restrict terms,
                   stored *restrict residual, stored *restrict fields) {
  const lane scale_a = scales[0], scale_b = scales[1];
  FOR_EACH(t, mode, NP, 1) {
    UNROLL for (int field = 0; field < FIELDS; field++) {
      const int i = mode * FIELDS + field;
      const lane change = rk_a * AT(residual, i) + (field < NA ? scale_a : scale_b) * terms[i];
      AT(residual, i) = change;
      const lane advanced = AT(fields, i) + rk_b * change;
      AT(fields, i) = advanced;
      if (PASSES > 1) terms[i] = advanced;
    }
  }
}

INLINE void update_weighted(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                            stored *residual, stored *fields) {
  const lane scales[2] = {ZERO + dt, ZERO + dt};
  weigh_weighted(t, weights, terms);
  advance(t, rk_a, rk_b, scales, terms, residual, fields);
}

INLINE void update_constant(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                            stored *residual, stored *fields) {
  const lane scales[2] = {dt * AT(weights, 0), dt * AT(weights, 1)};
  advance(t, rk_a, rk_b, scales, terms, residual, fields);
}
% for _, name in ipairs({"update_weighted", "update_constant"}) do

${include("cpu/begin", {kernel = kernel[name]})}
  lane terms[FIELDS_SIZE];
  load_fields(rhs, terms);
  ${name}(t, rk_a, rk_b, dt, weights, terms, residual, fields);
${include("cpu/end", {kernel = kernel[name]})}
% end

${include("cpu/begin", {kernel = kernel.inverse_mass})}
  lane terms[FIELDS_SIZE];
  load_fields(rhs, terms);
  weigh_weighted(t, weights, terms);
  store_fields(terms, result);
${include("cpu/end", {kernel = kernel.inverse_mass})}

${include("cpu/begin", {kernel = kernel.update_exact})}
  const lane scales[2] = {ZERO + dt, ZERO + dt};
  lane terms[FIELDS_SIZE];
  for (int row = 0; row < NP; row++) {
    lane sums[FIELDS] = {ZERO};
    for (int k = 0; k < NP; k++)
      UNROLL for (int i = 0; i < FIELDS; i++)
        sums[i] += AT(i < NA ? inverse_a : inverse_b, row * NP + k) * AT(rhs, k * FIELDS + i);
    UNROLL for (int i = 0; i < FIELDS; i++) terms[row * FIELDS + i] = sums[i];
  }
  advance(t, rk_a, rk_b, scales, terms, residual, fields);
${include("cpu/end", {kernel = kernel.update_exact})}

${include("cpu/begin", {kernel = kernel.add_source})}
  for (int i = 0; i < FIELDS_SIZE; i++) AT(residual, i) = rk_a * AT(residual, i) + amplitude * AT(source, i);
${include("cpu/end", {kernel = kernel.add_source})}
