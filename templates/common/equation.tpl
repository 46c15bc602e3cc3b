/* ---- The equation at one point: ${equation.name} ---- */

enum {
  DIFFERENTIATED = ${differentiated}, /* fields whose derivatives the volume terms need */
  VOLUME_INPUTS = ${volume_inputs}, VOLUME_OUTPUTS = ${volume_outputs}
};

/* B_n = sum_d n_d B_d, and its transpose. */
% for _, name in ipairs({"apply", "add", "apply_transposed", "add_transposed"}) do
INLINE void ${name:gsub("^%a+", "%0_B")}(const lane *n, const lane *in, lane *out) {
  ${physics[name].text}
}
% end

% if weak then
/* in: each axis's derivative of a, then b. out: each axis's flux, then the terms of b. */
INLINE void volume_terms(const lane *metric, const lane *in, lane *out) {
  UNROLL for (int axis = 0; axis < DIMENSION; axis++)
    apply_B(metric + axis * DIMENSION, in + DIMENSION * NA, out + axis * NA);
  apply_B_transposed(metric, in, out + DIMENSION * NA);
  UNROLL for (int axis = 1; axis < DIMENSION; axis++)
    add_B_transposed(metric + axis * DIMENSION, in + axis * NA, out + DIMENSION * NA);
}
% else
/* in: each axis's derivative of every field. out: the terms of every field. */
INLINE void volume_terms(const lane *metric, const lane *in, lane *out) {
  apply_B(metric, in + NA, out);
  apply_B_transposed(metric, in, out + NA);
  UNROLL for (int axis = 1; axis < DIMENSION; axis++) {
    add_B(metric + axis * DIMENSION, in + axis * FIELDS + NA, out);
    add_B_transposed(metric + axis * DIMENSION, in + axis * FIELDS, out + NA);
  }
}
% end

/* A trace is a and B_n b. Here and below, n is the normal times the area. */
INLINE void trace_terms(const lane *n, const lane *fields, lane *trace) {
  UNROLL for (int i = 0; i < NA; i++) trace[i] = fields[i];
  apply_B(n, fields + NA, trace + NA);
}

/* Scales a face's two penalties by the area, which the traces' second half already holds. */
INLINE void scale_penalties(const lane *n, lane *coefficients) {
  lane squared = n[0] * n[0] + (real)${real_bytes == 4 and "1e-37" or "1e-300"}; /* keeps padding finite */
  UNROLL for (int d = 1; d < DIMENSION; d++) squared += n[d] * n[d];
  const lane inverse = inverse_root(squared);
  coefficients[A_PENALTY] *= ${physics.isotropic and "squared * inverse" or "inverse"};
  coefficients[B_PENALTY] *= inverse;
}

/* The numerical flux. The other side's normal is the opposite of ours. */
INLINE void surface_terms(const lane *n, const lane *coefficients, const lane *own,
                          const lane *other, lane *out) {
  lane jump[NA], correction[NA];
  UNROLL for (int i = 0; i < NA; i++) jump[i] = other[i] - own[i];
% if not physics.isotropic then
  /* Only the part of the jump that crosses the face is penalised. */
  lane across[NB], penalised[NA];
  apply_B_transposed(n, jump, across);
  apply_B(n, across, penalised);
% end
  UNROLL for (int i = 0; i < NA; i++) {
    const lane gap = other[NA + i] + own[NA + i];
    out[i] = coefficients[OWN_SHARE] * gap - ${weak and "other[NA + i]" or "gap"} + coefficients[A_PENALTY] * ${physics.isotropic and "jump" or "penalised"}[i];
    correction[i] = coefficients[OWN_SHARE] * jump[i] - coefficients[B_PENALTY] * gap;
  }
  apply_B_transposed(n, correction, out + NA);
}
