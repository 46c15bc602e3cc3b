/* A trace is the wave that leaves, a - Z B_n b. Both slopes are weak, and the ends are the upwind fluxes. */
INLINE int is_weak(int value) { return 1; }
enum { ENDS = CARRIED };
INLINE int has_ends(int geometry, int value) { return 1; }

/* `n` is the outward normal times the area, which scale_penalties has applied to the coefficients. With these waves
   in place of a, and no flow, the general flux is the upwind one. */
INLINE void find_ends(int geometry, int axis, int side, const lane *n, const lane *coefficients, const lane *own,
                      const lane *other, lane *ends) {
  lane ours[CARRIED], theirs[CARRIED], flow[NA], correction[NA];
  UNROLL for (int i = 0; i < NA; i++) ours[i] = own[i], theirs[i] = other[i], ours[NA + i] = theirs[NA + i] = ZERO;
  flux_terms(n, coefficients, ours, theirs, flow, correction);
  UNROLL for (int i = 0; i < NA; i++) ends[i] = own[i] + correction[i], ends[NA + i] = side ? flow[i] : -flow[i];
}

/* On a box each row of B belongs to one family. */
INLINE const lane *family_of(int axis, int row, const lane *coefficients) {
  return coefficients${physics.penalty == "apart" and " + (row == axis ? 0 : TANGENTIAL)" or ""};
}

/* The coefficients are as stored. */
INLINE void find_ends_on_box(int axis, int side, lane inverse_area, const lane *coefficients, const lane *own,
                             const lane *other, lane *ends) {
  UNROLL for (int i = 0; i < NA; i++) {
    const lane *c = family_of(axis, i, coefficients), jump = other[i] - own[i];
    ends[i] = own[i] + c[OWN_SHARE] * jump;
    ends[NA + i] = (side ? c[A_PENALTY] : -c[A_PENALTY]) * jump;
  }
}

/* From the fields at a face's point. The coefficients are as stored. */
INLINE void find_trace(int geometry, int axis, int side, const lane *n, const lane *coefficients, const lane *fields,
                       lane *trace) {
  lane flow[NA], unit[DIMENSION];
  if (geometry == BOX) {
    apply_B_along(axis, fields + NA, flow);
    UNROLL for (int i = 0; i < NA; i++)
      trace[i] = fields[i] - family_of(axis, i, coefficients)[IMPEDANCE] * (side ? flow[i] : -flow[i]);
    return;
  }
  const lane inverse = inverse_root(squared_area(n));
  UNROLL for (int d = 0; d < DIMENSION; d++) unit[d] = n[d] * inverse;
  apply_B(unit, fields + NA, flow);
% if physics.penalty == "apart" then
  const lane tangential = coefficients[TANGENTIAL + IMPEDANCE];
  const lane excess = (coefficients[IMPEDANCE] - tangential) * (${emit.each(dimension, "unit[%d] * flow[%d]", " + ")});
  UNROLL for (int i = 0; i < NA; i++) trace[i] = fields[i] - tangential * flow[i] - excess * unit[i];
% else
  UNROLL for (int i = 0; i < NA; i++) trace[i] = fields[i] - coefficients[IMPEDANCE] * flow[i];
% end
}
