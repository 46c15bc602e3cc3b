/* ---- Between lanes and the traces' rows ----
   Traces are stored by element so that a neighbour's face is a few whole cache lines. */

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE __builtin_shufflevector
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_mask){__VA_ARGS__})
#endif
% for i, bytes in ipairs({16, 32, 64}) do
%   local width = bytes // real_bytes
#${i == 1 and "if" or "elif"} WIDTH == ${width}
%   for half, name in ipairs({"LOW", "HIGH"}) do
%     local order = {}
%     for k = 0, width - 1 do order[k + 1] = (half - 1) * width // 2 + k // 2 + k % 2 * width end
#define ZIP_${name}(a, b) SHUFFLE(a, b, ${table.concat(order, ", ")})
%   end
% end
#endif

INLINE void transpose(lane *square) {
  UNROLL for (int round = 0; round < __builtin_ctz(WIDTH); round++) {
    lane zipped[WIDTH];
    UNROLL for (int i = 0; i < WIDTH / 2; i++) {
      zipped[2 * i] = ZIP_LOW(square[i], square[i + WIDTH / 2]);
      zipped[2 * i + 1] = ZIP_HIGH(square[i], square[i + WIDTH / 2]);
    }
    UNROLL for (int i = 0; i < WIDTH; i++) square[i] = zipped[i];
  }
}

/* From one face of each lane's element. A last square overlaps the one before it. */
INLINE void face_to_lanes(const real *const *faces, lane *lanes, lookahead *ahead) {
  enum { STEP = FACE_SIZE < WIDTH ? FACE_SIZE : WIDTH };
  ROLLED for (int next = 0; next < FACE_SIZE; next += STEP) {
    const int i = next + STEP <= FACE_SIZE ? next : FACE_SIZE - STEP;
    lane square[WIDTH];
    UNROLL for (int e = 0; e < WIDTH; e++) {
      square[e] = ZERO;
      if (STEP == WIDTH) square[e] = *(const stored *)(faces[e] + i);
      else UNROLL for (int k = 0; k < STEP; k++) square[e][k] = faces[e][k];
    }
    look_ahead(ahead, WIDTH / 4);
    transpose(square);
    UNROLL for (int k = 0; k < STEP; k++) lanes[i + k] = square[k];
  }
}
% for _, to_lanes in ipairs({true, false}) do

/* `live` rows exist. The last square overlaps the one before it. */
%   if to_lanes then
PHASE void rows_to_lanes(const real *rows, int live, lane *lanes, lookahead *ahead) {
%   else
PHASE void lanes_to_rows(const lane *lanes, int live, real *rows, lookahead *ahead) {
%   end
  if (live < WIDTH || TRACES_SIZE < WIDTH) {
    for (int i = 0; i < TRACES_SIZE; i++)
%   if to_lanes then
      for (int e = 0; e < WIDTH; e++) lanes[i][e] = e < live ? rows[e * TRACES_SIZE + i] : 0;
%   else
      for (int e = 0; e < live; e++) rows[e * TRACES_SIZE + i] = lanes[i][e];
%   end
    return;
  }
  ROLLED for (int next = 0; next < TRACES_SIZE; next += WIDTH) {
    const int i = next + WIDTH <= TRACES_SIZE ? next : TRACES_SIZE - WIDTH;
    lane square[WIDTH];
%   local row, column = "*(" .. (to_lanes and "const " or "") .. "stored *)(rows + e * TRACES_SIZE + i)", "lanes[i + e]"
    UNROLL for (int e = 0; e < WIDTH; e++) square[e] = ${to_lanes and row or column};
    look_ahead(ahead, WIDTH / 4);
    transpose(square);
    UNROLL for (int e = 0; e < WIDTH; e++) ${to_lanes and column or row} = square[e];
  }
}
% end
