/* ---- Traces. A stage and a trace kernel share these phases, so that a restart has the same bits. ---- */

/* From the fields at both ends of a line. */
INLINE void store_line_traces(int geometry, int axis, batch of, line along, real ends[2][FIELDS], GLOBAL real *traces) {
  UNROLL for (int side = 0; side < 2; side++) {
    const int face = face_at(axis, side), point = point_of_line(face, along.index);
    point_trace trace;
    real flux[FLUX_SIZE];
% if is_upwind or piola then
    load_flux(of.coefficients, along.element, face, flux);
% end
% if piola then
    find_trace(axis, side, flux, ends[side], trace.value);
% else
    real n[DIMENSION];
    load_normal(geometry, of, along.element, face, point, n);
    find_trace(geometry, axis, side, n, flux, ends[side], trace.value);
% end
    ((GLOBAL point_trace *)traces)[(of.first + along.element) * (FACES * NFQ) + face * NFQ + point] = trace;
  }
}

/* Takes one turn's fields to the ends of the lines. The last turn stores the traces. The whole block must call it. */
INLINE void trace_in_turn(team t, int geometry, batch of, int first, const real *q,
    real ends[PASSES][DIMENSION][2][FIELDS], GLOBAL real *traces) {
  ${layout.stores_in_order and "" or "if (first > 0) "}BARRIER(); /* before shared memory is overwritten */
  FOR_EACH_ROW(row) if (t.owns[row]) {
    FOR_EACH_IN_TURN(f, first, FIELDS) *at_point(t, f, row) = q[row * FIELDS + f];
  }
  BARRIER(); /* after sharing the fields */
  FOR_EACH_PASS(pass) if (line_of(t, 0, pass).exists) {
    UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
      const line along = line_of(t, axis, pass);
      FOR_EACH_IN_TURN(f, first, FIELDS) {
        real values[POINTS];
        read_line(t, along, f, values);
        extrapolate(values, &ends[pass][axis][0][f], &ends[pass][axis][1][f]);
      }
      if (first + ROOM >= FIELDS) store_line_traces(geometry, axis, of, along, ends[pass][axis], traces);
    }
  }
}

/* From the fields at every thread's points. */
INLINE void store_traces(team t, int geometry, batch of, const real *q, GLOBAL real *traces) {
  real ends[PASSES][DIMENSION][2][FIELDS] = {{{{ZERO}}}};
% for first = 0, fields - 1, layout.room do
  trace_in_turn(t, geometry, of, ${first}, q, ends, traces);
% end
}
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^trace") then

${include("gpu/begin", {kernel = kernel})}
  ${include("gpu/collocated/batch", {kernel = kernel})}
  real q[OWN];
  load_modes(t, fields, q);
  store_traces(t, ${piola and "BOX" or kernel.geometry:upper()}, of, q, new_traces);
${include("gpu/end", {kernel = kernel})}
%   end
% end
