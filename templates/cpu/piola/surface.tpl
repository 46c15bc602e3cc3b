${include("cpu/neighbors")}

/* ---- Surface terms ---- */

PHASE void surface_reference(team *t, const stored *coefficients, const int *neighbors, const real *traces, lane *rhs) {
#ifdef HAS_PAIRED_FACES
  lane own[2 * TRACES_SIZE], *other = own + TRACES_SIZE, flux[FACES][FLUX_SIZE];
  load_traces(t, traces, own);
  collect_neighbors(t, neighbors, traces, other);
  UNROLL for (int face = 0; face < FACES; face++) load_flux(coefficients, face, flux[face]);
  FOR_EACH(t, o, NFQ, 4) {
    lane *sum = own + o * TRACE_WIDTH, flow[FACES], a[FACES];
    UNROLL for (int face = 0; face < FACES; face++) {
      fluxes_of(flux[face], sum + face * FACE_SIZE, other + o * TRACE_WIDTH + face * FACE_SIZE, flow + face, a + face);
      a[face] *= face_coupling[0][0];
    }
    gather_lift(flow, 1, sum, FACE_SIZE);
    gather_lift(a, 1, sum + SECOND, FACE_SIZE);
  }
  project_lift(t, rhs, own);
#else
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
#endif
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
