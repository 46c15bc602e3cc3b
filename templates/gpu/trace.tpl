${include("gpu/faces")}

/* ---- Traces, from the shared modes ---- */
% for _, geometry in ipairs(geometries) do

INLINE void load_${geometry}_normal(GLOBAL const real *normals, size_t element, int g, int orbit, real *n) {
  UNROLL for (int d = 0; d < DIMENSION; d++)
%   if geometry == "curved" then
    n[d] = normals[element * CURVED_NORMALS_SIZE + d * FACES * NFQ + FACE_POINT(g, orbit)];
%   else
    n[d] = normals[element * PLANAR_NORMALS_SIZE + d * FACES + FACE_OF(g, orbit)];
%   end
}

INLINE void trace_${geometry}(team t, int first, GLOBAL const real *normals, GLOBAL real *traces) {
  FOR_EACH_ORBIT(t, 0, TRACE_ORBITS, TRACE_ORBITS) {
    GLOBAL point_trace *row = (GLOBAL point_trace *)traces + (first + t.start + e) * (FACES * NFQ);
    real values[TRACE_MEMBERS * FIELDS], n[DIMENSION];
    interpolate_trace(t, e, orbit, values);
    UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
      point_trace trace;
      load_${geometry}_normal(normals, t.start + e, g, orbit, n);
      trace_terms(n, values + g * FIELDS, trace.value);
      row[FACE_POINT(g, orbit)] = trace;
    }
  }
}

%   local kernel = plan.kernel["trace_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[FIELDS];
  load_mode(t, fields, q);
  share_modes(t, q);
  trace_${geometry}(t, first, normals, new_traces);
${include("gpu/end", {kernel = kernel})}
% end
