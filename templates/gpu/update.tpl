/* ---- The inverse mass matrix, and the Runge-Kutta update ---- */

/* terms = Pq diag((J W)^-1) Vq terms. The weights hold the quadrature weights too. */
INLINE void weigh_weighted(team t, GLOBAL const real *weights, real *terms) {
  share_modes(t, terms);
  UNROLL for (int i = 0; i < FIELDS; i++) terms[i] = ZERO;
  for (int first = 0; first < UPDATE_ORBITS; first += UPDATE_CHUNK) {
    FOR_EACH_ORBIT(t, first, UPDATE_CHUNK, UPDATE_ORBITS) {
      GLOBAL const real *own = weights + (t.start + e) * WEIGHTS_SIZE;
      real values[UPDATE_MEMBERS * FIELDS], weighed[UPDATE_MEMBERS * FIELDS], w[SLOTS];
      interpolate_update(t, e, orbit, values);
      UNROLL for (int g = 0; g < UPDATE_MEMBERS; g++) {
        UNROLL for (int i = 0; i < SLOTS; i++) w[i] = own[WEIGHT(i, g * UPDATE_ORBITS + orbit)];
        weigh_terms(w, values + g * FIELDS, weighed + g * FIELDS);
      }
      share_update(t, item, weighed);
    }
    project_update(t, first, terms);
  }
}

INLINE void weigh_constant(team t, GLOBAL const real *weights, real *terms) {
  if (!t.active) return;
  real w[SLOTS], plain[FIELDS];
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = weights[(t.start + t.slot) * SLOTS + i];
  UNROLL for (int i = 0; i < FIELDS; i++) plain[i] = terms[i];
  weigh_terms(w, plain, terms);
}
% if kernel.update_exact then

INLINE void weigh_exact(team t, GLOBAL const real *inverse_a, GLOBAL const real *inverse_b, real *terms) {
  share_modes(t, terms);
  if (!t.active) return;
  UNROLL for (int i = 0; i < FIELDS; i++) terms[i] = ZERO;
  for (int k = 0; k < NP; k++) {
    const size_t entry = (t.start + t.slot) * INVERSE_SIZE + k * NP + t.mode;
    real value[FIELDS];
    get_mode(t, t.slot, k, value);
    UNROLL for (int i = 0; i < FIELDS; i++) terms[i] += (i < NA ? inverse_a : inverse_b)[entry] * value[i];
  }
}
% end

/* change = residual = rk_a residual + scale terms */
INLINE void accumulate(team t, real rk_a, real scale, const real *terms, GLOBAL real *residual, real *change) {
  load_mode(t, residual, change);
  UNROLL for (int i = 0; i < FIELDS; i++) change[i] = rk_a * change[i] + scale * terms[i];
  store_mode(t, change, residual);
}

/* Advances the thread's mode `q` and stores it. */
INLINE void advance(team t, real rk_a, real rk_b, real dt, const real *terms, GLOBAL real *residual,
                    real *q, GLOBAL real *fields) {
  real change[FIELDS];
  accumulate(t, rk_a, dt, terms, residual, change);
  UNROLL for (int i = 0; i < FIELDS; i++) q[i] += rk_b * change[i];
  store_mode(t, q, fields);
}
% for _, weighting in ipairs({"weighted", "constant", kernel.update_exact and "exact"}) do

%   local kernel = plan.kernel["update_" .. weighting]
${include("gpu/begin", {kernel = kernel})}
  real q[FIELDS], terms[FIELDS];
  load_mode(t, rhs, terms);
  weigh_${weighting}(t, ${weighting == "exact" and "inverse_a, inverse_b" or "weights"}, terms);
  load_mode(t, fields, q);
  advance(t, rk_a, rk_b, dt, terms, residual, q, fields);
${include("gpu/end", {kernel = kernel})}
% end

${include("gpu/begin", {kernel = kernel.inverse_mass})}
  real terms[FIELDS];
  load_mode(t, rhs, terms);
  weigh_weighted(t, weights, terms);
  store_mode(t, terms, result);
${include("gpu/end", {kernel = kernel.inverse_mass})}

${include("gpu/begin", {kernel = kernel.add_source})}
  real terms[FIELDS], change[FIELDS];
  load_mode(t, source, terms);
  accumulate(t, rk_a, amplitude, terms, residual, change);
${include("gpu/end", {kernel = kernel.add_source})}
