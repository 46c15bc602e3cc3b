/* ---- The equation at one point: ${emit.comment(equation.name)} ---- */

% if not collocated then
enum {
  DIFFERENTIATED = ${differentiated}, /* fields whose derivatives the volume terms need */
  VOLUME_INPUTS = ${volume_inputs}, VOLUME_OUTPUTS = ${volume_outputs}
};

% end
/* B_n = sum_d n_d B_d, and its transpose. */
% for _, name in ipairs({"apply", "add", "apply_transposed", "add_transposed"}) do
INLINE void ${name:gsub("^%a+", "%0_B")}(const lane *n, const lane *in, lane *out) {
  ${physics[name].text}
}
% end

% if weak and not collocated then
/* in: each axis's derivative of a, then b. out: each axis's flux, then the terms of b. */
INLINE void volume_terms(const lane *metric, const lane *in, lane *out) {
  UNROLL for (int axis = 0; axis < DIMENSION; axis++)
    apply_B(metric + axis * DIMENSION, in + DIMENSION * NA, out + axis * NA);
  apply_B_transposed(metric, in, out + DIMENSION * NA);
  UNROLL for (int axis = 1; axis < DIMENSION; axis++)
    add_B_transposed(metric + axis * DIMENSION, in + axis * NA, out + DIMENSION * NA);
}

% elseif not collocated then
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

INLINE lane squared_area(const lane *n) {
  lane squared = n[0] * n[0] + ${real_bytes == 4 and "1e-37f" or "1e-300"}; /* keeps padding finite */
  UNROLL for (int d = 1; d < DIMENSION; d++) squared += n[d] * n[d];
  return squared;
}

/* Scales a face's penalties by the area, which the traces' second half already holds. */
INLINE void scale_penalties(const lane *n, lane *coefficients) {
  const lane squared = squared_area(n), inverse = inverse_root(squared);
  UNROLL for (int family = 0; family < FLUX_SIZE; family += FAMILY_SIZE) {
    coefficients[family + A_PENALTY] *= ${physics.penalty == "crosses" and "inverse" or "squared * inverse"};
    coefficients[family + B_PENALTY] *= inverse;
  }
% if physics.penalty == "apart" then
  UNROLL for (int i = 0; i < FAMILY_SIZE; i++) coefficients[i] -= coefficients[TANGENTIAL + i];
  coefficients[INVERSE_AREA] = inverse;
% end
}

/* The numerical flux: that of block a, and what it adds to a. The other side's normal is the opposite of ours. */
INLINE void flux_terms(const lane *n, const lane *coefficients, const lane *own, const lane *other, lane *out,
                       lane *correction) {
  lane jump[NA], gap[NA];
  UNROLL for (int i = 0; i < NA; i++) jump[i] = other[i] - own[i], gap[i] = other[NA + i] + own[NA + i];
% if physics.penalty == "crosses" then
  /* Only the part of the jump that crosses the face is penalised. */
  lane across[NB], penalised[NA];
  apply_B_transposed(n, jump, across);
  apply_B(n, across, penalised);
% end
  const lane *c = coefficients${physics.penalty == "apart" and " + TANGENTIAL" or ""};
  UNROLL for (int i = 0; i < NA; i++) {
    out[i] = c[OWN_SHARE] * gap[i] - ${weak and "other[NA + i]" or "gap[i]"} +
        c[A_PENALTY] * ${physics.penalty == "crosses" and "penalised" or "jump"}[i];
    correction[i] = c[OWN_SHARE] * jump[i] - c[B_PENALTY] * gap[i];
  }
% if physics.penalty == "apart" then
  /* The normal family's coefficients are by now their excess over the tangential ones. */
  lane unit[DIMENSION];
  UNROLL for (int d = 0; d < DIMENSION; d++) unit[d] = n[d] * coefficients[INVERSE_AREA];
  const lane normal_jump = ${emit.each(dimension, "unit[%d] * jump[%d]", " + ")};
  const lane normal_gap = ${emit.each(dimension, "unit[%d] * gap[%d]", " + ")};
  const lane more_flow = coefficients[OWN_SHARE] * normal_gap + coefficients[A_PENALTY] * normal_jump;
  const lane more_correction = coefficients[OWN_SHARE] * normal_jump - coefficients[B_PENALTY] * normal_gap;
  UNROLL for (int d = 0; d < DIMENSION; d++) out[d] += unit[d] * more_flow, correction[d] += unit[d] * more_correction;
% end
}

INLINE void surface_terms(const lane *n, const lane *coefficients, const lane *own,
                          const lane *other, lane *out) {
  lane correction[NA];
  flux_terms(n, coefficients, own, other, out, correction);
  apply_B_transposed(n, correction, out + NA);
}
