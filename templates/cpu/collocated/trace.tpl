/* ---- Traces. A stage and a trace kernel share these phases, so that a restart has the same bits. ---- */

/* Both ends of the line from the point `first`, whose points are `stride` apart. */
INLINE void trace_line(team *t, int geometry, int axis, const element_arrays *at, int line, int first, int stride,
    lane *restrict own) {
  lane ends[2][FIELDS];
  UNROLL for (int f = 0; f < FIELDS; f++) {
    lane values[POINTS];
    UNROLL for (int i = 0; i < POINTS; i++) values[i] = AT(at->fields, (first + i * stride) * FIELDS + f);
    extrapolate(values, &ends[0][f], &ends[1][f]);
  }
  UNROLL for (int side = 0; side < 2; side++) {
    const int face = face_at(axis, side), point = point_of_line(face, line);
% if piola then
    lane flux[FLUX_SIZE];
    load_flux(at->coefficients, face, flux);
    find_trace(axis, side, flux, ends[side], own + face * FACE_SIZE + point * TRACE_WIDTH);
% else
    lane n[DIMENSION];
    load_normal(geometry, at->normals, face, point, n);
    find_trace(geometry, axis, n, ends[side], own + face * FACE_SIZE + point * TRACE_WIDTH);
% end
  }
  look_ahead(&t->ahead, CARRIED);
}
% for _, geometry in ipairs(lines.geometries) do

PHASE void trace_${geometry}_plane(team *t, const element_arrays *at, int k, lane *restrict own) {
  ROLLED for (int j = 0; j < POINTS; j++)
    trace_line(t, ${geometry:upper()}, 0, at, k * POINTS + j, k * PLANE + j * POINTS, 1, own);
  ROLLED for (int i = 0; i < POINTS; i++) trace_line(t, ${geometry:upper()}, 1, at, k * POINTS + i, k * PLANE + i, POINTS, own);
}

/* After every plane. */
PHASE void finish_${geometry}_traces(team *t, const element_arrays *at, lane *restrict own, real *traces) {
%   if dimension == 3 then
  ROLLED for (int line = 0; line < PLANE; line++) trace_line(t, ${geometry:upper()}, 2, at, line, line, PLANE, own);
%   end
  store_traces(t, own, traces);
}
% end
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^trace") then
%     local own = piola and "box" or kernel.geometry

${include("cpu/begin", {kernel = kernel})}
  ${include("cpu/collocated/arrays", {kernel = kernel})}
  lane own[TRACES_SIZE];
  for (int k = 0; k < PLANES; k++) trace_${own}_plane(t, &at, k, own);
  finish_${own}_traces(t, &at, own, new_traces);
${include("cpu/end", {kernel = kernel})}
%   end
% end
