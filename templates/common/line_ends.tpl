/* The slope of a is its derivative, and its ends lift what the flux adds to a. That of the flow is weak. */
INLINE int is_weak(int value) { return value >= NA; }

/* What a face's point adds to each line's terms: the lines' ends, and on a curved element the lifted terms of b, which
   take the face's own normal. There the ends of a are zero, and those terms follow the flow's. */
enum { ENDS = NA + FIELDS };
INLINE int has_ends(int geometry, int value) { return geometry != CURVED || value >= NA; }

/* `n` is the outward normal times the area, which scale_penalties has applied to the coefficients. */
INLINE void find_ends(int geometry, int axis, int side, const lane *n, const lane *coefficients, const lane *own,
                      const lane *other, lane *ends) {
  lane flow[NA], correction[NA];
  flux_terms(n, coefficients, own, other, flow, correction);
  UNROLL for (int i = 0; i < NA; i++) ends[i] = correction[i], ends[NA + i] = side ? flow[i] : -flow[i];
  if (geometry == CURVED) apply_B_transposed(n, correction, ends + CARRIED);
}

/* The same on a box, where each row of B belongs to one family. The coefficients are as stored. */
INLINE void find_ends_on_box(int axis, int side, lane inverse_area, const lane *coefficients, const lane *own,
                          const lane *other, lane *ends) {
  lane jump[NA];
  UNROLL for (int i = 0; i < NA; i++) jump[i] = other[i] - own[i];
% if physics.penalty == "crosses" then
  lane across[NB], penalised[NA];
  UNROLL for (int j = 0; j < NB; j++) across[j] = -ZERO;
  add_B_transposed_along(axis, jump, across);
  apply_B_along(axis, across, penalised);
% end
  UNROLL for (int i = 0; i < NA; i++) {
    const lane *c = coefficients${physics.penalty == "apart" and " + (i == axis ? 0 : TANGENTIAL)" or ""};
    const lane theirs = inverse_area * other[NA + i], gap = theirs + inverse_area * own[NA + i];
    const lane flow = c[OWN_SHARE] * gap - theirs +
        c[A_PENALTY] * ${physics.penalty == "crosses" and "penalised" or "jump"}[i];
    ends[i] = c[OWN_SHARE] * jump[i] - c[B_PENALTY] * gap;
    ends[NA + i] = side ? flow : -flow;
  }
}

/* From the fields at a face's point. */
INLINE void find_trace(int geometry, int axis, int side, const lane *n, const lane *coefficients, const lane *fields,
                       lane *trace) {
  if (geometry != BOX) {
    trace_terms(n, fields, trace);
    return;
  }
  to_line(BOX, axis, n, fields, trace);
  UNROLL for (int i = NA; i < CARRIED; i++) trace[i] *= n[axis];
}
