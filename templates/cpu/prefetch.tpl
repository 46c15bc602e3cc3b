/* ---- Prefetching ----
   A core's memory bandwidth is bound by latency, so the next block's arrays are requested a
   little at a time, during this block's arithmetic. */

/* An array's address for block 0, and its bytes per block. */
typedef struct {
  uintptr_t start, bytes;
} stream;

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

/* Notes the faces across that no recent block has brought into the cache. */
INLINE void list_far_faces(lookahead *ahead, const int *neighbors, const real *traces, size_t row, int live) {
  const uintptr_t bytes = sizeof(real) * TRACES_SIZE, recent = (uintptr_t)traces + (row - 4 * LANES) * bytes;
  int count = 0;
  for (int i = 0; ${PREFIX}_PREFETCH && i < live * FACES; i++) {
    const uintptr_t face = (uintptr_t)traces + sizeof(real) * FACE_SIZE * (uintptr_t)(neighbors[i] >> 3);
    ahead->far_faces[count] = face;
    count += (neighbors[i] >= 0) & (face - recent > 5 * LANES * bytes);
  }
  ahead->far_count = count;
}

/* Turns to another block, at the pace that would have suited the last one. */
INLINE void aim_at(lookahead *ahead, size_t block, const stream *streams, uintptr_t block_bytes) {
  ahead->stride = (block_bytes + block_bytes / 8) / (ahead->requests + 1) + 1;
  if (ahead->stride > 64) ahead->stride = 64;
  ahead->next = streams;
  ahead->block = block;
  ahead->end = ahead->requests = 0;
}
