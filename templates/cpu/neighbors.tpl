/* ---- The traces across each face ---- */

/* Lanes whose elements have one handedness meet in the mirrored orientations only. */
enum { ORIENTATIONS = ${#operators.face_permutations}, FIRST_MIRRORED = ORIENTATIONS / 2 };

INLINE void select_points(const lane *met, const lane_mask *is_in, const int lowest, lane *other) {
  ROLLED for (size_t point = 0; point < NFQ; point++) {
    lane_mask picked[TRACE_WIDTH];
    UNROLL for (int i = 0; i < TRACE_WIDTH; i++) picked[i] = (lane_mask)ZERO;
    UNROLL for (int o = lowest; o < ORIENTATIONS; o++)
      UNROLL for (int i = 0; i < TRACE_WIDTH; i++)
        picked[i] |= is_in[o] & (lane_mask)(met + (size_t)matching_point[o][point] * TRACE_WIDTH)[i];
    UNROLL for (int i = 0; i < TRACE_WIDTH; i++) other[point * TRACE_WIDTH + i] = (lane)picked[i];
  }
}

/* In the order of our own points. Beyond a wall they are zero. */
PHASE void collect_neighbors(team *t, const int *neighbors, const real *traces, lane *other) {
  int padded[WIDTH * FACES];
  if (t->live < WIDTH) {
    for (int i = 0; i < WIDTH * FACES; i++) padded[i] = i < t->live * FACES ? neighbors[i] : -1;
    neighbors = padded;
  }
  ROLLED FOR_EACH(t, face, FACES, (FACE_SIZE + 3) / 4) {
    const real *faces[WIDTH];
    lane_mask links = (lane_mask)ZERO, is_in[ORIENTATIONS];
    int orientations = 0;
    UNROLL for (int e = 0; e < WIDTH; e++) {
      const int link = neighbors[e * FACES + face];
      /* A wall reads the first face of all, and matches no orientation. */
      faces[e] = traces + (size_t)(link < 0 ? 0 : link >> 3) * FACE_SIZE;
      links[e] = link;
      orientations |= 1 << (link & 7);
    }
    lane met[FACE_SIZE];
    gather_rows(faces, FACE_SIZE, met);
    UNROLL for (int o = 0; o < ORIENTATIONS; o++) is_in[o] = (links & 7) == o;
    if (orientations % (1 << FIRST_MIRRORED)) select_points(met, is_in, 0, other + face * FACE_SIZE);
    else select_points(met, is_in, FIRST_MIRRORED, other + face * FACE_SIZE);
  }
}
