/* ---- Surface terms, added to a thread's modes ---- */
% for _, geometry in ipairs(term_geometries) do

INLINE void surface_${geometry}(team t, int first_element,${piola and "" or " GLOBAL const real *normals,"}
    GLOBAL const real *coefficients, GLOBAL const int *neighbors, GLOBAL const real *traces, real *terms) {
  GLOBAL const point_trace *points = (GLOBAL const point_trace *)traces;
  FOR_EACH_CHUNK(first, LIFT) {
    const task job = DEAL(t, first, LIFT);
    const size_t element = t.start + job.e;
    UNROLL for (int row = 0; row < LIFT_ROWS; row++) if (job.e < t.live) {
      real flux[LIFT_MEMBERS * FIELDS];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, job.orbit[row]), face = FACE_OF(g, job.orbit[row]);
        const point_trace own = points[(first_element + element) * (FACES * NFQ) + point];
        const int link = neighbors[element * FACES + face];
        const point_trace other = trace_across(points, link, point - face * NFQ);
%   if piola then
        real scaled[SCALED_FLUX_SIZE];
        load_flux(coefficients, element, face, scaled);
%     if piola.turns then
        UNROLL for (int i = 0; i < TURN_SIZE; i++) scaled[TURN + i] = face_turns[link < 0 ? 0 : link & 7][i];
%     end
        surface_terms(face, scaled, own.value, other.value, flux + g * FIELDS);
%   else
        real n[DIMENSION], scaled[SCALED_FLUX_SIZE];
        load_${geometry}_normal(normals, element, g, job.orbit[row], n);
        load_flux(coefficients, element, face, scaled);
        scale_penalties(n, scaled);
        surface_terms(n, scaled, own.value, other.value, flux + g * FIELDS);
%   end
      }
      share_lift(t, job, row, flux);
    }
    project_lift(t, first, terms);
  }
}
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["surface_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real terms[OWN];
  load_modes(t, rhs, terms);
  surface_${kernel.term_geometry}(t, first, ${kernel.arrays_of.surface}neighbors, traces, terms);
  store_modes(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
