/* ---- Running a kernel over blocks of LANES elements ---- */

/* The elements that share a vector. */
typedef struct {
  int live;    /* how many of them exist */
  int follows; /* whether the next block has a whole team in this one's place */
  size_t row;  /* the first one's row in the traces */
  lookahead ahead;
} team;

/* A loop whose every turn is worth about `steps` steps of a product. */
#define FOR_EACH(t, i, count, steps) for (int i = 0; i < (count); i++, look_ahead(&(t)->ahead, steps))
/* A loop over the orbits of operator OP's chunk from `first`. */
#define FOR_EACH_ORBIT(t, o, first, OP)                                                           \
  FOR_EACH(t, o, OP##_ORBITS - (first) < OP##_CHUNK ? OP##_ORBITS - (first) : OP##_CHUNK, 2 * OP##_MEMBERS)

/* The quiet region ahead of a wave fills with subnormal numbers, which many CPUs are very slow on. */
INLINE uint64_t swap_float_mode(uint64_t mode, int flush) {
#ifdef __SSE2__
  const unsigned previous = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr(flush ? previous | 0x8040u : (unsigned)mode);
  return previous;
#elif defined(__aarch64__)
  uint64_t previous;
  __asm__ volatile("mrs %0, fpcr" : "=r"(previous));
  __asm__ volatile("msr fpcr, %0" : : "r"(flush ? previous | 1u << 24 : mode) : "memory");
  return previous;
#else
  return 0;
#endif
}

typedef void pass_function(team *t, const void *arguments, size_t block, int pass);

/* One thread's blocks, from `block` up to `end`. */
static void run_blocks(pass_function *function, const void *arguments, int count, int first,
                       const stream *streams, int stream_count, size_t block, size_t end) {
  uintptr_t bytes = 0;
  for (int i = 0; i < stream_count; i++) bytes += streams[i].bytes;
  const uint64_t mode = swap_float_mode(0, 1);
  team t;
  memset(&t, 0, sizeof t);
  t.ahead.last = streams + stream_count;
  for (; block < end; block++) {
    /* Past an array's end a page may be unmapped, and each request for one costs a walk. */
    aim_at(&t.ahead, block + 1 < end ? block + 1 : block, streams, bytes);
    for (int pass = 0, start = (int)block * LANES; pass < PASSES && start < count; pass++, start += WIDTH) {
      t.live = count - start < WIDTH ? count - start : WIDTH;
      t.follows = count - start >= LANES + WIDTH;
      t.row = (size_t)first + (size_t)start;
      function(&t, arguments, block, pass);
    }
  }
  swap_float_mode(mode, 0);
}

static int run(pass_function *function, const void *arguments, int count, int first,
               const stream *streams, int stream_count, const int *threads) {
  if (count < 0 || first < 0 || count > MAX_ELEMENTS - first) return -1;
  const size_t blocks = ((size_t)count + LANES - 1) / LANES;
#ifdef _OPENMP
  /* Even a team of one costs a system call, and local steps make many short launches. */
  const int wanted = threads && *threads > 0 ? *threads : omp_get_max_threads();
  if (blocks > 1 && wanted > 1) {
#pragma omp parallel num_threads(wanted)
    {
      const size_t own = (size_t)omp_get_thread_num(), all = (size_t)omp_get_num_threads();
      run_blocks(function, arguments, count, first, streams, stream_count, blocks * own / all,
          blocks * (own + 1) / all);
    }
    return 0;
  }
#endif
  run_blocks(function, arguments, count, first, streams, stream_count, 0, blocks);
  return 0;
}
