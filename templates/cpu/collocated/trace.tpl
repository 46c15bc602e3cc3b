/* ---- Traces. A stage and a trace kernel share these phases, so that a restart has the same bits. ---- */

/* The new traces' strips, and where they go. A team that is not whole writes to `spare` first. */
typedef struct {
  lane strips[FACES][STRIP_SIZE];
  real *rows, spare[WIDTH * TRACES_SIZE];
} trace_output;

INLINE void begin_traces(const team *t, real *traces, trace_output *out) {
  out->rows = t->live < WIDTH ? out->spare : traces + t->row * TRACES_SIZE;
}

/* Both ends of the line from the point `first`, whose points are `stride` apart. */
INLINE void trace_line(team *t, int geometry, int axis, const element_arrays *at, int line, int first, int stride,
    trace_output *restrict out) {
  lane ends[2][FIELDS];
  UNROLL for (int f = 0; f < FIELDS; f++) {
    lane values[POINTS];
    UNROLL for (int i = 0; i < POINTS; i++) values[i] = AT(at->fields, (first + i * stride) * FIELDS + f);
    extrapolate(values, &ends[0][f], &ends[1][f]);
  }
  UNROLL for (int side = 0; side < 2; side++) {
    const int face = face_at(axis, side), point = point_of_line(face, line);
    lane *trace = out->strips[face] + (unsigned)point % STRIP * TRACE_WIDTH;
    lane flux[FLUX_SIZE];
% if is_upwind or piola then
    load_flux(at->coefficients, face, flux);
% end
% if piola then
    find_trace(axis, side, flux, ends[side], trace);
% else
    lane n[DIMENSION];
    load_normal(geometry, at->normals, face, point, n);
    find_trace(geometry, axis, side, n, flux, ends[side], trace);
% end
  }
  look_ahead(&t->ahead, CARRIED);
}

/* A row of lines. Each starts `apart` from the one before. */
INLINE void trace_row(team *t, int geometry, int axis, const element_arrays *at, int row, int first, int apart,
    int stride, trace_output *restrict out) {
  ROLLED for (int i = 0; i < POINTS; i++)
    trace_line(t, geometry, axis, at, row * POINTS + i, first + i * apart, stride, out);
  const int done = (row + 1) * POINTS;
  UNROLL for (int side = 0; side < 2; side++) {
    const int face = face_at(axis, side);
    if (done % STRIP == 0)
      scatter_strip(out->strips[face], out->rows + face * FACE_SIZE + (done - STRIP) * TRACE_WIDTH);
  }
}
% for _, geometry in ipairs(lines.geometries) do

PHASE void trace_${geometry}_plane(team *t, const element_arrays *at, int k, trace_output *restrict out) {
  trace_row(t, ${geometry:upper()}, 1, at, k, k * PLANE, 1, POINTS, out);
  trace_row(t, ${geometry:upper()}, 0, at, k, k * PLANE, POINTS, 1, out);
}

/* After every plane. */
PHASE void finish_${geometry}_traces(team *t, const element_arrays *at, trace_output *restrict out, real *traces) {
%   if dimension == 3 then
  ROLLED for (int j = 0; j < POINTS; j++) trace_row(t, ${geometry:upper()}, 2, at, j, j * POINTS, 1, PLANE, out);
%   end
  if (t->live < WIDTH) memcpy(traces + t->row * TRACES_SIZE, out->spare, sizeof(real) * t->live * TRACES_SIZE);
}
% end
% for _, kernel in ipairs(kernels) do
%   if kernel.name:find("^trace") then
%     local own = piola and "box" or kernel.geometry

${include("cpu/begin", {kernel = kernel})}
  ${include("cpu/collocated/arrays", {kernel = kernel})}
  trace_output out;
  begin_traces(t, new_traces, &out);
  for (int k = 0; k < PLANES; k++) trace_${own}_plane(t, &at, k, &out);
  finish_${own}_traces(t, &at, &out, new_traces);
${include("cpu/end", {kernel = kernel})}
%   end
% end
