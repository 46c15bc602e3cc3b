/* ---- Between lanes and the traces' rows ----
   Traces are stored by element so that a neighbour's face is a few whole cache lines. They move
   in packs of 16 bytes, because shuffles are cheapest within one. Vectors of 64 bytes have cheap
   shuffles of their whole width, and move in whole squares. */
enum { PACK = ${16 // real_bytes}, PACKS = WIDTH / PACK, IN_SQUARES = VECTOR_BYTES == 64 };
typedef real pack __attribute__((vector_size(16), aligned(sizeof(real))));

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE __builtin_shufflevector
#define RESIZES 1
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_mask){__VA_ARGS__})
#define RESIZES 0
#endif
% for i, vector in ipairs(shuffles) do
#${i == 1 and "if" or "elif"} WIDTH == ${vector.width}
#define ZIP_LOW(a, b) SHUFFLE(a, b, ${vector.zip_low})
#define ZIP_HIGH(a, b) SHUFFLE(a, b, ${vector.zip_high})
#define WIDE_ZIP_LOW(a, b) SHUFFLE(a, b, ${vector.wide_zip_low})
#define WIDE_ZIP_HIGH(a, b) SHUFFLE(a, b, ${vector.wide_zip_high})
#define JOIN(p) ${vector.join}
#define SPLIT(v) {${vector.split}}
% end
#endif

INLINE lane join(const pack *packs) {
#if RESIZES
  return JOIN(packs);
#else
  lane whole;
  memcpy(&whole, packs, sizeof whole);
  return whole;
#endif
}

INLINE void split(lane whole, pack *packs) {
#if RESIZES
  const pack parts[PACKS] = SPLIT(whole);
  UNROLL for (int p = 0; p < PACKS; p++) packs[p] = parts[p];
#else
  memcpy(packs, &whole, sizeof whole);
#endif
}

/* Transposes the square of WIDTH vectors, or the square in each 16 bytes of PACK vectors. */
INLINE void transpose(const int side, lane *square) {
  UNROLL for (int round = 0; round < 4; round++) {
    if (1 << round >= side) break;
    lane zipped[WIDTH];
    UNROLL for (int i = 0; i < WIDTH / 2; i++) {
      if (i >= side / 2) break;
      const lane a = square[i], b = square[i + side / 2];
      zipped[2 * i] = side == PACK ? ZIP_LOW(a, b) : WIDE_ZIP_LOW(a, b);
      zipped[2 * i + 1] = side == PACK ? ZIP_HIGH(a, b) : WIDE_ZIP_HIGH(a, b);
    }
    UNROLL for (int i = 0; i < WIDTH; i++)
      if (i < side) square[i] = zipped[i];
  }
}

/* Values i to i + PACK of each lane's row. */
INLINE void packs_to_lanes(const real *const *rows, int i, lane *lanes) {
  lane square[PACK];
  UNROLL for (int k = 0; k < PACK; k++) {
    pack packs[PACKS];
    UNROLL for (int p = 0; p < PACKS; p++) packs[p] = *(const pack *)(rows[p * PACK + k] + i);
    square[k] = join(packs);
  }
  transpose(PACK, square);
  UNROLL for (int k = 0; k < PACK; k++) lanes[i + k] = square[k];
}

INLINE void lanes_to_packs(const lane *lanes, int i, real *rows) {
  lane square[PACK];
  UNROLL for (int k = 0; k < PACK; k++) square[k] = lanes[i + k];
  transpose(PACK, square);
  UNROLL for (int k = 0; k < PACK; k++) {
    pack packs[PACKS];
    split(square[k], packs);
    UNROLL for (int p = 0; p < PACKS; p++) *(pack *)(rows + (p * PACK + k) * TRACES_SIZE + i) = packs[p];
  }
}

INLINE void square_to_lanes(const real *const *rows, int i, lane *lanes) {
  lane square[WIDTH];
  UNROLL for (int e = 0; e < WIDTH; e++) square[e] = *(const stored *)(rows[e] + i);
  transpose(WIDTH, square);
  UNROLL for (int k = 0; k < WIDTH; k++) lanes[i + k] = square[k];
}

INLINE void lanes_to_square(const lane *lanes, int i, real *rows) {
  lane square[WIDTH];
  UNROLL for (int k = 0; k < WIDTH; k++) square[k] = lanes[i + k];
  transpose(WIDTH, square);
  UNROLL for (int e = 0; e < WIDTH; e++) *(stored *)(rows + e * TRACES_SIZE + i) = square[e];
}

/* The last piece of a row overlaps the one before it. */
#define FOR_EACH_PIECE(i, size, length)                                                           \
  ROLLED for (int next = 0, i = 0; next < (length); \
              next += (size), i = next + (size) <= (length) ? next : (length) - (size))

INLINE void gather_rows(const real *const *rows, const int length, lane *lanes) {
  if (length < PACK)
    for (int i = 0; i < length * WIDTH; i++) lanes[i / WIDTH][i % WIDTH] = rows[i % WIDTH][i / WIDTH];
  else if (IN_SQUARES && length >= WIDTH)
    FOR_EACH_PIECE(i, WIDTH, length) square_to_lanes(rows, i, lanes);
  else
    FOR_EACH_PIECE(i, PACK, length) packs_to_lanes(rows, i, lanes);
}

/* What lanes without an element read. */
TABLE real at_rest[TRACES_SIZE] = {0};

PHASE void load_traces(team *t, const real *traces, lane *lanes) {
  const real *rows[WIDTH];
  UNROLL for (int e = 0; e < WIDTH; e++) rows[e] = e < t->live ? traces + (t->row + e) * TRACES_SIZE : at_rest;
  gather_rows(rows, TRACES_SIZE, lanes);
}

PHASE void store_traces(team *t, const lane *lanes, real *traces) {
  real *rows = traces + t->row * TRACES_SIZE;
  if (t->live < WIDTH)
    for (int i = 0; i < t->live * TRACES_SIZE; i++) rows[i] = lanes[i % TRACES_SIZE][i / TRACES_SIZE];
  else if (IN_SQUARES && TRACES_SIZE >= (int)WIDTH)
    FOR_EACH_PIECE(i, WIDTH, TRACES_SIZE) lanes_to_square(lanes, i, rows);
  else
    FOR_EACH_PIECE(i, PACK, TRACES_SIZE) lanes_to_packs(lanes, i, rows);
}
