/* ---- Surface terms ---- */

/* Notes the faces across that no recent block has brought into the cache. */
INLINE void list_far_faces(const int *neighbors, const real *all_traces, const real *own_rows, int live, lookahead *ahead) {
  const uintptr_t row = sizeof(real) * TRACES_SIZE, recent = (uintptr_t)own_rows - 4 * LANES * row;
  int count = 0;
  for (int i = 0; ${PREFIX}_PREFETCH && i < live * FACES; i++) {
    const uintptr_t face = (uintptr_t)all_traces + sizeof(real) * FACE_SIZE * (uintptr_t)(neighbors[i] >> 3);
    ahead->far_faces[count] = face;
    count += (neighbors[i] >= 0) & (face - recent > 5 * LANES * row);
  }
  ahead->far_count = count;
}

% local orientations = #operators.face_permutations
/* Lanes whose elements have one handedness meet in the mirrored orientations only. */
enum { ORIENTATIONS = ${orientations}, FIRST_MIRRORED = ORIENTATIONS / 2 };

INLINE void select_points(const lane *met, const lane_mask *is_in, const int lowest, lane *other) {
  ROLLED for (int point = 0; point < NFQ; point++) {
    lane_mask picked[TRACE_WIDTH];
    UNROLL for (int i = 0; i < TRACE_WIDTH; i++) picked[i] = (lane_mask)ZERO;
    UNROLL for (int o = lowest; o < ORIENTATIONS; o++)
      UNROLL for (int i = 0; i < TRACE_WIDTH; i++)
        picked[i] |= is_in[o] & (lane_mask)met[matching_point[o][point] * TRACE_WIDTH + i];
    UNROLL for (int i = 0; i < TRACE_WIDTH; i++) other[point * TRACE_WIDTH + i] = (lane)picked[i];
  }
}

/* The traces across each face, in the order of our own points. Beyond a wall they are zero. */
PHASE void collect_neighbors(const int *neighbors, const real *all_traces, int live, lane *other, lookahead *ahead) {
  lane_mask links[FACES];
  for (int e = 0; e < WIDTH; e++)
    UNROLL for (int face = 0; face < FACES; face++) links[face][e] = e < live ? neighbors[e * FACES + face] : -1;
  ROLLED for (int face = 0; face < FACES; face++, other += FACE_SIZE) {
    /* A wall reads the first face of all, and matches no orientation. */
    const lane_mask orientation = links[face] & 7, slots = links[face] >> 3 & (links[face] >= 0);
    lane_mask is_in[ORIENTATIONS];
    int unmirrored = 0;
    const real *faces[WIDTH];
    UNROLL for (int e = 0; e < WIDTH; e++) faces[e] = all_traces + (size_t)slots[e] * FACE_SIZE;
    for (int e = 0; e < WIDTH; e++) unmirrored |= orientation[e] < FIRST_MIRRORED;
    lane met[FACE_SIZE];
    face_to_lanes(faces, met, ahead);
    UNROLL for (int o = 0; o < ORIENTATIONS; o++) is_in[o] = orientation == o;
    if (unmirrored) select_points(met, is_in, 0, other);
    else select_points(met, is_in, FIRST_MIRRORED, other);
  }
}
% for _, geometry in ipairs(geometries) do

PHASE void surface_${geometry}(const stored *normals, const stored *coefficients, const int *neighbors,
    const real *all_traces, const real *own_rows, int live, lane *rhs, lookahead *ahead) {
  lane own[TRACES_SIZE], other[TRACES_SIZE], sums[PARTS * LIFT_CHUNK * FIELDS];
  collect_neighbors(neighbors, all_traces, live, other, ahead);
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
  list_far_faces(neighbors, all->traces, traces, live, ahead);
  load_fields(rhs, terms);
  surface_${geometry}(normals, coefficients, neighbors, all->traces, traces, live, terms, ahead);
  store_fields(terms, rhs);
${include("cpu/end", {kernel = kernel})}
% end
