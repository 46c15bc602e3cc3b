/* ---- Volume terms, which are the reference element's own ----
   Modes of one class and of like degree share their partners, so they make a register tile. */
% local tiles = derivatives.tiles
enum { TILES = ${#tiles.stop}, ROWS = ${#tiles.target[1]}, STEPS = ${#tiles.partner} };
TABLE unsigned short tile_mode[TILES][ROWS] = ${emit.array(tiles.target, emit.literals.int)};
TABLE unsigned short tile_stop[TILES] = ${emit.array(tiles.stop, emit.literals.int)};
/* A step takes one partner along each axis: where its fields start, and its entry for each row. */
TABLE unsigned short step_partner[STEPS][DIMENSION] = ${store:array("partner", tiles.partner, emit.literals.int)};
TABLE real step_entry[STEPS][DIMENSION * ROWS] = ${store:array("step", tiles.entry, literal)};
/* The fields that each axis's derivative acts on, as bits. */
% local masks = {}
% for axis, list in ipairs(piola.couplings) do
%   for _, pair in ipairs(list) do masks[axis] = (masks[axis] or 0) | 1 << pair.a | 1 << pair.b end
% end
TABLE int coupled_fields[DIMENSION] = ${emit.array(masks, emit.literals.int)};

PHASE void volume_reference(team *t, const stored *q, lane *rhs) {
  size_t step = 0;
  ROLLED FOR_EACH(t, i, TILES, (STEPS + TILES - 1) / TILES) {
    lane terms[ROWS * FIELDS];
    UNROLL for (int k = 0; k < ROWS * FIELDS; k++) terms[k] = ZERO;
    ROLLED for (; step < tile_stop[i]; step++)
      UNROLL for (int axis = 0; axis < DIMENSION; axis++) {
        const stored *partner = q + step_partner[step][axis];
        lane in[FIELDS];
        UNROLL for (int k = 0; k < FIELDS; k++) {
          in[k] = partner[k];
          if (coupled_fields[axis] >> k & 1) HOLD(in[k]);
        }
        UNROLL for (int row = 0; row < ROWS; row++)
          add_volume_terms(axis, SPREAD(step_entry[step][axis * ROWS + row]), in, terms + row * FIELDS);
      }
    UNROLL for (int k = 0; k < ROWS * FIELDS; k++) rhs[tile_mode[i][k / FIELDS] * FIELDS + k % FIELDS] = terms[k];
  }
}
