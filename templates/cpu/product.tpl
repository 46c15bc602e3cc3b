/* ---- Small matrix products, tiled in registers ---- */

/* out[row][field] (+)= sum over k of A[row][k] in[k][field]. Every number is a constant. */
typedef struct {
  int rows, depth, fields;
  int row_stride, depth_stride; /* of A */
  int in_stride, out_stride, add;
  const size_t *in_places, *out_places; /* of four fields that are not in a row. All but the first then add. */
} shape;

#define PLACE(places, field) ((places) ? (places)[field] : (size_t)(field))

/* A bound that is a literal lets clang unroll before it inlines. */
#define FOR_EACH_SUM(i) UNROLL for (int i = 0; i < TILE; i++) if (i < rows * fields)

/* One term of each sum. The tile's shorter side stays in registers while the longer one passes. */
INLINE void add_terms(const int rows, const int fields, const real *A, int row_stride, const stored *in,
    const size_t *places, lane *sums) {
  const int by_rows = rows < fields, held_count = by_rows ? rows : fields;
  lane held[5], passing = ZERO;
  FOR_EACH_SUM(i) {
    const int k = i % held_count, row = by_rows ? k : i / held_count, field = by_rows ? i / held_count : k;
    if (i < held_count) {
      held[k] = by_rows ? SPREAD(A[row * row_stride]) : in[PLACE(places, field)];
      HOLD(held[k]);
    }
    if (k == 0) {
      passing = by_rows ? in[PLACE(places, field)] : SPREAD(A[row * row_stride]);
      HOLD(passing);
    }
    sums[row * fields + field] += held[k] * passing;
  }
}

/* The tile is unrolled and the depth is not: a whole operator would overflow the code cache. */
INLINE void tile(const shape s, const int rows, const int fields, const real *A, const stored *in,
                 lane *out, lookahead *ahead) {
  lane sums[TILE];
  FOR_EACH_SUM(i)
    sums[i] = s.add || (s.out_places && i % fields) ? out[i / fields * s.out_stride + PLACE(s.out_places, i % fields)]
        : ZERO;
  uintptr_t wanted = reserve(ahead, s.depth);
  const uintptr_t stride = ahead->stride;
  ROLLED for (int k = 0; k < s.depth; k++, A += s.depth_stride, in += s.in_stride) {
    wanted = request(wanted, stride);
    add_terms(rows, fields, A, s.row_stride, in, s.in_places, sums);
  }
  FOR_EACH_SUM(i)
    out[i / fields * s.out_stride + PLACE(s.out_places, i % fields)] = sums[i];
}

INLINE void product(const shape s, const real *A, const stored *in, lane *out, lookahead *ahead) {
  const int fields = s.fields % 4 == 0 ? 4 : s.fields % 3 == 0 ? 3 : s.fields % 5 == 0 ? 5 : s.fields % 2 == 0 ? 2 : 1;
  const int tiles = (s.rows + TILE / fields - 1) / (TILE / fields);
  const int rows = s.rows / tiles, taller = s.rows % tiles;
  ROLLED for (int field = 0; field < s.fields; field += fields) {
    int row = 0;
    ROLLED for (int i = 0; i < taller; i++, row += rows + 1)
      tile(s, rows + (taller > 0), fields, A + row * s.row_stride, in + field,
           out + row * s.out_stride + field, ahead);
    ROLLED for (int i = taller; i < tiles; i++, row += rows)
      tile(s, rows, fields, A + row * s.row_stride, in + field, out + row * s.out_stride + field, ahead);
  }
}
