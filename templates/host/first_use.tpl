/* The first thread to come computes them, and any other waits. C99 has no atomics, so with a compiler that
   lacks those of gcc and clang, the first call must not be made by several threads at once. */
static inline void need_matrices(void) {
  static int is_done;
#ifdef __ATOMIC_ACQUIRE
  static int is_begun;
  while (!__atomic_load_n(&is_done, __ATOMIC_ACQUIRE))
    if (!__atomic_load_n(&is_begun, __ATOMIC_RELAXED) && !__atomic_exchange_n(&is_begun, 1, __ATOMIC_RELAXED)) {
      compute_matrices();
      __atomic_store_n(&is_done, 1, __ATOMIC_RELEASE);
    }
#else
  if (!is_done) compute_matrices();
  is_done = 1;
#endif
}
