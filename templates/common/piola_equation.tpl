/* ---- The equation at one point of the reference element: ${emit.comment(equation.name)} ---- */

% if not collocated then
/* One entry of an axis's weak derivative, times the partner mode's fields. The entry holds B's scale. */
INLINE void add_volume_terms(int axis, lane entry, const lane *in, lane *terms) {
% for axis, list in ipairs(piola.couplings) do
  if (axis == ${axis - 1}) {
%   for _, pair in ipairs(list) do
    terms[${pair.a}] ${pair.sign}= entry * in[${pair.b}];
    terms[${pair.b}] ${pair.sign}= entry * in[${pair.a}];
%   end
  }
% end
}

/* On each face B_n = P^T Q, where n is the normal times the area. P a are the parts of a that cross the face,
   and the flow Q b pairs with them. The mapping makes both the same as on the physical face. This is [P Q]. */
TABLE real face_parts[FACES][FACE_PARTS][FIELDS] = ${emit.array(piola.face_parts, literal)};

INLINE void to_face(int face, const lane *fields, lane *a, lane *flow) {
  ${piola.to_face.text}
}

/* The transpose, in which each block takes the other's flux. */
INLINE void from_face(int face, const lane *a, const lane *flow, lane *terms) {
  ${piola.from_face.text}
}

% end
/* Entry i of a face's symmetric matrix times a vector of its parts. */
INLINE lane row_times(const lane *matrix, int i, const lane *vector) {
  return ${emit.each(piola.parts, "matrix[i + %d] * vector[%d]", " + ")};
}

% if piola.turns then
/* Each side holds its parts along its own edges. By orientation, the rows that turn a neighbour's trace to ours. */
TABLE real face_turns[${#piola.turns}][TURN_SIZE] = ${emit.array(piola.turns, literal)};

INLINE void turn_trace(const lane *coefficients, const lane *theirs, lane *ours) {
  UNROLL for (int i = 0; i < TRACE_WIDTH; i++) {
    const lane *row = coefficients + TURN + 2 * i, *pair = theirs + i / 2 * 2;
    ours[i] = row[0] * pair[0] + row[1] * pair[1];
  }
}
% else
%   local is_reversed = equation.mapping.a
/* A neighbour's trace as we hold it. ${is_reversed and "Its normal is reversed" or "A scalar is the same to both"}. */
INLINE void turn_trace(const lane *coefficients, const lane *theirs, lane *ours) {
  UNROLL for (int i = 0; i < TRACE_WIDTH; i++) ours[i] = ${is_reversed and "-" or ""}theirs[i];
}
% end

% if any_tau then
/* A trace is the parts of a, and the flow. */
INLINE void trace_of(const lane *coefficients, const lane *a, const lane *flow, lane *trace) {
  UNROLL for (int i = 0; i < FACE_PARTS; i++) trace[i] = a[i], trace[FACE_PARTS + i] = flow[i];
}

/* The numerical fluxes of both. The other side's flow is through the opposite normal. */
INLINE void fluxes_of(const lane *coefficients, const lane *own, const lane *other, lane *a, lane *flow) {
  lane jump[FACE_PARTS], gap[FACE_PARTS];
  UNROLL for (int i = 0; i < FACE_PARTS; i++)
    jump[i] = other[i] - own[i], gap[i] = other[FACE_PARTS + i] + own[FACE_PARTS + i];
  UNROLL for (int i = 0; i < FACE_PARTS; i++) {
    a[i] = own[i] + coefficients[OWN_SHARE] * jump[i] - row_times(coefficients + B_PENALTY, i, gap);
    flow[i] = coefficients[OWN_SHARE] * gap[i] - other[FACE_PARTS + i] + row_times(coefficients + A_PENALTY, i, jump);
  }
}
% else
/* A trace is the wave that leaves through the face. */
INLINE void trace_of(const lane *coefficients, const lane *a, const lane *flow, lane *trace) {
  UNROLL for (int i = 0; i < FACE_PARTS; i++) trace[i] = a[i] - row_times(coefficients + IMPEDANCE, i, flow);
}

/* The upwind fluxes, from the waves that leave and enter. */
INLINE void fluxes_of(const lane *coefficients, const lane *own, const lane *other, lane *a, lane *flow) {
  lane jump[FACE_PARTS];
  UNROLL for (int i = 0; i < FACE_PARTS; i++) jump[i] = other[i] - own[i];
  UNROLL for (int i = 0; i < FACE_PARTS; i++) {
    a[i] = own[i] + coefficients[OWN_SHARE] * jump[i];
    flow[i] = row_times(coefficients + A_PENALTY, i, jump);
  }
}
% end
% if not collocated then

INLINE void trace_terms(int face, const lane *coefficients, const lane *fields, lane *trace) {
  lane a[FACE_PARTS], flow[FACE_PARTS];
  to_face(face, fields, a, flow);
  trace_of(coefficients, a, flow, trace);
}

INLINE void surface_terms(int face, const lane *coefficients, const lane *own, const lane *other, lane *out) {
  lane turned[TRACE_WIDTH], a[FACE_PARTS], flow[FACE_PARTS];
  turn_trace(coefficients, other, turned);
  fluxes_of(coefficients, own, turned, a, flow);
  from_face(face, a, flow, out);
}
% end
