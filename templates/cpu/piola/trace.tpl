/* ---- Traces ---- */

INLINE void load_flux(const stored *coefficients, int face, lane *flux) {
  UNROLL for (int i = 0; i < FLUX_SIZE; i++) flux[i] = AT(coefficients, face * FLUX_SIZE + i);
}

PHASE void trace_reference(team *t, const stored *coefficients, const stored *q, real *traces) {
  lane sums[PARTS * TRACE_CHUNK * FIELDS], own[TRACES_SIZE];
  for (int first = 0; first < TRACE_ORBITS; first += TRACE_CHUNK) {
    interpolate_trace(t, first, q, sums);
    FOR_EACH_ORBIT(t, o, first, TRACE) {
      lane values[TRACE_MEMBERS * FIELDS], flux[FLUX_SIZE];
      UNROLL for (int i = 0; i < FIELDS; i++)
        spread_trace(sums + o * FIELDS + i, TRACE_CHUNK * FIELDS, values + i, FIELDS);
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o), face = FACE_OF(g, first + o);
        load_flux(coefficients, face, flux);
        trace_terms(face, flux, values + g * FIELDS, own + point * TRACE_WIDTH);
      }
    }
  }
  store_traces(t, own, traces);
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE];
  trace_reference(t, coefficients, view_fields(fields, copy), new_traces);
${include("cpu/end", {kernel = kernel})}
% end
