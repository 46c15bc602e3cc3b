/* ---- The stage's products by OpenBLAS ----
   These sizes take its small-matrix kernels, which do not pack. TILE is the panel of rows per
   call; prefetches are issued between panels. */
#include <cblas.h>
#include <dlfcn.h>
#include <stdlib.h>
% local gemm_name = real_bytes == 4 and "cblas_sgemm" or "cblas_dgemm"

/* The solver has GSL's plain-loop CBLAS loaded under the same names, and a direct call would bind to that. */
static __typeof__(&${gemm_name}) gemm;
__attribute__((constructor)) static void find_gemm(void) {
  void *openblas = dlopen("libopenblas.so.0", RTLD_NOW);
  if (!openblas) abort();
  *(void **)&gemm = dlsym(openblas, "${gemm_name}");
}

typedef struct {
  int rows, depth, fields, row_stride, depth_stride, in_stride, out_stride, add;
} shape;

INLINE void product(const shape s, const real *A, const stored *in, lane *out, lookahead *ahead) {
  const int transposed = s.depth_stride != 1, panel = ${PREFIX}_TILE ? ${PREFIX}_TILE : s.rows;
  ROLLED for (int row = 0; row < s.rows; row += panel) {
    const int rows = s.rows - row < panel ? s.rows - row : panel;
    ROLLED for (int step = 0; step < rows * s.depth * s.fields; step += 4 * 48) look_ahead(ahead, 4);
    gemm(CblasColMajor, CblasNoTrans, transposed ? CblasTrans : CblasNoTrans, s.fields * WIDTH, rows, s.depth, 1,
         (const real *)in, s.in_stride * WIDTH, A + row * s.row_stride, transposed ? s.depth_stride : s.row_stride,
         (real)s.add, (real *)(out + row * s.out_stride), s.out_stride * WIDTH);
  }
}
