/* ---- The inverse mass matrix, and the Runge-Kutta update ---- */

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

/* Between one mode's fields in the caller's memory, and their differences. */
INLINE void load_differences(const stored *from, int mode, lane *to) {
  UNROLL for (int i = 0; i < FIELDS; i++) to[i] = AT(from, mode * FIELDS + i);
  to_differences(to);
}

INLINE void store_differences(lane *from, int mode, stored *to) {
  from_differences(from);
  UNROLL for (int i = 0; i < FIELDS; i++) AT(to, mode * FIELDS + i) = from[i];
}

INLINE void store_every_mode(lane *differences, stored *to) {
  for (int mode = 0; mode < NP; mode++) store_differences(differences + mode * FIELDS, mode, to);
}

% local damping = equation.damping and "dt, " or ""
% if equation.damping then
TABLE real damping[FIELDS] = ${emit.array(equation.damping, literal)};

% end
/* Advances by `scale` times the terms, which are differences unless constant weights `w` multiply them
   first. It leaves the new fields with unit stride: in place, or in `terms`. */
INLINE void advance(team *t, real rk_a, real rk_b, ${damping:gsub("dt", "real dt")}real scale, const lane *w,
                    lane *restrict terms, stored *restrict residual, stored *restrict fields) {
  FOR_EACH(t, mode, NP, 1) {
    lane weighed[FIELDS], change[FIELDS], advanced[FIELDS];
    if (w) weigh_terms(w, terms + mode * FIELDS, weighed);
    load_differences(residual, mode, change);
    load_differences(fields, mode, advanced);
    UNROLL for (int i = 0; i < FIELDS; i++) {
      change[i] = rk_a * change[i] + scale * (w ? weighed[i] : terms[mode * FIELDS + i]);
% if equation.damping then
      if (damping[i] != 0) change[i] -= dt * damping[i] * advanced[i];
% end
      advanced[i] = advanced[i] + rk_b * change[i];
    }
    store_differences(change, mode, residual);
    store_differences(advanced, mode, fields);
    UNROLL for (int i = 0; i < FIELDS; i++) if (PASSES > 1) terms[mode * FIELDS + i] = advanced[i];
  }
}

PHASE void update_weighted(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                           stored *residual, stored *fields) {
  weigh_weighted(t, weights, terms);
  advance(t, rk_a, rk_b, ${damping}dt, NULL, terms, residual, fields);
}

PHASE void update_constant(team *t, real rk_a, real rk_b, real dt, const stored *weights, lane *terms,
                           stored *residual, stored *fields) {
  lane w[SLOTS];
% if weights.are_scalar then
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = dt * AT(weights, i);
  advance(t, rk_a, rk_b, ${damping}1, w, terms, residual, fields);
% else
  /* Scaling a singular matrix's entries would round it to one that may be indefinite. */
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = AT(weights, i);
  advance(t, rk_a, rk_b, ${damping}dt, w, terms, residual, fields);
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
  advance(t, rk_a, rk_b, ${damping}dt, NULL, terms, residual, fields);
${include("cpu/end", {kernel = kernel.update_exact})}
% end

${include("cpu/begin", {kernel = kernel.add_source})}
  for (int mode = 0; mode < NP; mode++) {
    lane change[FIELDS], added[FIELDS];
    load_differences(residual, mode, change);
    load_differences(source, mode, added);
    UNROLL for (int i = 0; i < FIELDS; i++) change[i] = rk_a * change[i] + amplitude * added[i];
    store_differences(change, mode, residual);
  }
${include("cpu/end", {kernel = kernel.add_source})}
