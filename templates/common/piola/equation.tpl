/* ---- The equation at one point of the reference element: ${emit.comment(equation.name)} ---- */

/* B_n on each face: its outward normal times its area, with the equation's sign. */
TABLE real face_coupling[FACES][DIMENSION] = ${emit.array(piola.face_coupling, literal)};

/* B_n b, which the Piola mapping makes the same as on the physical face. */
INLINE lane flow_through(int face, const lane *fields) {
  lane flow = face_coupling[face][0] * fields[NA];
  UNROLL for (int d = 1; d < DIMENSION; d++) flow += face_coupling[face][d] * fields[NA + d];
  return flow;
}

/* One entry of an axis's weak derivative, which couples a with that component of b. */
INLINE void add_volume_terms(int axis, lane entry, lane a, lane b, lane *terms) {
  terms[0] += entry * b;
  terms[NA + axis] += entry * a;
}

% if any_tau then
/* A trace is a and B_n b. */
INLINE void trace_of(const lane *coefficients, lane a, lane flow, lane *trace) {
  trace[0] = a;
  trace[1] = flow;
}

/* The numerical fluxes of B_n b and of a. The other side's normal is the opposite of ours. */
INLINE void fluxes_of(const lane *coefficients, const lane *own, const lane *other, lane *flow, lane *a) {
  const lane jump = other[0] - own[0], gap = other[1] + own[1];
  *a = own[0] + coefficients[OWN_SHARE] * jump - coefficients[B_PENALTY] * gap;
  *flow = coefficients[OWN_SHARE] * gap - other[1] + coefficients[A_PENALTY] * jump;
}
% else
/* The one trace is the wave that leaves through the face. */
INLINE void trace_of(const lane *coefficients, lane a, lane flow, lane *trace) {
  trace[0] = a - coefficients[IMPEDANCE] * flow;
}

/* The upwind fluxes of B_n b and of a, from the waves that leave and enter. */
INLINE void fluxes_of(const lane *coefficients, const lane *own, const lane *other, lane *flow, lane *a) {
  const lane jump = other[0] - own[0];
  *a = own[0] + coefficients[OWN_SHARE] * jump;
  *flow = coefficients[A_PENALTY] * jump;
}
% end

INLINE void trace_terms(int face, const lane *coefficients, const lane *fields, lane *trace) {
  trace_of(coefficients, fields[0], flow_through(face, fields), trace);
}

INLINE void surface_terms(int face, const lane *coefficients, const lane *own, const lane *other, lane *out) {
  lane shared_a;
  fluxes_of(coefficients, own, other, out, &shared_a);
  UNROLL for (int d = 0; d < DIMENSION; d++) out[NA + d] = face_coupling[face][d] * shared_a;
}
