${include("cpu/neighbors")}

/* ---- Surface terms ---- */

PHASE void surface_reference(team *t, const stored *coefficients, const int *neighbors, const real *traces, lane *rhs) {
  lane own[TRACES_SIZE], other[TRACES_SIZE], sums[PARTS * LIFT_CHUNK * FIELDS];
  load_traces(t, traces, own);
  collect_neighbors(t, neighbors, traces, other);
  for (int first = 0; first < LIFT_ORBITS; first += LIFT_CHUNK) {
    if (first + LIFT_CHUNK > LIFT_ORBITS) memset(sums, 0, sizeof sums);
    FOR_EACH_ORBIT(t, o, first, LIFT) {
      lane terms[LIFT_MEMBERS * FIELDS], flux[FLUX_SIZE];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o), face = FACE_OF(g, first + o);
        load_flux(coefficients, face, flux);
        surface_terms(face, flux, own + point * TRACE_WIDTH, other + point * TRACE_WIDTH, terms + g * FIELDS);
      }
      UNROLL for (int i = 0; i < FIELDS; i++)
        gather_lift(terms + i, FIELDS, sums + o * FIELDS + i, LIFT_CHUNK * FIELDS);
    }
    project_lift(t, first, rhs, sums);
  }
}
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["surface_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane terms[FIELDS_SIZE];
  load_fields(rhs, terms);
  surface_reference(t, coefficients, neighbors, traces, terms);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}
% end
