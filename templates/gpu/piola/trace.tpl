${include("gpu/faces")}

/* ---- Traces, from the shared modes ---- */

INLINE void trace_reference(team t, int first_element, GLOBAL const real *coefficients, GLOBAL real *traces) {
  FOR_EACH_CHUNK(first, TRACE) {
    const task job = DEAL(t, first, TRACE);
    if (job.e >= t.live) return;
    GLOBAL point_trace *points = (GLOBAL point_trace *)traces + (first_element + t.start + job.e) * (FACES * NFQ);
    real sums[TRACE_ROWS * PARTS * FIELDS], values[TRACE_MEMBERS * FIELDS], flux[TRACE_ROWS][TRACE_MEMBERS][FLUX_SIZE];
    UNROLL for (int row = 0; row < TRACE_ROWS; row++)
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++)
        load_flux(coefficients, t.start + job.e, FACE_OF(g, job.orbit[row]), flux[row][g]);
    interpolate_trace(t, job, sums);
    UNROLL for (int row = 0; row < TRACE_ROWS; row++) {
      UNROLL for (int i = 0; i < FIELDS; i++) spread_trace(sums + row * PARTS * FIELDS + i, FIELDS, values + i, FIELDS);
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
        point_trace trace;
        trace_terms(FACE_OF(g, job.orbit[row]), flux[row][g], values + g * FIELDS, trace.value);
        if (job.owns[row]) points[FACE_POINT(g, job.orbit[row])] = trace;
      }
    }
  }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  trace_reference(t, first, coefficients, new_traces);
${include("gpu/end", {kernel = kernel})}
% end
