/* ---- Surface terms, added to a thread's mode ---- */
% for _, geometry in ipairs(geometries) do

INLINE void surface_${geometry}(team t, int first_element, GLOBAL const real *normals,
    GLOBAL const real *coefficients, GLOBAL const int *neighbors, GLOBAL const real *traces, real *terms) {
  GLOBAL const point_trace *points = (GLOBAL const point_trace *)traces;
  for (int first = 0; first < LIFT_ORBITS; first += LIFT_CHUNK) {
    FOR_EACH_ORBIT(t, first, LIFT_CHUNK, LIFT_ORBITS) {
      const size_t element = t.start + e;
      real flux[LIFT_MEMBERS * FIELDS];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, orbit), face = FACE_OF(g, orbit);
        const point_trace own = points[(first_element + element) * (FACES * NFQ) + point];
        const point_trace other = trace_across(points, neighbors[element * FACES + face], point - face * NFQ);
        real n[DIMENSION], scaled[SCALED_FLUX_SIZE];
        load_${geometry}_normal(normals, element, g, orbit, n);
        load_flux(coefficients, element, face, scaled);
        scale_penalties(n, scaled);
        surface_terms(n, scaled, own.value, other.value, flux + g * FIELDS);
      }
      share_lift(t, item, flux);
    }
    project_lift(t, first, terms);
  }
}

%   local kernel = plan.kernel["surface_" .. geometry]
${include("gpu/begin", {kernel = kernel})}
  real terms[FIELDS];
  load_mode(t, rhs, terms);
  surface_${geometry}(t, first, normals, coefficients, neighbors, traces, terms);
  store_mode(t, terms, rhs);
${include("gpu/end", {kernel = kernel})}
% end
