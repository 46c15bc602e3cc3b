/* ---- The inverse mass matrix, and the Runge-Kutta update ---- */

% if collocated then
${include("gpu/collocated/weigh")}
% else
INLINE void load_weights(team t, task job, GLOBAL const real *weights, bool early, real w[][UPDATE_MEMBERS][SLOTS]) {
  UNROLL for (int row = 0; row < UPDATE_ROWS; row++) if (early == (row < UPDATE_EARLY)) {
    GLOBAL const real *own = weights + t.start * WEIGHTS_SIZE + (job.e * WEIGHTS_SIZE + job.orbit[row]);
    UNROLL for (int g = 0; g < UPDATE_MEMBERS; g++)
      UNROLL for (int i = 0; i < SLOTS; i++) w[row][g][i] = own[WEIGHT(i, g * UPDATE_ORBITS)];
  }
}

/* terms = Pq diag((J W)^-1) Vq terms, as differences. The weights hold the quadrature weights too. */
INLINE void weigh_weighted(team t, GLOBAL const real *weights, real *terms) {
  share_modes(t, terms);
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = ZERO;
  FOR_EACH_CHUNK(first, UPDATE) {
    const task job = DEAL(t, first, UPDATE);
    if (job.e < t.live) {
      real w[UPDATE_ROWS][UPDATE_MEMBERS][SLOTS], sums[UPDATE_ROWS * PARTS * FIELDS];
      load_weights(t, job, weights, true, w);
      interpolate_update(t, job, sums);
      load_weights(t, job, weights, false, w);
      UNROLL for (int row = 0; row < UPDATE_ROWS; row++) {
        real values[UPDATE_MEMBERS * FIELDS], weighed[UPDATE_MEMBERS * FIELDS];
        UNROLL for (int i = 0; i < FIELDS; i++)
          spread_update(sums + row * PARTS * FIELDS + i, FIELDS, values + i, FIELDS);
        UNROLL for (int g = 0; g < UPDATE_MEMBERS; g++)
          weigh_terms(w[row][g], values + g * FIELDS, weighed + g * FIELDS);
        share_update(t, job, row, weighed);
      }
    }
    project_update(t, first, terms);
  }
}
% end

INLINE void weigh_constant(team t, GLOBAL const real *weights, real *terms) {
  if (!t.active) return;
  real w[SLOTS], plain[OWN];
  UNROLL for (int i = 0; i < SLOTS; i++) w[i] = weights[(t.start + t.slot) * SLOTS + i];
  UNROLL for (int i = 0; i < OWN; i++) plain[i] = terms[i];
  FOR_EACH_ROW(row) weigh_terms(w, plain + row * FIELDS, terms + row * FIELDS);
}
% if kernel.update_exact then

INLINE void weigh_exact(team t, GLOBAL const real *inverse_a, GLOBAL const real *inverse_b, real *terms) {
  share_modes(t, terms);
  if (!t.active) return;
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = ZERO;
  UNROLL for (int block = 0; block < 2; block++) {
    GLOBAL const real *inverse = (block ? inverse_b : inverse_a) + (t.start + t.slot) * INVERSE_SIZE, *rows[MOST_ROWS];
    const selection own = take(block * NA, block ? NB : NA, FIELDS);
    FOR_EACH_ROW(row) rows[row] = inverse + t.mode[row];
    multiply_unpacked(rows, ROWS, NP, modes_of(t, t.slot), own, terms + block * NA);
  }
}
% end

% for _, way in ipairs({"to", "from"}) do
INLINE void own_${way}_differences(real *modes) { FOR_EACH_ROW(row) ${way}_differences(modes + row * FIELDS); }
% end

/* change = residual = rk_a residual + scale terms. The terms are differences, and the change is not. */
INLINE void accumulate(team t, real rk_a, real scale, const real *terms, GLOBAL real *residual, real *change) {
  load_modes(t, residual, change);
  own_to_differences(change);
  UNROLL for (int i = 0; i < OWN; i++) change[i] = rk_a * change[i] + scale * terms[i];
  own_from_differences(change);
  store_modes(t, change, residual);
}

/* Advances the thread's modes `q` and stores them. */
INLINE void advance(team t, real rk_a, real rk_b, real dt, const real *terms, GLOBAL real *residual,
                    real *q, GLOBAL real *fields) {
  real change[OWN];
% if equation.damping then
  const real damping[FIELDS] = ${emit.array(equation.damping, literal)};
  real damped[OWN];
  own_to_differences(q);
  UNROLL for (int i = 0; i < OWN; i++) damped[i] = terms[i] - damping[i % FIELDS] * q[i];
  accumulate(t, rk_a, dt, damped, residual, change);
  own_to_differences(change);
% else
  accumulate(t, rk_a, dt, terms, residual, change);
  own_to_differences(change);
  own_to_differences(q);
% end
  UNROLL for (int i = 0; i < OWN; i++) q[i] += rk_b * change[i];
  own_from_differences(q);
  store_modes(t, q, fields);
}
% for _, weighting in ipairs({"weighted", "constant", kernel.update_exact and "exact"}) do

%   local kernel = plan.kernel["update_" .. weighting]
${include("gpu/begin", {kernel = kernel})}
  real q[OWN], terms[OWN];
  load_modes(t, rhs, terms);
  weigh_${weighting}(t, ${weighting == "exact" and "inverse_a, inverse_b" or "weights"}, terms);
  load_modes(t, fields, q);
  advance(t, rk_a, rk_b, dt, terms, residual, q, fields);
${include("gpu/end", {kernel = kernel})}
% end

${include("gpu/begin", {kernel = kernel.inverse_mass})}
  real terms[OWN];
  load_modes(t, rhs, terms);
  weigh_weighted(t, weights, terms);
  own_from_differences(terms);
  store_modes(t, terms, result);
${include("gpu/end", {kernel = kernel.inverse_mass})}

${include("gpu/begin", {kernel = kernel.add_source})}
  real terms[OWN], change[OWN];
  load_modes(t, source, terms);
  own_to_differences(terms);
  accumulate(t, rk_a, amplitude, terms, residual, change);
${include("gpu/end", {kernel = kernel.add_source})}
