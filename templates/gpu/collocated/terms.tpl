/* ---- The terms, an axis at a time ---- */

enum { VOLUME = 1, SURFACE = 2 }; /* the parts of the terms */

/* Whether a value goes from the points to the lines, and whether one comes back. Those after the CARRIED ones are
   the terms of b that a curved element lifts from its faces. */
INLINE bool is_sent(int geometry, int parts, int axis, int value) {
  return parts & VOLUME && value < CARRIED && is_carried(geometry, axis, value);
}

INLINE bool is_lifted(int geometry, int parts, int axis, int value) {
  return parts & SURFACE && has_ends(geometry, value) &&
      (value < CARRIED ? is_carried(geometry, axis, value) : geometry == CURVED);
}

INLINE bool is_returned(int geometry, int parts, int axis, int value) {
  return is_sent(geometry, parts, axis, value) || is_lifted(geometry, parts, axis, value);
}

/* Replaces a shared value by its slope along a line. */
INLINE void take_slope(team t, int geometry, int parts, int axis, line along, int v, real ends[2][ENDS]) {
  const bool with_values = is_sent(geometry, parts, axis, v), with_ends = is_lifted(geometry, parts, axis, v);
  real values[POINTS] = {ZERO}, slope[POINTS];
  if (with_values) read_line(t, along, v, values);
  /* A slope lifts the lower end with a minus sign, which the terms of b do not have. */
  const real low = !with_ends ? ZERO : v < CARRIED ? ends[0][v] : -ends[0][v], high = with_ends ? ends[1][v] : ZERO;
  find_slope(is_weak(v), with_values, with_ends, values, low, high, slope);
  write_line(t, along, v, slope);
}

/* Replaces one turn's values at the thread's points by their slopes. The whole block must call it. */
INLINE void take_slopes(team t, int geometry, int parts, int axis, int first, real ends[PASSES][2][ENDS],
    real values[ROWS][ENDS]) {
  if (first >= (geometry == CURVED && parts & SURFACE ? (int)ENDS : (int)CARRIED)) return;
  FOR_EACH_ROW(row) if (t.owns[row]) {
    FOR_EACH_IN_TURN(v, first, ENDS) if (is_sent(geometry, parts, axis, v)) *at_point(t, v, row) = values[row][v];
  }
  BARRIER(); /* after sharing the points */
  FOR_EACH_PASS(pass) {
    const line along = line_of(t, axis, pass);
    if (!along.exists) continue;
    FOR_EACH_IN_TURN(v, first, ENDS)
      if (is_returned(geometry, parts, axis, v)) take_slope(t, geometry, parts, axis, along, v, ends[pass]);
  }
  BARRIER(); /* after sharing the slopes */
  FOR_EACH_ROW(row) FOR_EACH_IN_TURN(v, first, ENDS)
    values[row][v] = t.owns[row] && is_returned(geometry, parts, axis, v) ? *at_point(t, v, row) : ZERO;
}
% if not piola then

/* An axis's row of the metric. A planar element's is also the normal of its upper face. */
INLINE void load_metric(team t, int geometry, int parts, int axis, batch of, int row, real *m) {
  UNROLL for (int d = 0; d < DIMENSION; d++) {
    const int entry = axis * DIMENSION + d;
    if (parts & VOLUME)
      m[d] = geometry == CURVED ? of.metric[t.element * CURVED_METRIC_SIZE + entry * NQ + t.mode[row]]
                                : of.metric[t.element * PLANAR_METRIC_SIZE + entry];
  }
  if (parts == SURFACE && geometry != CURVED) load_normal(geometry, of, t.element, face_at(axis, 1), 0, m);
}
% end

/* Adds the terms along one axis to the thread's own. `q` is its fields. */
INLINE void add_terms_along(team t, int geometry, int parts, int axis, batch of, const real *q, real *terms) {
  real m[ROWS][DIMENSION] = {{ZERO}}, values[ROWS][ENDS] = {{ZERO}}, ends[PASSES][2][ENDS] = {{{ZERO}}};
% if not piola then
  FOR_EACH_ROW(row) load_metric(t, geometry, parts, axis, of, row, m[row]);
% end
  FOR_EACH_PASS(pass) {
    const line along = line_of(t, axis, pass);
    if (parts & SURFACE && along.exists) find_line_ends(t, geometry, axis, of, along, ends[pass]);
  }
  FOR_EACH_ROW(row) if (parts & VOLUME) to_line(geometry, axis, m[row], q + row * FIELDS, values[row]);
% for first = 0, (piola and 2 * Na or Na + fields) - 1, layout.room do
  take_slopes(t, geometry, parts, axis, ${first}, ends, values);
% end
  FOR_EACH_ROW(row) {
    add_line_terms(geometry, axis, m[row], values[row], terms + row * FIELDS);
% if not piola then
    UNROLL for (int i = 0; i < NB; i++)
      if (is_lifted(geometry, parts, axis, CARRIED + i)) terms[row * FIELDS + NA + i] += values[row][CARRIED + i];
% end
  }
}

INLINE void add_terms(team t, int geometry, int parts, batch of, const real *q, real *terms) {
% for axis = 0, dimension - 1 do
  add_terms_along(t, geometry, parts, ${axis}, of, q, terms);
% end
}

/* A thread's fields, and their terms. */
INLINE void find_terms(team t, int geometry, int parts, batch of, GLOBAL const real *fields, real *q, real *terms) {
  load_modes(t, fields, q);
  UNROLL for (int i = 0; i < OWN; i++) terms[i] = -ZERO;
  add_terms(t, geometry, parts, of, q, terms);
}
% for _, geometry in ipairs(geometries) do
%   local G, volume, surface = piola and "BOX" or geometry:upper(), kernel["volume_" .. geometry],
%     kernel["surface_" .. geometry]

${include("gpu/begin", {kernel = volume})}
  ${include("gpu/collocated/batch", {kernel = volume})}
  real q[OWN], terms[OWN];
  find_terms(t, ${G}, VOLUME, of, fields, q, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = volume})}

${include("gpu/begin", {kernel = surface})}
  ${include("gpu/collocated/batch", {kernel = surface})}
  real terms[OWN];
  load_modes(t, rhs, terms);
  add_terms(t, ${G}, SURFACE, of, 0, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = surface})}
% end
