${include("gpu/faces")}

/* ---- Traces, from the shared modes ---- */

INLINE void trace_reference(team t, int first, GLOBAL const real *coefficients, GLOBAL real *traces) {
  FOR_EACH_ORBIT(t, 0, TRACE_ORBITS, TRACE_ORBITS) {
    GLOBAL point_trace *row = (GLOBAL point_trace *)traces + (first + t.start + e) * (FACES * NFQ);
    real values[TRACE_MEMBERS * FIELDS], flux[FLUX_SIZE];
    interpolate_trace(t, e, orbit, values);
    UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
      point_trace trace;
      load_flux(coefficients, t.start + e, FACE_OF(g, orbit), flux);
      trace_terms(FACE_OF(g, orbit), flux, values + g * FIELDS, trace.value);
      row[FACE_POINT(g, orbit)] = trace;
    }
  }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[FIELDS];
  load_mode(t, fields, q);
  share_modes(t, q);
  trace_reference(t, first, coefficients, new_traces);
${include("gpu/end", {kernel = kernel})}
% end
