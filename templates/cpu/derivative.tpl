/* ---- Derivatives in the basis ----
   A derivative has a lower degree, so it is held in the LOW modes: slopes[low][axis][field].
   Each function takes TOGETHER fields. */
enum { LOW = ${#derivatives.low_modes}, SLOPES = DIMENSION * DIFFERENTIATED, TOGETHER = ${derivatives.maps.together} };
TABLE short low_mode[LOW] = ${emit.array(derivatives.low_modes, emit.literals.int)};
% for _, map in ipairs(derivatives.maps) do

PHASE void ${map.name}(team *t, const stored *restrict in, lane *restrict out) {
%   if map.paragraphs then
%     for _, paragraph in ipairs(map.paragraphs) do
  ${paragraph}
  look_ahead(&t->ahead, 2);
%     end
%   else
%     local function stored(part, print) return store:array(map.name .. "_" .. part, map[part], print) end
  enum { TILES = ${#map.stop}, ROWS = ${#map.target[1]}, STEPS = ${#map.source} };
  static const unsigned short target[TILES][ROWS] = ${stored("target", emit.literals.int)};
  static const unsigned short stop[TILES] = ${stored("stop", emit.literals.int)};
  static const unsigned short source[STEPS] = ${stored("source", emit.literals.int)};
  static const real value[STEPS][ROWS] = ${stored("value", literal)};
  size_t step = 0;
  ROLLED FOR_EACH(t, i, TILES, (STEPS + TILES - 1) / TILES) {
    lane sums[ROWS * TOGETHER];
    UNROLL for (int k = 0; k < ROWS * TOGETHER; k++) sums[k] = ZERO;
    ROLLED for (; step < stop[i]; step++) {
      lane held[TOGETHER];
      UNROLL for (int k = 0; k < TOGETHER; k++) {
        held[k] = (in + source[step])[k];
        HOLD(held[k]);
      }
      UNROLL for (int k = 0; k < ROWS * TOGETHER; k++) sums[k] += value[step][k / TOGETHER] * held[k % TOGETHER];
    }
    UNROLL for (int k = 0; k < ROWS * TOGETHER; k++) (out + target[i][k / TOGETHER])[k % TOGETHER] = sums[k];
  }
%   end
}
% end
