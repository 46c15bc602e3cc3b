${include("cpu/advance")}

/* ---- The inverse mass matrix ---- */

% for _, block in ipairs({{"a", "NA", ""}, {"b", "NB", " + NA"}}) do
%   local name, size, offset = table.unpack(block)
/* Weighs block ${name} at one orbit, in its classes' sums. */
INLINE void weigh_${name}_at_orbit(const stored *weights, int orbit, lane *sum) {
  lane values[UPDATE_MEMBERS * ${size}], weighed[UPDATE_MEMBERS * ${size}], w[SLOTS];
  UNROLL for (int i = 0; i < ${size}; i++) spread_update(sum${offset} + i, UPDATE_CHUNK * FIELDS, values + i, ${size});
  UNROLL for (int g = 0; g < UPDATE_MEMBERS; g++) {
    UNROLL for (int i = 0; i < SLOTS; i++) w[i] = AT(weights, WEIGHT(i, g * UPDATE_ORBITS + orbit));
    weigh_${name}(w, values + g * ${size}, weighed + g * ${size});
  }
  UNROLL for (int i = 0; i < ${size}; i++) gather_update(weighed + i, ${size}, sum${offset} + i, UPDATE_CHUNK * FIELDS);
}

% end
/* terms = Pq diag((J W)^-1) Vq terms, as differences. The weights hold the quadrature weights too. */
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
      weigh_a_at_orbit(weights, first + o, sums + o * FIELDS);
      weigh_b_at_orbit(weights, first + o, sums + o * FIELDS);
    }
    project_update(t, first, terms, sums);
  }
}

INLINE void store_every_mode(lane *differences, stored *to) {
  for (int mode = 0; mode < NP; mode++) store_differences(differences + mode * FIELDS, mode, to);
}

/* Advances by `scale` times the terms, which are differences unless constant weights `w` multiply them
   first. It leaves the new fields with unit stride: in place, or in `terms`. */
INLINE void advance(team *t, real rk_a, real rk_b, real dt, real scale, const lane *w,
                    lane *restrict terms, stored *restrict residual, stored *restrict fields) {
  FOR_EACH(t, mode, NP, 1) {
    lane weighed[FIELDS], advanced[FIELDS];
    if (w) weigh_terms(w, terms + mode * FIELDS, weighed);
    advance_mode(rk_a, rk_b, dt, scale, mode, w ? weighed : terms + mode * FIELDS, residual, fields, advanced);
    UNROLL for (int i = 0; i < FIELDS; i++) if (PASSES > 1) terms[mode * FIELDS + i] = advanced[i];
  }
}

PHASE void update_weighted(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                           stored *residual, stored *fields) {
  weigh_weighted(t, weights, terms);
  advance(t, rk_a, rk_b, dt, dt, NULL, terms, residual, fields);
}

PHASE void update_constant(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                           stored *residual, stored *fields) {
  lane w[SLOTS];
% if weights.are_scalar then
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = dt * AT(weights, i);
  advance(t, rk_a, rk_b, dt, 1, w, terms, residual, fields);
% else
  /* Scaling a singular matrix's entries would round it to one that may be indefinite. */
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = AT(weights, i);
  advance(t, rk_a, rk_b, dt, dt, w, terms, residual, fields);
% end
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
  store_every_mode(terms, result);
${include("cpu/end", {kernel = kernel.inverse_mass})}
% if kernel.update_exact then

${include("cpu/begin", {kernel = kernel.update_exact})}
  lane terms[FIELDS_SIZE];
  for (int row = 0; row < NP; row++) {
    lane sums[FIELDS] = {ZERO};
    for (int k = 0; k < NP; k++)
      UNROLL for (int i = 0; i < FIELDS; i++)
        sums[i] += AT(i < NA ? inverse_a : inverse_b, row * NP + k) * AT(rhs, k * FIELDS + i);
    UNROLL for (int i = 0; i < FIELDS; i++) terms[row * FIELDS + i] = sums[i];
  }
  advance(t, rk_a, rk_b, dt, dt, NULL, terms, residual, fields);
${include("cpu/end", {kernel = kernel.update_exact})}
% end
