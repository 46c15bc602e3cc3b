/* ---- The traces across each face ---- */

/* Lanes whose elements have one handedness meet in the mirrored orientations only. */
enum { ORIENTATIONS = ${#operators.face_permutations}, FIRST_MIRRORED = ORIENTATIONS / 2 };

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

/* In the order of our own points. Beyond a wall they are zero. */
PHASE void collect_neighbors(team *t, const int *neighbors, const real *traces, lane *other) {
  ROLLED FOR_EACH(t, face, FACES, (FACE_SIZE + 3) / 4) {
    const real *faces[WIDTH];
    lane_mask orientation, is_in[ORIENTATIONS];
    int unmirrored = 0;
    UNROLL for (int e = 0; e < WIDTH; e++) {
      const int link = e < t->live ? neighbors[e * FACES + face] : -1;
      faces[e] = link < 0 ? at_rest : traces + (size_t)(link >> 3) * FACE_SIZE;
      orientation[e] = link & 7;
      unmirrored |= (link & 7) < FIRST_MIRRORED;
    }
    lane met[FACE_SIZE];
    gather_rows(faces, FACE_SIZE, met);
    UNROLL for (int o = 0; o < ORIENTATIONS; o++) is_in[o] = orientation == o;
    if (unmirrored) select_points(met, is_in, 0, other + face * FACE_SIZE);
    else select_points(met, is_in, FIRST_MIRRORED, other + face * FACE_SIZE);
  }
}
