/* ---- The traces across each face ---- */

% if trace_width * real_bytes >= 16 then
/* In the order of our own points. Beyond a wall they are zero. A point's values fill a pack, so
   each lane reads the point that it needs. */
PHASE void collect_neighbors(team *t, const int *neighbors, const real *traces, lane *other) {
  ROLLED FOR_EACH(t, face, FACES, (FACE_SIZE + 3) / 4) {
    const real *faces[WIDTH];
    const unsigned short *orders[WIDTH];
    UNROLL for (int e = 0; e < WIDTH; e++) {
      const int link = e < t->live ? neighbors[e * FACES + face] : -1;
      faces[e] = link < 0 ? at_rest : traces + (size_t)(link >> 3) * FACE_SIZE;
      orders[e] = matching_point[link < 0 ? 0 : link & 7];
      UNROLL for (size_t i = 0; i < sizeof(real) * FACE_SIZE + 56; i += 64)
        __builtin_prefetch((const char *)faces[e] + i);
    }
    ROLLED for (size_t point = 0; point < NFQ; point++, other += TRACE_WIDTH) {
      const real *met[WIDTH];
      UNROLL for (int e = 0; e < WIDTH; e++) met[e] = faces[e] + (size_t)orders[e][point] * TRACE_WIDTH;
      UNROLL for (int i = 0; i < TRACE_WIDTH; i += PACK)
        packs_to_lanes(met, i + PACK <= TRACE_WIDTH ? i : TRACE_WIDTH - PACK, other);
    }
  }
}
% else
%   if face_orders then
#if defined(__AVX512F__) && VECTOR_BYTES == 64
/* A face's two ends fit two registers, and one instruction puts a vector of it in our order. */
typedef real end_of_face __attribute__((vector_size(${face_end * real_bytes}), aligned(sizeof(real))));
TABLE lane_mask face_order[][${#face_orders[1]}] = ${emit.array(face_orders, emit.literals.int)};

/* In the order of our own points. Beyond a wall they are zero. */
PHASE void collect_neighbors(team *t, const int *neighbors, const real *traces, lane *other) {
  ROLLED FOR_EACH(t, face, FACES, (FACE_SIZE + 3) / 4)
    UNROLL for (int first = 0; first < FACE_SIZE; first += WIDTH) {
      lane square[WIDTH];
      UNROLL for (int e = 0; e < WIDTH; e++) {
        const int link = e < t->live ? neighbors[e * FACES + face] : -1;
        const real *met = link < 0 ? at_rest : traces + (size_t)(link >> 3) * FACE_SIZE;
        square[e] = (lane)face_order[link < 0 ? 0 : link & 7][first / WIDTH];
        __asm__("vpermi2p${real_bytes == 4 and "s" or "d"} %g2, %g1, %0" : "+v"(square[e])
                : "v"(*(const end_of_face *)met), "v"(*(const end_of_face *)(met + FACE_SIZE - ${face_end})));
      }
      transpose(WIDTH, square);
      UNROLL for (int i = 0; i < WIDTH; i++)
        if (first + i < FACE_SIZE) other[face * FACE_SIZE + first + i] = square[i];
    }
}
#else
%   end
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
%   if face_orders then
#endif
%   end
% end
