/* ---- Between lanes and the traces' rows ----
   Traces are stored by element so that a neighbour's face is a few whole cache lines. They move
   in packs of 16 bytes, because shuffles are cheapest within one. */
enum { PACK = ${16 // real_bytes}, PACKS = WIDTH / PACK };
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

/* Transposes the PACK x PACK square in each 16 bytes of PACK vectors. */
INLINE void transpose(lane *square) {
  UNROLL for (int round = 0; round < __builtin_ctz(PACK); round++) {
    lane zipped[PACK];
    UNROLL for (int i = 0; i < PACK / 2; i++) {
      zipped[2 * i] = ZIP_LOW(square[i], square[i + PACK / 2]);
      zipped[2 * i + 1] = ZIP_HIGH(square[i], square[i + PACK / 2]);
    }
    UNROLL for (int i = 0; i < PACK; i++) square[i] = zipped[i];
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
  transpose(square);
  UNROLL for (int k = 0; k < PACK; k++) lanes[i + k] = square[k];
}

INLINE void lanes_to_packs(const lane *lanes, int i, real *rows) {
  lane square[PACK];
  UNROLL for (int k = 0; k < PACK; k++) square[k] = lanes[i + k];
  transpose(square);
  UNROLL for (int k = 0; k < PACK; k++) {
    pack packs[PACKS];
    split(square[k], packs);
    UNROLL for (int p = 0; p < PACKS; p++) *(pack *)(rows + (p * PACK + k) * TRACES_SIZE + i) = packs[p];
  }
}

/* The last pack of a row overlaps the one before it. */
#define FOR_EACH_PACK(i, length)                                                                  \
  ROLLED for (int next = 0, i = 0; next < (length); next += PACK, i = next + PACK <= (length) ? next : (length) - PACK)

INLINE void gather_rows(const real *const *rows, const int length, lane *lanes) {
  if (length < PACK)
    for (int i = 0; i < length * WIDTH; i++) lanes[i / WIDTH][i % WIDTH] = rows[i % WIDTH][i / WIDTH];
  else
    FOR_EACH_PACK(i, length) packs_to_lanes(rows, i, lanes);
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
  else
    FOR_EACH_PACK(i, TRACES_SIZE) lanes_to_packs(lanes, i, rows);
}
