/* ---- Surface terms ---- */

/* Asks for the faces across, early enough for them to arrive before they are read. */
INLINE void request_neighbors(const int *neighbors, const real *all_traces, int live) {
  for (int i = 0; ${PREFIX}_PREFETCH && i < live * FACES; i++) {
    const real *face = all_traces + (size_t)(neighbors[i] < 0 ? 0 : neighbors[i] >> 3) * FACE_SIZE;
    for (int k = 0; k < FACE_SIZE; k += LANES) __builtin_prefetch(face + k, 0, 2);
    __builtin_prefetch(face + FACE_SIZE - 1, 0, 2);
  }
}

/* Copies the faces across into rows, in the order of our own points. A wall has zeros. */
PHASE void collect_neighbors(const int *neighbors, const real *all_traces, int live,
                             real *restrict rows, lookahead *ahead) {
  static const real wall[FACE_SIZE] = {0};
  for (int i = 0; i < live * FACES; i++, rows += FACE_SIZE) {
    const int link = neighbors[i];
    const real *face = link < 0 ? wall : all_traces + (size_t)(link >> 3) * FACE_SIZE;
    const unsigned short *matching = matching_point[link < 0 ? 0 : link & 7];
    UNROLL for (int point = 0; point < NFQ; point++)
      memcpy(rows + point * TRACE_WIDTH, face + matching[point] * TRACE_WIDTH, sizeof(real) * TRACE_WIDTH);
    look_ahead(ahead, 1);
  }
}
% for _, geometry in ipairs(geometries) do

PHASE void surface_${geometry}(const stored *normals, const stored *coefficients, const int *neighbors,
    const real *all_traces, const real *own_rows, int live, lane *rhs, lookahead *ahead) {
  /* The neighbours' rows pass through `own` before our own traces replace them. */
  lane own[TRACES_SIZE], other[TRACES_SIZE], sums[PARTS * LIFT_CHUNK * FIELDS];
  collect_neighbors(neighbors, all_traces, live, (real *)own, ahead);
  rows_to_lanes((const real *)own, live, other, ahead);
  rows_to_lanes(own_rows, live, own, ahead);
%   if geometry == "planar" then
  lane n[FACES][DIMENSION], scaled[FACES][3];
  for (int face = 0; face < FACES; face++) {
    UNROLL for (int d = 0; d < DIMENSION; d++) n[face][d] = AT(normals, d * FACES + face);
    UNROLL for (int i = 0; i < 3; i++) scaled[face][i] = AT(coefficients, face * 3 + i);
    scale_penalties(n[face], scaled[face]);
  }
%   end
  for (int first = 0; first < LIFT_ORBITS; first += LIFT_CHUNK) {
    if (first + LIFT_CHUNK > LIFT_ORBITS) memset(sums, 0, sizeof sums);
    for (int o = 0; o < LIFT_CHUNK && first + o < LIFT_ORBITS; o++) {
      lane flux[LIFT_MEMBERS * FIELDS];
      UNROLL for (int g = 0; g < LIFT_MEMBERS; g++) {
        const int point = FACE_POINT(g, first + o), face = FACE_OF(g, first + o);
%   if geometry == "curved" then
        lane n[DIMENSION], scaled[3];
        UNROLL for (int d = 0; d < DIMENSION; d++) n[d] = AT(normals, d * FACES * NFQ + point);
        UNROLL for (int i = 0; i < 3; i++) scaled[i] = AT(coefficients, face * 3 + i);
        scale_penalties(n, scaled);
%   end
        surface_terms(${geometry == "curved" and "n, scaled" or "n[face], scaled[face]"}, own + point * TRACE_WIDTH,
                      other + point * TRACE_WIDTH, flux + g * FIELDS);
      }
      UNROLL for (int i = 0; i < FIELDS; i++)
        gather_lift(flux + i, FIELDS, sums + o * FIELDS + i, LIFT_CHUNK * FIELDS);
      look_ahead(ahead, LIFT_MEMBERS);
    }
    project_lift(first, rhs, sums, ahead);
  }
}

%   local kernel = plan.kernel["surface_" .. geometry]
${include("cpu/begin", {kernel = kernel})}
  lane terms[FIELDS_SIZE];
  request_neighbors(neighbors, all->traces, live);
  load_fields(rhs, terms);
  surface_${geometry}(normals, coefficients, neighbors, all->traces, traces, live, terms, ahead);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}
% end
