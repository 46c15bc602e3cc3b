/* ---- Traces ---- */

INLINE void load_flux(const stored *coefficients, int face, lane *flux) {
  UNROLL for (int i = 0; i < FLUX_SIZE; i++) flux[i] = AT(coefficients, face * FLUX_SIZE + i);
}

PHASE void trace_reference(team *t, const stored *coefficients, const stored *q, real *traces) {
#ifdef HAS_PAIRED_FACES
  lane own[2 * FACES * NFQ], flux[FACES][FLUX_SIZE];
  interpolate_trace(t, q, own);
  UNROLL for (int face = 0; face < FACES; face++) load_flux(coefficients, face, flux[face]);
  FOR_EACH(t, o, NFQ, 4) {
    lane *sum = own + o * TRACE_WIDTH, a[FACES], flow[FACES];
    spread_trace(sum, FACE_SIZE, a, 1);
    spread_trace(sum + SECOND, FACE_SIZE, flow, 1);
    UNROLL for (int face = 0; face < FACES; face++)
      trace_of(flux[face], a[face], face_coupling[0][0] * flow[face], sum + face * FACE_SIZE);
  }
#else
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
#endif
  store_traces(t, own, traces);
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE];
  trace_reference(t, coefficients, view_fields(fields, copy), new_traces);
${include("cpu/end", {kernel = kernel})}
% end
