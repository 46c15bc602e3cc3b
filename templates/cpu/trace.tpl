/* ---- Traces ---- */
% for _, geometry in ipairs(geometries) do

PHASE void trace_${geometry}(const stored *normals, const stored *q, int live, real *rows, lookahead *ahead) {
  lane sums[PARTS * TRACE_CHUNK * FIELDS], traces[TRACES_SIZE];
  for (int first = 0; first < TRACE_ORBITS; first += TRACE_CHUNK) {
    interpolate_trace(first, q, sums, ahead);
    for (int o = 0; o < TRACE_CHUNK && first + o < TRACE_ORBITS; o++) {
      lane values[TRACE_MEMBERS * FIELDS];
      UNROLL for (int i = 0; i < FIELDS; i++)
        spread_trace(sums + o * FIELDS + i, TRACE_CHUNK * FIELDS, values + i, FIELDS);
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o);
        lane n[DIMENSION];
        UNROLL for (int d = 0; d < DIMENSION; d++)
          n[d] = AT(normals, ${geometry == "curved" and "d * FACES * NFQ + point" or "d * FACES + FACE_OF(g, first + o)"});
        trace_terms(n, values + g * FIELDS, traces + point * TRACE_WIDTH);
      }
      look_ahead(ahead, (TRACE_MEMBERS + 1) / 2);
    }
  }
  lanes_to_rows(traces, live, rows, ahead);
}

%   local kernel = plan.kernel["trace_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane copy[FIELDS_SIZE];
  trace_${geometry}(normals, view_fields(fields, copy), live, new_traces, ahead);
${include("cpu/end", {kernel = kernel})}
% end
