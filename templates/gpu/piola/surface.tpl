/* ---- Surface terms, added to a thread's modes ---- */

INLINE void surface_reference(team t, int first_element, GLOBAL const real *coefficients,
    GLOBAL const int *neighbors, GLOBAL const real *traces, real *terms) {
  GLOBAL const point_trace *points = (GLOBAL const point_trace *)traces;
  FOR_EACH_CHUNK(first, LIFT) {
    const task job = DEAL(t, first, LIFT);
    const size_t element = t.start + job.e;
    UNROLL for (int row = 0; row < LIFT_ROWS; row++) if (job.e < t.live) {
      real values[LIFT_MEMBERS * FIELDS], flux[FLUX_SIZE];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, job.orbit[row]), face = FACE_OF(g, job.orbit[row]);
        const point_trace own = points[(first_element + element) * (FACES * NFQ) + point];
        const point_trace other = trace_across(points, neighbors[element * FACES + face], point - face * NFQ);
        load_flux(coefficients, element, face, flux);
        surface_terms(face, flux, own.value, other.value, values + g * FIELDS);
      }
      share_lift(t, job, row, values);
    }
    project_lift(t, first, terms);
  }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["surface_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real terms[OWN];
  load_modes(t, rhs, terms);
  surface_reference(t, first, coefficients, neighbors, traces, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
