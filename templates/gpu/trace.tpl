${include("gpu/faces")}

/* ---- Traces, from the shared modes ---- */
% for _, geometry in ipairs(term_geometries) do

%   if not piola then
INLINE void load_${geometry}_normal(GLOBAL const real *normals, size_t element, int g, int orbit, real *n) {
  UNROLL for (int d = 0; d < DIMENSION; d++)
%   if geometry == "curved" then
    n[d] = normals[element * CURVED_NORMALS_SIZE + d * FACES * NFQ + FACE_POINT(g, orbit)];
%   else
    n[d] = normals[element * PLANAR_NORMALS_SIZE + d * FACES + FACE_OF(g, orbit)];
%   end
}

%   end
INLINE void trace_${geometry}(team t, int first_element, GLOBAL const real *${piola and "coefficients" or "normals"},
    GLOBAL real *traces) {
  FOR_EACH_CHUNK(first, TRACE) {
    const task job = DEAL(t, first, TRACE);
    if (job.e >= t.live) return;
    GLOBAL point_trace *points = (GLOBAL point_trace *)traces + (first_element + t.start + job.e) * (FACES * NFQ);
    real sums[TRACE_ROWS * PARTS * FIELDS], values[TRACE_MEMBERS * FIELDS];
    real at[TRACE_ROWS][TRACE_MEMBERS][${piola and "FLUX_SIZE" or "DIMENSION"}];
    UNROLL for (int row = 0; row < TRACE_ROWS; row++)
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++)
%   if piola then
        load_flux(coefficients, t.start + job.e, FACE_OF(g, job.orbit[row]), at[row][g]);
%   else
        load_${geometry}_normal(normals, t.start + job.e, g, job.orbit[row], at[row][g]);
%   end
    interpolate_trace(t, job, sums);
    UNROLL for (int row = 0; row < TRACE_ROWS; row++) {
      UNROLL for (int i = 0; i < FIELDS; i++) spread_trace(sums + row * PARTS * FIELDS + i, FIELDS, values + i, FIELDS);
      UNROLL for (int g = 0; g < TRACE_MEMBERS; g++) {
        point_trace trace;
        trace_terms(${piola and "FACE_OF(g, job.orbit[row]), " or ""}at[row][g], values + g * FIELDS, trace.value);
        if (job.owns[row]) points[FACE_POINT(g, job.orbit[row])] = trace;
      }
    }
  }
}
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["trace_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real q[OWN];
  load_modes(t, fields, q);
  share_modes(t, q);
  trace_${kernel.term_geometry}(t, first, ${kernel.arrays_of.trace}new_traces);
${include("gpu/end", {kernel = kernel})}
% end
