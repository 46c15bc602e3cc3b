/* ---- Small matrix products, tiled in registers ---- */

/* Unrolling a whole sum lets the compiler hoist its every load, at the cost of occupancy. */
enum { TERMS_UNROLLED = ${PREFIX}_UNROLL, MOST_ROWS = ${layout.modes[#layout.modes].most_rows}, MOST_VALUES = ${has_volume_rule and math.max(volume_inputs, fields) or fields} };
#define ROLLED _Pragma("unroll 1")
/* With a literal bound the loop is unrolled before it is inlined, and a struct's array stays in registers. */
#define FOR_EACH_OF(i, count, most) UNROLL for (int i = 0; i < (most); i++) if (i < (count))

/* The rows of a matrix that a thread applies. */
typedef struct {
  int count, stride; /* rows, and the distance between their entries */
  GLOBAL const real *row[MOST_ROWS];
} panel;

INLINE int column_of(team t, int row) {
  const int columns[] = CLASS_COLUMNS;
  return of_class(t.kind, columns) + t.index[row];
}

/* The rows of a thread's own modes, in the table from `start`. */
INLINE panel own_rows(team t, int start) {
  panel A = {ROWS, COLUMNS, {t.tables}};
  FOR_EACH_ROW(row) A.row[row] = t.tables + (start + column_of(t, row));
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

INLINE void add_column(panel A, int column, shelf from, int kind, int item, selection of, real *sums) {
  real values[MOST_VALUES];
  get(from, kind, item, of.first, of.count, values);
  FOR_EACH_OF(row, A.count, MOST_ROWS) {
    const real entry = A.row[row][column * A.stride];
    UNROLL for (int i = 0; i < of.count; i++) sums[row * of.row_stride + i] += entry * values[i];
  }
}

/* Adds A's columns from `column` on, times `count` items of one class from `item` on. Moving the
   pointers, and not an index, leaves every load with a constant offset. */
INLINE void multiply(panel A, int column, shelf from, int kind, int item, int count, selection of, real *sums) {
  ROLLED for (int group = 0; group < count / TERMS_UNROLLED; group++) {
    UNROLL for (int k = 0; k < TERMS_UNROLLED; k++) add_column(A, column + k, from, kind, item + k, of, sums);
    FOR_EACH_OF(row, A.count, MOST_ROWS) A.row[row] += TERMS_UNROLLED * A.stride;
    from.at += TERMS_UNROLLED;
  }
  UNROLL for (int k = 0; k < TERMS_UNROLLED - 1; k++)
    if (k < count % TERMS_UNROLLED) add_column(A, column + k, from, kind, item + k, of, sums);
}

/* Adds A times an element's shared modes. Each class has its own sums, `class_stride` apart. */
INLINE void multiply_modes(panel A, shelf modes, selection of, int class_stride, real *sums) {
  const int firsts[] = CLASS_FIRSTS, sizes[] = CLASS_SIZES;
  UNROLL for (int c = 0; c < CLASSES; c++) multiply(A, firsts[c], modes, c, 0, sizes[c], of, sums + c * class_stride);
}

/* A thread's orbits in one chunk of a rule. The threads are dealt out afresh, to fill the warps. */
typedef struct {
  int e;                                 /* the element of the block */
  int orbit[MOST_ROWS], item[MOST_ROWS]; /* in the rule and in the chunk. A spare row repeats the last, */
  bool owns[MOST_ROWS];                  /* and is not stored. */
} task;

INLINE task deal_orbits(team t, int first, int count, int tiles, int rows) {
  task job;
  job.e = (int)((unsigned)t.thread / tiles);
  FOR_EACH_OF(row, rows, MOST_ROWS) {
    job.item[row] = t.thread - job.e * tiles + row * tiles;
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
#define ORBITS_FROM(first, RULE) (RULE##_ORBITS % RULE##_CHUNK ? SMALLER(RULE##_ORBITS - (first), RULE##_CHUNK) : RULE##_CHUNK)
#define DEAL(t, first, RULE) deal_orbits(t, first, ORBITS_FROM(first, RULE), RULE##_TILES, RULE##_ROWS)
