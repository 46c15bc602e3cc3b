/* Each lane's row of face_turns. A wall's trace is zero, so any row will do. */
INLINE void load_turn(const team *t, const int *neighbors, int face, lane *turn) {
  lane_mask orientations = (lane_mask)ZERO;
  UNROLL for (int e = 0; e < WIDTH; e++) orientations[e] = e < t->live ? neighbors[e * FACES + face] & 7 : 7;
  UNROLL for (int i = 0; i < TURN_SIZE; i++) {
    lane_mask picked = (lane_mask)ZERO;
    UNROLL for (int o = 0; o < ${#piola.turns}; o++)
      picked |= (orientations == o) & (lane_mask)SPREAD(face_turns[o][i]);
    turn[i] = (lane)picked;
  }
}
