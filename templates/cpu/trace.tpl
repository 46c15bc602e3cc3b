/* ---- Traces ---- */
% for _, geometry in ipairs(term_geometries) do

%   if piola then
#ifndef HAS_PAIRED_FACES
%   end
PHASE void trace_${geometry}(team *t, const stored *${piola and "coefficients" or "normals"}, const stored *q,
    real *traces) {
  lane sums[PARTS * TRACE_CHUNK * FIELDS], own[TRACES_SIZE];
  for (int first = 0; first < TRACE_ORBITS; first += TRACE_CHUNK) {
    interpolate_trace(t, first, q, sums);
    FOR_EACH_ORBIT(t, o, first, TRACE) {
      lane values[TRACE_MEMBERS * FIELDS];
      UNROLL for (int i = 0; i < FIELDS; i++)
        spread_trace(sums + o * FIELDS + i, TRACE_CHUNK * FIELDS, values + i, FIELDS);
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o);
%   if piola then
        lane flux[FLUX_SIZE];
        load_flux(coefficients, FACE_OF(g, first + o), flux);
        trace_terms(FACE_OF(g, first + o), flux, values + g * FIELDS, own + point * TRACE_WIDTH);
%   else
        lane n[DIMENSION];
        UNROLL for (int d = 0; d < DIMENSION; d++)
%     local place = geometry == "curved" and "d * FACES * NFQ + point" or "d * FACES + FACE_OF(g, first + o)"
          n[d] = AT(normals, ${place});
        trace_terms(n, values + g * FIELDS, own + point * TRACE_WIDTH);
%   end
      }
    }
  }
  store_traces(t, own, traces);
}
%   if piola then
#endif
%   end
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE];
  trace_${kernel.term_geometry}(t, ${kernel.arrays_of.trace}view_fields(fields, copy), new_traces);
${include("cpu/end", {kernel = kernel})}
% end
