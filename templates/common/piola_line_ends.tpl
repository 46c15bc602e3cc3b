% local kind = equation.mapping.a
/* Both slopes are weak, and the ends are the numerical fluxes. */
INLINE int is_weak(int value) { return 1; }
enum { ENDS = CARRIED };
INLINE int has_ends(int geometry, int value) { return 1; }

/* The row of B that each part of a trace belongs to. A line's values point along its axis, and a trace's
   ${kind == "contravariant" and "a" or "flow"} points out of the element. */
INLINE int row_of_part(int axis, int part) {
  return ${({contravariant = "axis", covariant = "part + (part >= axis)"})[kind] or 0};
}

INLINE void turn_outward(int side, lane *a, lane *flow) {
  UNROLL for (int k = 0; k < FACE_PARTS; k++)
    if (!side) ${kind == "contravariant" and "a[k] = -a[k]" or "flow[k] = -flow[k]"};
}

/* The coefficients are followed by the face's turn, if there are any. */
INLINE void find_ends(int axis, int side, const lane *coefficients, const lane *own, const lane *other, lane *ends) {
  lane turned[TRACE_WIDTH], a[FACE_PARTS], flow[FACE_PARTS];
  turn_trace(coefficients, other, turned);
  fluxes_of(coefficients, own, turned, a, flow);
  turn_outward(side, a, flow);
  UNROLL for (int k = 0; k < FACE_PARTS; k++)
    ends[row_of_part(axis, k)] = a[k], ends[NA + row_of_part(axis, k)] = flow[k];
}

/* From the fields at a face's point. */
INLINE void find_trace(int axis, int side, const lane *coefficients, const lane *fields, lane *trace) {
  lane carried[CARRIED], a[FACE_PARTS], flow[FACE_PARTS];
  to_line(BOX, axis, fields, fields, carried);
  UNROLL for (int k = 0; k < FACE_PARTS; k++)
    a[k] = carried[row_of_part(axis, k)], flow[k] = carried[NA + row_of_part(axis, k)];
  turn_outward(side, a, flow);
  trace_of(coefficients, a, flow, trace);
}
