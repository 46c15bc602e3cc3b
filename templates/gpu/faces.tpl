/* ---- Face data in global memory ---- */
% local bytes = trace_width * real_bytes

/* A point's trace, moved in one access where its size allows. */
typedef struct ALIGNED(${bytes % 16 == 0 and 16 or bytes % 8 == 0 and 8 or 4}) {
  real value[TRACE_WIDTH];
} point_trace;

/* The trace that meets one of our points. Beyond a wall it is zero. */
% local matching = collocated and "t.tables[(link & 7) * NFQ + point_of_face]"
%   or "matching_point[link & 7][point_of_face]"
% local team = collocated and "team t, " or ""
INLINE point_trace trace_across(${team}GLOBAL const point_trace *points, int link, int point_of_face) {
  point_trace other = {{ZERO}};
  if (link >= 0) other = points[(size_t)(link >> 3) * NFQ + ${matching}];
  return other;
}

INLINE void load_flux(GLOBAL const real *coefficients, size_t element, int face, real *flux) {
  UNROLL for (int i = 0; i < FLUX_SIZE; i++) flux[i] = coefficients[element * COEFFICIENTS_SIZE + face * FLUX_SIZE + i];
}
