/* ---- The stage's products by LIBXSMM ----
   A block's elements are the contiguous dimension, which is the layout that it is fastest on.
   TILE is the panel of rows per call; prefetches are issued between panels. */
#include <libxsmm.h>
% local kind = real_bytes == 4 and "s" or "d"

typedef struct {
  int rows, depth, fields, row_stride, depth_stride, in_stride, out_stride, add;
} shape;

static libxsmm_${kind}mmfunction dispatch(shape s, int rows) {
  const int transposed = s.depth_stride != 1, none = LIBXSMM_GEMM_PREFETCH_NONE;
  const int flags = transposed ? LIBXSMM_GEMM_FLAG_TRANS_B : LIBXSMM_GEMM_FLAG_NONE;
  const libxsmm_blasint lda = s.in_stride * WIDTH, ldb = transposed ? s.depth_stride : s.row_stride, ldc = s.out_stride * WIDTH;
  const real alpha = 1, beta = (real)s.add;
  return libxsmm_${kind}mmdispatch(s.fields * WIDTH, rows, s.depth, &lda, &ldb, &ldc, &alpha, &beta, &flags, &none);
}

INLINE void run_panels(libxsmm_${kind}mmfunction *kernels, const shape s, const real *A, const stored *in, lane *out, lookahead *ahead) {
  const int panel = ${PREFIX}_TILE ? (${PREFIX}_TILE + 1) / 2 : s.rows;
  ROLLED for (int row = 0; row < s.rows; row += panel) {
    const int is_short = s.rows - row < panel, rows = is_short ? s.rows - row : panel;
    if (!kernels[is_short]) kernels[is_short] = dispatch(s, rows);
    ROLLED for (int step = 0; step < rows * s.depth * s.fields; step += 4 * 48) look_ahead(ahead, 4);
    kernels[is_short]((const real *)in, A + row * s.row_stride, (real *)(out + row * s.out_stride));
  }
}

/* Each call site keeps its own two kernels. */
#define product(...) do { static _Thread_local libxsmm_${kind}mmfunction kernels[2]; run_panels(kernels, __VA_ARGS__); } while (0)
