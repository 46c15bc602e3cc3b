/* ---- Small matrix products, tiled in registers ---- */

/* Unrolling a whole sum lets the compiler hoist its every load, at the cost of occupancy. */
enum { PACKS_UNROLLED = (${PREFIX}_UNROLL + PACK - 1) / PACK };
enum { MOST_ROWS = ${layout.modes[#layout.modes].most_rows} };
enum { MOST_VALUES = ${has_volume_rule and math.max(volume_inputs, fields) or fields} };
#define ROLLED _Pragma("unroll 1")
/* With a literal bound the loop is unrolled before it is inlined, and a struct's array stays in registers. */
#define FOR_EACH_OF(i, count, most) UNROLL for (int i = 0; i < (most); i++) if (i < (count))

/* The rows of an operator that a thread applies. Each is a column of its table. */
typedef struct {
  int count, stride; /* rows, and the packs from one of a row's to the next */
  GLOBAL const ${tables.vector} *row[MOST_ROWS];
} panel;

/* The entries of a row's terms from p * PACK on, in one load of 16 bytes. */
INLINE void load_pack(panel A, int row, int p, real *entries) {
  const ${tables.vector} whole = A.row[row][p * A.stride];
% for i, component in ipairs(tables.components) do
  entries[${i - 1}] = whole.${component};
% end
}

/* The rows of a thread's own modes, in the table from `start`. A spare row runs on past its class, so
   that the rows are evenly spaced and can share one address in registers. */
INLINE panel own_rows(team t, int start) {
  const int columns[] = CLASS_COLUMNS, tile_counts[] = TILE_COUNTS;
  GLOBAL const ${tables.vector} *first = t.tables + (start + of_class(t.kind, columns) + t.index[0]);
  panel A = {ROWS, COLUMNS, {first}};
  FOR_EACH_ROW(row) A.row[row] = first + row * of_class(t.kind, tile_counts);
  return A;
}

/* Which of a shelf's values a product takes, and where it adds them: sums[row * row_stride + value]. */
typedef struct {
  int first, count, row_stride;
} selection;

INLINE selection take(int first, int count, int row_stride) {
  const selection chosen = {first, count, row_stride};
  return chosen;
}

/* Adds the terms of A's pack `p` from `first` to before `end`. Its term 0 goes with `item`. */
INLINE void add_pack(panel A, int p, int first, int end, shelf from, int kind, int item, selection of, real *sums) {
  real entries[MOST_ROWS][PACK], values[MOST_VALUES];
  FOR_EACH_OF(row, A.count, MOST_ROWS) load_pack(A, row, p, entries[row]);
  FOR_EACH_OF(k, end, PACK) if (k >= first) {
    get(from, kind, item + k, of.first, of.count, values);
    FOR_EACH_OF(row, A.count, MOST_ROWS)
      UNROLL for (int i = 0; i < of.count; i++) sums[row * of.row_stride + i] += entries[row][k] * values[i];
  }
}

/* Adds `count` whole packs. Moving the pointers, and not an index, leaves every load with a constant offset. */
INLINE void add_packs(panel A, int p, int count, shelf from, int kind, int item, selection of, real *sums) {
  ROLLED for (int group = 0; group < count / PACKS_UNROLLED; group++) {
    UNROLL for (int k = 0; k < PACKS_UNROLLED; k++) add_pack(A, p + k, 0, PACK, from, kind, item + k * PACK, of, sums);
    FOR_EACH_OF(row, A.count, MOST_ROWS) A.row[row] += PACKS_UNROLLED * A.stride;
    from.at += PACKS_UNROLLED * PACK;
  }
  FOR_EACH_OF(k, count % PACKS_UNROLLED, PACKS_UNROLLED - 1)
    add_pack(A, p + k, 0, PACK, from, kind, item + k * PACK, of, sums);
}

/* Adds A's terms from `term` on, times `count` items of one class from `item` on. They may start and
   end inside a pack, which they then share with the class or chunk beside them. */
INLINE void multiply(panel A, int term, shelf from, int kind, int item, int count, selection of, real *sums) {
  const int skipped = term % PACK, head = skipped ? SMALLER(PACK - skipped, count) : 0;
  const int p = (term + PACK - 1) / PACK, packs = (count - head) / PACK, tail = (count - head) % PACK;
  if (head) add_pack(A, p - 1, skipped, skipped + head, from, kind, item - skipped, of, sums);
  add_packs(A, p, packs, from, kind, item + head, of, sums);
  if (tail) add_pack(A, p + packs, 0, tail, from, kind, item + count - tail, of, sums);
}

/* Adds a dense P times `count` points from `first`, where a chunk starts. Each member of an orbit has
   its own table, of `size` packs and `orbits` terms. */
INLINE void multiply_members(panel P, int size, int orbits, int chunk, int first, shelf from, int count,
                             selection of, real *sums) {
  const bool are_whole = chunk % orbits == 0;
  ROLLED for (int item = 0; item < count;) {
    const int member = (first + item) / orbits, term = are_whole ? 0 : (first + item) % orbits;
    const int terms = are_whole ? orbits : SMALLER(count - item, orbits - term);
    panel A = P;
    FOR_EACH_ROW(row) A.row[row] += member * size;
    multiply(A, term, from, 0, item, terms, of, sums);
    item += terms;
  }
}

/* Adds `count` rows of a matrix that is the caller's, and so not packed, times an element's shared modes. */
INLINE void multiply_unpacked(GLOBAL const real *const *rows, int count, int stride, shelf modes, selection of,
                              real *sums) {
  const int firsts[] = CLASS_FIRSTS, sizes[] = CLASS_SIZES;
  UNROLL for (int c = 0; c < CLASSES; c++) _Pragma("unroll 4") for (int item = 0; item < sizes[c]; item++) {
    real values[MOST_VALUES];
    get(modes, c, item, of.first, of.count, values);
    FOR_EACH_OF(row, count, MOST_ROWS) {
      const real entry = rows[row][(firsts[c] + item) * stride];
      UNROLL for (int i = 0; i < of.count; i++) sums[row * of.row_stride + i] += entry * values[i];
    }
  }
}

/* A thread's orbits in one chunk of a rule. The threads are dealt out afresh, to fill the warps. */
typedef struct {
  int e;                                 /* the element of the block */
  int orbit[MOST_ROWS], item[MOST_ROWS]; /* in the rule and in the chunk. A spare row repeats the last, */
  bool owns[MOST_ROWS];                  /* and is not stored. */
} task;

INLINE task deal_orbits(team t, int first, int count, int tiles, int rows) {
  task job;
  const seat own = seat_of(t, tiles);
  job.e = own.e;
  FOR_EACH_OF(row, rows, MOST_ROWS) {
    job.item[row] = own.tile + row * tiles;
    job.owns[row] = job.item[row] < count;
    job.orbit[row] = first + SMALLER(job.item[row], count - 1);
  }
  return job;
}

% if target == "cuda" then
#define FOR_EACH_CHUNK(first, RULE) ROLLED for (int first = 0; first < RULE##_ORBITS; first += RULE##_CHUNK)
% else
/* PoCL's compiler can abort on these loops' barriers when it knows their count. get_work_dim() is a 1 that hides it. */
#define CHUNK_STEP(RULE) (RULE##_CHUNK * (RULE##_ORBITS > RULE##_CHUNK ? (int)get_work_dim() : 1))
#define FOR_EACH_CHUNK(first, RULE) ROLLED for (int first = 0; first < RULE##_ORBITS; first += CHUNK_STEP(RULE))
% end
#define ORBITS_FROM(first, RULE) \
  (RULE##_ORBITS % RULE##_CHUNK ? SMALLER(RULE##_ORBITS - (first), RULE##_CHUNK) : RULE##_CHUNK)
#define DEAL(t, first, RULE) deal_orbits(t, first, ORBITS_FROM(first, RULE), RULE##_TILES, RULE##_ROWS)
