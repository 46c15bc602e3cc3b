${include("cpu/neighbors")}

/* ---- Surface terms ---- */
% local turns = piola and piola.turns
% local face_data = {curved = "n, scaled", planar = "n[face], scaled[face]",
%   reference = turns and "face, scaled[face]" or "face, scaled"}
% if turns then

${include("cpu/turns")}
% end
% for _, geometry in ipairs(term_geometries) do

%   if piola then
#ifndef HAS_PAIRED_FACES
%   end
PHASE void surface_${geometry}(team *t, ${piola and "" or "const stored *normals, "}const stored *coefficients,
    const int *neighbors, const real *traces, lane *rhs) {
  lane own[TRACES_SIZE], other[TRACES_SIZE], sums[PARTS * LIFT_CHUNK * FIELDS];
  load_traces(t, traces, own);
  collect_neighbors(t, neighbors, traces, other);
%   if geometry == "planar" then
  lane n[FACES][DIMENSION], scaled[FACES][SCALED_FLUX_SIZE];
  for (int face = 0; face < FACES; face++) {
    UNROLL for (int d = 0; d < DIMENSION; d++) n[face][d] = AT(normals, d * FACES + face);
    load_flux(coefficients, face, scaled[face]);
    scale_penalties(n[face], scaled[face]);
  }
%   elseif turns then
  lane scaled[FACES][SCALED_FLUX_SIZE];
  for (int face = 0; face < FACES; face++) {
    load_flux(coefficients, face, scaled[face]);
    load_turn(t, neighbors, face, scaled[face] + TURN);
  }
%   end
  for (int first = 0; first < LIFT_ORBITS; first += LIFT_CHUNK) {
    if (first + LIFT_CHUNK > LIFT_ORBITS) memset(sums, 0, sizeof sums);
    FOR_EACH_ORBIT(t, o, first, LIFT) {
      lane flux[LIFT_MEMBERS * FIELDS];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o), face = FACE_OF(g, first + o);
%   if geometry == "curved" then
        lane n[DIMENSION], scaled[SCALED_FLUX_SIZE];
        UNROLL for (int d = 0; d < DIMENSION; d++) n[d] = AT(normals, d * FACES * NFQ + point);
        load_flux(coefficients, face, scaled);
        scale_penalties(n, scaled);
%   elseif piola and not turns then
        lane scaled[FLUX_SIZE];
        load_flux(coefficients, face, scaled);
%   end
        surface_terms(${face_data[geometry]}, own + point * TRACE_WIDTH,
                      other + point * TRACE_WIDTH, flux + g * FIELDS);
      }
      UNROLL for (int i = 0; i < FIELDS; i++)
        gather_lift(flux + i, FIELDS, sums + o * FIELDS + i, LIFT_CHUNK * FIELDS);
    }
    project_lift(t, first, rhs, sums);
  }
}
%   if piola then
#endif
%   end
% end
% for _, geometry in ipairs(geometries) do

%   local kernel = plan.kernel["surface_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane terms[FIELDS_SIZE];
  load_fields(rhs, terms);
  surface_${kernel.term_geometry}(t, ${kernel.arrays_of.surface}neighbors, traces, terms);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}
% end
