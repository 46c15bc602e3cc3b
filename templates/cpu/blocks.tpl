/* ---- Running a kernel over blocks of LANES elements ---- */

/* An array's address for block 0, and its bytes per block. */
typedef struct {
  uintptr_t start, bytes;
} stream;

/* A core's memory bandwidth is bound by latency, so the next block's arrays are requested a
   little at a time, during this block's arithmetic. */
typedef struct {
  const stream *next, *last;
  uintptr_t block, at, end;
  uintptr_t stride;   /* bytes per request, paced to finish with the block */
  uintptr_t requests; /* made so far in this block */
  int far_count;      /* this block's neighbouring faces that are still to be requested */
  uintptr_t far_faces[LANES * FACES + 1];
} lookahead;

/* Returns where the next `steps` steps of arithmetic should start their requests. */
INLINE uintptr_t reserve(lookahead *ahead, int steps) {
  if (!${PREFIX}_PREFETCH) return 0;
  if (ahead->far_count) {
    const uintptr_t face = ahead->far_faces[--ahead->far_count];
    for (size_t i = 0; i < sizeof(real) * FACE_SIZE + 56; i += 64) __builtin_prefetch((const void *)(face + i), 0, 2);
  }
  if (ahead->at >= ahead->end && ahead->next < ahead->last) {
    ahead->at = ahead->next->start + ahead->block * ahead->next->bytes;
    ahead->end = ahead->at + ahead->next->bytes;
    ahead->next++;
  }
  const uintptr_t at = ahead->at;
  ahead->requests += (uintptr_t)steps * ${PREFIX}_PREFETCH;
  if (at < ahead->end) ahead->at += (uintptr_t)steps * ${PREFIX}_PREFETCH * ahead->stride;
  return at;
}

INLINE uintptr_t request(uintptr_t at, uintptr_t stride) {
  UNROLL for (int i = 1; i <= ${PREFIX}_PREFETCH; i++, at += stride)
    __builtin_prefetch((const void *)at, 0, 2);
  return at;
}

INLINE void look_ahead(lookahead *ahead, int steps) {
  uintptr_t at = reserve(ahead, steps);
  UNROLL for (int i = 0; i < steps; i++) at = request(at, ahead->stride);
}

/* The quiet region ahead of a wave fills with subnormal numbers, which are very slow on x86. */
INLINE unsigned swap_float_mode(unsigned mode, int flush) {
#ifdef __SSE2__
  const unsigned previous = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr(flush ? previous | 0x8040u : mode);
  return previous;
#else
  return 0;
#endif
}

typedef void pass_function(const void *arguments, size_t block, int pass, lookahead *ahead);

static int run(pass_function *function, const void *arguments, int count, int first,
               const stream *streams, int stream_count, const int *threads) {
  if (count < 0 || first < 0 || count > MAX_ELEMENTS - first) return -1;
  const size_t blocks = ((size_t)count + LANES - 1) / LANES;
  uintptr_t bytes = 0;
  for (int i = 0; i < stream_count; i++) bytes += streams[i].bytes;
#ifdef _OPENMP
#pragma omp parallel if (blocks > 1) num_threads(threads && *threads > 0 ? *threads : omp_get_max_threads())
#endif
  {
    const unsigned mode = swap_float_mode(0, 1);
    lookahead ahead = {NULL, streams + stream_count, 0, 0, 0, 64, 0, 0, {0}};
#ifdef _OPENMP
#pragma omp for schedule(static) nowait
#endif
    for (size_t block = 0; block < blocks; block++) {
      ahead.next = streams;
      ahead.block = block + 1;
      ahead.end = ahead.requests = 0;
      for (int pass = 0; pass < PASSES && block * LANES + pass * WIDTH < (size_t)count; pass++)
        function(arguments, block, pass, &ahead);
      ahead.stride = (bytes + bytes / 8) / (ahead.requests + 1) + 1;
      if (ahead.stride > 64) ahead.stride = 64;
    }
    swap_float_mode(mode, 0);
  }
  return 0;
}
