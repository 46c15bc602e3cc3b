/* ---- Volume terms, which are the reference element's own ----
   Modes of one class and of like degree share their partners, so they make a register tile. */
% local tiles = derivatives.tiles
enum { TILES = ${#tiles.stop}, ROWS = ${#tiles.target[1]}, STEPS = ${#tiles.partner} };
TABLE unsigned short tile_mode[TILES][ROWS] = ${emit.array(tiles.target, emit.literals.int)};
TABLE unsigned short tile_stop[TILES] = ${emit.array(tiles.stop, emit.literals.int)};
/* A step takes one partner along each axis: where its fields start, and its entry for each row. */
TABLE unsigned short step_partner[STEPS][DIMENSION] = ${store:array("partner", tiles.partner, emit.literals.int)};
TABLE real step_entry[STEPS][DIMENSION * ROWS] = ${store:array("step", tiles.entry, literal)};

PHASE void volume_reference(team *t, const stored *q, lane *rhs) {
  size_t step = 0;
  ROLLED FOR_EACH(t, i, TILES, (STEPS + TILES - 1) / TILES) {
    lane terms[ROWS * FIELDS];
    UNROLL for (int k = 0; k < ROWS * FIELDS; k++) terms[k] = ZERO;
    ROLLED for (; step < tile_stop[i]; step++)
      UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
        const stored *partner = q + step_partner[step][axis];
        lane a = partner[0], b = partner[NA + axis];
        HOLD(a);
        HOLD(b);
        UNROLL for (int row = 0; row < ROWS; row++)
          add_volume_terms(axis, SPREAD(step_entry[step][axis * ROWS + row]), a, b, terms + row * FIELDS);
      }
    UNROLL for (int k = 0; k < ROWS * FIELDS; k++) rhs[tile_mode[i][k / FIELDS] * FIELDS + k % FIELDS] = terms[k];
  }
}
